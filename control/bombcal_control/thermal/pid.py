"""The jacket's PID, with feed-forward, and the on-off switching of its heater."""

from collections import deque
from functools import lru_cache
from typing import NamedTuple

from bombcal_control.thermal.jacket_model import JacketModel
from bombcal_control.thermometers import TICK_S

QUIET_NOISE_K = 0.0012  # a probe noisier than this, on one-second means, slows the loop down
PROBING_J, PROBING_REST_S, PROBING_PERIOD_S = 2500.0, 35.0, 65.0
COASTING_K = 0.02
QUICKEST_S = 6.0  # Gains for a quicker jacket would only pass on noise.
BURN_HASTE = 1.5  # times the usual bandwidths: through a burn, speed matters more than calm


class Target(NamedTuple):
    """Where the jacket should be one heater delay from now."""

    celsius: float
    slope_k_per_s: float = 0.0
    bend_k_per_s2: float = 0.0
    burning: bool = False


def calmness(noise_k: float | None) -> float:
    """What to multiply a bandwidth by so that noise does not swamp the heater."""
    return float(min(1.0, (QUIET_NOISE_K / max(noise_k or 0.0, 1e-9)) ** (1 / 3)))


class Gains(NamedTuple):
    proportional_per_k: float
    derivative_s_per_k: float
    integral_per_s: float  # the bandwidth of the loss estimate


@lru_cache(maxsize=4)
def _gains(model: JacketModel, noise_k: float | None, burning: bool = False) -> Gains:
    """P and D place the poles of the lag and the integrator, well damped, at one bandwidth."""
    slowness_s = max(model.delay_s + model.lag_s, QUICKEST_S)
    bandwidth, integral_per_s = 1.5 / slowness_s, 1.0 / slowness_s
    if model.measured:
        pace = calmness(noise_k) * (BURN_HASTE if burning else 1.0)
        bandwidth = min(1.7 / model.delay_s, 6 / slowness_s) * pace
        integral_per_s = 1.8 / slowness_s * pace
    return Gains(
        model.lag_s * bandwidth**2 / model.rate_k_per_s,
        max(0.0, 1.8 * bandwidth * model.lag_s - 1) / model.rate_k_per_s,
        integral_per_s,
    )


class JacketPid:
    """P and D act on the error forecast one delay ahead, as in a Smith predictor.

    I is the estimated heat loss. It integrates the difference between the probe and a model that
    is fed the clipped duty, so it cannot wind up while the heater is saturated.
    """

    def __init__(self, model: JacketModel, heater_w: float, *, feed_forward: bool = True) -> None:
        self.effort = 0.0  # the heater's duty, or below zero as much more cooling water
        self.spare_cooling_k_per_s = 0.0
        self.short_k = 0.0  # how far the probe is below its target
        self.probing = False  # with pulses and rests that show how the jacket answers
        self._pulse_s, self._probed_s = PROBING_J / heater_w, 0.0
        self._feed_forward = feed_forward
        self._loss_k_per_s = 0.0
        self._jacket_c: float | None = None
        self._owed_ticks, self._heater_on = 0.0, False
        self._heating_k_per_s = 0.0  # the lagged heat, before its delay
        self.retune(model)

    @property
    def duty(self) -> float:
        return max(0.0, self.effort)

    def retune(self, model: JacketModel) -> None:
        self.model = model
        self.probing, self._jacket_c, self._owed_ticks = False, None, 0.0
        self._heating_k_per_s = self._loss_k_per_s = model.loss_k_per_s * (self.duty > 0)
        delay_ticks = max(1, round(model.delay_s / TICK_S))
        self._on_its_way = deque([self._heating_k_per_s * TICK_S] * delay_ticks)
        self._on_its_way_k = sum(self._on_its_way)

    def expect_loss(self, ratio: float) -> None:
        """The cooling water is about to change by this much."""
        self._loss_k_per_s *= ratio if self._loss_k_per_s > 0 else 1.0

    def gains(self, noise_k: float | None) -> Gains:
        return _gains(self.model, noise_k)

    def step(self, target: Target | None, jacket_c: float | None, noise_k: float | None) -> bool:
        """One tick. Returns whether the heater should be on; never without a target."""
        model, burning = self.model, target is not None and target.burning
        proportional, derivative, observing = _gains(model, noise_k, burning)
        self._follow(jacket_c, observing)
        self.effort = 0.0
        self.short_k = 0.0 if target is None or jacket_c is None else target.celsius - jacket_c
        if target is not None and self._jacket_c is not None:
            ahead_c = self._jacket_c + self._on_its_way_k - self._loss_k_per_s * model.delay_s
            ahead_k_per_s = self._heating_k_per_s - self._loss_k_per_s
            needed_k_per_s = self._loss_k_per_s
            if self._feed_forward:
                needed_k_per_s += target.slope_k_per_s + model.lag_s * target.bend_k_per_s2
            duty = (
                proportional * (target.celsius - ahead_c)
                + derivative * (target.slope_k_per_s - ahead_k_per_s)
                + needed_k_per_s / model.rate_k_per_s
            )
            # Heat in the lag cannot be taken back, so stop once it will carry past the target.
            excess_k_per_s = ahead_k_per_s - target.slope_k_per_s - max(0.0, self._loss_k_per_s)
            coasting = ahead_c + excess_k_per_s * model.lag_s > target.celsius + COASTING_K
            least = -self.spare_cooling_k_per_s / model.rate_k_per_s
            self.effort = min(0.0 if coasting else 1.0, max(least, duty))
            self._probe()
        if target is None:
            self._owed_ticks, self._heater_on = 0.0, False
        else:
            self._switch()
        return self._heater_on

    def _probe(self) -> None:
        """A rest, a pulse and a rest, whatever the error; then the PID catches up."""
        self._probed_s = (self._probed_s + TICK_S) % PROBING_PERIOD_S if self.probing else 0.0
        if self.probing and self._probed_s < PROBING_REST_S + self._pulse_s:
            self.effort = float(0 <= self._probed_s - PROBING_REST_S / 3 < self._pulse_s)

    def _switch(self) -> None:
        """Switch whole ticks as they fall due."""
        self._owed_ticks += self.duty
        self._heater_on = self._owed_ticks >= 0.5
        self._owed_ticks -= self._heater_on

    def _follow(self, jacket_c: float | None, bandwidth: float) -> None:
        """Carry the model on by the last tick's duty, and pull it toward the probe."""
        model = self.model
        passing = TICK_S / max(model.lag_s + TICK_S / 2, TICK_S)
        self._heating_k_per_s += (
            self.effort * model.rate_k_per_s - self._heating_k_per_s
        ) * passing
        self._on_its_way.append(self._heating_k_per_s * TICK_S)
        arrived_k = self._on_its_way.popleft()
        self._on_its_way_k += self._on_its_way[-1] - arrived_k
        if self._jacket_c is None:
            self._jacket_c = jacket_c
            return
        self._jacket_c += arrived_k - self._loss_k_per_s * TICK_S
        if jacket_c is not None:
            surprise_k = jacket_c - self._jacket_c
            self._jacket_c += 2 * bandwidth * TICK_S * surprise_k
            self._loss_k_per_s -= bandwidth**2 * TICK_S * surprise_k
