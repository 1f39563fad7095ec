"""The early result (ASTM D5865 10.4.2, ISO 1928 C.1): the rise of a run that is not yet over.

Each learned burn is a prior for the fit of the unfinished curve. Burns that the curve does not
match are set aside, and the others' predictions are averaged.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bombcal_calc.curve.fit import lag_model as model
from bombcal_calc.curve.fit.lag_model import Curve, jacket_follows
from bombcal_calc.curve.fit.least_squares import Fit, Prior, fit_curve, fit_working
from bombcal_calc.curve.known import Known, Removed
from bombcal_calc.curve.learned.learned_burn import LEARNED, Burn
from bombcal_calc.curve.outline.drift_lines import fit_line
from bombcal_calc.curve.outline.periods import NO_BURN, Outline
from bombcal_calc.curve.outline.screening import Screened, probe_warnings
from bombcal_calc.curve.preparation import Marks, prepare
from bombcal_calc.curve.uncertainty import Source, combine, rating_noise
from bombcal_calc.errors import InputError
from bombcal_calc.explanation import Step
from bombcal_calc.rise import Rise
from bombcal_calc.trace import Trace

_MOST_BURNS = 4
# The final temperature is predicted for ISO 1928's longest main period (B.4.2).
_USUAL_MAIN_MIN = 10
# How much a quick lag differs between two burns of one kind: 5 % on the simulated rigs.
_QUICK_LAG_SCATTER = 0.06
# ISO 1928 B.2 allows the cooling constant ±3 %, taken as three standard deviations.
_COOLING_SCATTER = 0.01
# However quiet the probe, two burns never agree more closely than this.
_LEAST_NOISE_K, _LEAST_MISFIT_FRACTION = 1e-4, 1e-3
# Runs also differ in ways that the model lacks, such as the heat that an adiabatic jacket leaks.
# The share of the rise is a floor under a full run's scatter.
_UNSEEN_OF_RISE, _UNSEEN_OF_TAIL = 1e-4, 0.0025
# Chance alone takes the few lags that a short curve reveals this far in about 1 run of 300.
_MOST_PRIOR_CHI_SQUARE = 14.0


@dataclass(frozen=True)
class Prediction:
    """When `matches` is false the curve is unlike the learned ones: carry on to a full run."""

    rise: Rise
    matches: bool


def predict_rise(
    trace: Trace,
    burns: Sequence[Burn],
    *,
    fired_at_s: float | None = None,
    known: Known | None = None,
) -> Prediction:
    """What the full run would give, from the last four of `burns`.

    The interval counts the full run's own scatter, so it holds that result as well as the truth.
    Raises InputError while it is too early to say anything.
    """
    if not burns:
        raise InputError("Nothing has been learned yet. Make a full run first.")
    burns = burns[-_MOST_BURNS:]
    if known is not None and known.lid_closed_at_s is not None:
        burns = [
            replace(burn, method_bias_fraction=burn.method_bias_fraction + burn.rapid_bias_fraction)
            for burn in burns
        ]
    trace, outline, warnings, removed = prepare(trace, Marks(fired_at_s=fired_at_s, known=known))
    if trace.time_s[-1] < outline.starts_s + 1.5 * min(burn.quick_s for burn in burns):
        raise InputError("It is too early to predict the rise. Record for another minute or two.")
    fore = fit_line(trace, -math.inf, outline.fired_at_s)
    noise_k = rating_noise([fore], trace.rough_k).standard_k
    fits = [(burn, _fit_like(burn, trace, outline, noise_k)) for burn in burns]
    alike = [(burn, fit) for burn, fit in fits if _matches(burn, fit)]
    if not alike:
        warnings.append(
            "The curve does not match the learned runs, so do not trust this prediction. "
            "Record the full run."
        )
    used = alike or [min(fits, key=lambda pair: pair[1].chi_square)]
    return Prediction(_averaged(used, trace, noise_k, warnings, removed), bool(alike))


def _fit_like(burn: Burn, trace: Trace, outline: Outline, noise_k: float) -> Fit:
    prior = _prior_from(burn, trace, outline)
    onset_s, rise_k = prior.mean[[model.ONSET, model.RISE]]
    if burn.misfit_times_s:
        # A calorimeter departs from the model in much the same way each time.
        since_onset_s = trace.time_s - outline.fired_at_s - onset_s
        known = np.interp(since_onset_s, burn.misfit_times_s, burn.misfit_fractions, 0, 0)
        trace = Trace(trace.time_s, trace.temperature_c - rise_k * known, trace.jacket_c)
    return fit_curve(
        Curve(trace, outline.fired_at_s, burn.quick_s),
        prior,
        prior.mean,
        noise_k=max(noise_k, 0.8 * burn.noise_k, _LEAST_NOISE_K),
        misfit_k=max(burn.misfit_size_fraction, _LEAST_MISFIT_FRACTION) * rise_k,
    )


def _prior_from(burn: Burn, trace: Trace, outline: Outline) -> Prior:
    """The learned shape, slid to where this rise begins and scaled to where it has got to."""
    mean, spread = np.zeros((2, model.PARAMETER_COUNT))
    mean[LEARNED] = burn.shape
    grid_s = np.linspace(0, 3 * burn.quick_s, 60)
    five_percent_s = np.interp(0.05, model.arrival(mean, grid_s)[0], grid_s)
    mean[model.ONSET] = outline.starts_s - outline.fired_at_s - five_percent_s
    mean[model.START] = np.interp(outline.fired_at_s, trace.time_s, trace.temperature_c)
    arrived = model.arrival(mean, trace.time_s[-1:] - outline.fired_at_s)[0][0]
    mean[model.RISE] = outline.height_k / max(arrived, 0.2)

    spread[[model.START, model.DRIFT, model.RISE, model.ONSET]] = 10, 0.1, 100, 60
    spread[model.COOLING] = _COOLING_SCATTER * mean[model.COOLING]
    # One curve cannot tell which lag is the burn's own. The slowest is the calorimeter's.
    spread[model.PROBE_LAG + np.argsort(model.lags_s(mean))[1:3]] = _QUICK_LAG_SCATTER
    covariance = np.diag(spread**2)
    covariance[np.ix_(LEARNED, LEARNED)] += np.reshape(burn.covariance, (len(LEARNED), -1))
    return Prior(mean, covariance)


def _matches(burn: Burn, fit: Fit) -> bool:
    freedom = max(len(fit.curve.bin_counts) - 4, 1)
    return (
        burn.jacket_follows == jacket_follows(fit.curve.trace)
        and fit.chi_square < freedom + 4 * math.sqrt(2 * freedom)
        and fit.prior_chi_square < _MOST_PRIOR_CHI_SQUARE
    )


def _averaged(
    used: Sequence[tuple[Burn, Fit]],
    trace: Screened,
    noise_k: float,
    warnings: Sequence[str],
    removed: Sequence[Removed],
) -> Rise:
    rises_k = [fit.rise_k * (1 + burn.method_bias_fraction) for burn, fit in used]
    rise_k = float(np.mean(rises_k))
    if rise_k <= 0:
        raise InputError(NO_BURN)
    fit_k = float(np.mean([fit.standard_uncertainty_k for _, fit in used]))
    full_run_k = float(np.mean([burn.scatter_k for burn, _ in used]))
    burn, fit = used[-1]
    to_come_k = float(fit.still_to_come_k(trace.time_s[-1:])[0])
    beyond_scatter_k = math.sqrt(max(0.0, (_UNSEEN_OF_RISE * rise_k) ** 2 - full_run_k**2))
    unseen_k = math.hypot(beyond_scatter_k, _UNSEEN_OF_TAIL * to_come_k)

    def beyond_fit_k(each: Removed) -> float:
        return math.sqrt(max(0.0, each.standard_k**2 - each.includes_drift * fit_k**2))

    standard_k, expanded_k, budget = combine(
        [
            Source("Extrapolation: noise, tail and cooling", fit_k),
            Source("Scatter of a full run", full_run_k),
            Source("Unseen differences between runs", unseen_k),
            *(Source(each.step.label, beyond_fit_k(each)) for each in removed),
        ]
    )
    start_c, drift, cooling = map(float, fit.parameters[[model.START, model.DRIFT, model.COOLING]])
    scaled = f"{fit.rise_k:.5f} × {1 + burn.method_bias_fraction:.6f}"
    mean = f"({' + '.join(f'{k:.5f}' for k in rises_k)}) / {len(rises_k)}"
    return Rise(
        rise_k=rise_k,
        uncertainty_k=expanded_k,
        standard_uncertainty_k=standard_k,
        method=burn.method,
        fired_at_s=float(fit.curve.fired_at_s),
        main_end_s=float(trace.time_s[-1]),
        initial_c=start_c,
        final_c=start_c
        + rise_k
        + drift * _USUAL_MAIN_MIN
        - cooling * rise_k * (_USUAL_MAIN_MIN - 1),
        fore_drift_k_per_min=drift,
        after_drift_k_per_min=drift - cooling * rise_k,
        cooling_constant_per_min=cooling,
        fore_period_s=float(fit.curve.fired_at_s - trace.time_s[0]),
        after_period_s=0.0,
        noise_k=noise_k,
        resolution_k=trace.step_k,
        extrapolated=True,
        warnings=(*warnings, *probe_warnings(trace, noise_k)),
        working=(
            *(each.step for each in removed),
            *fit_working(fit),
            Step(f"As {burn.method} would give it", scaled, rises_k[-1], "K"),
            Step("Mean over the learned burns", mean, rise_k, "K", "ASTM D5865 10.4.2"),
        ),
        budget=budget,
    )
