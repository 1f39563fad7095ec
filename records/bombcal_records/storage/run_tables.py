"""Runs to and from their tables."""

import dataclasses
import math
import sqlite3
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

from bombcal_calc import InputError, Trace
from bombcal_records.errors import NotFound
from bombcal_records.record import (
    COMPLETE,
    USABLE,
    Details,
    Determination,
    Periods,
    Reading,
    Run,
    RunSummary,
    Status,
)
from bombcal_records.storage import codec
from bombcal_records.storage.database import Database

# A run that the controller refused. Its row stays, hidden, in case the refusal was only a time-out.
WITHDRAWN = "withdrawn"
SHOWN = f"outcome IS NOT '{WITHDRAWN}'"
COUNTS = f"status IN ({', '.join(repr(str(status)) for status in USABLE)})"
SUMMARIES = """SELECT runs.*,
    coalesce((SELECT name FROM bombs WHERE bombs.bomb_id = runs.bomb_id), '') AS bomb_name,
    (SELECT json_extract(details, '$.cut_short') FROM run_details
        WHERE run_details.run_id = runs.run_id) AS cut_short
    FROM runs"""


# A page asks for each run of a sample several times, and reading its JSON is most of the cost.
@lru_cache(maxsize=64)
def _details(text: str) -> Details:
    return codec.stored(Details, text)


@lru_cache(maxsize=64)
def _determination(text: str) -> Determination:
    return codec.stored(Determination, text)


def summary(row: sqlite3.Row) -> RunSummary:
    columns: dict[str, Any] = {f.name: row[f.name] for f in dataclasses.fields(RunSummary)}
    columns.update(
        created_at=datetime.fromisoformat(row["created_at"]),
        simulated=bool(row["simulated"]),
        imported=bool(row["imported"]),
        status=Status(row["status"]),
        cut_short=bool(row["cut_short"]),
    )
    return RunSummary(**columns)


def load(database: Database, run_id: int, *, withdrawn_too: bool = False) -> Run:
    query = f"SELECT * FROM ({SUMMARIES}) JOIN run_details USING (run_id) WHERE run_id = ?"
    row = database.row(query, run_id, "run")
    if row["outcome"] == WITHDRAWN and not withdrawn_too:
        raise NotFound(f"Run {run_id} never started, so it has no record. Check the number.")
    fields = vars(summary(row)) | vars(_details(row["details"]))
    fields |= {name: row[name] for name in ("revision", "class_id", "class_group")}
    return Run(**fields, paired_by_name=bool(row["paired_by_name"]))


def load_determination(database: Database, run_id: int) -> Determination | None:
    rows = database.rows("SELECT determination FROM results WHERE run_id = ?", run_id)
    return _determination(rows[0][0]) if rows else None


def load_with_result(database: Database, run_id: int) -> tuple[Run, Determination | None]:
    with database.transaction(write=False):
        return load(database, run_id), load_determination(database, run_id)


def insert(database: Database, run: Run, determination: Determination | None = None) -> int:
    with database.transaction():
        columns = _columns(database, run, determination)
        run_id = database.write(
            f"INSERT INTO runs ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})",
            *columns.values(),
        )
        _write_documents(database, run_id, run, determination)
    return run_id


def is_current(database: Database, run: Run) -> bool:
    """Whether nobody has changed it since it was loaded."""
    query = "SELECT 1 FROM runs WHERE run_id = ? AND revision = ?"
    return bool(database.rows(query, run.run_id, run.revision))


def save(database: Database, run: Run, determination: Determination | None = None) -> bool:
    """Store a changed run, unless someone else has changed it since it was loaded."""
    with database.transaction() as connection:
        columns = _columns(database, run, determination) | {"revision": run.revision + 1}
        assignments = ", ".join(f"{name} = ?" for name in columns)
        updated = connection.execute(
            f"UPDATE runs SET {assignments} WHERE run_id = ? AND revision = ?",
            (*columns.values(), run.run_id, run.revision),
        ).rowcount
        if updated:
            _write_documents(database, run.run_id, run, determination)
    return bool(updated)


def _write_documents(
    database: Database, run_id: int, details: Details, determination: Determination | None
) -> None:
    fields = {field.name: getattr(details, field.name) for field in dataclasses.fields(Details)}
    database.write("INSERT OR REPLACE INTO run_details VALUES (?, ?)", run_id, codec.dumps(fields))
    if determination is not None:
        database.write(
            "INSERT OR REPLACE INTO results VALUES (?, ?)", run_id, codec.dumps(determination)
        )


def _columns(
    database: Database, run: Run, determination: Determination | None
) -> dict[str, object]:
    """The line in the history. Much of it repeats the inputs and the result, to be searched."""
    sample = run.inputs.sample
    words = (sample.name, run.operator, run.inputs.comment, run.file_name)
    own = ("operator", "bomb_id", "mode", "simulated", "imported", "outcome", "revision")
    return {
        **{name: getattr(run, name) for name in (*own, "class_id", "class_group")},
        "created_at": run.created_at.isoformat(),
        "sample_id": run.sample_id or unused_sample_id(database),  # none yet: it begins one
        "paired_by_name": run.paired_by_name,
        "name": sample.name,
        "kind": sample.kind,
        "mass_g": sample.mass_g,
        "standard": run.inputs.standard,
        "status": status(run, determination),
        "search_text": "\n".join(words).casefold(),
        **headline(determination),
    }


def unused_sample_id(database: Database) -> int:
    return int(database.rows("SELECT coalesce(max(sample_id), 0) + 1 FROM runs")[0][0])


def headline(determination: Determination | None) -> dict[str, float | None]:
    rise = determination.rise if determination else None
    result = determination.result if determination else None
    return {
        "corrected_rise_k": rise.rise_k if rise else result.rise_k if result else None,
        "gross_j_per_g": result.gross_j_per_g if result else None,
        "heat_capacity_j_per_k": result.heat_capacity_j_per_k if result else None,
    }


def status(run: Run, determination: Determination | None) -> Status:
    if run.outcome is None:
        return Status.RUNNING
    if run.exclusion_reason is not None:
        return Status.EXCLUDED
    if run.outcome != COMPLETE:
        return Status.STOPPED
    if run.inputs.sample.soot:
        return Status.REJECTED
    if determination is None or determination.result is None:
        return Status.NO_RESULT
    return Status.PRELIMINARY if determination.result.preliminary else Status.FINAL


def add_readings(database: Database, run_id: int, rows: Iterable[Sequence[float | None]]) -> None:
    """A reading that is already there, or that has no bucket temperature, is passed over."""
    with database.transaction() as connection:
        connection.executemany(
            "INSERT OR IGNORE INTO readings VALUES (?, ?, ?, ?, ?, ?, ?)",
            ((run_id, *row) for row in rows),
        )


def readings(database: Database, run_id: int, after_s: float | None = None) -> list[Reading]:
    rows = database.rows(
        f"SELECT {', '.join(Reading._fields)} FROM readings "
        "WHERE run_id = ? AND time_s > ? ORDER BY time_s",
        run_id,
        -math.inf if after_s is None else after_s,
    )
    return list(map(Reading._make, rows))


def trace(rows: Sequence[Reading], periods: Periods) -> Trace:
    """The readings that a result comes from."""
    start_s = -math.inf if periods.fore_start_s is None else periods.fore_start_s
    end_s = math.inf if periods.after_end_s is None else periods.after_end_s
    kept = [row for row in rows if start_s <= row.time_s <= end_s]
    if len(kept) < 2:
        raise InputError(
            "There are no readings between the start of the fore-period and the end of the "
            "after-period. Check those times."
        )
    return Trace(
        [row.time_s for row in kept],
        [row.bucket_c for row in kept],
        [math.nan if row.jacket_c is None else row.jacket_c for row in kept],
    )
