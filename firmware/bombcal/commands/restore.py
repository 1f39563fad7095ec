import sys
from contextlib import suppress
from pathlib import Path

import click

from bombcal.cli import BadInput, plain_errors
from bombcal.commands._config import data_dir_option
from bombcal.config import interpreter, salvage_config


def _is_running(config_path: Path, data_dir: Path) -> bool:
    """Refuses if it is at work, which damaged records could not tell."""
    from bombcal.processes.command_link import RemoteInstrument
    from bombcal_control.messages import State
    from bombcal_control.states import AT_REST

    config = salvage_config(config_path)
    if config.data_dir.resolve() == data_dir.resolve():
        with suppress(ConnectionError):
            if RemoteInstrument(config.run_dir).snapshot().state not in AT_REST | {State.FAULTED}:
                raise BadInput("A run or a procedure is in progress. Let it end, or abort it.")
            return True
    return False


def _someone_can_answer() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_dir_option
@click.option(
    "--instrument-is-off",
    is_flag=True,
    help="Go on although a run is recorded as in progress, as one is after a power cut.",
)
@click.option(
    "--settings-of-last-run",
    is_flag=True,
    help="If the backup holds no configuration, take the settings that its last run was made with.",
)
@click.option("--dry-run", is_flag=True, help="Only show what would change.")
@click.option("--yes", is_flag=True, help="Do not ask. It asks only at a terminal.")
def command(
    file: Path,
    data_dir: Path,
    instrument_is_off: bool,
    settings_of_last_run: bool,
    dry_run: bool,
    yes: bool,
) -> None:
    """Replace the records and the configuration with a backup FILE's, keeping the old ones."""
    from bombcal_records import restore
    from bombcal_records.backups import configuration
    from bombcal_records.backups.preview import preview
    from bombcal_records.backups.restoring import needs_setting_aside

    with plain_errors():
        config_path = configuration.path_for(data_dir)
        interpret = interpreter(config_path)
        foreseen = preview(data_dir, file, interpret)
        click.echo(f"Restoring {file} changes{':' if foreseen.differences else ' nothing listed.'}")
        for what, now, then in foreseen.differences:
            click.echo(f"  {what}: {now} -> {then}")
        for caution in foreseen.cautions:
            click.echo(caution)
        if foreseen.last_run_settings:
            when = "" if settings_of_last_run else ", only with --settings-of-last-run"
            click.echo(f"From its last run{when}:")
        for what, now, then in foreseen.last_run_settings:
            click.echo(f"  {what}: {now} -> {then}")
        if dry_run:
            return
        if not yes and _someone_can_answer():
            click.confirm("Restore it?", abort=True)
        running, sound = _is_running(config_path, data_dir), not needs_setting_aside(data_dir)
        kept = restore(
            data_dir,
            file,
            instrument_is_off=instrument_is_off,
            interpret=interpret,
            settings_of_last_run=settings_of_last_run,
        )
    click.echo(f"Restored the records from {file}.")
    if kept:
        click.echo(f"The records that they replace are in {kept}.")
    if kept and sound:
        click.echo("To undo this, restore that file.")
    if running:
        click.echo("The controller now starts again by itself, to take them up.")
