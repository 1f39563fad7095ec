"""From a trace to its corrected rise."""

import math
from dataclasses import dataclass, replace

from bombcal_calc.curve import objections as checks
from bombcal_calc.curve.fit.least_squares import Fit, fit_whole_run, fit_working
from bombcal_calc.curve.heat_exchange import CLASSICAL, Construction, construct, working_of
from bombcal_calc.curve.known import Known
from bombcal_calc.curve.outline.periods import SLOWEST_BURN_S, Outline, no_burn
from bombcal_calc.curve.outline.rating_periods import climb_ends_s, steady_after_period_s
from bombcal_calc.curve.outline.screening import COARSE_K, Screened, probe_warnings
from bombcal_calc.curve.preparation import Marks, prepare
from bombcal_calc.curve.tail import Tail, fitted_tail, measured_tail, model_follows
from bombcal_calc.curve.uncertainty import (
    Source,
    combine,
    error_left_in,
    line_sources,
    overshoot_source,
    rating_noise,
    slow_part_source,
)
from bombcal_calc.errors import InputError
from bombcal_calc.rise import Rise
from bombcal_calc.trace import Trace

_USUAL_METHOD, _CURVE_FIT = "regnault-pfaundler", "curve-fit"
RISE_METHODS = (*CLASSICAL, _CURVE_FIT)
# Of what the fit adds for the tail: a real bomb's has more lags than the model's.
_TAIL_WITHIN = 0.1


@dataclass(frozen=True)
class Analysis:
    """A rise with the fit behind it, what its method adds to the fitted rise, and its noise."""

    rise: Rise
    fit: Fit
    method_bias_k: float
    scatter_k: float


def corrected_rise(
    trace: Trace,
    *,
    method: str | None = None,
    fired_at_s: float | None = None,
    main_end_s: float | None = None,
    fore_start_s: float | None = None,
    after_end_s: float | None = None,
    end_points: bool = False,
    known: Known | None = None,
) -> Rise:
    """The rise that the burn alone would have caused, by one of RISE_METHODS.

    Times that are not given are found. With both `fired_at_s` and `main_end_s`, the rating periods
    take in the rest of the trace. The default method is Regnault-Pfaundler, or the curve fit where
    the readings show no final drift: they stop in the tail, or the probe's steps hide it.
    `end_points` takes each drift from a period's first and last readings, as a hand calculation
    does, and not by least squares.
    """
    marks = Marks(fore_start_s, fired_at_s, main_end_s, after_end_s, known, main_end_s is None)
    return analyse(trace, marks, method, end_points).rise


def analyse(given: Trace, marks: Marks, method: str | None, end_points: bool = False) -> Analysis:
    if method is not None and method not in RISE_METHODS:
        raise InputError(f"There is no method {method!r}. Use one of {', '.join(RISE_METHODS)}.")
    # A procedure that is laid down in full has one budget, whatever shape the burn takes.
    laid_down = marks.main_end_s is not None and method is not None
    trace, burn, warnings, removed = prepare(given, marks)
    if marks.fired_at_s is None and burn.quick_s > SLOWEST_BURN_S:
        raise no_burn(given)
    fit, fitted, tail = _fit_and_tails(trace, burn, laid_down=laid_down)
    run = construct(trace, burn.fired_at_s, *_after_period_s(trace, burn, tail, marks), end_points)
    checks.refuse_other_rises(given, run, burn, firing_given=marks.fired_at_s is not None)
    ideal = fitted if laid_down else tail

    step_k, rough_k = trace.step_k, trace.rough_k
    noise = rating_noise([run.fore, run.after], rough_k)
    exchange = CLASSICAL[_USUAL_METHOD if method in (None, _CURVE_FIT) else method](run)
    to_come_k = ideal.still_to_come_k(run.after.time_s)
    scatter, wander, rounding, *others = line_sources(run, exchange, noise, trace, to_come_k)
    unnoticed_k = max(2 * scatter.standard_k * min(rough_k / noise.standard_k, 1), step_k / 2)
    if method is None:
        may_fit = tail is fitted and marks.main_end_s is None
        lines_fail = checks.stops_in_the_tail(run, tail) or checks.steps_hide_drift(run, rounding)
        method = _CURVE_FIT if may_fit and lines_fail else _USUAL_METHOD
    if method == _CURVE_FIT:
        rise_k, bias_k, working = fit.rise_k, 0.0, fit_working(fit)
        lines, cooling_per_min = _fitted_lines(run, fitted), fitted.cooling_per_min
        name = "Fit of the curve: noise, tail and cooling"
        scatter = Source(name, fit.standard_uncertainty_k, fit.degrees_of_freedom)
        others.append(error_left_in("Misfit of the curve", rise_k - ideal.rise_k))
        of_tail = Source("Shape of the tail", _TAIL_WITHIN * abs(tail.missed_k(run)))
        if step_k >= COARSE_K:  # The fit has counted the steps, which also look like wander.
            wander, rounding = (replace(each, standard_k=0.0) for each in (wander, rounding))
    else:
        rise_k, working = run.observed_k - exchange.exchange_k, working_of(run, exchange)
        lines, cooling_per_min = run, run.cooling_constant_per_min
        bias_k = _method_bias_k(run, ideal, method, end_points)
        others.append(error_left_in("Choice of periods and method", bias_k))
        of_tail = Source("Unseen tail", tail.doubt_k(run))
    if rise_k <= 0:
        raise no_burn(given)
    if not laid_down:
        others += [of_tail, overshoot := overshoot_source(run, rough_k)]
        # The instrument marks its own runs. An overshoot or a heater explains its own misfit.
        unmarked = marks.fired_at_s is None and marks.known is None
        if unmarked and tail is fitted and not overshoot.standard_k:
            others.append(slow_part_source(fit))
    others += [Source(each.step.label, each.standard_k) for each in removed]
    standard_k, expanded_k, budget = combine([scatter, wander, rounding, *others])

    # A curved period scatters about its line by more than the probe's noise.
    noise_k = min(noise.standard_k, 2 * rough_k)
    judge = checks.Judge(run, tail, noise_k, step_k, unnoticed_k)
    warnings += [
        *([each.warning for each in removed if each.warning] or judge.fore_period()),
        *judge.after_period(method),
        *judge.method(method, bias_k),
        *probe_warnings(trace, noise_k),
    ]
    rise = Rise(
        rise_k=float(rise_k),
        uncertainty_k=expanded_k,
        standard_uncertainty_k=standard_k,
        method=method,
        fired_at_s=float(run.fired_at_s),
        main_end_s=float(run.main_end_s),
        initial_c=float(lines.initial_c),
        final_c=float(lines.final_c),
        fore_drift_k_per_min=lines.fore.drift_k_per_min,
        after_drift_k_per_min=lines.after.drift_k_per_min,
        cooling_constant_per_min=cooling_per_min,
        fore_period_s=float(run.fired_at_s - run.fore.time_s[0]),
        after_period_s=float(run.after.time_s[-1] - run.main_end_s),
        noise_k=noise_k,
        resolution_k=step_k,
        warnings=tuple(warnings),
        working=(*(each.step for each in removed), *working),
        budget=budget,
    )
    return Analysis(rise, fit, bias_k, math.hypot(scatter.standard_k, wander.standard_k))


def _fit_and_tails(trace: Screened, burn: Outline, *, laid_down: bool) -> tuple[Fit, Tail, Tail]:
    """The lag model's fit, its tail, and the tail that the readings bear out."""
    climbs_until_s = climb_ends_s(trace, burn)
    checks.refuse_unfinished_rise(trace, burn, climbs_until_s)
    fit = fit_whole_run(trace, burn, lean_on_usual=not laid_down)
    fitted = fitted_tail(fit, climbs_until_s)
    if model_follows(trace, burn, fitted, fit):
        return fit, fitted, fitted
    return fit, fitted, measured_tail(trace, burn, fit, climbs_until_s)


def _after_period_s(
    trace: Screened, burn: Outline, tail: Tail, marks: Marks
) -> tuple[float, float]:
    if marks.main_end_s is not None:
        return min(marks.main_end_s, trace.time_s[-1]), math.inf
    after_k_per_min = tail.drift_k_per_min - tail.cooling_per_min * tail.rise_k
    start_s, end_s = steady_after_period_s(
        trace,
        burn,
        tail.still_to_come_k,
        from_s=tail.from_s,
        noise_k=tail.noise_k,
        bend_k_per_s2=abs(after_k_per_min * tail.cooling_per_min) / 3600,
    )
    return start_s, end_s if marks.after_end_s is None else math.inf


def _fitted_lines(run: Construction, tail: Tail) -> Construction:
    """The drifts that the fit found: its curve, had all the heat arrived by the after-period."""
    time = tail.modelled.time_s
    to_come_k = tail.still_to_come_k(time) * (time > run.fired_at_s + 1e-4)
    arrived = Trace(time, tail.modelled.temperature_c + to_come_k)
    return construct(arrived, run.fired_at_s, run.main_end_s, run.after.time_s[-1])


def _method_bias_k(run: Construction, tail: Tail, method: str, end_points: bool) -> float:
    """The method's error on the modelled curve, whose true rise is known."""
    after_end_s = run.after.time_s[-1]
    ideal = construct(tail.modelled, run.fired_at_s, run.main_end_s, after_end_s, end_points)
    if ideal.observed_k <= 0:
        return run.observed_k
    return ideal.observed_k - CLASSICAL[method](ideal).exchange_k - tail.rise_k
