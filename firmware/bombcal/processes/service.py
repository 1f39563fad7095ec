"""What every process does to behave as a service: signals, systemd, and the real clock."""

import contextlib
import os
import signal
import socket
import sys
import time
from pathlib import Path

from bombcal.config import Config
from bombcal.processes.addresses import write_atomically
from bombcal_control.loop import Clock
from bombcal_hal.buses import Board

WATCHDOG_EVERY_S = 0.25


class MonotonicClock:
    """With no zero, it also counts the time that a laptop spends asleep, as the bucket does."""

    def __init__(self, zero_s: float | None = None) -> None:
        self._zero_s = zero_s

    def now_s(self) -> float:
        if self._zero_s is None and sys.platform == "linux":
            return time.clock_gettime(time.CLOCK_BOOTTIME)
        if self._zero_s is None and sys.platform == "darwin":
            return time.clock_gettime(time.CLOCK_MONOTONIC)
        return time.monotonic() - (self._zero_s or 0.0)

    def sleep_until(self, time_s: float) -> None:
        time.sleep(max(0.0, time_s - self.now_s()))


def open_board(config: Config) -> tuple[Board, Clock]:
    """The one choice between hardware and simulation. Only the configuration makes it."""
    if config.simulation is None:
        from bombcal_hal.pi import RaspberryPi

        return RaspberryPi(), MonotonicClock()
    from bombcal.simulated.rig_client import RigClient
    from bombcal_hal.sim.board import SimulatedBoard

    rig = RigClient(config.run_dir)
    zero_s = rig.call("real_time_zero_s")
    return SimulatedBoard(rig), rig if zero_s is None else MonotonicClock(zero_s)


def pid_file(run_dir: Path, role: str) -> Path:
    return run_dir / f"{role}.pid"


class Service:
    """Without a handler, SIGTERM and SIGHUP would end the process with its pins as they were."""

    def __init__(self) -> None:
        self._stopping = False
        self._notified_s = 0.0
        self._systemd: socket.socket | None = None
        self._address = os.environ.get("NOTIFY_SOCKET", "")
        if self._address:
            self._systemd = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
            self._systemd.setblocking(False)
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), self.stop)

    def stop(self, *_: object) -> None:
        self._stopping = True

    def ready(self, run_dir: Path, role: str) -> None:
        with contextlib.suppress(OSError):  # The pages must come up on a full disk too.
            write_atomically(pid_file(run_dir, role), str(os.getpid()))
        self._notify(b"READY=1")

    def keep_going(self) -> bool:
        """Called from the loop itself, so that a hung loop starves systemd's watchdog."""
        if (now_s := time.monotonic()) - self._notified_s >= WATCHDOG_EVERY_S:
            self._notified_s = now_s
            self._notify(b"WATCHDOG=1")
        return not self._stopping

    def _notify(self, message: bytes) -> None:
        if self._systemd is not None:
            abstract = self._address.startswith("@")
            with contextlib.suppress(OSError):
                self._systemd.sendto(
                    message, "\0" + self._address[1:] if abstract else self._address
                )
