"""Checks on what people type."""

from collections.abc import Collection

from bombcal_calc import Calibration
from bombcal_calc.standards.common import ASTM_PROCESS_SIGMA
from bombcal_records.errors import RecordsError

_LONGEST_TEXT = 2000


def text(value: str, what: str, *, required: bool = False) -> str:
    if required and not value.strip():
        raise RecordsError(f"The {what} is empty. Enter one.")
    if len(value) > _LONGEST_TEXT:
        raise RecordsError(f"The {what} is too long. Use at most {_LONGEST_TEXT} characters.")
    if any("\ud800" <= character <= "\udfff" for character in value):
        raise RecordsError(f"The {what} holds bytes that are not text. Type it again.")
    return value


def within(
    value: float, what: str, low: float, high: float, unit: str = "", field: str = ""
) -> None:
    if not low <= value <= high:  # a NaN fails too
        limits = f"from {low:g} to {high:g} {unit}".strip()
        raise RecordsError(f"The {what} must be {limits}.").about(field)


def one_of(value: str, what: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise RecordsError(f"There is no {what} {value!r}. Choose from {', '.join(choices)}.")
    return str(value)


def typed_calibration(
    standard: str, value_j_per_k: float, standard_uncertainty_j_per_k: float | None
) -> Calibration:
    """With no uncertainty given, it is taken to be that of one run in a good lab."""
    if standard_uncertainty_j_per_k is None:
        standard_uncertainty_j_per_k = ASTM_PROCESS_SIGMA * value_j_per_k
    return Calibration(
        standard=standard,
        heat_capacity_j_per_k=value_j_per_k,
        standard_uncertainty_j_per_k=standard_uncertainty_j_per_k,
    )
