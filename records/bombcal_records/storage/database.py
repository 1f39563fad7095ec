"""One connection to the records, shared by a process's threads."""

import os
import sqlite3
import stat
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from bombcal_records.errors import Damaged, NotFound, Unusable
from bombcal_records.storage import causes, files, schema

# An instrument leaves this beside its records, so that their loss never passes for a first start.
_WITNESS = ".records-begun"


class Database:
    """A commit is on the card when it returns. No reader ever holds up another process.

    It follows the file's name, so it notices records that vanish and takes up restored ones.
    """

    def __init__(self, data_dir: Path, *, patient: bool = False) -> None:
        self.path = data_dir / files.DATABASE_NAME
        self.trouble: Unusable | None = None  # damage in the open file, or why it is only read
        self._lock = threading.RLock()
        self._patient, self._existed, self._closed = patient, False, False
        self._connection: sqlite3.Connection | None = None
        self._open_file: tuple[int, int] | None = None  # None while it is open only to be read
        with suppress(*[Unusable] * patient), self._connected():
            pass

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            with causes.explained(self.path):
                connection = self._current()
            try:
                with causes.explained(self.path):
                    yield connection
            except Damaged as damage:
                self.trouble = damage
                raise

    def _current(self) -> sqlite3.Connection:
        if self._closed:
            raise Unusable("The records have been closed.")
        if self._connection and self._connection.in_transaction:
            return self._connection
        if not self._existed:
            self._begin()
        found = identity(self.path)
        if self._connection and found == self._open_file:
            return self._connection
        if self._connection:
            self._connection.close()
        self._connection = self._open_file = self.trouble = None
        try:
            self._connection, self._open_file = self._opened_to_write(), found
        except Unusable as trouble:
            if isinstance(trouble, Damaged) or not self._patient:
                raise
            self._connection, self.trouble = self._opened_to_read(trouble), trouble
        return self._connection

    def _begin(self) -> None:
        """Make the records of a new instrument, whole or not at all."""
        if not (os.path.lexists(self.path) or was_begun(self.path.parent)):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with files.scratch_file(self.path.parent) as new:
                create(new)
                try:
                    os.link(new, self.path)  # which fails if another process got here first
                except OSError:
                    if not self.path.exists():  # a disk that has no links
                        new.rename(self.path)
        self._existed = True
        if self._patient and not was_begun(self.path.parent):
            with suppress(OSError):
                self.path.with_name(_WITNESS).touch()

    def _opened_to_write(self) -> sqlite3.Connection:
        # SQLite would open it to be read, and stay so after the card had been put right.
        if not os.access(self.path, os.W_OK) and (trouble := causes.of_card(self.path)):
            raise trouble
        with causes.explained(self.path):
            connection = files.connect(self.path)
            try:
                self._prepare(connection)
            except BaseException:
                connection.close()
                raise
        return connection

    def _opened_to_read(self, trouble: Unusable) -> sqlite3.Connection:
        """A full or read-only card still has the operators, the tuning and the history."""
        connection = files.connect_to_read(self.path)
        try:
            if causes.format_of(connection, self.path) < len(schema.MIGRATIONS):
                raise trouble
        except BaseException:
            connection.close()
            raise
        return connection

    def _prepare(self, connection: sqlite3.Connection) -> None:
        found = causes.format_of(connection, self.path)
        _use_write_ahead_log(connection)
        # NORMAL would survive a kill, but a power cut could take minutes of readings.
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA journal_size_limit = 8000000")
        if found < len(schema.MIGRATIONS):
            connection.execute("BEGIN IMMEDIATE")
            if found == causes.format_of(connection, self.path):  # or another process has done it
                files.copy_database(self.path, self.path.with_stem(f"records-format-{found}"))
            schema.migrate(connection, str(self.path))
            connection.execute("COMMIT")

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._connection:
                self._connection.close()

    @contextmanager
    def transaction(self, *, write: bool = True) -> Iterator[sqlite3.Connection]:
        """All or nothing; an inner one joins the outer. Keep it short: readings wait behind it."""
        with self._connected() as connection:
            if connection.in_transaction:
                yield connection
                return
            connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            try:
                yield connection
                connection.execute("COMMIT")
            finally:
                connection.rollback()

    def write(self, statement: str, *parameters: object) -> int:
        """Returns the number of the row, if one was inserted."""
        with self.transaction() as connection:
            return connection.execute(statement, parameters).lastrowid or 0

    def rows(self, query: str, *parameters: object) -> list[sqlite3.Row]:
        with self._connected() as connection:
            try:
                return connection.execute(query, parameters).fetchall()
            except OverflowError:  # no row has a number that large
                return []

    def row(self, query: str, number: int, what: str) -> sqlite3.Row:
        found = self.rows(query, number)
        if not found:
            raise NotFound(f"There is no {what} {number}. Check the number.")
        return found[0]


def was_begun(data_dir: Path) -> bool:
    return os.path.lexists(data_dir / _WITNESS)


def create(path: Path) -> None:
    with closing(files.connect(path, create=True)) as connection:
        connection.execute("BEGIN")
        schema.migrate(connection, str(path))
        connection.execute("COMMIT")


def identity(path: Path) -> tuple[int, int]:
    """Which file has that name. Ask before SQLite does: it deletes the log of an empty file."""
    try:
        found = path.stat()
    except (FileNotFoundError, NotADirectoryError):
        raise causes.missing(path) from None
    if not stat.S_ISREG(found.st_mode):
        raise causes.damaged(path, "it is not a file")
    if found.st_size <= 1:  # SQLite takes one byte for none
        raise causes.emptied(path)
    return found.st_dev, found.st_ino


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection of its own to live records, which neither makes nor changes them."""
    with causes.explained(path):
        identity(path)
        with closing(files.connect_to_read(path)) as connection:
            causes.format_of(connection, path)
            yield connection


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    # SQLite does not wait for this lock by itself, and two processes start together.
    deadline_s = time.monotonic() + files.BUSY_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline_s:
                raise
            time.sleep(0.02)
