"""A change to a run or a bomb in plain words, for its log and for the question before it."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from bombcal_calc import SAMPLE_FIELDS
from bombcal_records import FieldChange
from bombcal_webui.words import MODES, STANDARD_TITLES, figures, fixed, method, phrase


class Line(NamedTuple):
    """An empty text stands for no value."""

    label: str
    before: str
    after: str
    tells_result: bool

    @property
    def sentence(self) -> str:
        """
        >>> Line("Soot", "", "no", False).sentence, Line("Mass", "1 g", "2 g", False).sentence
        ('Soot: no', 'Mass: 2 g, was 1 g')
        """
        return f"{self.label}: {self.after or 'none'}" + (self.before and f", was {self.before}")


def _plain(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return figures(value, 8) if isinstance(value, float) else str(value)


def _in(unit: str, decimals: int | None = None) -> Callable[[Any], str]:
    return lambda value: f"{_plain(value) if decimals is None else fixed(value, decimals)} {unit}"


def _in_minutes(time_s: float) -> str:
    return f"{time_s / 60:.2f} min"


_WORDS: dict[str, tuple[str, Callable[[Any], str]]] = {
    **{
        f"sample.{field.name}": (field.label, phrase if field.choices else _in(field.unit))
        for field in SAMPLE_FIELDS
    },
    "standard": ("Standard", lambda key: STANDARD_TITLES.get(key, key)),
    "mode": ("Mode", lambda key: MODES.get(key, key)),
    "bomb_name": ("Bomb", str),
    "class_group": ("Group", str),
    "heat_capacity_j_per_k": ("Heat capacity, typed in", _in("J/K")),
    "heat_capacity_standard_uncertainty_j_per_k": ("Its standard uncertainty", _in("J/K")),
    "rise_k": ("Rise, as given", _in("K")),
    "periods.method": ("Method", method),
    "periods.fore_start_s": ("Fore-period starts", _in_minutes),
    "periods.fired_at_s": ("Fired", _in_minutes),
    "periods.main_end_s": ("Main period ends", _in_minutes),
    "periods.after_end_s": ("After-period ends", _in_minutes),
    "calibration_id": ("Calibration", lambda number: f"number {number}"),
    "exclusion_reason": ("Excluded because", str),
    "status": ("Status", phrase),
    "result.corrected_rise_k": ("Corrected rise", _in("K", 4)),
    "result.heat_capacity_j_per_k": ("Heat capacity", _in("J/K", 1)),
    "result.gross_j_per_g": ("Gross value", _in("J/g", 0)),
    "result.gross_dry_j_per_g": ("Gross, dry", _in("J/g", 0)),
    "result.gross_as_received_j_per_g": ("Gross, as received", _in("J/g", 0)),
    "result.net_p_j_per_g": ("Net value", _in("J/g", 0)),
    "result.net_p_dry_j_per_g": ("Net, dry", _in("J/g", 0)),
    "result.net_p_as_received_j_per_g": ("Net, as received", _in("J/g", 0)),
    "result.uncertainty": ("95 % interval", lambda value: f"± {figures(value, 2)}"),
    "result.not_met": ("Clauses not met", str),
    "result.software_version": ("Worked out by version", str),
    "volume_ml": ("Volume", _in("ml")),
    "max_energy_j": ("Most energy", _in("J")),
    "max_oxygen_mpa": ("Most oxygen", _in("MPa")),
}
_TELLING = ("result.", "sample.expected_j", "sample.certified_j")
_BOOKKEEPING = ("sample.bomb_water_entered", "sample.version", "periods.known", "bomb_id")


def change_lines(fields: Iterable[FieldChange]) -> list[Line]:
    """What was entered comes first. A change too small to show is left out."""
    lines = []
    for field in (one for one in fields if not one.name.startswith(_BOOKKEEPING)):
        label, said = _WORDS.get(field.name, (phrase(field.name.rpartition(".")[2]), _plain))
        before, after = ("" if v is None else said(v).strip() for v in (field.before, field.after))
        if before != after:
            lines.append(Line(label, before, after, field.name.startswith(_TELLING)))
    return sorted(lines, key=lambda line: line.tells_result)
