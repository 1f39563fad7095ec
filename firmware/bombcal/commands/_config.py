"""The --config option, and turning a wrong configuration or missing hardware into one message."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import get_args

import click

from bombcal.cli import BadInput
from bombcal.config import DEFAULT_CONFIG
from bombcal_hal.errors import HardwareError
from bombcal_hal.settings import ProbeKind

config_option = click.option(
    "--config",
    "config_path",
    type=click.Path(dir_okay=False, path_type=Path),
    default=DEFAULT_CONFIG,
    show_default=True,
    help="The instrument's TOML configuration.",
)
rig_option = click.option(
    "--rig",
    "rig_path",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A simulated rig's TOML file.  [default: the reference rig]",
)
SENSORS = click.Choice(get_args(ProbeKind))


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except (ValueError, HardwareError) as error:
        raise BadInput(str(error)) from error
    except OSError as error:
        about_a_file = f"Cannot use {error.filename}: {error.strerror}. Choose another place."
        raise BadInput(about_a_file if error.filename else str(error)) from error
