"""Learning a burn from a full run."""

from dataclasses import replace

import numpy as np

from bombcal_calc.curve.analysis import analyse
from bombcal_calc.curve.fit import lag_model as model
from bombcal_calc.curve.fit.least_squares import without_misfit
from bombcal_calc.curve.known import Known
from bombcal_calc.curve.learned.early import predict_rise
from bombcal_calc.curve.learned.learned_burn import LEARNED, Burn
from bombcal_calc.curve.preparation import Marks
from bombcal_calc.errors import InputError
from bombcal_calc.rise import Rise
from bombcal_calc.trace import Trace

_REHEARSED_QUICK_TIMES = 4.0  # about where an early result is taken
_USUAL_MISS = 0.0003  # of the rise; a noisier run's rehearsal shows mostly its own noise


def learn_burn(
    trace: Trace,
    *,
    fired_at_s: float | None = None,
    main_end_s: float | None = None,
    method: str | None = None,
    known: Known | None = None,
) -> Burn:
    """Learn from a full run, given as it would be to `corrected_rise`."""
    return learn(trace, Marks(None, fired_at_s, main_end_s, None, known), method)


def learn(
    trace: Trace, marks: Marks, method: str | None, as_rapid: tuple[Trace, Known] | None = None
) -> Burn:
    """`as_rapid` is the same run from the closing of its lid, and what a rapid run would know."""
    analysis = analyse(trace, marks, method)
    fit, curve = analysis.fit, analysis.fit.curve
    if abs(fit.still_to_come_k(curve.trace.time_s[-1:])[0]) > 0.003 * fit.rise_k:
        raise InputError("This run stops before the temperature is steady. Learn from a full run.")
    misfit_k, covariance = without_misfit(fit)
    since_onset_s = curve.bin_times_s - fit.parameters[model.ONSET]
    fractions = (misfit_k / fit.rise_k).round(6)
    burn = Burn(
        method=analysis.rise.method,
        jacket_follows=model.jacket_follows(curve.trace),
        quick_s=float(curve.quick_s),
        shape=tuple(fit.parameters[LEARNED].tolist()),
        covariance=tuple(covariance[np.ix_(LEARNED, LEARNED)].ravel().tolist()),
        misfit_times_s=tuple(since_onset_s[fractions != 0].round(2).tolist()),
        misfit_fractions=tuple(fractions[fractions != 0].tolist()),
        misfit_size_fraction=float(fit.misfit_k) / fit.rise_k,
        method_bias_fraction=float(analysis.method_bias_k) / fit.rise_k,
        noise_k=float(fit.noise_k),
        scatter_k=analysis.scatter_k,
    )
    # A rehearsal: what the model lacks misleads every early result of this calorimeter alike.
    rise = analysis.rise
    stop_s = rise.fired_at_s + fit.parameters[model.ONSET] + _REHEARSED_QUICK_TIMES * burn.quick_s
    cut = trace.between(rise.fired_at_s - rise.fore_period_s, stop_s)
    trust = _USUAL_MISS**2 / (_USUAL_MISS**2 + (burn.scatter_k / rise.rise_k) ** 2)
    bias = burn.method_bias_fraction + trust * _missed_fraction(burn, rise, cut, marks.known)
    burn = replace(burn, method_bias_fraction=bias)
    # A full run takes the last of the settling for drift. That misleads only the rapid runs that
    # are held to the full runs' drift.
    if as_rapid is None or as_rapid[1].own_drift_k_per_min is None:
        return burn
    since_lid, known = as_rapid
    cut = since_lid.between(since_lid.time_s[0], stop_s)
    return replace(burn, rapid_bias_fraction=_missed_fraction(burn, rise, cut, known))


def _missed_fraction(burn: Burn, full: Rise, cut: Trace, known: Known | None) -> float:
    try:
        rehearsal = predict_rise(cut, [burn], fired_at_s=full.fired_at_s, known=known)
    except InputError:
        return 0.0
    return full.rise_k / rehearsal.rise.rise_k - 1 if rehearsal.matches else 0.0
