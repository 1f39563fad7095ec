"""The station and the device that the current request is about."""

import time
from collections.abc import Callable, Sequence
from threading import Lock
from typing import Self

from flask import current_app, g

from bombcal_control.messages import Command, Mode, Notice, Snapshot, State
from bombcal_records import Store
from bombcal_webui.appliance import Appliance
from bombcal_webui.builds import BUILDS, Build
from bombcal_webui.interfaces import Device, Port, Station

# The controller makes a new snapshot this often, so a class of viewers may as well share one.
_SNAPSHOT_LIFE_S = 0.1

AT_REST = frozenset({State.IDLE, State.RESULT, State.ABORTED, State.FAULTED})
BEFORE_FIRING = frozenset({State.EQUILIBRATE, State.FORE_PERIOD, State.READY})


class Refused(Exception):
    """The request was understood, but the instrument will not do it now."""

    def __init__(self, notice: Notice, *, field: str = "") -> None:
        super().__init__(notice.message)
        self.notice, self.field = notice, field


class ViewedStation:
    """A station as the pages use it. The practice one points to the real one."""

    def __init__(
        self,
        open_station: Callable[[], Station],
        device: Device,
        *,
        real: Self | None = None,
        own_computer: bool = True,
        ports: Callable[[], Sequence[Port]] | None = None,
    ) -> None:
        self.device, self.own_computer, self.ports = device, own_computer, ports
        self.appliance: Appliance | None = None
        self.real = real or self
        self.practice: ViewedStation | None = None
        self.start_lock = Lock()  # two taps on Start must not load the bomb twice
        self._open_station = open_station
        self._station: Station | None = None
        self._latest: tuple[float, Snapshot] | None = None

    @property
    def is_practice(self) -> bool:
        return self.real is not self

    @property
    def is_open(self) -> bool:
        return self._station is not None

    @property
    def station(self) -> Station:
        if self._station is None:
            raise ConnectionError("The practice rig has not been started.")
        return self._station

    @property
    def simulated(self) -> bool:
        return self.station.stand_ins is not None

    @property
    def is_kiosk(self) -> bool:
        """Its own screen is a touchscreen that can neither save nor open files."""
        return self.real.own_computer and not self.real.simulated

    def open(self) -> None:
        with self.start_lock:
            self._station = self._station or self._open_station()

    def snapshot(self) -> Snapshot:
        """Raises ConnectionError while the controller is gone."""
        now_s, latest = time.monotonic(), self._latest
        if latest is None or now_s - latest[0] > _SNAPSHOT_LIFE_S:
            latest = self._latest = (now_s, self.station.instrument.snapshot())
        return latest[1]

    def forget_snapshot(self) -> None:
        self._latest = None

    def snapshot_or_none(self) -> Snapshot | None:
        """A page asks many times, and must not wait for a hung controller each time."""
        if g.get("gone") is not self:
            try:
                return self.snapshot()
            except ConnectionError:
                g.gone = self
        return None

    def setting(self, key: str) -> str | None:
        """None for a key that this build does not use."""
        return next((each.value for each in self.device.settings() if each.key == key), None)

    def saved_build(self) -> Build:
        """It is in force once the controller has started again."""
        return BUILDS[self.setting("build") or "full"]

    def build(self) -> Build:
        snapshot = self.snapshot_or_none()
        return BUILDS[snapshot.build] if snapshot else self.saved_build()

    def default_mode(self) -> Mode:
        snapshot = self.snapshot_or_none()
        return snapshot.default_mode if snapshot else self.saved_build().usual_mode

    def has_no_thermometer(self) -> bool:
        """None has been chosen, so the pages serve only for files."""
        return not self.is_practice and self.setting("bucket_probe.port") == ""

    def is_busy(self) -> bool:
        snapshot = self.snapshot_or_none()
        return snapshot is not None and snapshot.state not in AT_REST

    def require_rest(self) -> None:
        if self.is_busy():
            advice = "Wait until it has finished, or press Abort."
            raise Refused(Notice("busy", "The instrument is at work.", advice))

    def send(self, command: Command) -> None:
        """Raises Refused with the controller's reason."""
        refusal = self.station.instrument.send(command)
        self.forget_snapshot()
        if refusal is not None:
            raise Refused(refusal)


def viewed() -> ViewedStation:
    current: ViewedStation = current_app.extensions["viewed"]
    return current


def store() -> Store:
    return viewed().station.store
