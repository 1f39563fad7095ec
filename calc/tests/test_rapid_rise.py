"""A rapid run must read as the full runs that calibrated the instrument do."""

from dataclasses import replace

import numpy as np
import pytest
from synthetic_runs import Run

from bombcal_calc import Burn, Known, Trace, corrected_rise, predict_rise
from bombcal_calc.curve.learned.learning import learn
from bombcal_calc.curve.preparation import Marks

METHOD, JACKET_C = "regnault-pfaundler", 25.3
# The lid is still warm from the last run, and gives its heat up over minutes.
FULL = Run(fired_at_s=600, after_s=600, noise_k=0.0004, settling_k=-0.02, settling_lag_s=175)
RAPID = replace(FULL, fired_at_s=255)
MARKS = {"fired_at_s": FULL.fired_at_s, "main_end_s": FULL.main_end_s}


@pytest.mark.parametrize("has_jacket", [True, False])
def test_the_last_of_the_settling_does_not_bias_a_rapid_run(has_jacket):
    random = np.random.default_rng(0)

    def read(run):
        trace = run.trace(random)
        jacket_c = np.full(len(trace.time_s), JACKET_C) if has_jacket else None
        return Trace(trace.time_s, trace.temperature_c, jacket_c)

    since_lid = [read(FULL) for _ in range(4)]
    fulls = [trace.between(300, np.inf) for trace in since_lid]
    rises = [corrected_rise(full, method=METHOD, **MARKS) for full in fulls]
    known = Known(lid_closed_at_s=0.0)
    if has_jacket:
        per_min, head_k = rises[0].cooling_constant_per_min, JACKET_C - fulls[0].temperature_c[150]
        drift = rises[0].fore_drift_k_per_min - per_min * head_k
        known = replace(known, cooling_constant_per_min=per_min, own_drift_k_per_min=drift)
    burns = [
        Burn.from_dict(learn(full, Marks(**MARKS), METHOD, (whole, known)).to_dict())
        for full, whole in zip(fulls, since_lid, strict=True)
    ]
    cuts = [read(RAPID).between(0, RAPID.fired_at_s + 170) for _ in range(6)]
    rapids = [predict_rise(cut, burns, fired_at_s=RAPID.fired_at_s, known=known) for cut in cuts]
    assert np.mean([each.rise.rise_k for each in rapids]) == pytest.approx(
        np.mean([rise.rise_k for rise in rises]), abs=0.0005
    )
