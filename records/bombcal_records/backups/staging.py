"""A backup that has been copied to the card and checked, and so can be looked into or restored."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bombcal_records import verification
from bombcal_records.backups import configuration
from bombcal_records.backups.configuration import Interpreter
from bombcal_records.errors import RecordsError
from bombcal_records.storage import causes, files, settings
from bombcal_records.storage.database import Database

_SQLITE_MAGIC = b"SQLite format 3\0"


@dataclass(frozen=True)
class Staged:
    records: Path  # in this version's format
    made_at: str = ""
    carried_text: str | None = None  # its configuration, as it was
    new_text: str | None = None  # and as it is to be written here
    why_not: str = ""  # why a configuration that it carries cannot be taken
    # For want of a configuration: the settings of its last run that differ from those in force.
    last_run_settings: Mapping[str, Any] = field(default_factory=dict)


@contextmanager
def staged(
    data_dir: Path, source: Path, interpret: Interpreter, *, settings_of_last_run: bool = False
) -> Iterator[Staged]:
    if not source.is_file():
        raise RecordsError(f"There is no file {source}. Check the name.")
    if source.resolve() == (data_dir / files.DATABASE_NAME).resolve():
        raise RecordsError(f"{source} is the records themselves. Choose a backup.")
    with source.open("rb") as file:
        if file.read(len(_SQLITE_MAGIC)) != _SQLITE_MAGIC:
            raise RecordsError("That file is not a backup. Choose one made by `bombcal backup`.")
    with scratch_on_card(data_dir) as copy:
        # Records copied by hand from a card have their latest runs in the log beside them.
        for old, new in zip(
            files.with_companions(source)[:2], files.with_companions(copy), strict=False
        ):
            if old.exists():
                shutil.copyfile(old, new)
        changed = "it has changed since it was made" if files.seal_is_broken(copy) else None
        if problem := verification.upgrade_and_check(copy) or changed:
            raise causes.of_card(copy) or RecordsError(
                f"The backup is damaged: {problem}. Use another one."
            )
        with closing(Database(copy.parent)) as database:
            carried = settings.members(settings.text(database, settings.CONFIGURATION)) or {}
            database.write("DELETE FROM settings WHERE name = ?", settings.CONFIGURATION)
            text = carried["text"] if isinstance(carried.get("text"), str) else None
            used = _last_run_settings(database) if text is None else {}
        present = configuration.in_force(data_dir, interpret)
        used = {key: value for key, value in used.items() if present.get(key, value) != value}
        if used and settings_of_last_run:
            ours = configuration.read(configuration.path_for(data_dir)) or ""
            text = configuration.with_values(ours, used)
        new_text, why_not = (None, "") if text is None else _taken(data_dir, text, interpret)
        if used and why_not:
            raise RecordsError(f"The settings of its last run cannot be taken. {why_not}")
        yield Staged(copy, str(carried.get("made_at", "")), text, new_text, why_not, used)


def _last_run_settings(database: Database) -> dict[str, Any]:
    found = database.rows(
        "SELECT iif(json_valid(details), json_extract(details, '$.configuration'), NULL) AS used "
        "FROM runs JOIN run_details USING (run_id) WHERE used != '{}' "
        "ORDER BY simulated, run_id DESC LIMIT 1"
    )
    return configuration.portable(settings.members(found[0][0]) or {}) if found else {}


@contextmanager
def scratch_on_card(data_dir: Path) -> Iterator[Path]:
    """A failure to write is put down to the card, never to the backup."""
    live = data_dir / files.DATABASE_NAME
    with causes.explained(live):
        data_dir.mkdir(parents=True, exist_ok=True)
        with files.scratch_file(data_dir) as scratch:
            yield scratch


def _taken(data_dir: Path, text: str, interpret: Interpreter) -> tuple[str | None, str]:
    path = configuration.path_for(data_dir)
    try:
        new_text = configuration.adapted(text, path, data_dir)
        interpret(new_text)
    except ValueError as error:
        return None, str(error)
    if new_text != configuration.read(path) and not os.access(path.parent, os.W_OK):
        return None, f"This user may not write {path}."
    return new_text, ""
