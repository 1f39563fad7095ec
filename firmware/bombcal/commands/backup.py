from pathlib import Path

import click

from bombcal.cli import plain_errors
from bombcal.commands._config import data_dir_option


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_dir_option
def command(file: Path, data_dir: Path) -> None:
    """Copy the records and the configuration to one FILE, even during a run."""
    from bombcal_records import NotFound, backup

    with plain_errors():
        try:
            backup(data_dir, file)
        except NotFound:
            if not data_dir.is_dir():
                raise
            # An instrument that has never started must still be able to upgrade.
            click.echo(f"There are no records in {data_dir} yet, so no backup was written.")
            return
    click.echo(f"Backed up the records to {file}.")
