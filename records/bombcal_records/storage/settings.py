"""The table of settings: a JSON document under each name, and what a damaged one still holds."""

import json
import re
import sqlite3
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

from bombcal_records.storage import codec
from bombcal_records.storage.database import Database

PREFERENCES, MEMORY = "preferences", "instrument"
LAST_RESTORE = "last restore"
CONFIGURATION = "configuration"  # only in a backup


def text(database: Database, name: str) -> str | None:
    with database.transaction(write=False) as connection:
        return read(connection, name)


def read(connection: sqlite3.Connection, name: str) -> str | None:
    query = "SELECT CAST(value AS BLOB) FROM settings WHERE name = ?"  # Damage need not be UTF-8.
    rows = connection.execute(query, (name,)).fetchall()
    return bytes(rows[0][0]).decode(errors="replace") if rows else None


def save(database: Database, name: str, value: object) -> None:
    database.write(
        "INSERT INTO settings VALUES (?, ?) ON CONFLICT (name) "
        "DO UPDATE SET value = excluded.value WHERE value != excluded.value",
        name,
        codec.dumps(value),
    )


def members(document: str | None) -> dict[str, Any] | None:
    """None unless it is a JSON object."""
    with suppress(ValueError, RecursionError):
        if isinstance(found := json.loads(document or ""), dict):
            return found
    return None


def salvage(
    document: str, names: Collection[str], check: Callable[[str, Any], object]
) -> tuple[dict[str, Any], bool]:
    """The members that can be read and pass the check, and whether that is the whole of it.

    >>> salvage('{"a":1x5,"b":[2],"c":tr', "abc", lambda name, value: None)
    ({'b': [2]}, False)
    """
    whole = members(document)
    sound = {}
    for name, value in (_legible(document, names) if whole is None else whole).items():
        with suppress(ValueError, TypeError, LookupError, ArithmeticError):
            if name in names:
                check(name, value)
                sound[name] = value
    return sound, whole is not None and len(sound) == len(whole)


def _legible(document: str, names: Collection[str]) -> dict[str, Any]:
    found = {}
    for name in names:
        if start := re.search(rf'"{re.escape(name)}"\s*:\s*', document):
            with suppress(ValueError, RecursionError):
                value, end = json.JSONDecoder().raw_decode(document, start.end())
                if re.match(r'\s*(,\s*"|}\s*$)', document[end:]):  # or it is only a beginning
                    found[name] = value
    return found
