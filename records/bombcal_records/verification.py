"""Whether a file of records is sound enough to replace the live ones."""

import sqlite3
from contextlib import closing
from pathlib import Path

from bombcal_calc import Calibration
from bombcal_records.lab.bombs import BombDetails, Service
from bombcal_records.lab.classes import LabClass
from bombcal_records.record import Details, Determination, Inputs
from bombcal_records.runs.class_work import Attempt
from bombcal_records.runs.series import Member
from bombcal_records.storage import codec, files, schema
from bombcal_records.storage.history import Change

# To SQLite these are only text: whether they make sense shows when they are read. The settings are
# not among them, since a damaged one is mended by whoever reads it.
_DOCUMENTS: dict[str, type] = {
    "SELECT details FROM bombs": BombDetails,
    "SELECT service FROM services": Service,
    "SELECT series FROM calibrations": Calibration,
    "SELECT members FROM calibrations": list[Member],
    "SELECT details FROM run_details": Details,
    "SELECT determination FROM results": Determination,
    "SELECT change FROM changes": Change,
    "SELECT inputs FROM queue": Inputs,
    "SELECT details FROM classes": LabClass,
    "SELECT attempt FROM attempts": Attempt,
}


def upgrade_and_check(copy: Path) -> str | None:
    """Bring a scratch copy up to this version's format, and say what is wrong with it."""
    with closing(files.connect(copy)) as connection:
        try:
            return _problem(connection)
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            return str(error)[:100]


def _problem(connection: sqlite3.Connection) -> str | None:
    connection.execute("PRAGMA trusted_schema = OFF")
    if not schema.format_of(connection, "The backup"):
        return "it is empty"
    if problem := files.damage(connection):
        return problem
    connection.execute("BEGIN")
    schema.migrate(connection, "The backup")
    connection.execute("COMMIT")
    return contents_problem(connection)


def contents_problem(connection: sqlite3.Connection) -> str | None:
    """What SQLite's own check cannot see, in records of this version's format."""
    with closing(sqlite3.connect(":memory:")) as expected:
        schema.migrate(expected, "")
        if layout(connection) != layout(expected):
            return "its tables are not those of its format"
    if connection.execute("PRAGMA foreign_key_check").fetchone():
        return "it refers to runs or bombs that it lacks"
    for query, kind in _DOCUMENTS.items():
        for (text,) in connection.execute(query):
            try:
                codec.loads(kind, text)
            except (ValueError, TypeError):
                return f"one of its {query.split()[3]} cannot be read"
    return None


def layout(connection: sqlite3.Connection) -> dict[str, list[str]]:
    """The columns of each table."""
    columns: dict[str, list[str]] = {}
    for table, column in connection.execute(
        "SELECT t.name, c.name FROM main.sqlite_master t, pragma_table_info(t.name, 'main') c "
        "WHERE t.type = 'table' AND t.name NOT LIKE 'sqlite%' ORDER BY t.name, c.cid"
    ):
        columns.setdefault(table, []).append(column)
    return columns
