"""Which runs are of one sample. They carry the same `sample_id`."""

from datetime import datetime, timedelta

from bombcal_records.record import Run, RunSummary
from bombcal_records.storage.database import Database
from bombcal_records.storage.run_tables import COUNTS, SHOWN

# Long enough for a duplicate after a long weekend, and too short for next week's delivery.
NAME_LASTS = timedelta(days=5)
MOST_RUNS = 12
_RUNS_SEARCHED = 500  # either side of a run: more than one instrument burns in that time


def same_name(one: str, other: str) -> bool:
    """
    >>> same_name("Coal  A ", "coal a")
    True
    """
    return one.casefold().split() == other.casefold().split()


def run_ids(database: Database, run: RunSummary) -> list[int]:
    """Those of the run's sample, oldest first. Of very many, the nearest."""
    rows = database.rows(
        f"SELECT run_id FROM runs WHERE sample_id = ? AND ({SHOWN} OR run_id = ?) "
        "ORDER BY abs(run_id - ?), run_id LIMIT ?",
        *(run.sample_id, run.run_id, run.run_id or _latest_id(database), MOST_RUNS),
    )
    return sorted(row[0] for row in rows)


def id_by_name(database: Database, run: Run) -> int | None:
    """The other sample that the run's name stands for, if one was begun within days of it.

    In a class every group burns "Sucrose", so there a name stands only for the group's own.
    With results hidden but no class, it stands for the operator's own.
    """
    if run.kind == "calibration" or not run.name.strip():
        return None
    near, own_runs_only = (
        run.run_id or _latest_id(database),
        not run.class_id and _results_hidden(database),
    )
    if own_runs_only and not run.operator.strip():
        return None
    rows = database.rows(
        "SELECT sample_id, name, operator FROM runs WHERE run_id BETWEEN ? AND ? AND "
        f"(kind, simulated) = (?, ?) AND sample_id != ? AND {SHOWN} "
        "AND (class_id, class_group) = (?, ?) ORDER BY abs(run_id - ?), run_id",
        *(near - _RUNS_SEARCHED, near + _RUNS_SEARCHED, run.kind, run.simulated),
        *(run.sample_id, run.class_id, run.class_group, near),
    )
    for sample_id, name, operator in rows:
        if same_name(name, run.name) and (not own_runs_only or same_name(operator, run.operator)):
            _, begun_at, count = database.rows(
                "SELECT min(run_id), created_at, count(*) FROM runs "
                f"WHERE sample_id = ? AND {SHOWN}",
                sample_id,
            )[0]
            recent = abs(run.created_at - datetime.fromisoformat(begun_at)) <= NAME_LASTS
            return sample_id if recent and count < MOST_RUNS else None
    return None


def namesake(database: Database, run: RunSummary) -> int | None:
    """Format 1 compared a run with the nearest of its name, however long before or after."""
    rows = database.rows(
        "SELECT run_id FROM runs WHERE paired_by_name AND (name, kind, simulated) = (?, ?, ?) "
        f"AND {COUNTS} AND run_id != ? ORDER BY abs(run_id - ?), run_id LIMIT 1",
        *(run.name, run.kind, run.simulated, run.run_id, run.run_id),
    )
    return rows[0][0] if rows else None


def _latest_id(database: Database) -> int:
    return int(database.rows("SELECT coalesce(max(run_id), 0) FROM runs")[0][0])


def _results_hidden(database: Database) -> bool:
    return bool(
        database.rows(
            "SELECT 1 FROM settings WHERE name = 'preferences' "
            "AND json_extract(value, '$.hide_results')"
        )
    )
