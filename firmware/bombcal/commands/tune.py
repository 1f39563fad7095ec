from typing import Any

import click

from bombcal.commands._procedure import procedure_options, run_procedure
from bombcal_control.messages import Tune


@click.command()
@procedure_options
def command(**options: Any) -> None:
    """Identify the running instrument's jacket, set its gains and verify them."""
    run_procedure(Tune(), options)
