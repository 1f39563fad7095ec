"""`bombcal molar`: molar energies from a formula and a gross value."""

import dataclasses
import json

import click

from bombcal.commands._result import print_working
from bombcal.commands._sample import json_option, refusing_bad_input
from bombcal_calc import molar_energies


@click.command("molar")
@click.argument("formula")
@click.argument("gross_j_per_g", type=float)
@json_option
def command(formula: str, gross_j_per_g: float, as_json: bool) -> None:
    """Work out the enthalpies of combustion and formation of a compound such as C10H8."""
    with refusing_bad_input():
        molar = molar_energies(formula, gross_j_per_g)
    if as_json:
        click.echo(json.dumps(dataclasses.asdict(molar)))
    else:
        print_working(molar.working)
