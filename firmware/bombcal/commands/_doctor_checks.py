"""The doctor's checks. Each only reads, and a failure says what to do about it."""

import json
import os
import re
import shutil
import sys
import time
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from bombcal.commands._computer import Computer
from bombcal.commands._config import users_data_dir
from bombcal.commands._doctor_records import stored_checks
from bombcal.config import DEFAULT_CONFIG, Config, ConfigError, load_config
from bombcal_control.messages import Check
from bombcal_hal.pins import CONTROLLER_OUTPUTS, GUARD_OUTPUTS

_DATABASE = "records.sqlite3"
_FREE_MB = 500  # an upgrade needs room for a second release and a backup
_CLOCK_SLACK_S = 60
_NO_PINS = "This build drives no pin."
_REINSTALL = "Run image-build/install.sh and reboot."


def examine(computer: Computer, config_file: Path | None) -> tuple[Config | None, list[Check]]:
    """The configuration, if it is right, and every finding."""
    config, configuration = _configuration(config_file)
    checks = [configuration]
    # With a wrong configuration the defaults are the best guess, and what the screen uses.
    assumed = config or Config()
    checks += stored_checks(assumed.data_dir, is_configured=config is not None)
    if assumed.data_dir.is_dir():
        checks += [check(assumed.data_dir) for check in (_free_space, _clock)]
    if assumed.bucket_probe.kind == "serial" and not assumed.simulation:
        checks.append(_serial_port(computer, assumed.bucket_probe.port))
    if computer.has_services:
        checks += [_services(computer, assumed), _pages(assumed)]
    else:
        checks.append(Check("Services", "skipped", "They are not installed on this computer."))
    if computer.model.startswith("Raspberry Pi"):
        checks += [check(computer, assumed) for check in (_libraries, _buses, _pin_release)]
        checks += [_power(computer), _boot_pins(computer, assumed)]
    else:
        checks.append(Check("Raspberry Pi", "skipped", "This computer is not one."))
    return config, checks


def _verdict(name: str, *, problem: str, otherwise: str) -> Check:
    return Check(name, "failed", problem) if problem else Check(name, "passed", otherwise)


def _configuration(given: Path | None) -> tuple[Config | None, Check]:
    started = users_data_dir() / DEFAULT_CONFIG.name
    usual = started if started.exists() and not DEFAULT_CONFIG.parent.exists() else DEFAULT_CONFIG
    path = given or usual
    try:
        config = load_config(path)
    except ConfigError as error:
        if isinstance(error.__cause__, PermissionError):
            raise error.__cause__ from None
        if given is None and not path.parent.exists():
            return None, Check("Configuration", "skipped", f"There is no {path}.")
        return None, Check("Configuration", "failed", str(error))
    rig = " It selects the simulated rig." if config.simulation else ""
    return config, Check("Configuration", "passed", f"{path} is valid.{rig}")


def _free_space(data_dir: Path) -> Check:
    free_mb = shutil.disk_usage(data_dir).free // 1_000_000
    free = f"{free_mb} MB is free."
    problem = f"Only {free} Move old backups off the card." if free_mb < _FREE_MB else ""
    return _verdict("Free space", problem=problem, otherwise=free)


def _clock(data_dir: Path) -> Check:
    written_s = max((path.stat().st_mtime for path in data_dir.glob(_DATABASE)), default=0.0)
    now = time.strftime("It reads %Y-%m-%d %H:%M %Z.")
    behind = written_s > time.time() + _CLOCK_SLACK_S
    problem = f"{now} The records are newer than that. Set it on the screen." if behind else ""
    return _verdict("Clock", problem=problem, otherwise=now)


def _services(computer: Computer, config: Config) -> Check:
    processes = ["guard"] * config.has.firing_box + ["controller", "web"]
    processes += ["rig"] * (config.simulation is not None)
    units = [f"bombcal@{process}" for process in processes]
    # An instrument with no screen masks the kiosk.
    if not computer.run("systemctl", "is-enabled", "bombcal-kiosk").startswith("masked"):
        units.append("bombcal-kiosk")
    stopped = [unit for unit in units if computer.run("systemctl", "is-active", unit) != "active"]
    problem = " ".join(f"{unit} is not running: see journalctl -u {unit}." for unit in stopped)
    return _verdict("Services", problem=problem, otherwise=f"{', '.join(units)} are running.")


def _pages(config: Config) -> Check:
    where = f"port {config.web.port}"
    try:
        with closing(HTTPConnection("127.0.0.1", config.web.port, timeout=10)) as connection:
            connection.request("GET", "/api/v1/status")
            status = json.load(connection.getresponse())
    except (OSError, HTTPException, ValueError) as error:
        problem = f"bombcal does not answer on {where} ({error}): see journalctl -u bombcal@web."
        return Check("Pages", "failed", problem)
    problem = ""
    if "state" not in status:
        cause = status.get("error", {}).get("advice", "")
        problem = f"They cannot reach the controller: see journalctl -u bombcal@controller. {cause}"
    otherwise = f"They answer on {where}. The state is {status.get('state')}."
    return _verdict("Pages", problem=problem.strip(), otherwise=otherwise)


def _serial_port(computer: Computer, port: str) -> Check:
    """The port is never opened: that would restart an Arduino in the middle of a run."""
    from serial.tools.list_ports import comports

    if not port:
        return Check("Serial port", "skipped", "No thermometer has been chosen.")
    node, problem = computer.root / port.lstrip("/"), ""
    # Windows has no file for a port.
    if not (node.exists() if "/" in port else port.upper() in (p.device for p in comports())):
        problem = f"There is no {port}. Plug it in, or choose another under More, Thermometer."
    elif node.exists() and not (computer.has_services or os.access(node, os.R_OK | os.W_OK)):
        problem = f"This user may not open {port}. Join the dialout group, and log in again."
    return _verdict("Serial port", problem=problem, otherwise=f"{port} is there.")


def _buses_used(config: Config) -> list[str]:
    """By their names under /dev."""
    kinds = [probe.kind for probe in config.probes.values()]
    spi = [
        f"spidev0.{probe.address(role)}"
        for role, probe in config.probes.items()
        if probe.kind not in ("serial", "ads122c04")
    ]
    return spi + ["i2c-1"] * (config.has.firing_box or "ads122c04" in kinds)


def _libraries(computer: Computer, config: Config) -> Check:
    buses = " ".join(_buses_used(config))
    needed = {"lgpio": config.has.firing_box, "spidev": "spi" in buses, "smbus2": "i2c" in buses}
    if not (names := ", ".join(name for name, used in needed.items() if used)):
        return Check("Libraries", "skipped", "This build needs none of the Pi's.")
    # On Python 3.13 pip can settle for an lgpio that imports but is empty.
    trial = f"import {names}; {'lgpio.gpiochip_open; ' * needed['lgpio']}print('loaded')"
    lines = computer.run(sys.executable, "-c", trial).splitlines() or ["Python printed nothing"]
    problem = "" if "loaded" in lines else f"{lines[-1]}. {_REINSTALL}"
    return _verdict("Libraries", problem=problem, otherwise=f"Loaded: {names}.")


def _buses(computer: Computer, config: Config) -> Check:
    if not (needed := _buses_used(config)):
        return Check("Buses", "skipped", "This build uses neither SPI nor I2C.")
    missing = [f"/dev/{name}" for name in needed if not (computer.root / "dev" / name).exists()]
    problem = f"There is no {' or '.join(missing)}. {_REINSTALL}" if missing else ""
    return _verdict("Buses", problem=problem, otherwise=f"On: {', '.join(needed)}.")


def _pin_release(computer: Computer, config: Config) -> Check:
    if not config.pins_fitted:
        return Check("Pin release", "skipped", _NO_PINS)
    # A Pi 5 loads both drivers, and only RP1's serves the header.
    setting = "sys/module/pinctrl_{}/parameters/persist_gpio_outputs"
    driver = "rp1" if re.search(r"Pi (Compute Module )?5", computer.model) else "bcm2835"
    problem = ""
    if computer.read(setting.format(driver)) != "N":
        problem = (
            f"An output keeps its level when its process dies. {_REINSTALL} If that fails, add "
            f"pinctrl_{driver}.persist_gpio_outputs=n to /boot/firmware/cmdline.txt."
        )
    return _verdict("Pin release", problem=problem, otherwise="A dead process's pins let go.")


def _power(computer: Computer) -> Check:
    alarms = computer.read_all("sys/class/hwmon/*/in0_lcrit_alarm")
    if not alarms:
        return Check("Power", "skipped", "This kernel does not report under-voltage.")
    problem = "The Pi's 5 V supply is too low. Use a stronger one." if "1" in alarms else ""
    return _verdict("Power", problem=problem, otherwise="No under-voltage at present.")


def _boot_pins(computer: Computer, config: Config) -> Check:
    if not config.pins_fitted:
        return Check("Boot pins", "skipped", _NO_PINS)
    low: set[int] = set()
    for line in computer.boot_settings:
        if not (found := re.fullmatch(r"gpio=([\d,-]+)=([a-z,]+)", line)):
            continue
        for first, last in re.findall(r"(\d+)(?:-(\d+))?", found[1]):
            pins = set(range(int(first), int(last or first) + 1))
            low = low | pins if {"op", "dl"} <= set(found[2].split(",")) else low - pins
    driven = CONTROLLER_OUTPUTS + GUARD_OUTPUTS
    outputs = {pin for name, pin in config.pins_fitted.items() if name in driven}
    problem = ""
    if loose := ",".join(map(str, sorted(outputs - low))):
        problem = (
            f"GPIO {loose} is not held low from boot. Add gpio={loose}=op,dl,pd at the end of "
            "/boot/firmware/config.txt."
        )
    return _verdict("Boot pins", problem=problem, otherwise="Every output is low from boot.")
