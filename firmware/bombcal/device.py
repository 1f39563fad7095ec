"""The computer that runs the instrument, as the pages see it: settings, network, balance, power."""

import contextlib
import ipaddress
import socket
import threading
import time
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path

from bombcal import screen_settings, system
from bombcal.appliance import ThisAppliance
from bombcal.config import Config, ConfigError, load_config, salvage_config
from bombcal.port_scan import PortScan, system_ports
from bombcal.processes.addresses import problem_file
from bombcal_control.messages import Instrument, Restart, State
from bombcal_control.states import AT_REST
from bombcal_hal.balance import read_mass_g
from bombcal_hal.settings import BuildName
from bombcal_webui import Setting

LOOK_AGAIN_AFTER_S = 2.0
_CAN_RESTART = AT_REST | {State.FAULTED}


def _own_addresses() -> list[str]:
    import ifaddr

    found = [each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips]
    texts = [ip if isinstance(ip, str) else ip[0] for ip in found]
    addresses = [ip for ip in map(ipaddress.ip_address, texts) if not ip.is_loopback]
    return [str(ip) for ip in sorted(addresses, key=lambda ip: (ip.version, ip.is_link_local))]


class ThisComputer:
    def __init__(
        self,
        config_path: Path,
        instrument: Instrument,
        bound: tuple[str, int],
        *,
        owns_computer: bool,
    ) -> None:
        """`owns_computer` is false for the demo. A real instrument's configuration decides."""
        self._path, self._instrument, self._owns_computer = config_path, instrument, owns_computer
        self._host, self._port = ipaddress.ip_address(bound[0]), bound[1]
        self._changing, self._weighing = threading.Lock(), threading.Lock()
        self._listed: tuple[Config, Sequence[Setting]] | None = None
        self._look()
        self.needs_first_start = owns_computer
        self.own_computer = self._config.own_computer
        self.appliance: ThisAppliance | None = None
        if owns_computer and self.own_computer:
            self.appliance = ThisAppliance(serves_every_network=self._host.is_unspecified)
        self.ports = PortScan(self._ports_taken, system_ports)

    def _look(self) -> None:
        problem = None
        try:
            config = load_config(self._path)
            with contextlib.suppress(OSError):
                if self._owns_computer:
                    problem = problem_file(config.run_dir).read_text(encoding="utf-8")
        except ConfigError as error:
            config, problem = salvage_config(self._path), str(error)
        self._addresses = _own_addresses() if self._host.is_unspecified else [str(self._host)]
        self._config, self._problem, self._looked_s = config, problem, time.monotonic()

    def _current(self) -> Config:
        if time.monotonic() - self._looked_s > LOOK_AGAIN_AFTER_S:
            self._look()
        return self._config

    def _ports_taken(self) -> list[str]:
        config = self._current()
        balance = [config.balance.port] if self.has_balance() else []
        return [config.bucket_probe.port, *balance]

    @property
    def config_path(self) -> Path:
        return self._path

    def build(self) -> BuildName:
        return self._current().build

    def settings(self) -> Sequence[Setting]:
        """Every live update asks, and listing them takes milliseconds."""
        config, listed = self._current(), self._listed
        if listed is None or listed[0] != config:
            listed = self._listed = (config, screen_settings.listed(config))
        return listed[1]

    def change_settings(self, changes: Mapping[str, str], /) -> None:
        with self._changing:
            with contextlib.suppress(ConnectionError):  # A stopped controller is restarted anyway.
                snapshot = self._instrument.snapshot()
                if snapshot.state not in _CAN_RESTART or snapshot.stand_clear_s:
                    raise ValueError("Settings cannot change while the instrument is busy.")
            before = self._config
            screen_settings.save(self._path, changes)
            if load_config(self._path) != before and self._owns_computer:
                problem_file(before.run_dir).unlink(missing_ok=True)  # of the old settings
            self._look()
            self.ports.let_go()
            with contextlib.suppress(ConnectionError):
                if self._config != before and (refusal := self._instrument.send(Restart())):
                    raise ValueError(f"Saved, but not in force until a restart. {refusal.message}")

    def problem(self) -> str | None:
        self._current()
        return self._problem

    def host_names(self) -> Sequence[str]:
        config, name = self._current(), socket.gethostname().lower()
        own = [] if self._host.is_loopback else [name, f"{name.split('.')[0]}.local"]
        return [*own, *self._addresses, *config.web.host_names]

    def address(self) -> str:
        self._current()
        host = self._addresses[0] if self._addresses else "localhost"
        return f"http://[{host}]:{self._port}/" if ":" in host else f"http://{host}:{self._port}/"

    def has_balance(self) -> bool:
        return self._current().balance.maker != "none"

    def read_balance_g(self) -> float:
        with self._weighing:
            return read_mass_g(self._current().balance)

    def set_clock(self, now: datetime, /) -> None:
        if not self._owns_computer:
            raise OSError("The demo leaves this computer's clock alone.")
        self._require_own_computer()
        system.set_clock(now)
        if self.appliance:
            self.appliance.clock_was_set = True

    def shut_down(self) -> None:
        if not self._owns_computer:
            raise OSError("The demo leaves this computer on. Stop it with Ctrl+C.")
        self._require_own_computer()
        system.shut_down()

    def _require_own_computer(self) -> None:
        if not self.own_computer:
            raise OSError("bombcal leaves this computer's clock and power alone.")
