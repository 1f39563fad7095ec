"""A table of words and numbers under headings, such as a list of files with their masses."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count, islice, product

from bombcal_calc.errors import InputError
from bombcal_calc.files.formats.encoding import checked_encoding
from bombcal_calc.files.formats.sheet import MOST_COLUMNS, Row, Sheet
from bombcal_calc.files.formats.source import Source, load
from bombcal_calc.files.formats.text import SEPARATORS, lines_of, separated, split
from bombcal_calc.files.formats.workbook import is_workbook, worksheets

_LATEST_HEADING = 100
_MOST_CELLS = 200_000


@dataclass(frozen=True)
class Listing:
    """`rows` are by line number. Each has a cell for every heading, and more if its line has."""

    headings: tuple[str, ...]
    rows: dict[int, tuple[str, ...]]
    line: int  # of the headings


def read_listing(
    source: Source,
    is_key: Callable[[str], bool],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Listing | None:
    r"""Text or a workbook, from the first row with a cell that `is_key`; None if there is none.

    >>> read_listing(b"Monday\nfile;mass\na.csv;1,02\n\nb.csv\n", lambda cell: cell == "file")
    Listing(headings=('file', 'mass'), rows={3: ('a.csv', '1,02'), 5: ('b.csv', '')}, line=2)
    """
    for found in _sheets(load(source), is_key, sheet, encoding):
        for index in range(min(len(found), _LATEST_HEADING)):
            if any(is_key(cell.strip()) for cell in found.row(index, MOST_COLUMNS)):
                return _listing(found, index)
    return None


def listings_in_workbook(content: bytes, is_key: Callable[[str], bool]) -> Iterator[Listing]:
    """From each row that has a key, on any sheet: the cells that hang together with that one."""
    for sheet in worksheets(content, None) if is_workbook(content) else ():
        top = [sheet.row(n, MOST_COLUMNS) for n in range(min(len(sheet), 3 * _LATEST_HEADING))]
        for index, row in enumerate(top[:_LATEST_HEADING]):
            if keys := [place for place, cell in enumerate(row) if is_key(cell.strip())]:
                rows = zip(sheet.lines[index:], top[index:], strict=False)
                yield _block(dict(rows), keys[0])


def _block(rows: dict[int, Row], key: int) -> Listing:
    """It ends at an empty heading on either side, and at the first empty row."""
    first, headings = next(iter(rows.items()))
    gaps = [place for place, cell in enumerate([*headings, ""]) if not cell.strip()]
    left, right = max((n + 1 for n in gaps if n < key), default=0), min(n for n in gaps if n > key)
    cut = {}
    for line in count(first):
        padded = [*rows.get(line, ()), *[""] * right]
        if not any(cells := tuple(cell.strip() for cell in padded[left:right])):
            break
        cut[line] = cells
    return Listing(cut.pop(first), cut, first)


def _sheets(
    content: bytes, is_key: Callable[[str], bool], sheet: str | None, encoding: str | None
) -> Iterator[Sheet]:
    if is_workbook(content):
        yield from worksheets(content, sheet)
        return
    encoding = checked_encoding(content, encoding)
    lines = [line[:5000] for _, line in islice(lines_of(content, encoding), 5 * _LATEST_HEADING)]
    # A heading of several cells, else of one. Spaces come last, since a title has them too.
    marks = [separator for separator in SEPARATORS if separator != " "]
    for separators, least_cells in ((marks, 2), (marks, 1), ([" "], 2)):
        for line, separator in product(lines, separators):
            row = split(line, separator)
            if len(row) >= least_cells and any(is_key(cell.strip()) for cell in row):
                yield separated(content, encoding, separator)
                return


def _listing(sheet: Sheet, heading: int) -> Listing:
    headings = tuple(cell.strip() for cell in sheet.row(heading))
    if sheet.every > 1 or max(sheet.cell_count, len(sheet) * len(headings)) > _MOST_CELLS:
        raise InputError(f"The list has more than {_MOST_CELLS:,} cells. Is this the right file?")
    rows = {}
    for index in range(heading + 1, len(sheet)):
        cells = [cell.strip() for cell in sheet.row(index)]
        rows[sheet.lines[index]] = (*cells, *[""] * (len(headings) - len(cells)))
    return Listing(headings, rows, sheet.lines[heading])
