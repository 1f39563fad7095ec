import contextlib
import sys
from pathlib import Path

import click

from bombcal.cli import BadInput, plain_errors
from bombcal.commands._config import config_option
from bombcal.config import salvage_config
from bombcal.processes.claims import SUPERVISOR, claim
from bombcal.processes.config_child import load_config_in_child


def _saved_ns(path: Path) -> int | None:
    with contextlib.suppress(OSError):
        return path.stat().st_mtime_ns
    return None


@click.command()
@config_option
@click.option(
    "--only",
    type=click.Choice(["guard", "controller", "rig", "web"]),
    help="Be just this process, as under systemd.",
)
def command(config_path: Path, only: str | None) -> None:
    """Run the instrument that a configuration file describes, on real hardware."""
    with plain_errors(), contextlib.ExitStack() as held:
        if only == "web":
            from bombcal.processes import web

            held.enter_context(claim(salvage_config(config_path), only))
            web.run(config_path)
            return
        saved_ns, config = _saved_ns(config_path), load_config_in_child(config_path)
        held.enter_context(claim(config, only or SUPERVISOR))

        def is_outdated() -> bool:
            return _saved_ns(config_path) != saved_ns

        if only is None:
            from bombcal.processes import supervisor

            sys.exit(supervisor.run(config_path, config))
        if only == "rig" and config.simulation is None:
            raise BadInput(f"{config_path} has no [simulation] table, so there is no rig to run.")
        if only == "guard":
            from bombcal.processes import guard

            guard.run(config, is_outdated)
        elif only == "controller":
            from bombcal.processes import controller

            controller.run(config, is_outdated)
        else:
            from bombcal.simulated import rig_server

            rig_server.run(config)
