"""Samples weighed ahead, waiting for their run."""

import sqlite3
from dataclasses import dataclass
from datetime import datetime

from bombcal_records import checks, clock
from bombcal_records.record import Inputs
from bombcal_records.storage import codec
from bombcal_records.storage.database import Database

# An entry names the run that took it. Firing deletes it; a run that ends unfired gives it back.
_WAITING = """SELECT * FROM queue WHERE (run_id IS NULL
    OR (SELECT outcome FROM runs WHERE runs.run_id = queue.run_id) IS NOT NULL)"""


@dataclass(frozen=True, kw_only=True)
class QueuedSample:
    queue_id: int
    added_at: datetime
    operator: str
    inputs: Inputs


class SampleQueue:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, inputs: Inputs, *, operator: str = "") -> int:
        return self._database.write(
            "INSERT INTO queue (added_at, operator, inputs) VALUES (?, ?, ?)",
            clock.now().isoformat(),
            checks.text(operator, "operator's name"),
            codec.dumps(inputs),
        )

    def all(self) -> list[QueuedSample]:
        """Oldest first."""
        return [_entry(row) for row in self._database.rows(f"{_WAITING} ORDER BY queue_id")]

    def get(self, queue_id: int) -> QueuedSample:
        return _entry(self._database.row(f"{_WAITING} AND queue_id = ?", queue_id, "queued sample"))

    def edit(self, queue_id: int, inputs: Inputs) -> None:
        with self._database.transaction():
            self.get(queue_id)
            self._database.write(
                "UPDATE queue SET inputs = ? WHERE queue_id = ?", codec.dumps(inputs), queue_id
            )

    def remove(self, queue_id: int) -> None:
        with self._database.transaction():
            self.get(queue_id)
            self._database.write("DELETE FROM queue WHERE queue_id = ?", queue_id)


def take(database: Database, queue_id: int, run_id: int) -> None:
    SampleQueue(database).get(queue_id)
    database.write("UPDATE queue SET run_id = ? WHERE queue_id = ?", run_id, queue_id)


def burn(database: Database, run_id: int) -> None:
    database.write("DELETE FROM queue WHERE run_id = ?", run_id)


def _entry(row: sqlite3.Row) -> QueuedSample:
    return QueuedSample(
        queue_id=row["queue_id"],
        added_at=datetime.fromisoformat(row["added_at"]),
        operator=row["operator"],
        inputs=codec.stored(Inputs, row["inputs"]),
    )
