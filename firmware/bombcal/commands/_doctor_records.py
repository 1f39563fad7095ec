"""The doctor's checks of what is stored. The card, the records and the tuning are judged apart."""

import os
from pathlib import Path

from bombcal import memory
from bombcal_control.messages import Check
from bombcal_records import health
from bombcal_records.backups import automatic
from bombcal_records.errors import Unusable
from bombcal_records.storage import causes, files, settings
from bombcal_records.storage.database import reading, was_begun


def stored_checks(data_dir: Path, *, is_configured: bool) -> list[Check]:
    database = data_dir.resolve() / files.DATABASE_NAME
    if not data_dir.is_dir():
        nearest = next(each for each in (data_dir, *data_dir.parents) if os.path.lexists(each))
        if is_configured and not (nearest.is_dir() and os.access(nearest, os.W_OK)):
            return [Check("Records", "failed", str(causes.of_card(database)))]
        return [Check("Records", "skipped", f"There is no {data_dir} yet.")]
    if not os.access(data_dir, os.R_OK | os.X_OK):
        raise PermissionError(0, "", data_dir)
    problems = {"Card": str(causes.of_card(database) or ""), "Tuning": _damaged_parts(database)}
    failed = [Check(name, "failed", problem) for name, problem in problems.items() if problem]
    return [_records(database), *failed]


def _records(database: Path) -> Check:
    folder = database.parent
    if not (os.path.lexists(database) or was_begun(folder)):
        return Check("Records", "skipped", f"There are none in {folder} yet.")
    backups = automatic.listed(folder)
    latest = f" The latest automatic backup is {backups[0].path}." if backups else ""
    try:
        if damage := health.damage_in(database):
            return Check("Records", "failed", f"{damage}{latest}")
    except Unusable as trouble:
        return Check("Records", "failed", f"They could not be checked. {trouble}")
    if database.stat().st_uid != folder.stat().st_uid != 0:
        cure = f"Use: chown -R --reference={folder} {folder}"
        return Check("Records", "failed", f"{database} has the wrong owner. {cure}")
    return Check("Records", "passed", f"{database} is sound.{latest}")


def _setting(database: Path, name: str) -> str | None:
    try:
        with reading(database) as connection:
            return settings.read(connection, name)
    except Unusable:  # which the check of the records reports
        return None


def _damaged_parts(database: Path) -> str:
    stored = _setting(database, settings.MEMORY)
    found = [words for _, words in memory.examine(database.parent, stored).damaged.values()]
    if (preferences := _setting(database, settings.PREFERENCES)) is not None:
        found += filter(None, [health.salvaged_preferences(preferences)[1]])
    if notes := health.unread_notes(database.parent):
        found += [*notes, "Confirm on the screen that you have read this, under More, Backup."]
    return " ".join(found)
