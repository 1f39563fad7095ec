"""The configuration file: its schema, and reading it."""

import contextlib
import re
import tomllib
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from ipaddress import ip_address
from pathlib import Path
from typing import Any, Literal

from bombcal.toml_file import ConfigError, read_toml, validated
from bombcal_control.settings import ControlSettings
from bombcal_hal.curves import curve_of, reference_ohm_of
from bombcal_hal.ina226 import SHUNT_RANGE_V
from bombcal_hal.settings import BalanceSettings, ProbeSettings, Wiring, check_pins, setting

__all__ = [
    "Config",
    "ConfigError",
    "SimulationSettings",
    "load_config",
    "parse_config",
    "salvage_config",
]

DEFAULT_CONFIG = Path("/var/lib/bombcal/config.toml")
COLDEST_WATER_C = 15.0
_SITE = re.compile(r"https?://([a-z0-9._-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?/?", re.I | re.ASCII)


@dataclass(frozen=True)
class WebSettings:
    host: str = setting(
        "0.0.0.0",
        "The address to listen on. 127.0.0.1 keeps it off the network, and :: adds IPv6.",
    )
    port: int = setting(8080, "The port. 0 takes any free one.", ge=0, le=65535)
    host_names: tuple[str, ...] = setting(
        (), "Names by which browsers may ask for it, besides its own name and addresses."
    )
    proxy_url: str | None = setting(
        None, "What browsers type to reach a reverse proxy, such as https://calorimeter.example."
    )
    proxy_port: int | None = setting(
        None,
        "A second port, on 127.0.0.1, for a proxy or a tunnel on this computer. "
        "Nothing that arrives there counts as the instrument's own screen.",
        ge=1,
        le=65535,
    )
    proxy_address: str | None = setting(
        None, "The IP address of a proxy on another computer. It is believed about its clients."
    )

    def __post_init__(self) -> None:
        if self.proxy_port == self.port:
            raise ValueError("proxy_port is the same as port: choose another")
        try:
            elsewhere = self.proxy_address is not None and not (
                ip_address(self.proxy_address).is_loopback
            )
        except ValueError:
            raise ValueError("proxy_address must be an IP address, such as 192.0.2.5") from None
        if self.proxy_url is not None and not _SITE.fullmatch(self.proxy_url):
            raise ValueError(
                "proxy_url must be like https://calorimeter.example or http://lab.example:8000, "
                "with no path: give the instrument a name or a port of its own"
            )
        if (self.proxy_url or self.proxy_address) and not (elsewhere or self.proxy_port):
            raise ValueError(
                "a proxy on this computer could pass for its own screen: set proxy_port and point "
                "the proxy at that, or give the proxy_address of one on another computer"
            )


@dataclass(frozen=True)
class SimulationSettings:
    """If this table is present, the simulated rig replaces the hardware."""

    speed: float = setting(1.0, "How much quicker than real time, at most.", ge=1, le=1000)
    rig: Path | None = setting(None, "A rig file. The reference rig if unset.")
    seed: int = setting(0, "For the rig's noise and scatter.")
    rough: bool = setting(False, "The seed draws a rough rig, in place of `rig`.")


@dataclass(frozen=True)
class Config(ControlSettings, Wiring):
    format: Literal[1] = setting(1, "This file's format version.")
    data_dir: Path = setting(DEFAULT_CONFIG.parent, "Where the records are kept.")
    run_dir: Path = setting(Path("/run/bombcal"), "Where the processes find each other.")
    balance: BalanceSettings = field(default_factory=BalanceSettings)
    web: WebSettings = field(default_factory=WebSettings)
    simulation: SimulationSettings | None = None
    own_computer: bool = setting(
        True, "False on a computer that has other uses: the pages leave its clock and power alone."
    )

    @property
    def has_float_switch(self) -> bool:
        return self.fitted.float_switch

    def __post_init__(self) -> None:
        if self.has_float_switch:
            check_pins(vars(self.pins))
        if self.fitted.firing_timer and self.ignition.trigger == "countdown":
            raise ValueError(
                "with parts.firing_timer the relay closes only while the button is held, so a "
                'countdown cannot fire: set ignition.trigger = "hold"'
            )
        most_a = SHUNT_RANGE_V / self.supply_monitor.shunt_ohm
        if self.ignition.max_current_a >= most_a:
            raise ValueError(
                f"this shunt reads at most {most_a:.1f} A, so ignition.max_current_a would never "
                "see a short circuit: lower it, or fit a smaller shunt"
            )
        taken = {("I2C address", self.supply_monitor.i2c_address): "supply_monitor"}
        for role, probe in self.probes.items():
            name = f"{role}_probe"
            if probe.kind == "serial":
                if self.has.jacket:
                    raise ValueError(
                        f"{name} is serial, which is too slow to control a jacket by: set "
                        'build = "probe" or "ignition", or use a probe on a chip'
                    )
                if self.balance.maker != "none" and probe.port == self.balance.port:
                    raise ValueError(f"the balance and {name} have the same port: change one")
                continue
            place = (
                "I2C address" if probe.kind == "ads122c04" else "chip select",
                probe.address(role),
            )
            if place in taken:
                raise ValueError(f"{taken[place]} and {name} have the same {place[0]}: change one")
            taken[place] = name
            _check_range(name, probe)


def _check_range(name: str, probe: ProbeSettings) -> None:
    curve, reference_ohm = curve_of(probe), reference_ohm_of(probe)
    try:
        largest_ohm = max(curve.ohm(COLDEST_WATER_C), curve.ohm(50.0))
    except ArithmeticError:
        raise ValueError(
            f"{name}.steinhart_hart describes no thermistor: check A, B and C"
        ) from None
    if probe.kind != "ads122c04" and reference_ohm > 10_000:
        raise ValueError(f"{name}.reference_ohm is over the MAX31865's 10000 ohm")
    if largest_ohm >= reference_ohm:
        raise ValueError(
            f"{name} reaches {largest_ohm:.0f} ohm between 15 and 50 °C, which is past its "
            f"{reference_ohm:.0f} ohm reference: use a probe and a board that match"
        )


def parse_config(table: dict[str, Any], path: Path) -> Config:
    """Relative paths count from the file's folder, so that every process finds the same ones."""

    def anchored(values: Any, *keys: str) -> Any:
        if not isinstance(values, dict):
            return values
        paths = {key: values[key] for key in keys if isinstance(values.get(key), str)}
        return values | {key: str(path.absolute().parent / text) for key, text in paths.items()}

    table = anchored(table, "data_dir", "run_dir")
    if "simulation" in table:
        table["simulation"] = anchored(table["simulation"], "rig")
    return validated(Config, table, path)


def load_config(path: Path) -> Config:
    return parse_config(read_toml(path), path)


def interpreter(path: Path) -> Callable[[str], dict[str, Any]]:
    """For a restore: every setting that would be in force, if the file held a certain text."""
    return lambda text: asdict(parse_config(tomllib.loads(text), path))


def salvage_config(path: Path) -> Config:
    """Every table that is valid by itself, for showing an error or switching off in spite of it.

    Unless [web] is known to be right the pages stay on loopback, since it may have said so.
    """
    closed: dict[str, Any] = {"host": "127.0.0.1"}
    try:
        table = read_toml(path)
    except ConfigError:
        return parse_config({"web": closed}, path)
    with contextlib.suppress(ConfigError):
        return parse_config(table, path)
    kept: dict[str, Any] = {"web": closed} if "web" in table else {}
    if "simulation" in table:
        kept["simulation"] = {}  # A mistake in a simulation never reaches for real pins.
    for key, value in sorted(table.items(), key=lambda item: item[0] != "build"):
        with contextlib.suppress(ConfigError):
            parse_config(kept | {key: value}, path)
            kept[key] = value
    return parse_config(kept, path)
