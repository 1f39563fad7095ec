"""Pure calculation: traces, the corrected rise, the standards, calibration and uncertainty."""

from bombcal_calc.correction import corrected_rise
from bombcal_calc.errors import InputError
from bombcal_calc.rise import Rise
from bombcal_calc.trace import Trace
from bombcal_calc.working import Step, Term

__all__ = [
    "InputError",
    "Rise",
    "Step",
    "Term",
    "Trace",
    "corrected_rise",
]
