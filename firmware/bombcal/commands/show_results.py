from pathlib import Path

import click

from bombcal.cli import BadInput, plain_errors
from bombcal.commands._config import data_dir_option


@click.command()
@data_dir_option
def command(data_dir: Path) -> None:
    """End any class and show results, so that a forgotten password can be replaced."""
    from bombcal.forgotten_password import show_results
    from bombcal_records import Store

    if not data_dir.is_dir():
        raise BadInput(f"There is no folder {data_dir}. Name the right one with --data-dir.")
    with plain_errors(), Store(data_dir) as store:
        show_results(store)
    click.echo("Results are shown. Set a new password on the screen, under Settings, Operators.")
