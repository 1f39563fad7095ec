"""Pure calculation: traces, the corrected rise, the standards, calibration and uncertainty."""

from bombcal_calc.correction import RISE_METHODS, corrected_rise
from bombcal_calc.early import Burn, Prediction, learn_burn, predict_rise
from bombcal_calc.errors import InputError
from bombcal_calc.rise import Rise
from bombcal_calc.thermometer import Platinum, Thermometer
from bombcal_calc.trace import Trace
from bombcal_calc.working import Step, Term

__all__ = [
    "RISE_METHODS",
    "Burn",
    "InputError",
    "Platinum",
    "Prediction",
    "Rise",
    "Step",
    "Term",
    "Thermometer",
    "Trace",
    "corrected_rise",
    "learn_burn",
    "predict_rise",
]
