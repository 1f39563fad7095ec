"""The stored format, and the steps that bring an older one up to date.

To change the format, append a step to MIGRATIONS; never edit one that has been released. A step
may rewrite the JSON columns too, with SQLite's json functions. docs/records.md has the tables.
"""

import sqlite3

from bombcal_records.errors import RecordsError

APPLICATION_ID = int.from_bytes(b"BCAL")

_FORMAT_1 = (
    """CREATE TABLE bombs (
        bomb_id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL,
        simulated INTEGER NOT NULL,
        counted_firings INTEGER NOT NULL DEFAULT 0,
        details TEXT NOT NULL)""",
    """CREATE TABLE services (
        service_id INTEGER PRIMARY KEY,
        bomb_id INTEGER NOT NULL REFERENCES bombs,
        service TEXT NOT NULL)""",
    """CREATE TABLE calibrations (
        calibration_id INTEGER PRIMARY KEY AUTOINCREMENT,
        bomb_id INTEGER NOT NULL REFERENCES bombs,
        mode TEXT NOT NULL,
        adopted_at TEXT NOT NULL,
        operator TEXT NOT NULL,
        last_run_id INTEGER NOT NULL,
        members TEXT NOT NULL,
        series TEXT NOT NULL)""",
    # Only what the history lists, so that a search reads few pages.
    """CREATE TABLE runs (
        run_id INTEGER PRIMARY KEY AUTOINCREMENT,
        created_at TEXT NOT NULL,
        name TEXT NOT NULL,
        kind TEXT NOT NULL,
        standard TEXT NOT NULL,
        operator TEXT NOT NULL,
        bomb_id INTEGER REFERENCES bombs,
        mode TEXT NOT NULL,
        simulated INTEGER NOT NULL,
        imported INTEGER NOT NULL,
        outcome TEXT,
        status TEXT NOT NULL,
        mass_g REAL NOT NULL,
        corrected_rise_k REAL,
        gross_j_per_g REAL,
        heat_capacity_j_per_k REAL,
        revision INTEGER NOT NULL,
        search_text TEXT NOT NULL)""",
    """CREATE TABLE run_details (
        run_id INTEGER PRIMARY KEY REFERENCES runs,
        details TEXT NOT NULL)""",
    """CREATE TABLE results (
        run_id INTEGER PRIMARY KEY REFERENCES runs,
        determination TEXT NOT NULL)""",
    # With no rowid and no index, a new reading changes one page.
    """CREATE TABLE readings (
        run_id INTEGER NOT NULL REFERENCES runs,
        time_s REAL NOT NULL,
        bucket_c REAL NOT NULL,
        jacket_c REAL,
        bucket_ohm REAL,
        jacket_ohm REAL,
        heater_duty REAL,
        PRIMARY KEY (run_id, time_s)) WITHOUT ROWID""",
    """CREATE TABLE changes (
        change_id INTEGER PRIMARY KEY,
        subject TEXT NOT NULL,
        subject_id INTEGER NOT NULL,
        change TEXT NOT NULL)""",
    "CREATE INDEX changes_by_subject ON changes (subject, subject_id)",
    """CREATE TABLE queue (
        queue_id INTEGER PRIMARY KEY AUTOINCREMENT,
        added_at TEXT NOT NULL,
        operator TEXT NOT NULL,
        inputs TEXT NOT NULL,
        run_id INTEGER REFERENCES runs)""",
    "CREATE TABLE operators (name TEXT PRIMARY KEY NOT NULL, password_hash TEXT NOT NULL)",
    "CREATE TABLE settings (name TEXT PRIMARY KEY NOT NULL, value TEXT NOT NULL)",
)

# Samples. Runs of one name become one sample, until more than five days pass without one.
_FORMAT_2 = (
    "ALTER TABLE runs ADD COLUMN sample_id INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE runs ADD COLUMN paired_by_name INTEGER NOT NULL DEFAULT 0",
    "UPDATE runs SET sample_id = run_id, paired_by_name = name != '' AND kind != 'calibration'",
    """WITH gaps AS (
        SELECT run_id, name, kind, simulated, abs(julianday(created_at) - julianday(lag(created_at)
            OVER (PARTITION BY name, kind, simulated ORDER BY run_id))) AS days
        FROM runs WHERE paired_by_name AND outcome IS NOT 'withdrawn'),
    firsts AS (
        SELECT run_id, max(iif(days <= 5, 0, run_id))
            OVER (PARTITION BY name, kind, simulated ORDER BY run_id) AS first_id
        FROM gaps)
    UPDATE runs SET sample_id = first_id FROM firsts WHERE firsts.run_id = runs.run_id""",
    "CREATE INDEX runs_by_sample ON runs (sample_id)",
)

# Classes. A practice run names a class of the instrument's records, so no foreign key can hold it.
_FORMAT_3 = (
    "CREATE TABLE classes (class_id INTEGER PRIMARY KEY, details TEXT NOT NULL)",
    "ALTER TABLE runs ADD COLUMN class_id INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE runs ADD COLUMN class_group TEXT NOT NULL DEFAULT ''",
    "CREATE INDEX runs_by_class ON runs (class_id, class_group)",
    """CREATE TABLE attempts (
        attempt_id INTEGER PRIMARY KEY,
        run_id INTEGER NOT NULL REFERENCES runs,
        counts INTEGER NOT NULL,
        attempt TEXT NOT NULL)""",
    "CREATE INDEX attempts_by_run ON attempts (run_id)",
)

MIGRATIONS: tuple[tuple[str, ...], ...] = (_FORMAT_1, _FORMAT_2, _FORMAT_3)


def format_of(connection: sqlite3.Connection, name: str) -> int:
    """The file's format, or 0 if it is empty. What cannot be brought up to date is refused."""
    application_id, version, tables = connection.execute(
        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
        "FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if not tables:
        return 0
    if application_id != APPLICATION_ID or version < 1:
        raise RecordsError(f"{name} is another program's database. Choose one made by bombcal.")
    if version > len(MIGRATIONS):
        raise RecordsError(
            f"{name} was written by a newer bombcal, in format {version}; this one reads up to "
            f"format {len(MIGRATIONS)}. Upgrade bombcal. The file has not been changed."
        )
    return int(version)


def migrate(connection: sqlite3.Connection, name: str) -> None:
    """Call inside a transaction, so that the file takes every step or none."""
    for statements in MIGRATIONS[format_of(connection, name) :]:
        for statement in statements:
            connection.execute(statement)
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
