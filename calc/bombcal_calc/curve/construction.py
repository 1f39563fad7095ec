"""The lines that show a corrected rise on its curve, for the plots and the pages' chart."""

import numpy as np

from bombcal_calc.rise import Rise
from bombcal_calc.trace import Floats, Trace


class Construction:
    """The two drifts, and the time at which the corrected rise lies between them."""

    def __init__(self, trace: Trace, rise: Rise) -> None:
        self.rise, self._final_c = rise, rise.final_c
        # Where parallel lines do not say, the rise is drawn at 60 % of it, as Dickinson's is.
        passed = trace.temperature_c >= rise.initial_c + 0.6 * rise.rise_k
        passed &= trace.time_s >= rise.fired_at_s
        self.middle_s = float(trace.time_s[np.argmax(passed)]) if passed.any() else rise.main_end_s
        ends_s = np.array([rise.fired_at_s, rise.main_end_s, self.middle_s])
        first_k, last_k, middle_k = self.after(ends_s) - self.fore(ends_s) - rise.rise_k
        if rise.extrapolated:  # Its final temperature is for a later time.
            self._final_c -= middle_k
        elif first_k * last_k < 0 and abs(middle_k) > 0.002 * rise.rise_k:
            self.middle_s = ends_s[0] + (ends_s[1] - ends_s[0]) * first_k / (first_k - last_k)

    def fore(self, time_s: Floats) -> Floats:
        rise = self.rise
        return rise.initial_c + rise.fore_drift_k_per_min * (time_s - rise.fired_at_s) / 60

    def after(self, time_s: Floats) -> Floats:
        rise = self.rise
        return self._final_c + rise.after_drift_k_per_min * (time_s - rise.main_end_s) / 60
