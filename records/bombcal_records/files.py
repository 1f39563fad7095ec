"""Whole-database files: looking into one, and copying one safely."""

import errno
import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from bombcal_records.errors import Damaged

DATABASE_NAME = "records.sqlite3"
BUSY_TIMEOUT_S = 20


def connect(path: Path, *, create: bool = False) -> sqlite3.Connection:
    """Transactions are explicit, and the caller keeps threads apart."""
    connection = sqlite3.connect(
        f"{path.resolve().as_uri()}?mode={'rwc' if create else 'rw'}",
        uri=True,
        timeout=BUSY_TIMEOUT_S,
        isolation_level=None,
        check_same_thread=False,
    )
    connection.row_factory = sqlite3.Row
    return connection


def damage(connection: sqlite3.Connection) -> str | None:
    verdict = connection.execute("PRAGMA integrity_check(1)").fetchone()[0]
    return None if verdict == "ok" else " ".join(verdict.split())


@contextmanager
def scratch_file(folder: Path) -> Iterator[Path]:
    """A name for a file in the making, cleared away with any journal beside it."""
    with tempfile.TemporaryDirectory(prefix=".bombcal-", dir=folder) as scratch:
        yield Path(scratch, DATABASE_NAME)


def copy_database(source: Path, target: Path) -> None:
    """Copy one instant of `source`, even while it is written. `target` is whole or untouched."""
    with scratch_file(target.parent) as partial:
        partial.touch(mode=0o600)  # it holds the operators' password hashes
        with closing(connect(source)) as original, closing(connect(partial)) as copy:
            original.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, readable on read-only media
            if found := damage(copy):  # never let a bad copy replace a good one
                raise Damaged.at(source, found)
        partial.replace(target)
    if os.name == "posix":
        # The new name must be on the card before anything that it protects is changed.
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        except OSError as error:
            if error.errno != errno.EINVAL:  # a network share cannot sync a folder
                raise
        finally:
            os.close(folder)
