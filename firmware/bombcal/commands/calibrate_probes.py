from typing import Any

import click

from bombcal.commands._procedure import procedure_options, run_procedure
from bombcal_control.messages import CalibrateProbes


@click.command()
@procedure_options
@click.option("--reference", "reference_c", type=float, help="A reference thermometer's °C.")
def command(reference_c: float | None, **options: Any) -> None:
    """With both probes in one stirred bath, match them to each other or to a reference."""
    run_procedure(CalibrateProbes(reference_c), options)
