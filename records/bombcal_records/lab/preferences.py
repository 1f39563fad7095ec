"""How the lab wants the instrument to behave. Hardware settings are in the configuration file."""

from dataclasses import dataclass

from bombcal_calc import ENERGY_UNITS, STANDARDS
from bombcal_records import checks


@dataclass(frozen=True, kw_only=True)
class Preferences:
    standard: str = "iso1928"
    unit: str = "J/g"
    lab_name: str = ""
    hide_results: bool = False
    watching_needs_login: bool = False
    first_start_done: bool = False
    light_screen: bool = False  # the theme of the instrument's own touchscreen
    oxygen_unit: str = "MPa"  # that of the gauge, as the last run gave it

    def __post_init__(self) -> None:
        checks.one_of(self.standard, "standard", STANDARDS)
        checks.one_of(self.unit, "unit", ENERGY_UNITS)
        checks.text(self.lab_name, "lab's name")
