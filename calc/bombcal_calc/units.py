"""Units of specific energy."""

import re
from collections.abc import Iterable, Mapping
from types import MappingProxyType

from bombcal_calc.errors import InputError

IT_CALORIE_J = 4.1868  # the standards' calorie; ASTM D5865 X1.4.1, as are the next two
THERMOCHEMICAL_CALORIE_J = 4.184  # that of chemistry courses and food labels
BTU_PER_LB_J_PER_G = 2.326

# Joules per gram in one of each. There is no plain "cal/g": the two calories differ by 0.07 %.
ENERGY_UNITS: Mapping[str, float] = MappingProxyType(
    {
        "J/g": 1.0,
        "MJ/kg": 1000.0,
        "cal_IT/g": IT_CALORIE_J,
        "cal_th/g": THERMOCHEMICAL_CALORIE_J,
        "Btu/lb": BTU_PER_LB_J_PER_G,
        "kcal_IT/100g": 10 * IT_CALORIE_J,
        "kcal_th/100g": 10 * THERMOCHEMICAL_CALORIE_J,
    }
)
_CALORIES_J = {"IT": IT_CALORIE_J, "th": THERMOCHEMICAL_CALORIE_J}
_CALORIE_KEY = re.compile(r"\b(k?)cal_(IT|th)/(100)?g\b")


def as_printed(text: str) -> str:
    """A unit, or a figure with one, as people write it. Show `calorie_sizes` beside it.

    >>> as_printed("394 kcal_th/100g"), as_printed("J/g")
    ('394 kcal/100 g', 'J/g')
    """
    return _CALORIE_KEY.sub(lambda key: f"{key[1]}cal/{'100 ' * bool(key[3])}g", text)


def calorie_sizes(texts: Iterable[str]) -> str:
    """Which calorie the units in these texts mean. Empty if they have none.

    >>> calorie_sizes(["J/g", "5969 cal_IT/g", "kcal_th/100g", "cal_IT/g"])
    '1 cal = 4.1868 J, 1 kcal = 4.184 kJ'
    """
    keys = dict.fromkeys(key for text in texts for key in _CALORIE_KEY.findall(text))
    return ", ".join(f"1 {kilo}cal = {_CALORIES_J[which]} {kilo}J" for kilo, which, _ in keys)


def spelled_out(text: str) -> str:
    """
    >>> spelled_out("cal_th/g"), spelled_out("25000 J/g")
    ('cal/g (1 cal = 4.184 J)', '25000 J/g')
    """
    return _CALORIE_KEY.sub(lambda key: f"{as_printed(key[0])} ({calorie_sizes([key[0]])})", text)


def convert_energy(value: float, from_unit: str, to_unit: str) -> float:
    """Convert a specific energy between two of `ENERGY_UNITS`, without rounding.

    >>> round(convert_energy(1000, "cal_IT/g", "Btu/lb"), 6)
    1800.0
    """
    for unit in (from_unit, to_unit):
        if unit not in ENERGY_UNITS:
            raise InputError(f"{unit!r} is not a known unit. Use one of {', '.join(ENERGY_UNITS)}.")
    return value * ENERGY_UNITS[from_unit] / ENERGY_UNITS[to_unit]
