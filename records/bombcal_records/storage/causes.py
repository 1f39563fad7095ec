"""Why the records cannot be used. SQLite's own words do not tell a bad card from a bad file."""

import errno
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bombcal_records.errors import Damaged, RecordsError, Unusable
from bombcal_records.storage import schema

FULL_BELOW_BYTES = 1_000_000  # less than one run's log
_NEW_CARD = "Save a backup, and restore it onto a new card."
_OF_A_BAD_FILE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def damaged(path: Path, damage: str) -> Damaged:
    return Damaged("The records are damaged.", f"{path}: {damage[:200]}.")


def missing(path: Path) -> Damaged:
    gone = path if path.parent.is_dir() else f"The folder {path.parent}"
    return Damaged("The records are missing.", f"{gone} was there before, and is gone.")


def emptied(path: Path) -> Damaged:
    return Damaged("The records have been emptied.", f"{path} is damaged: it is empty.")


def full(folder: Path) -> Unusable:
    return Unusable(
        "The card is full.",
        f"The disk is full at {folder}.",
        "Make room under More, Backup, or save a backup and restore it onto a larger card.",
    )


def _read_only(folder: Path) -> Unusable:
    return Unusable(
        "The card is read-only.",
        f"Nothing can be written to {folder}, as happens when a card wears out.",
        _NEW_CARD,
    )


def _not_allowed(path: Path, to: str) -> Unusable:
    return Unusable(
        "The records are read-only." if to == "write" else "The records cannot be read.",
        f"This user may not {to} {path}.",
        "Give the folder and its files back to the user that runs bombcal.",
    )


def of_card(path: Path) -> Unusable | None:
    """What keeps the file from being written, whatever it holds. Nothing is opened."""
    folder = path.parent
    if not os.path.isdir(folder):  # noqa: PTH112 - which never raises
        return Unusable(
            "The records' folder is missing.",
            f"There is no folder {folder}, and it cannot be made.",
            "Connect its disk, or correct data_dir in the configuration.",
        )
    if hasattr(os, "statvfs") and os.statvfs(folder).f_flag & os.ST_RDONLY:
        return _read_only(folder)
    for each in filter(os.path.exists, (folder, path)):
        for right, to in ((os.R_OK, "read"), (os.W_OK, "write")):
            if not os.access(each, right):
                return _not_allowed(each, to)
    return full(folder) if shutil.disk_usage(folder).free < FULL_BELOW_BYTES else None


def format_of(connection: sqlite3.Connection, path: Path) -> int:
    """Of live records, which are never without their tables."""
    try:
        found = schema.format_of(connection, str(path))
    except RecordsError:
        owner, version = connection.execute(
            "SELECT * FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if owner == schema.APPLICATION_ID and version > 0:
            raise Damaged(
                "The records are from a newer bombcal.",
                f"{path} is in format {version}; this one reads up to {len(schema.MIGRATIONS)}.",
                "Upgrade bombcal to keep them, or stay with this one.",
            ) from None
        raise Damaged(
            "The records are not bombcal's.", f"{path} is another program's database."
        ) from None
    if not found:
        raise emptied(path)
    return found


@contextmanager
def explained(path: Path, *, writing: Path | None = None) -> Iterator[None]:
    """Put troubles with the disk into words that name the cause and the cure."""
    try:
        yield
    except Unusable:
        raise
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in _OF_A_BAD_FILE or "unsupported file format" in str(error):
            raise damaged(path, str(error)) from error
        if not isinstance(error, sqlite3.OperationalError):
            raise
        if not writing and str(error).startswith(("no such ", "Could not decode")):
            raise damaged(path, str(error)) from error
        raise _of_failure(writing or path, str(error), code == sqlite3.SQLITE_FULL) from error
    except OSError as error:
        no_room = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        if error.errno == errno.EROFS:
            raise _read_only((writing or path).parent) from error
        raise _of_failure(writing or path, error.strerror or str(error), no_room) from error


def _of_failure(path: Path, words: str, no_room: bool) -> Unusable:
    if no_room:
        return full(path.parent)
    return of_card(path) or Unusable(
        "The card does not work as it should.",
        f"Cannot use {path}: {words}.",
        f"Try again. If it goes on, the card may be failing. {_NEW_CARD}",
    )
