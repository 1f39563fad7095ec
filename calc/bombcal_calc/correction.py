"""From a trace to its corrected rise."""

import math

import numpy as np

from bombcal_calc.errors import InputError
from bombcal_calc.methods import CLASSICAL, Construction
from bombcal_calc.rating import fit_line
from bombcal_calc.rise import Rise
from bombcal_calc.trace import Trace
from bombcal_calc.working import Term


def corrected_rise(
    trace: Trace,
    *,
    method: str | None = None,
    fired_at_s: float | None = None,
    main_end_s: float | None = None,
) -> Rise:
    """The corrected rise of a run whose periods are given."""
    if fired_at_s is None or main_end_s is None:
        raise InputError("Give the time of firing and the end of the main period.")
    method = method or "regnault-pfaundler"
    fore, after = fit_line(trace, -math.inf, fired_at_s), fit_line(trace, main_end_s, math.inf)
    run = Construction(trace, fired_at_s, main_end_s, fore, after)
    exchange = CLASSICAL[method](run)
    noise_k = float(np.concatenate([fore.residuals_k, after.residuals_k]).std())
    standard_k = noise_k * math.hypot(
        fore.noise_gain(fired_at_s + 60 * exchange.fore_drift_min),
        after.noise_gain(main_end_s - 60 * exchange.after_drift_min),
    )
    return Rise(
        rise_k=run.final_c - run.initial_c - exchange.exchange_k,
        uncertainty_k=2 * standard_k,
        standard_uncertainty_k=standard_k,
        method=method,
        fired_at_s=fired_at_s,
        main_end_s=main_end_s,
        initial_c=run.initial_c,
        final_c=run.final_c,
        fore_drift_k_per_min=fore.drift_k_per_min,
        after_drift_k_per_min=after.drift_k_per_min,
        cooling_constant_per_min=run.cooling_constant_per_min,
        fore_period_s=fore.length_s,
        after_period_s=after.length_s,
        noise_k=noise_k,
        resolution_k=0.0,
        working=exchange.working,
        budget=(Term("Probe noise", standard_k, "K"),),
    )
