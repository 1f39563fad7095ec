"""The ignition supply, two relays in series and the fuse wire.

The reference wiring's one-shot, fuse and hard-wired interlocks are left out on purpose, so that
every limit seen at these terminals is kept by the software alone.
"""

from bombcal_hal.sim.spec import IgnitionSpec

SHORT_CIRCUIT_OHM = 0.3


class FiringLine:
    def __init__(self, spec: IgnitionSpec) -> None:
        self._spec = spec
        self.supply_v = spec.supply_v
        self.live = False
        self.shorted = False
        self.dummy_load = False
        self.pulses_s: list[float] = []  # how long the terminals were live, each time
        self._wire_left_s = 0.0

    def fit_wire(self) -> None:
        self._wire_left_s, self.dummy_load, self.pulses_s = self._spec.wire_burns_after_s, False, []
        if self.live:
            self.pulses_s.append(0.0)

    def switch(self, closed: bool) -> None:
        if closed and not self.live:
            self.pulses_s.append(0.0)
        self.live = closed

    @property
    def current_a(self) -> float:
        if self.live and self.shorted:
            return self.supply_v / SHORT_CIRCUIT_OHM
        if self.live and (self.dummy_load or self._wire_left_s > 0):
            return self.supply_v / self._spec.circuit_ohm
        return 0.0

    def step(self, step_s: float) -> bool:
        """While live. True at the moment when the wire burns through."""
        self.pulses_s[-1] += step_s
        if self.shorted or self.dummy_load or self._wire_left_s <= 0 or self.supply_v <= 0:
            return False
        self._wire_left_s -= step_s
        return self._wire_left_s <= 0
