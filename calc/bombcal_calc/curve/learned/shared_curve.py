"""What the runs of one calorimeter share, and the rise of one run that follows from it."""

import math
import zlib
from dataclasses import dataclass, replace

import numpy as np

from bombcal_calc.curve.analysis import RISE_METHODS, analyse
from bombcal_calc.curve.fit import lag_model as model
from bombcal_calc.curve.fit.eddies import with_eddies
from bombcal_calc.curve.fit.least_squares import Fit, Prior, fit_curve, fit_whole_run, fit_working
from bombcal_calc.curve.known import Known, Removed
from bombcal_calc.curve.outline.periods import NO_BURN, SLOWEST_BURN_S
from bombcal_calc.curve.outline.rating_periods import climb_ends_s
from bombcal_calc.curve.outline.screening import probe_warnings
from bombcal_calc.curve.preparation import Marks, prepare
from bombcal_calc.curve.tail import fitted_tail, model_follows
from bombcal_calc.curve.uncertainty import Source, combine
from bombcal_calc.errors import InputError
from bombcal_calc.explanation import Step
from bombcal_calc.rise import Rise, SharedErrors
from bombcal_calc.stored import Stored
from bombcal_calc.trace import Floats, Trace

CURVE_FIT = "curve-fit"
# The parameters that runs share, in the order of `SharedCurve.shape`.
SHARED = [model.DRIFT, model.COOLING, *range(model.PROBE_LAG, model.PARAMETER_COUNT)]
# A run that ends with more of its heat still to arrive has no after-period.
_STEADY_FRACTION = 0.003
# With more than this still to come, the readings do not yet show the burn's own pace.
_MOST_TO_COME = 0.3
# A run that is refused although it goes on for longer is not merely unfinished.
_UNFINISHED_QUICK_TIMES = 4
# The final temperature is predicted for ISO 1928's longest main period (B.4.2).
_USUAL_MAIN_MIN = 10
# A slower tail than the model has passes for less cooling, until some run outlasts it. Its share of
# the rise and its lag were set on simulated days, so that the interval holds 95 times in 100.
_UNSEEN_SHARE, _UNSEEN_LAG_S, _LEAST_UNSEEN_SHARE = 0.04, 190.0, 1e-4


@dataclass(frozen=True, kw_only=True)
class SharedCurve(Stored):
    """The cooling constant and the lags of one calorimeter. Keep it with `to_dict`.

    `shape` is the usual drift, the cooling constant, and the logarithms of the lags and the lead.
    `covariance` says how well they are known, and `scatter` how far one run may depart from them.
    `scale` turns a fitted rise into what `method` gives on a full run.
    """

    runs: int
    longest_s: float  # from a firing to the last reading
    shape: tuple[float, ...]
    covariance: tuple[float, ...]
    scatter: tuple[float, ...]
    method: str = CURVE_FIT
    scale: float = 1.0

    def __post_init__(self) -> None:
        count = len(SHARED)
        numbers = (*self.shape, *self.covariance, *self.scatter, self.scale, self.longest_s)
        if not (
            len(self.shape) ** 2 == len(self.covariance) == len(self.scatter) == count**2
            and all(abs(number) < 1e6 for number in numbers)
            and min(self.scale, self.longest_s) > 0
            and np.linalg.eigvalsh(np.reshape(self.scatter, (count, count)))[0] > 0
            and self.method in RISE_METHODS
        ):
            raise InputError("The shared curve is damaged. Fit the runs together again.")

    @property
    def fingerprint(self) -> str:
        return f"{zlib.crc32(repr(self.shape).encode()):08x}"

    @property
    def cooling_constant_per_min(self) -> float:
        return self.shape[1]

    @property
    def slowest_lag_s(self) -> float:
        return math.exp(max(self.shape[2:-1]))


@dataclass(frozen=True)
class Alone:
    """One run, fitted by itself. If it stops too soon to have a `rise`, `refusal` says so."""

    fit: Fit
    rise: Rise | None
    refusal: str
    like_a_burn: bool  # a heater's rise is not, nor is a table with a kink
    warnings: tuple[str, ...]
    step_k: float
    removed: tuple[Removed, ...]

    @property
    def length_s(self) -> float:
        return float(self.fit.curve.trace.time_s[-1] - self.fit.curve.fired_at_s)

    @property
    def cooling_per_min(self) -> float:
        return float(self.fit.parameters[model.COOLING])

    @property
    def slowest_lag_s(self) -> float:
        return float(model.lags_s(self.fit.parameters).max())

    def fit_like(self, shape: Floats, covariance: Floats) -> Fit:
        """The fit again, now that its cooling constant and lags are known to within so much."""
        own = self.fit
        mean, spread = own.prior.mean.copy(), np.diag(np.diag(own.prior.covariance))
        mean[SHARED], spread[np.ix_(SHARED, SHARED)] = shape, covariance
        guess = own.parameters.copy()
        guess[SHARED] = shape
        guess[model.ONSET] += _half_time_s(own.parameters) - _half_time_s(guess)
        return fit_curve(own.curve, Prior(mean, spread), guess, noise_k=own.noise_k, misfit_k=0.0)


def study(trace: Trace, *, fired_at_s: float | None = None, known: Known | None = None) -> Alone:
    """Raises InputError if no other run could help this one to a rise."""
    marks = Marks(fired_at_s=fired_at_s, known=known, fit_settling=True)
    screened, burn, warnings, removed = prepare(trace, marks)
    warnings += [each.warning for each in removed if each.warning]
    warnings += probe_warnings(screened, screened.rough_k)
    rise, refusal, like_a_burn = None, "", True
    try:
        analysis = analyse(trace, marks, CURVE_FIT)
        rise, fit = analysis.rise, analysis.fit
        tail = fitted_tail(fit, climb_ends_s(screened, burn))
        like_a_burn = model_follows(screened, burn, tail, fit)
    except InputError as error:
        quick_times = (screened.time_s[-1] - burn.starts_s) / burn.quick_s
        if quick_times > _UNFINISHED_QUICK_TIMES or burn.quick_s > SLOWEST_BURN_S:
            raise
        refusal, fit = str(error), fit_whole_run(screened, burn)
    fit = with_eddies(fit, screened.step_k, was_settling=bool(removed) and known is None)
    return Alone(fit, rise, refusal, like_a_burn, tuple(warnings), screened.step_k, tuple(removed))


def rise_with(
    trace: Trace,
    shared: SharedCurve,
    *,
    fired_at_s: float | None = None,
    known: Known | None = None,
) -> Rise:
    """The corrected rise of a run that was fitted together with others."""
    return rise_of(study(trace, fired_at_s=fired_at_s, known=known), shared)


def rise_of(run: Alone, shared: SharedCurve) -> Rise:
    scatter, covariance = np.reshape([shared.scatter, shared.covariance], (2, len(SHARED), -1))
    fit = run.fit_like(np.array(shared.shape), scatter)
    rise_k = fit.rise_k * shared.scale
    if rise_k <= 0:
        raise InputError(NO_BURN)
    if to_come_k(fit) > _MOST_TO_COME * fit.rise_k:
        raise InputError("It is too early to predict the rise. Record for another minute or two.")
    # How the rise would move if the shared constants were other than they are taken to be.
    pull = np.linalg.solve(scatter, fit.covariance[model.RISE, SHARED])
    variances, axes = np.linalg.eigh(covariance)
    # As the symmetric root, which does not hang on the order or the signs of the axes.
    parts_k = (axes @ (np.sqrt(np.maximum(variances, 0)) * (pull @ axes))).tolist()
    unseen = _UNSEEN_SHARE * math.exp(-shared.longest_s / _UNSEEN_LAG_S)
    unseen_k = rise_k * math.hypot(unseen, _LEAST_UNSEEN_SHARE)
    standard_k, expanded_k, budget = combine(
        [
            Source("Fit of this run", fit.standard_uncertainty_k, fit.degrees_of_freedom),
            Source("Shared cooling constant and lags", math.hypot(*parts_k)),
            Source("A tail that no run was long enough to show", unseen_k),
            *(Source(each.step.label, each.standard_k) for each in run.removed),
        ]
    )
    together = f"{shared.runs} runs fitted together"
    working = [
        *(each.step for each in run.removed),
        Step("Shared cooling constant", together, shared.cooling_constant_per_min, "1/min"),
        Step("Shared slowest lag", together, shared.slowest_lag_s, "s"),
        *fit_working(fit),
    ]
    if shared.scale != 1:
        formula = f"{fit.rise_k:.5f} × {shared.scale:.6f}"
        working.append(Step(f"As {shared.method} gives a full run", formula, rise_k, "K"))
    return replace(
        run.rise if run.rise and is_steady(fit) else _extrapolated(run, fit),
        rise_k=rise_k,
        uncertainty_k=expanded_k,
        standard_uncertainty_k=standard_k,
        method=shared.method,
        cooling_constant_per_min=shared.cooling_constant_per_min,
        working=tuple(working),
        budget=budget,
        shared_errors=SharedErrors(shared.fingerprint, (*parts_k, unseen_k)),
    )


def to_come_k(fit: Fit) -> float:
    """The heat that had not yet arrived at the last reading."""
    return float(fit.still_to_come_k(fit.curve.trace.time_s[-1:])[0])


def is_steady(fit: Fit) -> bool:
    return abs(to_come_k(fit)) <= _STEADY_FRACTION * fit.rise_k


def _extrapolated(run: Alone, fit: Fit) -> Rise:
    time_s, fired_at_s = fit.curve.trace.time_s, float(fit.curve.fired_at_s)
    start_c, drift, cooling = map(float, fit.parameters[[model.START, model.DRIFT, model.COOLING]])
    after_drift = drift - cooling * fit.rise_k
    return Rise(
        rise_k=fit.rise_k,
        uncertainty_k=0.0,
        standard_uncertainty_k=0.0,
        method=CURVE_FIT,
        fired_at_s=fired_at_s,
        main_end_s=float(time_s[-1]),
        initial_c=start_c,
        final_c=start_c + fit.rise_k + drift + after_drift * (_USUAL_MAIN_MIN - 1),
        fore_drift_k_per_min=drift,
        after_drift_k_per_min=after_drift,
        cooling_constant_per_min=cooling,
        fore_period_s=fired_at_s - float(time_s[0]),
        after_period_s=0.0,
        noise_k=fit.noise_k,
        resolution_k=run.step_k,
        extrapolated=True,
        warnings=run.warnings,
    )


def _half_time_s(parameters: Floats) -> float:
    """When half of the heat has arrived, counted from the onset."""
    grid_s = np.linspace(0, 1.5 * model.lags_s(parameters).sum(), 80)
    arrived = model.arrival(parameters, grid_s + parameters[model.ONSET])[0]
    return float(np.interp(0.5, np.maximum.accumulate(arrived), grid_s))
