"""Runs all the processes from one command, where systemd does not."""

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from bombcal.config import Config, ConfigError
from bombcal.processes.addresses import tell_the_screen, write_atomically
from bombcal.processes.config_child import load_config_in_child
from bombcal.processes.service import Service, pid_file

RESTART_AFTER_S = 2.0
STOPS_WITHIN_S = 8.0


def _roles(config: Config) -> list[str]:
    rig, guard = ["rig"] * (config.simulation is not None), ["guard"] * config.has.firing_box
    return [*rig, *guard, "controller", "web"]


def _stop(child: subprocess.Popen[bytes]) -> None:
    child.terminate()
    try:
        child.wait(STOPS_WITHIN_S)
    except subprocess.TimeoutExpired:
        child.kill()


def _takes_files(run_dir: Path) -> bool:
    try:
        write_atomically(trial := run_dir / "trial", "trial")
        trial.unlink()
    except OSError:
        return False
    return True


def run(
    config_path: Path,
    config: Config,
    on_ready: Callable[[], None] = lambda: None,
    *,
    needs_only_pages: bool = False,
) -> int:
    """Returns the exit status: that of a process which could not start, and has said why.

    With `needs_only_pages` the others are tried again and again, as under systemd, so that a
    wrong setting can be put right on the screen.
    """
    service = Service()
    children: dict[str, subprocess.Popen[bytes]] = {}
    started_s: dict[str, float] = {}
    # On a disk that is full or read-only, the pages come up alone and say so.
    can_signal = _takes_files(config.run_dir)

    def start(role: str) -> int | None:
        """Returns its exit status if it ends before it is ready."""
        with contextlib.suppress(OSError):
            pid_file(config.run_dir, role).unlink(missing_ok=True)
        command = ["-m", "bombcal", "serve", "--config", str(config_path), "--only", role]
        environment = {name: value for name, value in os.environ.items() if name != "NOTIFY_SOCKET"}
        children[role] = subprocess.Popen([sys.executable, *command], env=environment)
        started_s[role] = time.monotonic()
        while can_signal and not pid_file(config.run_dir, role).exists() and service.keep_going():
            if (status := children[role].poll()) is not None:
                started_s[role] = time.monotonic()  # or a slow failure would be retried at once
                return status or 1
            time.sleep(0.05)
        return None

    def is_due(role: str) -> bool:
        if role not in children:
            return True
        return children[role].poll() is not None and (
            time.monotonic() - started_s[role] > RESTART_AFTER_S
        )

    try:
        for role in _roles(config):
            if (status := start(role)) and (role == "web" or not needs_only_pages):
                return status
        service.ready(config.run_dir, "supervisor")
        if service.keep_going():
            on_ready()
        while service.keep_going():
            if is_due("controller"):  # as after a change of settings, which may be of the build
                if (ended := children["controller"].returncode) < 0:
                    tell_the_screen(config.run_dir, f"The system ended it, with signal {-ended}.")
                with contextlib.suppress(ConfigError, subprocess.CalledProcessError):
                    if config != (config := load_config_in_child(config_path)):
                        for role in children.keys() & {"guard", "rig"}:
                            _stop(children.pop(role))
            for role in filter(is_due, _roles(config)):
                start(role)
            time.sleep(0.2)
        return 0
    finally:
        for role in ("web", "controller", "guard", "rig"):
            if role in children:
                _stop(children[role])
