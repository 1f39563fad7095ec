"""Finds a list of runs in a file: under headings, beside them, or with none."""

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import zip_longest

from bombcal_calc.batch.headings import FILE, RUN, column_of
from bombcal_calc.errors import InputError
from bombcal_calc.files.listing import Listing, listings_in_workbook, read_listing

_FILE_NAME = re.compile(r".+\.[a-z]{3,4}", re.IGNORECASE)
_MASS = re.compile(r"\d*[.,]?\d+ ?(m?g)?")


def is_file_name(cell: str) -> bool:
    return bool(_FILE_NAME.fullmatch(cell))


def table_of(content: bytes) -> Listing:
    """With a row for each run, under headings."""
    table = read_listing(content, lambda cell: FILE in column_of(cell).meanings)
    table = table or read_listing(content, lambda cell: "mass_g" in column_of(cell).meanings)
    if table and not any(column_of(cell).meanings for cell in table.headings[1:]):
        return _turned(content) or table
    if table := table or _without_headings(content):
        return table
    raise InputError(
        "This is not a list of runs. Its first line needs the headings file, name and mass."
    )


def own_table(content: bytes, file_name: str) -> Listing | None:
    """A workbook's table of the masses of its own runs, as a list that names the workbook."""
    for table in listings_in_workbook(
        content, lambda cell: bool(_meanings([cell]) & {"name", RUN})
    ):
        # One run's name and mass down the left are that run's own heading, and no list.
        for way, least_runs in ((table, 1), (_transposed(table), 2)):
            known = _meanings(way.headings)
            if "mass_g" in known and len(way.rows) >= least_runs:
                if FILE in known or any(is_file_name(c) for row in way.rows.values() for c in row):
                    return None
                rows = {line: (*cells, file_name) for line, cells in way.rows.items()}
                return Listing((*way.headings, FILE), rows, way.line)
    return None


def is_meant_as_list(content: bytes) -> bool:
    """Whether it names a file on most of its lines, even if it has a slip."""
    with suppress(InputError):
        rows = table_of(content).rows.values()
        return 2 * sum(any(map(is_file_name, row)) for row in rows) > len(rows)
    return False


def _turned(content: bytes) -> Listing | None:
    """A column for each run, with the headings down the left. Its number stands for a line's."""
    table = read_listing(content, lambda cell: bool(column_of(cell).meanings))
    if table is None:
        return None
    table = _transposed(table)
    return table if table.rows and {FILE, "mass_g"} <= _meanings(table.headings) else None


def _transposed(table: Listing) -> Listing:
    headings, *runs = zip_longest(table.headings, *table.rows.values(), fillvalue="")
    return Listing(headings, dict(enumerate(runs, 2)), 1)


def _meanings(headings: Iterable[str]) -> set[str]:
    return {meaning for cell in headings for meaning in column_of(cell).meanings}


def _without_headings(content: bytes) -> Listing | None:
    """A file, one number and perhaps a name. A second number could be anything."""
    if (table := read_listing(content, is_file_name)) is None:
        return None
    headings = tuple(cell and _heading_for(cell) for cell in table.headings)
    if sorted(filter(None, headings)) not in ([FILE, "mass"], [FILE, "mass", "name"]):
        return None
    headings = tuple(heading or f"column {n}" for n, heading in enumerate(headings, 1))
    return Listing(headings, {table.line: table.headings, **table.rows}, 0)


def _heading_for(cell: str) -> str:
    if is_file_name(cell):
        return FILE
    return "mass" if _MASS.fullmatch(cell) else "name"
