"""The cooling water. It gives the heater a small load to work against, and more when the jacket is
too warm. A strong flow is pulsed, since a large load passes the tap's wander on to the jacket.
"""

from collections.abc import Sequence
from statistics import fmean

from bombcal_control.thermal.pid import JacketPid
from bombcal_control.thermometers import Second

PERIOD_TICKS = 20  # Longer pulses would ripple the jacket by more than 0.005 K.
FIRST_SHARE = 0.2  # of the time. Even at a litre a minute it leaves any heater the stronger.
GENTLE_K_PER_S = 0.011  # A flow that cools no faster than this is left on.
HOLDING_K_PER_S, FASTEST_K_PER_S = 0.004, 0.03
REVIEW_S = 60
STILL_K = 0.1  # in half of REVIEW_S
CHANGED_BY = 1.4  # more than the tap's own dips


class Valve:
    def __init__(self, pid: JacketPid, open_k_per_s: float | None) -> None:
        """`open_k_per_s` is how fast the open valve has been found to cool the jacket."""
        self._pid, self._ticks, self._owed_ticks, self._seconds = pid, 0, 0.0, 0
        self.open_k_per_s, self.share = open_k_per_s, FIRST_SHARE
        self._adjust()

    def step(self) -> bool:
        """One tick. Returns whether the valve should be open."""
        if self._ticks % PERIOD_TICKS == 0:
            extra_k_per_s = max(0.0, -self._pid.effort) * self._pid.model.rate_k_per_s
            share = min(1.0, self.share + extra_k_per_s / (self.open_k_per_s or 1.0))
            self._owed_ticks = self._owed_ticks % 1 + share * PERIOD_TICKS
        self._ticks += 1
        is_open = self._owed_ticks >= 1
        self._owed_ticks -= is_open
        return is_open

    def review(self, seconds: Sequence[Second], error_k: float) -> None:
        """Once a second, with the last REVIEW_S, while the jacket may be nudged."""
        self._seconds += 1
        if min(self._seconds, len(seconds)) < REVIEW_S:
            return
        model, half = self._pid.model, REVIEW_S // 2
        first_c, middle_c, last_c = (seconds[at].jacket_c for at in (0, half, -1))
        duty, share = fmean(s.heater_duty for s in seconds), fmean(s.cooling for s in seconds)
        if not model.measured:
            if duty > 0.9 and last_c - middle_c < STILL_K:
                self._set(self.share / 2)
            elif duty == 0 and error_k > 0 and middle_c - last_c < 2 * STILL_K:
                self._set(min(1.0, 2 * self.share))
            return
        # While the heat is changing, some of it is still on its way.
        uneven_k = half * model.rate_k_per_s * (fmean(s.heater_duty for s in seconds[:half]) - duty)
        flowed = share > 0.8 * self.share  # Between runs it is shut, and the loss is the room's.
        if flowed and max(abs(last_c - 2 * middle_c + first_c), abs(uneven_k)) < STILL_K / 3:
            loss_k_per_s = duty * model.rate_k_per_s - (last_c - first_c) / REVIEW_S
            found = max(loss_k_per_s / share, HOLDING_K_PER_S / 4)
            if not 1 / CHANGED_BY < (self.open_k_per_s or 0.0) / found < CHANGED_BY:
                self.open_k_per_s = found
                self._adjust()

    def _adjust(self) -> None:
        if (open_k_per_s := self.open_k_per_s) is not None:
            gentle = open_k_per_s <= GENTLE_K_PER_S
            self._set(1.0 if gentle else HOLDING_K_PER_S / open_k_per_s)
            spare_k_per_s = min(FASTEST_K_PER_S, (1 - self.share) * open_k_per_s)
            self._pid.spare_cooling_k_per_s = spare_k_per_s

    def _set(self, share: float) -> None:
        self._pid.expect_loss(share / self.share)
        self.share, self._seconds = share, 0
