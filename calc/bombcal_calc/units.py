"""Units of specific energy."""

from collections.abc import Mapping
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


def convert_energy(value: float, from_unit: str, to_unit: str) -> float:
    """Convert a specific energy between two of `ENERGY_UNITS`, without rounding.

    >>> round(convert_energy(1000, "cal_IT/g", "Btu/lb"), 6)
    1800.0
    """
    for unit in (from_unit, to_unit):
        if unit not in ENERGY_UNITS:
            raise InputError(f"{unit!r} is not a known unit. Use one of {', '.join(ENERGY_UNITS)}.")
    return value * ENERGY_UNITS[from_unit] / ENERGY_UNITS[to_unit]
