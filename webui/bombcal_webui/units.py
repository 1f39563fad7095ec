"""The units in which a figure may be typed. The first of each is the one that is stored."""

from bombcal_calc.units import THERMOCHEMICAL_CALORIE_J

PRESSURE = {"MPa": 1.0, "bar": 0.1, "atm": 0.101325, "psi": 0.006894757}
# A maker does not say which calorie, so a limit is read in the smaller.
ENERGY = {"J": 1.0, "kJ": 1000.0, "cal": THERMOCHEMICAL_CALORIE_J}
