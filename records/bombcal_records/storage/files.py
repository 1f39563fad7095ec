"""Whole-database files: looking into one, and copying one safely."""

import errno
import hashlib
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from bombcal_records.storage import causes

DATABASE_NAME = "records.sqlite3"
BUSY_TIMEOUT_S = 20

# SQLite keeps no checksums, so a copy ends with one, past the last page, where SQLite never reads.
_SEAL = b"bombcal-sha256:"
_SEAL_BYTES = len(_SEAL) + 64


def connect(path: Path, *, create: bool = False) -> sqlite3.Connection:
    """Transactions are explicit, and the caller keeps threads apart."""
    return _connect(path, "mode=rwc" if create else "mode=rw")


def connect_to_read(path: Path) -> sqlite3.Connection:
    """It changes nothing, and works on a card that is full or read-only."""
    log = with_companions(path)[1]
    if log.exists():
        with suppress(sqlite3.OperationalError):
            return _tried(_connect(path, "mode=ro"))
        if log.stat().st_size:  # The log's index cannot be made on the card, so keep it in memory.
            alone = _connect(path, "mode=ro&vfs=unix-none")
            alone.execute("PRAGMA locking_mode = EXCLUSIVE")
            return _tried(alone)
    return _tried(_connect(path, "mode=ro&immutable=1"))


def _tried(connection: sqlite3.Connection) -> sqlite3.Connection:
    try:
        connection.execute("SELECT count(*) FROM sqlite_master").fetchall()
    except BaseException:
        connection.close()
        raise
    return connection


def _connect(path: Path, how: str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        f"{path.resolve().as_uri()}?{how}",
        uri=True,
        timeout=BUSY_TIMEOUT_S,
        isolation_level=None,
        check_same_thread=False,
    )
    connection.row_factory = sqlite3.Row
    return connection


def with_companions(path: Path) -> list[Path]:
    """The database, its write-ahead log, and the log's index."""
    return [path.with_name(path.name + suffix) for suffix in ("", "-wal", "-shm")]


def damage(connection: sqlite3.Connection) -> str | None:
    verdict = connection.execute("PRAGMA integrity_check(1)").fetchone()[0]
    return None if verdict == "ok" else " ".join(verdict.split())


@contextmanager
def scratch_file(folder: Path) -> Iterator[Path]:
    """A name for a file in the making, cleared away with any journal beside it."""
    with tempfile.TemporaryDirectory(prefix=".bombcal-", dir=folder) as scratch:
        yield Path(scratch, DATABASE_NAME)


def copy_database(source: Path, target: Path, settings: Mapping[str, str] | None = None) -> None:
    """Copy one instant of `source`, even while it is written. `target` is whole or untouched.

    `settings` are added to the copy alone.
    """
    with scratch_file(target.parent) as partial:
        partial.touch(mode=0o600)  # it holds the operators' password hashes
        with closing(connect_to_read(source)) as original, closing(connect(partial)) as copy:
            original.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")  # one file, readable on read-only media
            if found := damage(copy):  # never let a bad copy replace a good one
                raise causes.damaged(source, found)
            for setting in (settings or {}).items():
                copy.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", setting)
        _seal(partial)
        partial.replace(target)
    sync_folder(target.parent)


def write_whole(path: Path, content: bytes) -> None:
    """All of it or none, with the rights of the file that it replaces."""
    with scratch_file(path.parent) as partial:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, partial)
            if os.name == "posix" and os.geteuid() == 0:
                os.chown(partial, path.stat().st_uid, path.stat().st_gid)
        partial.replace(path)
    sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    """A new name must be on the card before anything that it protects is changed."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        except OSError as error:
            if error.errno != errno.EINVAL:  # a network share cannot sync a folder
                raise
        finally:
            os.close(descriptor)


def is_live(header: bytes) -> bool:
    """Live records, unlike a copy, are marked as having a write-ahead log."""
    return header[18:19] == b"\2"


def seal_is_broken(path: Path) -> bool:
    """Records that were copied by hand have no seal to break."""
    with path.open("rb") as file:
        header = file.read(100)
        length = file.seek(max(path.stat().st_size - _SEAL_BYTES, 0))
        seal = file.read()
        return seal.startswith(_SEAL) and not is_live(header) and seal != _seal_of(file, length)


def _seal(path: Path) -> None:
    with path.open("r+b") as file:
        file.write(_seal_of(file, path.stat().st_size))
        file.flush()
        os.fsync(file.fileno())


def _seal_of(file: BinaryIO, length: int) -> bytes:
    digest = hashlib.sha256()
    file.seek(0)
    while block := file.read(min(length - file.tell(), 1 << 20)):
        digest.update(block)
    return _SEAL + digest.hexdigest().encode()
