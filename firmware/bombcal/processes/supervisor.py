"""Runs all the processes from one command, where systemd does not."""

import os
import subprocess
import sys
import time
from pathlib import Path

from bombcal.config import Config
from bombcal.processes.service import Service, pid_file

RESTART_AFTER_S = 2.0
STOPS_WITHIN_S = 8.0


def run(config_path: Path, config: Config) -> int:
    """Returns the exit status: that of a process which could not start, and has said why."""
    service = Service()
    roles = ["rig"] * (config.simulation is not None) + ["guard", "controller", "web"]
    children: dict[str, subprocess.Popen[bytes]] = {}

    def start(role: str) -> None:
        pid_file(config.run_dir, role).unlink(missing_ok=True)
        command = ["-m", "bombcal", "serve", "--config", str(config_path), "--only", role]
        environment = {name: value for name, value in os.environ.items() if name != "NOTIFY_SOCKET"}
        children[role] = subprocess.Popen([sys.executable, *command], env=environment)

    try:
        for role in roles:
            start(role)
            while not pid_file(config.run_dir, role).exists() and service.keep_going():
                if (status := children[role].poll()) is not None:
                    return status or 1
                time.sleep(0.05)
        service.ready(config.run_dir, "supervisor")
        started_s = dict.fromkeys(roles, 0.0)
        while service.keep_going():
            for role in roles:
                due = time.monotonic() - started_s[role] > RESTART_AFTER_S
                if due and children[role].poll() is not None:
                    started_s[role] = time.monotonic()
                    start(role)
            time.sleep(0.2)
        return 0
    finally:
        for child in reversed(children.values()):
            child.terminate()
            try:
                child.wait(STOPS_WITHIN_S)
            except subprocess.TimeoutExpired:
                child.kill()
