"""Where the bucket is heading, for the adiabatic jacket to be there in time.

Feedback alone is too late for a burn. So the rise that earlier burns showed is played from the
moment of firing, and a tracker follows only what is left over.
"""

from collections.abc import Sequence

import numpy as np

from bombcal_control.thermal.jacket_model import JacketModel
from bombcal_control.thermal.pid import Target, calmness
from bombcal_control.thermometers import TICK_S, Second

SHAPE_S = 150  # by then a burn is gentle enough for the tracker alone
BURN_BANDWIDTH, CALM_BANDWIDTH = 0.75, 0.06  # rad/s
CALM_AFTER_S = 90.0  # the time constant with which the one fades to the other
LONGEST_LEAD_S = 1.1  # about the scatter of a burn's delay
WITHDRAW_AT_K, WITHDRAW_BELOW = 0.1, 0.2


def burn_shape_k(seconds: Sequence[Second], fired_at_s: float) -> list[float] | None:
    """The rise at each whole second after firing, or None if the readings stop too soon."""
    if seconds[-1].time_s < fired_at_s + SHAPE_S:
        return None
    age_s = np.array([second.time_s for second in seconds]) - fired_at_s
    bucket_c = np.array([second.bucket_c for second in seconds])
    before = (age_s > -120) & (age_s < 0)
    rise_k = bucket_c - np.polyval(np.polyfit(age_s[before], bucket_c[before], 1), age_s)
    return [float(value) for value in np.interp(np.arange(SHAPE_S + 1), age_s, rise_k)]


def _smoothed(shape_k: Sequence[float], noise_k: float | None) -> list[Target]:
    """Level, slope and bend at every tick, from cubics fitted round each second."""
    half = round(3 / calmness(noise_k))
    fitter = np.linalg.pinv(np.vander(np.arange(-half, half + 1), 4, increasing=True))
    padded = np.pad(np.pad(shape_k, (half, 0)), (0, half), "reflect", reflect_type="odd")
    ticks_s = np.arange(0, SHAPE_S, TICK_S)
    level, slope, half_bend = (
        np.interp(ticks_s, np.arange(SHAPE_S + 1), np.correlate(padded, row)) for row in fitter[:3]
    )
    return [Target(*row) for row in np.column_stack([level, slope, 2 * half_bend]).tolist()]


class BucketForecast:
    def __init__(self) -> None:
        self._level_c: float | None = None
        self._slope = self._bend = 0.0
        self._expected: list[Target] = []
        self._fired_at_s: float | None = None
        self._fired_at_c = 0.0

    def expect(self, shape_k: Sequence[float], noise_k: float | None, jacket: JacketModel) -> None:
        """A heater near its limit cannot catch up with an early burn, so it starts sooner."""
        expected = _smoothed(shape_k, noise_k)
        needed = max(each.slope_k_per_s + jacket.lag_s * each.bend_k_per_s2 for each in expected)
        peak_duty = min(1.0, (needed + jacket.loss_k_per_s) / jacket.rate_k_per_s)
        self._expected = expected[round(LONGEST_LEAD_S * peak_duty**2 / TICK_S) :]

    def fire(self, now_s: float) -> None:
        self._fired_at_s, self._fired_at_c = now_s, self._level_c or 0.0

    def step(
        self, now_s: float, bucket_c: float | None, ahead_s: float, noise_k: float | None
    ) -> Target | None:
        """One tick. Returns the bucket as it will be `ahead_s` from now."""
        bandwidth, now, ahead = CALM_BANDWIDTH, Target(0.0), Target(0.0)
        if self._fired_at_s is not None:
            age_s = now_s - self._fired_at_s
            bandwidth += (BURN_BANDWIDTH - CALM_BANDWIDTH) / (1 + (age_s / CALM_AFTER_S) ** 3)
            if self._expected:
                now, ahead = self._play(age_s, ahead_s)
        self._track(
            None if bucket_c is None else bucket_c - now.celsius, bandwidth * calmness(noise_k)
        )
        if self._level_c is None:
            return None
        # Beside an expected rise the tracker's bend is mostly timing, and would overcorrect.
        bend = 0.0 if self._expected else self._bend
        slope_ahead = self._slope + bend * ahead_s
        return Target(
            ahead.celsius + self._level_c + (self._slope + slope_ahead) / 2 * ahead_s,
            ahead.slope_k_per_s + slope_ahead,
            ahead.bend_k_per_s2 + bend,
            self._fired_at_s is not None and now_s - self._fired_at_s < SHAPE_S,
        )

    def _play(self, age_s: float, ahead_s: float) -> tuple[Target, Target]:
        """The expected rise now and ahead. At its end, or if nothing burns, hand it over."""
        last = len(self._expected) - 1
        now = self._expected[min(last, round(age_s / TICK_S))]
        ahead_tick = round((age_s + ahead_s) / TICK_S)
        level_c = (self._level_c or 0.0) + now.celsius
        missing = now.celsius > WITHDRAW_AT_K and (
            level_c - self._fired_at_c < WITHDRAW_BELOW * now.celsius
        )
        if ahead_tick <= last and not missing:
            return now, self._expected[ahead_tick]
        self._expected, self._level_c = [], level_c
        self._slope += now.slope_k_per_s
        self._bend += now.bend_k_per_s2
        return Target(0.0), Target(0.0)

    def _track(self, celsius: float | None, bandwidth: float) -> None:
        """A tracker of level, slope and bend, with its three poles at `bandwidth`."""
        if self._level_c is None:
            self._level_c = celsius
            return
        self._level_c += self._slope * TICK_S
        self._slope += self._bend * TICK_S
        if celsius is not None:
            pull = (celsius - self._level_c) * bandwidth * TICK_S
            self._level_c += 2 * pull
            self._slope += 2 * pull * bandwidth
            self._bend += pull * bandwidth**2
