"""What the readings say about the probe: its noise, its step, spikes and gaps."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from bombcal_calc.curve.outline.drift_lines import USUAL_DRIFT_K_PER_MIN
from bombcal_calc.trace import Floats, Trace, select

# No thermometer resolves less; it keeps a noiseless trace from dividing by zero.
LEAST_NOISE_K = 2e-6
# The loosest of the five standards asks for 0.001 K (ISO 1928 6.2.5); warn at five times that.
COARSE_K = 0.005
# No burn moves a bucket this far; a probe that has lost contact reads 0, 85 or −127 °C.
_WILD_K = 15.0


class Screened(Trace):
    """Readings that carry what they show of their probe: its step, and its noise."""

    def __init__(self, trace: Trace) -> None:
        super().__init__(trace.time_s, trace.temperature_c, trace.jacket_c)
        self.step_k = _step_k(trace)
        self.rough_k = _roughness_k(trace, self.step_k)

    def only(self, keep: NDArray[np.bool_]) -> "Screened":
        """What is left out, such as a probe in the air, must not count as the run's noise."""
        return self if keep.all() else Screened(select(self, keep))

    def corrected(self, readings: Trace) -> "Screened":
        """The same probe's readings after a correction, which would hide its step."""
        screened = Screened(readings)
        screened.step_k, screened.rough_k = self.step_k, self.rough_k
        return screened


def _roughness_k(trace: Trace, step_k: float) -> float:
    """The noise of one reading, from how far each lies off the chord between its neighbours."""
    time, bucket = trace.time_s, trace.temperature_c
    if len(time) < 3:
        return LEAST_NOISE_K
    share = (time[1:-1] - time[:-2]) / (time[2:] - time[:-2])
    off_chord = np.abs(bucket[1:-1] - bucket[:-2] - share * (bucket[2:] - bucket[:-2]))
    # The lower half only: the burn bends the curve through much of a sparse trace.
    typical = float(np.median(off_chord / np.sqrt(1 + share**2 + (1 - share) ** 2))) / 0.6745
    return max(typical, step_k / math.sqrt(12), LEAST_NOISE_K)


def _step_k(trace: Trace) -> float:
    """The step in which the probe reads, or 0 when the readings show none."""
    levels = np.unique(trace.temperature_c.round(9))
    steps = np.diff(levels)
    if len(steps) < 3:
        return float(steps.min()) if len(steps) else 0.0
    if _is_ruled(trace):
        return 0.0
    small = steps[steps <= np.quantile(steps, 0.5)]
    # A logger's own rounding blurs the step: one of 0.0625 K prints as 0.06 or 0.07.
    step = float(np.mean(steps[steps < 1.5 * steps.min()]))
    repeats = len(levels) < 0.8 * len(trace)
    if repeats and np.mean(np.abs(small / step - np.round(small / step)) < 0.2) > 0.9:
        return float(f"{step:.3g}")
    for step in (0.1, 0.01, 0.001, 0.0001):
        if np.all(np.abs(steps / step - np.round(steps / step)) < 1e-3):
            return step
    return 0.0


def _is_ruled(trace: Trace) -> bool:
    """Whether these are made-up readings on three straight lines. Their steps are no probe's."""
    slopes = np.diff(trace.temperature_c) / np.diff(trace.time_s)
    steepest = np.abs(slopes).max()
    climbing = np.abs(slopes) > 0.98 * steepest  # with room for the last digit's rounding
    bends = np.abs(np.diff(np.where(climbing, np.sign(slopes) * steepest, slopes))) > 1e-9
    # A corner that lies between two readings makes two bends.
    return bool(climbing.sum() >= 5 and bends.sum() <= 4)


def rounding_pattern(trace: Screened, time_s: Floats, gained_k: Floats | float = 0.0) -> Floats:
    """How alike a coarse probe's errors are at these times, as a share of their variance.

    The error of rounding lasts until the water has moved by a good part of a step, through the
    burn's `gained_k` or a usual drift. Noise that makes the last digit flicker breaks it up. The
    measured drift is of no use here, since a single step makes it look steep.
    """
    # A reading on the edge of a step flickers however quiet the probe, so the calm spells count.
    spells = np.array_split(np.diff(trace.temperature_c), min(max(len(trace) // 20, 1), 10))
    turns = [np.diff(np.sign(each[np.abs(each) > trace.step_k / 2])) for each in spells]
    flicker = np.quantile([np.count_nonzero(each) for each in turns], 0.25) / len(spells[0])
    steps = (gained_k + USUAL_DRIFT_K_PER_MIN * time_s / 60) / trace.step_k
    lasting = max(1 - flicker / 0.4, 0.0) ** 2
    pattern: Floats = lasting * np.exp(-5 * np.abs(steps[:, None] - steps))
    return pattern


def without_spikes(readings: Trace) -> tuple[Screened, list[str]]:
    """Drop a logger's error values, and up to two readings in a row that leave the curve."""
    trace, bucket = Screened(readings), readings.temperature_c
    low, middle, high = np.quantile(bucket, [0.2, 0.5, 0.8])
    keep = np.abs(bucket - middle) < _WILD_K + 2 * (high - low)
    if keep.sum() >= 7:
        keep[keep] = ~_spikes(trace.only(keep))
    if keep.all() or keep.mean() < 0.7:
        return trace, []
    times = ", ".join(f"{time:g}" for time in trace.time_s[~keep][:5])
    count = int(np.count_nonzero(~keep))
    may_be_typed = np.median(np.diff(trace.time_s)) >= 10
    cure = "Check the typing, or the wiring." if may_be_typed else "Check the wiring."
    warning = f"Left out {count} spike(s), at {times}{' ...' * (count > 5)} s. {cure}"
    return trace.only(keep), [warning]


def _spikes(trace: Screened) -> NDArray[np.bool_]:
    bucket = trace.temperature_c
    # A running median leaves a rising curve as it is, so only turning points differ from it.
    middle = np.median(sliding_window_view(np.pad(bucket, 2, mode="reflect"), 5), axis=1)
    wide = np.pad(middle, 3, mode="reflect")
    calmer_side = np.minimum(np.abs(wide[2:-4] - wide[:-6]), np.abs(wide[6:] - wide[4:-2]))
    limit_k = max(7 * trace.rough_k, 2.5 * trace.step_k, 0.003)
    spike: NDArray[np.bool_] = np.abs(bucket - middle) > limit_k + 2 * calmer_side
    # A table that starts at the firing may hold most of its change between its first two readings.
    first_k, second_k, third_k = np.diff(bucket[:4]) * np.sign(bucket[1] - bucket[0])
    opens_steeply = limit_k < second_k < first_k < 30 * second_k and third_k < second_k
    spike[:2] &= [False] * 2 if opens_steeply else _stands_alone(bucket[:5], limit_k)
    spike[-2:] &= _stands_alone(bucket[:-6:-1], limit_k)[::-1]
    return spike


def _stands_alone(edge: Floats, limit_k: float) -> list[bool]:
    """At an end of the trace, tell a spike from a curve that is merely steep there."""
    return [abs(value - edge[2]) > limit_k + 10 * abs(edge[4] - edge[2]) for value in edge[:2]]


def probe_warnings(trace: Screened, noise_k: float) -> list[str]:
    warnings, step_k = [], trace.step_k
    if step_k >= COARSE_K:
        warnings.append(
            f"The probe is coarse: it steps by {step_k:g} K, where the standards ask for 0.001 K."
        )
    elif noise_k >= COARSE_K:
        warnings.append(f"The readings are noisy: they scatter by {noise_k:.2g} K rms.")
    spacing = np.diff(trace.time_s)
    # Readings by hand are taken every minute or so, and more often during the rise.
    usual = float(np.quantile(spacing, 0.8))
    gaps = np.flatnonzero(spacing > max(3.5 * usual, usual + 5))
    if gaps.size:
        worst = gaps[np.argmax(spacing[gaps])]
        warnings.append(
            f"The readings have {gaps.size} gap(s); the longest is {spacing[worst]:.0f} s, "
            f"from {trace.time_s[worst]:g} s. The curve is interpolated there."
        )
    return warnings
