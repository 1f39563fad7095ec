"""Putting a backup in the place of the records. What it replaces is kept."""

import itertools
import os
import secrets
import tomllib
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from bombcal_records import clock, verification
from bombcal_records.backups import configuration
from bombcal_records.backups.configuration import Interpreter
from bombcal_records.backups.making import backup
from bombcal_records.backups.staging import Staged, scratch_on_card, staged
from bombcal_records.errors import RecordsError
from bombcal_records.health import damage_in
from bombcal_records.runs import recording
from bombcal_records.storage import files, settings
from bombcal_records.storage.database import Database, create, reading

# These keys of the instrument's memory tell of the bomb on the bench now, which no backup knows.
BOMB_STATE = ("live_bomb", "under_pressure", "latched_fault")


def restore(
    data_dir: Path,
    source: Path,
    *,
    instrument_is_off: bool = False,
    interpret: Interpreter | None = None,
    settings_of_last_run: bool = False,
) -> Path | None:
    """Replace the records and the configuration with a backup's, all or nothing. Returns where
    the old ones were kept.

    Other processes may have the records open, but no run may be in progress. Run numbers and
    firing counts never go back: reports with those numbers exist, and the bombs were fired.
    A configuration that `interpret` refuses is left out. If the backup has none,
    `settings_of_last_run` takes what it can from the copy that each run has.
    """
    interpret = interpret or tomllib.loads
    with staged(data_dir, source, interpret, settings_of_last_run=settings_of_last_run) as ready:
        if needs_setting_aside(data_dir):
            return _replace_file(data_dir, ready)
        return _replace_contents(data_dir, ready, refuse_open_run=not instrument_is_off)


def begin_again(data_dir: Path) -> Path | None:
    """Set damaged records aside for empty ones, when there is no backup."""
    if not needs_setting_aside(data_dir):
        raise RecordsError("The records are sound, so they stay.")
    with scratch_on_card(data_dir) as empty:
        create(empty)
        return _replace_file(data_dir, Staged(empty))


def needs_setting_aside(data_dir: Path) -> bool:
    live = data_dir / files.DATABASE_NAME
    return not os.access(live, os.R_OK) or damage_in(live) is not None


def _replace_file(data_dir: Path, ready: Staged) -> Path | None:
    live, kept = data_dir / files.DATABASE_NAME, _unused_name(data_dir)
    bomb_state = {}
    with suppress(OSError), reading(live) as connection:  # The damage may lie elsewhere.
        bomb_state = _bomb_state(settings.read(connection, settings.MEMORY))
    with closing(Database(ready.records.parent)) as database:
        _settle(database, bomb_state, kept=None)
    had_records = os.path.lexists(live)
    with _configured(data_dir, ready, keep_as=kept.with_suffix(".toml")):
        for old, new in zip(files.with_companions(live), files.with_companions(kept), strict=True):
            if os.path.lexists(old):
                old.replace(new)
        ready.records.replace(live)
    files.sync_folder(data_dir)
    return kept if had_records else None


def _replace_contents(data_dir: Path, ready: Staged, *, refuse_open_run: bool) -> Path:
    """Rows are copied into the live file, in one transaction, so open connections stay good."""
    kept = _unused_name(data_dir)
    with closing(Database(data_dir)) as database:
        database.rows("ATTACH ? AS backup", str(ready.records))
        with ExitStack() as until_committed, database.transaction() as connection:
            running = database.rows("SELECT run_id FROM main.runs WHERE outcome IS NULL")
            if running and refuse_open_run:
                raise RecordsError(
                    f"Run {running[0][0]} is in progress. Let it end, or abort it, then restore. "
                    "If the instrument is off, use `bombcal restore --instrument-is-off`."
                )
            backup(data_dir, kept)
            bomb_state = _bomb_state(settings.text(database, settings.MEMORY))
            firings = database.rows("SELECT counted_firings, bomb_id, name FROM main.bombs")
            connection.execute("PRAGMA defer_foreign_keys = ON")
            tables = verification.layout(connection)
            for table in tables:
                connection.execute(f"DELETE FROM main.{table}")
            for table in tables:
                connection.execute(f"INSERT INTO main.{table} SELECT * FROM backup.{table}")
            connection.executemany(
                "UPDATE main.bombs SET counted_firings = max(counted_firings, ?) "
                "WHERE bomb_id = ? AND name = ?",
                firings,
            )
            _settle(database, bomb_state, kept)
            until_committed.enter_context(_configured(data_dir, ready))
    return kept


def _bomb_state(stored: str | None) -> dict[str, object]:
    legible, _ = settings.salvage(stored or "", BOMB_STATE, lambda *_: None)
    return {key: value for key, value in legible.items() if value}


def _settle(database: Database, bomb_state: dict[str, object], kept: Path | None) -> None:
    """Take out of restored records what was true only when the backup was made."""
    recording.interrupt_open_runs(database, "The backup was made during this run.")
    memory = settings.members(settings.text(database, settings.MEMORY)) or {}
    if (stale := {key for key in BOMB_STATE if memory.get(key)}) or bomb_state:
        learned = {key: value for key, value in memory.items() if key not in stale}
        settings.save(database, settings.MEMORY, learned | bomb_state)
    mark = {"token": secrets.token_hex(8), "kept": kept and kept.name}
    settings.save(database, settings.LAST_RESTORE, mark)


@contextmanager
def _configured(data_dir: Path, ready: Staged, keep_as: Path | None = None) -> Iterator[None]:
    """Before the records, since their change restarts the controller. Put back if that fails."""
    path = configuration.path_for(data_dir)
    if ready.new_text is None or ready.new_text == configuration.read(path):
        yield
        return
    before = path.read_bytes() if path.exists() else None
    if keep_as and before is not None:
        files.write_whole(keep_as, before)
    files.write_whole(path, ready.new_text.encode())
    try:
        yield
    except BaseException:
        if before is None:
            path.unlink()
        else:
            files.write_whole(path, before)
        raise


def _unused_name(folder: Path) -> Path:
    stamp = clock.now().strftime("%Y%m%d-%H%M%S")
    stems = (f"replaced-{stamp}-{n}" for n in itertools.count(1))
    return folder / f"{next(stem for stem in stems if not any(folder.glob(f'{stem}.*')))}.sqlite3"
