"""The early result (ASTM D5865 10.4.2, ISO 1928 C.1): full runs teach the tail and the cooling.

Each learned burn is a prior for the fit of the unfinished curve. Burns that the curve does not
match are set aside, and the others' predictions are averaged.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bombcal_calc import burn_model as model
from bombcal_calc.burn_model import Curve, jacket_follows
from bombcal_calc.correction import RISE_METHODS, analyse
from bombcal_calc.curve_fit import Fit, Prior, fit_curve, fit_working
from bombcal_calc.errors import InputError
from bombcal_calc.periods import Outline
from bombcal_calc.preparation import Marks, prepare
from bombcal_calc.rating import fit_line
from bombcal_calc.rise import Rise
from bombcal_calc.rise_budget import Source, combine, rating_noise
from bombcal_calc.screening import probe_warnings, resolution_k, roughness_k
from bombcal_calc.thermometer import Thermometer
from bombcal_calc.trace import Trace
from bombcal_calc.working import Step

_FORMAT_VERSION = 1
_MOST_BURNS = 4
_LEARNED = [model.COOLING, *range(model.PROBE_LAG, model.PARAMETER_COUNT)]
# How much a lag may differ between two burns of one kind in one calorimeter.
_QUICK_LAG_SCATTER = 0.08
# ISO 1928 B.2 allows the cooling constant ±3 %, taken as three standard deviations.
_COOLING_SCATTER = 0.01


@dataclass(frozen=True, kw_only=True)
class Burn:
    """What one full run teaches. Keep it with `to_dict`; its fields may change."""

    method: str
    jacket_follows: bool
    quick_s: float
    shape: tuple[float, ...]
    covariance: tuple[float, ...]
    noise_k: float
    misfit_fraction: float
    method_bias_fraction: float
    scatter_k: float

    def to_dict(self) -> dict[str, Any]:
        lists = {"shape": list(self.shape), "covariance": list(self.covariance)}
        return {"version": _FORMAT_VERSION, **vars(self), **lists}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Burn":
        try:
            fields = dict(stored)
            if fields.pop("version") != _FORMAT_VERSION:
                raise ValueError("it comes from another version of bombcal")
            for name in ("shape", "covariance"):
                fields[name] = tuple(map(float, fields[name]))
            burn = cls(**fields)
            positive = [burn.quick_s, burn.noise_k]
            others = [burn.misfit_fraction, burn.method_bias_fraction, burn.scatter_k]
            numbers = np.array([*burn.shape, *burn.covariance, *positive, *others])
            sound = np.all(np.abs(numbers) < 1e6) and min(positive) > 0
            if not sound or len(burn.shape) != len(_LEARNED) or burn.method not in RISE_METHODS:
                raise ValueError("a value is out of range")
            np.linalg.cholesky(np.reshape(burn.covariance, (len(_LEARNED), -1)))
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"A learned burn cannot be read ({error}). Learn it again.") from error
        return burn


@dataclass(frozen=True)
class Prediction:
    """When `matches` is false the curve is unlike the learned ones: carry on to a full run."""

    rise: Rise
    matches: bool


def learn_burn(
    trace: Trace,
    *,
    fired_at_s: float | None = None,
    main_end_s: float | None = None,
    method: str | None = None,
) -> Burn:
    """Learn from a full run, given as it would be to `corrected_rise`."""
    marks = Marks(fired_at_s=fired_at_s, main_end_s=main_end_s)
    analysis = analyse(trace, marks, method, Thermometer(), end_points=False)
    fit, rise = analysis.fit, analysis.rise
    if fit.still_to_come_k(fit.curve.trace.time_s[-1:])[0] > 0.005 * fit.rise_k:
        raise InputError("This run stops before the temperature is steady. Learn from a full run.")
    return Burn(
        method=rise.method,
        jacket_follows=jacket_follows(fit.curve.trace),
        quick_s=float(fit.curve.quick_s),
        shape=tuple(fit.parameters[_LEARNED].tolist()),
        covariance=tuple(fit.covariance[np.ix_(_LEARNED, _LEARNED)].ravel().tolist()),
        noise_k=fit.noise_k,
        misfit_fraction=fit.misfit_k / fit.rise_k,
        method_bias_fraction=float(analysis.method_bias_k) / fit.rise_k,
        scatter_k=analysis.scatter_k,
    )


def predict_rise(
    trace: Trace, burns: Sequence[Burn], *, fired_at_s: float | None = None
) -> Prediction:
    """What the full run would give, from the last four of `burns`.

    The interval counts the full run's own scatter, so it holds that result as well as the truth.
    """
    if not burns:
        raise InputError("Nothing has been learned yet. Make a full run first.")
    burns = burns[-_MOST_BURNS:]
    trace, outline, warnings = prepare(trace, Marks(fired_at_s=fired_at_s))
    end_s = float(trace.time_s[-1])
    if end_s < outline.starts_s + 1.5 * min(burn.quick_s for burn in burns):
        raise InputError("It is too early to predict: most of the rise is still to come.")
    fore = fit_line(trace, -math.inf, outline.fired_at_s)
    noise_k = rating_noise([fore], roughness_k(trace)).standard_k
    curve = Curve(trace, outline.fired_at_s, burns[-1].quick_s)
    fits = [(burn, _fit_like(burn, curve, outline, noise_k)) for burn in burns]
    follows = jacket_follows(trace)
    alike = [(b, fit) for b, fit in fits if b.jacket_follows == follows and _matches(b, fit)]
    used = alike or [min(fits, key=lambda pair: pair[1].chi_square)]
    if not alike:
        warnings.append("The curve is unlike the learned ones, so do not trust this prediction.")

    rises_k = [fit.rise_k * (1 + burn.method_bias_fraction) for burn, fit in used]
    rise_k = float(np.mean(rises_k))
    standard_k, expanded_k, budget = combine(_sources(used, rises_k))
    burn, fit = used[-1]
    start_c, drift, cooling = map(float, fit.parameters[[model.START, model.DRIFT, model.COOLING]])
    mean = f"({' + '.join(f'{k:.5f}' for k in rises_k)}) / {len(rises_k)}"
    step_k = resolution_k(trace)
    rise = Rise(
        rise_k=rise_k,
        uncertainty_k=expanded_k,
        standard_uncertainty_k=standard_k,
        method=burn.method,
        fired_at_s=float(outline.fired_at_s),
        main_end_s=end_s,
        initial_c=start_c,
        final_c=float(curve.modelled(fit.parameters).temperature_c[-1]),
        fore_drift_k_per_min=drift,
        after_drift_k_per_min=drift - cooling * rise_k,
        cooling_constant_per_min=cooling,
        fore_period_s=float(outline.fired_at_s - trace.time_s[0]),
        after_period_s=0.0,
        noise_k=noise_k,
        resolution_k=step_k,
        extrapolated=True,
        warnings=(*warnings, *probe_warnings(trace, noise_k, step_k)),
        working=(
            *fit_working(fit),
            Step(
                f"The same as {burn.method} would give it",
                f"{fit.rise_k:.5f} × {1 + burn.method_bias_fraction:.6f}",
                rises_k[-1],
                "K",
            ),
            Step(
                "Extrapolated rise, over the learned burns", mean, rise_k, "K", "ASTM D5865 10.4.2"
            ),
        ),
        budget=budget,
    )
    return Prediction(rise, bool(alike))


def _fit_like(burn: Burn, curve: Curve, outline: Outline, noise_k: float) -> Fit:
    mean, covariance = np.zeros(model.PARAMETER_COUNT), np.zeros((model.PARAMETER_COUNT,) * 2)
    mean[_LEARNED] = burn.shape
    covariance[np.ix_(_LEARNED, _LEARNED)] = np.reshape(burn.covariance, (len(_LEARNED), -1))
    spread = np.zeros(model.PARAMETER_COUNT)
    spread[[model.START, model.DRIFT, model.RISE, model.ONSET]] = 10, 0.1, 100, 60
    spread[model.COOLING] = _COOLING_SCATTER * abs(mean[model.COOLING])
    covariance += np.diag(spread**2) + _lag_scatter(mean)

    # Start from the learned shape, slid and stretched to where this rise begins and has got to.
    grid_s = np.linspace(0, 3 * burn.quick_s, 60)
    trace, since_s = curve.trace, curve.trace.time_s[-1:] - curve.fired_at_s
    five_percent_s = np.interp(0.05, model.arrival(mean, grid_s)[0], grid_s)
    mean[model.ONSET] = outline.starts_s - curve.fired_at_s - five_percent_s
    mean[model.START] = np.interp(curve.fired_at_s, trace.time_s, trace.temperature_c)
    mean[model.RISE] = outline.height_k / max(model.arrival(mean, since_s)[0][0], 0.2)
    return fit_curve(
        curve,
        Prior(mean, covariance),
        mean,
        noise_k=max(noise_k, 0.8 * burn.noise_k),
        misfit_k=burn.misfit_fraction * mean[model.RISE],
    )


def _lag_scatter(parameters: "np.ndarray") -> "np.ndarray":
    """The burn's own lag differs from run to run, and one curve cannot tell which lag that is.

    So each of the two middle lags may change, while the slowest, the calorimeter's, stays.
    """
    lags = model.lags_s(parameters)
    _, fast_s, slow_s = lags[1:]
    share = parameters[model.SLOW_SHARE]
    covariance = np.zeros((model.PARAMETER_COUNT,) * 2)
    for place in np.argsort(lags)[1:3] + model.PROBE_LAG:
        change = np.zeros(model.PARAMETER_COUNT)
        change[place] = _QUICK_LAG_SCATTER
        covariance += np.outer(change, change)
    return covariance


def _matches(burn: Burn, fit: Fit) -> bool:
    freedom = len(fit.curve.bin_counts) - 4
    return fit.chi_square < freedom + 4 * math.sqrt(2 * freedom)


def _sources(used: Sequence[tuple[Burn, Fit]], rises_k: Sequence[float]) -> list[Source]:
    fit_k = float(np.mean([fit.standard_uncertainty_k for _, fit in used]))
    full_k = float(np.mean([burn.scatter_k for burn, _ in used]))
    return [
        Source("Extrapolation: noise, tail and cooling", fit_k),
        Source("Scatter of a full run", full_k),
    ]
