"""Sorts a long table, in which a column says whose reading each row is, into a block for each."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

import numpy as np

from bombcal_calc.errors import InputError
from bombcal_calc.files import headings
from bombcal_calc.files.cells import is_value, read_column
from bombcal_calc.files.formats.sheet import Row, Sheet

_SAMPLE_ROWS, _MOST_PLACES, _LEAST_READINGS = 300, 12, 5
_NAMES_RUNS = re.compile(
    r"(?<![a-z])(?:run|trial|sample|substance|group|team|id|sensor|channel|versuch|essai)(?![a-z])",
    re.IGNORECASE,
)


def sorted_by_run(sheet: Sheet) -> Sheet:
    """The sheet itself, unless the rows of several runs take turns."""
    top = [_cells(sheet, index) for index in range(min(len(sheet), _SAMPLE_ROWS))]
    rows = [index for index, row in enumerate(top) if _is_reading(row)]
    if len(rows) < 2 * _LEAST_READINGS:
        return sheet
    names = top[rows[0] - 1] if rows[0] else []
    columns = [list(cells) for cells in zip_longest(*(top[n] for n in rows), fillvalue="")]
    for place, (keys, name) in enumerate(zip_longest(columns, names[: len(columns)], fillvalue="")):
        if _takes_turns(keys, name, columns):
            if sheet.every > 1:
                raise InputError("The table is too long to sort by run. Save each run by itself.")
            turned = _sorted(sheet, rows[0], place, name)
            return Sheet(turned, f"{sheet.form}, sorted by column {place + 1}", name=sheet.name)
    return sheet


def _cells(sheet: Sheet, index: int) -> Row:
    return [cell.strip() for cell in sheet.row(index, _MOST_PLACES)]


def _is_reading(row: Row) -> bool:
    return len(row) > 2 and sum(map(is_value, row)) > 1


def _takes_turns(keys: Sequence[str], name: str, columns: Sequence[Row]) -> bool:
    """Whether each key has its own advancing times. A flag or a flickering digit has no rows of
    its own, so without a heading the keys must also share their times."""
    distinct = set(keys)
    turns = sum(one != other for one, other in pairwise(keys))
    if not (all(keys) and 1 < len(distinct) <= len(keys) / _LEAST_READINGS < turns):
        return False
    named = bool(_NAMES_RUNS.search(name))
    counts = distinct <= {str(number) for number in range(len(distinct) + 1)}
    if not named and (headings.names_time(name) or (any(map(is_value, distinct)) and not counts)):
        return False
    own_rows = [np.flatnonzero(np.array(keys) == key) for key in distinct]
    for cells in columns:
        times = read_column(cells, None).numbers
        steps = np.concatenate([np.diff(times[rows]) for rows in own_rows])
        shared = len(set(cells)) < 0.75 * len(cells)
        if np.mean(steps > 0) > 0.95 and (named or shared):
            return True
    return False


def _sorted(sheet: Sheet, first: int, place: int, name: str) -> Iterator[tuple[int, Row]]:
    runs: dict[str, list[int]] = {}
    notes = []
    for index in range(first, len(sheet)):
        row = _cells(sheet, index)
        if place < len(row) and row[place] and any(map(is_value, row[:place] + row[place + 1 :])):
            runs.setdefault(" ".join(row[place].casefold().split()), []).append(index)
        else:
            notes.append(index)
    yield from ((sheet.lines[index], sheet.row(index)) for index in range(first))
    for rows in runs.values():
        for index in rows:
            row = sheet.row(index)
            if is_value(row[place]):  # as a word, it names the run and is no column of numbers
                row[place] = f"{name or 'run'} {row[place].strip()}"
            yield sheet.lines[index], row
    yield from ((sheet.lines[index], sheet.row(index)) for index in notes)
