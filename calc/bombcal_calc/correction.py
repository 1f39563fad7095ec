"""From a trace to its corrected rise."""

import math
from dataclasses import dataclass

from bombcal_calc import burn_model as model
from bombcal_calc.curve_fit import Fit, fit_whole_run, fit_working
from bombcal_calc.errors import InputError
from bombcal_calc.methods import CLASSICAL, Construction, construct, construction_working
from bombcal_calc.periods import NO_BURN, SLOWEST_BURN_S, Outline, steady_after_period_s
from bombcal_calc.preparation import Marks, prepare
from bombcal_calc.rating import bow_k
from bombcal_calc.rise import Rise
from bombcal_calc.rise_budget import Source, combine, line_sources, rating_noise
from bombcal_calc.screening import probe_warnings, resolution_k, roughness_k
from bombcal_calc.trace import Trace

CURVE_FIT = "curve-fit"
RISE_METHODS = (*CLASSICAL, CURVE_FIT)

# ISO 1928 B.4 asks for 5 min; below 3 min the drift is too poorly known to pass in silence.
_SHORT_PERIOD_S = 180.0
# ISO 1928 B.4.1: successive increments may differ by 0.002 K/min.
_STEADY_K_PER_MIN = 0.002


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
) -> Rise:
    """The rise that the burn alone would have caused, by one of RISE_METHODS.

    Times that are not given are found. With both `fired_at_s` and `main_end_s`, the rating periods
    take in the rest of the trace. The default method is Regnault-Pfaundler, or the curve fit for a
    run that stops before it has an after-period. `end_points` takes each drift from a period's
    first and last readings, as a hand calculation does, and not by least squares.
    """
    marks = Marks(fore_start_s, fired_at_s, main_end_s, after_end_s)
    return analyse(trace, marks, method, end_points).rise


def analyse(
    trace: Trace,
    marks: Marks,
    method: str | None,
    end_points: bool = False,
) -> Analysis:
    if method is not None and method not in RISE_METHODS:
        raise InputError(f"There is no method {method!r}. Use one of {', '.join(RISE_METHODS)}.")
    trace, burn, warnings = prepare(trace, marks)
    _refuse_unfinished_rise(trace, burn, marks)
    fit = fit_whole_run(trace, burn)
    run = construct(trace, burn.fired_at_s, *_after_period_s(trace, burn, fit, marks), end_points)
    if run.final_c - run.initial_c < burn.height_k / 4:
        raise InputError(
            "No burn found: the temperature rises but does not stay up. Check the file, or end "
            "the after-period before the disturbance."
        )
    if marks.fired_at_s is None and not _looks_like_a_burn(run, burn):
        raise InputError(NO_BURN)
    tail_k = _tail_error_k(run, fit)
    if method is None:
        # By Newton's law the warmer bucket must gain more slowly, so this drift is the burn's tail.
        in_tail = run.drift_change_k_per_min < 0 and tail_k > 0.003 * burn.height_k
        method = CURVE_FIT if in_tail and marks.main_end_s is None else "regnault-pfaundler"
    step_k = resolution_k(trace)
    noise = rating_noise([run.fore, run.after], roughness_k(trace))

    exchange = CLASSICAL["regnault-pfaundler" if method == CURVE_FIT else method](run)
    scatter, *others = line_sources(
        run, exchange, noise, step_k, fit.still_to_come_k(run.after.time_s)
    )
    if method == CURVE_FIT:
        rise_k, bias_k, working = fit.rise_k, 0.0, fit_working(fit)
        name = "Fit of the curve: noise, tail and cooling"
        scatter = Source(name, fit.standard_uncertainty_k, fit.degrees_of_freedom)
    else:
        rise_k = run.final_c - run.initial_c - exchange.exchange_k
        bias_k = _method_bias_k(run, fit, method, end_points)
        working = construction_working(run, exchange)
        others.append(Source("Choice of periods and method", abs(bias_k)))
    standard_k, expanded_k, budget = combine([scatter, *others])

    noise_k = min(noise.standard_k, 2 * roughness_k(trace))
    warnings += _period_warnings(
        run, noise_k, step_k, tail_k if tail_k > max(2 * scatter.standard_k, step_k / 2) else 0
    )
    warnings += _method_warnings(run, method, rise_k, bias_k, tail_k, scatter.standard_k)
    fitted_cooling = float(fit.parameters[model.COOLING])
    rise = Rise(
        rise_k=float(rise_k),
        uncertainty_k=expanded_k,
        standard_uncertainty_k=standard_k,
        method=method,
        fired_at_s=float(run.fired_at_s),
        main_end_s=float(run.main_end_s),
        initial_c=float(run.initial_c),
        final_c=float(run.final_c),
        fore_drift_k_per_min=run.fore.drift_k_per_min,
        after_drift_k_per_min=run.after.drift_k_per_min,
        cooling_constant_per_min=(
            fitted_cooling if method == CURVE_FIT else run.cooling_constant_per_min
        ),
        fore_period_s=float(run.fired_at_s - run.fore.time_s[0]),
        after_period_s=float(run.after.time_s[-1] - run.main_end_s),
        noise_k=noise_k,
        resolution_k=step_k,
        warnings=(*warnings, *probe_warnings(trace, noise_k, step_k)),
        working=working,
        budget=budget,
    )
    return Analysis(rise, fit, bias_k, float(scatter.standard_k))


def _looks_like_a_burn(run: Construction, burn: Outline) -> bool:
    """A wandering room or a heater also makes a rise, but not between two quiet periods."""
    settled = run.main_end_s > burn.starts_s + 4 * burn.quick_s
    return all(
        abs(line.drift_k_per_min) * burn.quick_s / 60 < 0.12 * burn.height_k
        and line.residuals_k.std() < 0.06 * burn.height_k
        for line in ([run.fore, run.after] if settled else [run.fore])
    )


def _refuse_unfinished_rise(trace: Trace, burn: Outline, marks: Marks) -> None:
    if marks.fired_at_s is None and burn.quick_s > SLOWEST_BURN_S:
        raise InputError(NO_BURN)
    if trace.time_s[-1] < burn.starts_s + 3 * burn.quick_s:
        raise InputError(
            "The temperature is still climbing when the readings stop. Record until it is steady, "
            "or predict the rest with --learn-from and a full run from the same calorimeter."
        )


def _after_period_s(trace: Trace, burn: Outline, fit: Fit, marks: Marks) -> tuple[float, float]:
    if marks.main_end_s is not None:
        return min(marks.main_end_s, trace.time_s[-1]), math.inf
    drift, cooling = fit.parameters[[model.DRIFT, model.COOLING]]
    bend_k_per_s2 = abs((drift - cooling * fit.rise_k) * cooling) / 3600
    start_s, end_s = steady_after_period_s(
        trace, burn, fit.still_to_come_k, noise_k=fit.noise_k, bend_k_per_s2=bend_k_per_s2
    )
    return start_s, end_s if marks.after_end_s is None else math.inf


def _tail_error_k(run: Construction, fit: Fit) -> float:
    """How much of the rise the after-period's line misses because heat is still arriving."""
    time = run.trace.time_s
    tail = construct(
        Trace(time, fit.still_to_come_k(time)), run.fired_at_s, run.main_end_s, run.after.time_s[-1]
    )
    return abs(tail.after.at(run.fired_at_s + 60))


def _method_bias_k(run: Construction, fit: Fit, method: str, end_points: bool) -> float:
    """The method's error on the fitted curve, whose true rise is known."""
    modelled = fit.curve.modelled(fit.parameters)
    ideal = construct(modelled, run.fired_at_s, run.main_end_s, run.after.time_s[-1], end_points)
    if ideal.final_c <= ideal.initial_c:
        return run.final_c - run.initial_c
    return ideal.final_c - ideal.initial_c - CLASSICAL[method](ideal).exchange_k - fit.rise_k


def _period_warnings(run: Construction, noise_k: float, step_k: float, tail_k: float) -> list[str]:
    warnings = []
    for name, line in (("fore-period", run.fore), ("after-period", run.after)):
        if line.length_s < _SHORT_PERIOD_S or len(line.time_s) < 3:
            warnings.append(
                f"The steady {name} is short: {line.length_s / 60:.1f} min, where the standards "
                "ask for 5. Record for longer."
            )
        change = 8 * bow_k(line, noise_k, step_k) / (max(line.length_s, 1) / 60)
        if change > _STEADY_K_PER_MIN:
            warnings.append(f"The {name} is curved: its drift changes by {change:.4f} K/min.")
    if tail_k > 0.001 * (run.final_c - run.initial_c):
        warnings.append(
            "The run is too short for this calorimeter: heat is still arriving in the "
            f"after-period, which makes the classical methods read about {tail_k:.3f} K low."
        )
    return warnings


def _method_warnings(
    run: Construction, method: str, rise_k: float, bias_k: float, tail_k: float, scatter_k: float
) -> list[str]:
    if method == CURVE_FIT and run.drift_change_k_per_min < 0 and tail_k > 0.003 * rise_k:
        return ["The run is too short to have an after-period, so its tail is extrapolated."]
    if method.startswith("adiabatic") and abs(bias_k) > tail_k + max(0.001 * rise_k, 3 * scatter_k):
        return [
            f"The bucket drifts too much for the method {method!r}, which errs by about "
            f"{bias_k:+.3f} K here. Use regnault-pfaundler."
        ]
    return []
