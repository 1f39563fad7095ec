"""The uncertainty of a corrected rise, after the GUM (JCGM 100, clauses 4 to 6 and annex G)."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from bombcal_calc.curve.fit.lag_model import USUAL_COOLING_PER_MIN, jacket_follows
from bombcal_calc.curve.fit.least_squares import Fit
from bombcal_calc.curve.heat_exchange import Construction, Exchange
from bombcal_calc.curve.outline.drift_lines import USUAL_DRIFT_K_PER_MIN, Line, bow_k, time_average
from bombcal_calc.curve.outline.screening import COARSE_K, LEAST_NOISE_K, Screened, rounding_pattern
from bombcal_calc.explanation import Term
from bombcal_calc.trace import Floats, within

# For 1/f noise, a line's error is about this many times the scatter that it leaves in such blocks.
_WANDER_BLOCK_S, _WANDER_GAIN = 25.0, 2.0
# A slow part of the bomb: its share of the rise, and its lag. They were set on simulated rough
# runs, so that the interval holds 95 times in 100.
_SLOW_SHARE, _SLOW_LAG_S = 0.05, 230.0
_QUICKEST_BOMB_S = 15.0  # a quicker rise has come through no steel
_PLAIN_MISFIT = 0.02  # of the rise; a smaller one may be chance


@dataclass(frozen=True)
class Source:
    """One cause of error."""

    name: str
    standard_k: float
    degrees_of_freedom: float = math.inf


def combine(sources: Iterable[Source]) -> tuple[float, float, tuple[Term, ...]]:
    """The standard uncertainty, the 95 % half-width and the budget, largest term first."""
    ranked = sorted((s for s in sources if s.standard_k > 1e-8), key=lambda s: -s.standard_k)
    variance = sum(s.standard_k**2 for s in ranked) or 1e-16
    # Welch-Satterthwaite (GUM G.2b), then Student's t as a series (Abramowitz and Stegun 26.7.5).
    x = sum(s.standard_k**4 / s.degrees_of_freedom for s in ranked) / variance**2
    factor = 1.95996 + x * (2.37227 + x * (2.82250 + x * (2.55585 + x * 1.58953)))
    budget = tuple(Term(s.name, float(s.standard_k), "K") for s in ranked)
    return math.sqrt(variance), float(factor * math.sqrt(variance)), budget


def error_left_in(name: str, error_k: float) -> Source:
    """A known error, scaled so that it and the noise stay inside the interval 95 times in 100."""
    return Source(name, abs(error_k) / math.sqrt(2))


def rating_noise(lines: Iterable[Line], fallback_k: float) -> Source:
    """The scatter of one reading about the rating periods' lines."""
    residuals = [line.residuals_k for line in lines if len(line.time_s) > 2]
    freedom = sum(len(values) - 2 for values in residuals)
    if not freedom:
        return Source("Probe noise", fallback_k, 2)
    squares = sum(float(values @ values) for values in residuals)
    return Source("Probe noise", max(math.sqrt(squares / freedom), LEAST_NOISE_K), freedom)


def line_sources(
    run: Construction, exchange: Exchange, noise: Source, probe: Screened, tail_k: Floats
) -> list[Source]:
    """The errors of the two lines, where the method reads them. Noise and wander come first.

    `tail_k` is the heat still to come in the after-period, which is counted elsewhere.
    """
    step_k = probe.step_k
    untailed = replace(run.after, residuals_k=run.after.residuals_k + tail_k)
    fore_s = run.fired_at_s + 60 * exchange.fore_drift_min
    after_s = run.main_end_s - 60 * exchange.after_drift_min
    gain = math.hypot(
        run.fore.noise_gain(fore_s) * _persistence(run.fore),
        run.after.noise_gain(after_s) * _persistence(run.after),
    )
    rounding_k = math.hypot(
        _rounding_k(run.fore, fore_s, probe), _rounding_k(run.after, after_s, probe)
    )
    unknown_drift_k = USUAL_DRIFT_K_PER_MIN * abs(exchange.fore_drift_min)
    return [
        Source(noise.name, noise.standard_k * gain, noise.degrees_of_freedom),
        _wander_source([(run.fore, fore_s), (untailed, after_s)]),
        Source("Probe resolution", rounding_k),
        Source("No fore-period", unknown_drift_k * (not run.fore.length_s)),
        _head_source(run),
        Source("Curved fore-period", _bend_k(run.fore, fore_s, noise.standard_k, step_k)),
        Source("Curved after-period", _bend_k(untailed, after_s, noise.standard_k, step_k)),
    ]


def _wander_source(lines: Sequence[tuple[Line, float]]) -> Source:
    """Slow wander of converter and room, which averaging does not remove.

    It shows as means of a few readings that scatter more than their noise would let them.
    """
    squares = expected = freedom = levers = 0.0
    for line, read_at_s in lines:
        count = int(line.length_s / _WANDER_BLOCK_S)
        if count < 5 or len(line.time_s) < 5 * count:
            return Source("Wander", 0.0)
        means_k = np.array([block.mean() for block in np.array_split(line.residuals_k, count)])
        place = np.linspace(-1, 1, count)
        left_k = means_k - np.polyval(np.polyfit(place, means_k, 2), place)  # The bow has its own.
        noise_k2 = float(np.mean(np.diff(line.residuals_k) ** 2)) / 2 * _persistence(line) ** 2
        squares += float(left_k @ left_k)
        expected += (count - 3) * noise_k2 * count / len(line.time_s)
        freedom += count - 3
        levers += 1 + ((read_at_s - line.mean_time_s) / line.length_s) ** 2
    excess_k2 = (squares - expected * (1 + math.sqrt(2 / freedom) / 3)) / freedom
    return Source("Wander", _WANDER_GAIN * math.sqrt(max(0.0, excess_k2) * levers))


def _head_source(run: Construction) -> Source:
    """What leaked while an adiabatic jacket lagged or led the bucket (ISO 1928 A.6)."""
    time, jacket_c, area_k_min = run.trace.time_s, run.trace.jacket_c, 0.0
    if jacket_c is not None and jacket_follows(run.trace):
        head_k = jacket_c - run.trace.temperature_c
        main_k = time_average(time, head_k, run.fired_at_s, run.main_end_s)
        after_k = time_average(time, head_k, run.main_end_s, time[-1])
        area_k_min = (main_k - after_k) * run.main_min
    return Source("Thermal head", abs(USUAL_COOLING_PER_MIN * area_k_min))


def overshoot_source(run: Construction, noise_k: float) -> Source:
    """A probe that overshoots reads warmer than the bucket whose heat loss is worked out."""
    main = within(run.trace.time_s, run.fired_at_s, run.main_end_s)
    time_s = run.trace.time_s[main]
    line_c = run.final_c + run.after.drift_k_per_min * (time_s - run.main_end_s) / 60
    above_k = run.trace.temperature_c[main] - line_c
    if not main.any() or above_k.max() < 0.01 * run.observed_k + 5 * noise_k:
        return Source("Overshoot", 0.0)
    # The probe is ahead of the bucket by some part of the time that the overshoot lasts; the
    # share is set by the coverage of the synthetic runs.
    lasts_s = np.average(time_s, weights=np.maximum(above_k, 0) ** 2) - run.fired_at_s
    return Source("Overshoot", abs(run.drift_change_k_per_min) * 0.62 * lasts_s / 60)


def slow_part_source(fit: Fit) -> Source:
    """A bucket whose steep part misses the model may have a slower tail than the model's too.

    Such a tail passes for less cooling, and the readings show it only by outlasting it.
    """
    curve = fit.curve
    left = _SLOW_SHARE * math.exp((curve.fired_at_s - curve.trace.time_s[-1]) / _SLOW_LAG_S)
    standard_k = left * min(fit.misfit_k / _PLAIN_MISFIT, fit.rise_k)
    return Source("A slower tail than the fit's", standard_k * (curve.quick_s > _QUICKEST_BOMB_S))


def _persistence(line: Line) -> float:
    """Noise that lingers from one reading to the next averages out more slowly."""
    residuals = line.residuals_k
    if len(residuals) < 10 or not residuals.any() or line.through_ends:
        return 1.0
    correlation = float(residuals[1:] @ residuals[:-1] / (residuals @ residuals))
    if correlation < 2.5 / math.sqrt(len(residuals)):
        return 1.0
    return math.sqrt(min((1 + correlation) / (1 - correlation), len(residuals) / 3))


def _rounding_k(line: Line, read_at_s: float, probe: Screened) -> float:
    """A probe's step averages out only when noise or drift carries the reading across it."""
    step_k = probe.step_k
    if not step_k or not line.length_s:
        return step_k / math.sqrt(12)
    if step_k >= COARSE_K:
        time_s = np.linspace(line.time_s[0], line.time_s[-1], min(len(line.time_s), 40))
        offsets_s = time_s - time_s.mean()
        weights = 1 / len(time_s) + (read_at_s - time_s.mean()) * offsets_s / np.sum(offsets_s**2)
        pattern = rounding_pattern(probe, time_s)
        as_noise = pattern[0, 0] * line.noise_gain(read_at_s) ** 2  # counted as the probe's
        return step_k * math.sqrt(max(weights @ pattern @ weights - as_noise, 0) / 12)
    readings = line.residuals_k + line.drift_k_per_min * line.time_s / 60
    changes = np.abs(np.diff(readings)) > step_k / 2
    crossed = abs(line.drift_k_per_min) * line.length_s / 60 / step_k
    # With noise of a third of a step, about half of all readings differ from the one before.
    hidden = max(1 - float(changes.mean()) / 0.4, 0.0) ** 2 / (1 + crossed) ** 2
    lever = (read_at_s - line.mean_time_s) / line.length_s
    return step_k / math.sqrt(12) * hidden * math.hypot(1, 2 * lever)


def _bend_k(line: Line, read_at_s: float, noise_k: float, step_k: float) -> float:
    """The drift of a bowed period may be anything between those at its two ends."""
    if not (bow := bow_k(line, noise_k, step_k)):
        return 0.0
    return 4 * bow * abs(read_at_s - line.mean_time_s) / line.length_s / math.sqrt(3)
