"""How a burn went, as far as the instrument or its operator can tell."""

from dataclasses import dataclass
from datetime import date, datetime

from bombcal_calc.errors import InputError
from bombcal_calc.inputs.sample_field import checked_number
from bombcal_calc.rise import SharedErrors
from bombcal_calc.stored import Stored

MODES = ("isoperibol", "adiabatic", "static")
# Outside this the probe has an arbitrary zero. ISO 1928 C.2 allows 15 to 35 °C, and ASTM D5865's
# Table X3.1 goes to 40.
_REAL_TEMPERATURES_C = (12, 42)


@dataclass(frozen=True, kw_only=True)
class Conditions(Stored):
    """All optional: a requirement on something unknown is listed as not checked."""

    mode: str | None = None
    bomb: str = ""
    day: date | None = None
    day_is_of_import: bool = False  # so the burn was on that day or any earlier one
    method: str | None = None  # this and the next three come from a `Rise` by themselves
    initial_c: float | None = None
    final_c: float | None = None
    rise_standard_uncertainty_k: float | None = None
    supply_v: float | None = None
    pulse_s: float | None = None
    peak_head_k: float | None = None
    jacket_span_k: float | None = None
    bomb_in_service: bool | None = None  # its check and its certificate are not overdue
    duplicate_j_per_g: float | None = None  # the gross value of this sample's other burn
    ignition_j: float | None = None  # electrical; it counts only where the calibration's did
    main_period_min: float | None = None  # this and the next are a `Rise`'s own, if there is one
    cooling_constant_per_min: float | None = None
    samples_since_check: int | None = None  # this one included; duplicates count once
    check_in_control: bool | None = None  # the latest check sample, if there was one
    calibration_run_withdrawn: bool | None = None  # rejected or excluded since it was counted
    rise_shared_errors: SharedErrors | None = None  # from a `Rise` that was fitted with others

    def __post_init__(self) -> None:
        if self.mode is not None:
            object.__setattr__(self, "mode", checked_mode(self.mode))
        if isinstance(self.day, datetime):
            object.__setattr__(self, "day", self.day.date())
        for name, value in vars(self).items():
            if value is not None and name.endswith(
                ("_c", "_k", "_v", "_s", "_g", "_j", "_min", "_check")
            ):
                low = 0 if name == "rise_standard_uncertainty_k" else -1e6
                number = checked_number(name, value, low, 1e6, "")
                object.__setattr__(self, name, int(number) if name.endswith("_check") else number)

    @property
    def reference_c(self) -> float | None:
        """The final temperature (ISO 1928 8.7), unless it cannot be a real one in °C."""
        low, high = _REAL_TEMPERATURES_C
        return self.final_c if self.final_c is not None and low <= self.final_c <= high else None


def checked_mode(mode: str) -> str:
    if mode not in MODES:
        raise InputError(f"{mode!r} is not a jacket mode. Use one of {', '.join(MODES)}.")
    return str(mode)
