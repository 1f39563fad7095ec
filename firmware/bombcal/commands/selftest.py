from typing import Any

import click

from bombcal.commands._procedure import procedure_options, run_procedure
from bombcal_control.messages import SelfTest


@click.command()
@procedure_options
@click.option("--hands-on", is_flag=True, help="Also the switches, and a pulse into a dummy load.")
def command(hands_on: bool, **options: Any) -> None:
    """Check the running instrument, with no bomb connected."""
    run_procedure(SelfTest(hands_on), options)
