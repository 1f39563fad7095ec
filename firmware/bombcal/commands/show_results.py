"""`bombcal show-results`."""

from pathlib import Path

import click

from bombcal.cli import BadInput
from bombcal.commands._records import data_dir_option, refusals_as_bad_input


@click.command()
@data_dir_option
def command(data_dir: Path) -> None:
    """Stop hiding results, so that a forgotten password can be replaced at the screen."""
    from bombcal_records import Store

    if not data_dir.is_dir():
        raise BadInput(f"There is no folder {data_dir}. Name the right one with --data-dir.")
    with refusals_as_bad_input(), Store(data_dir) as store:
        store.change_preferences(hide_results=False)
    click.echo("Results are shown. Set a new password on the screen, under Settings, Operators.")
