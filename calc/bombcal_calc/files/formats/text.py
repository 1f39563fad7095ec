"""Parts text into rows of cells, by the separator that fits its numbers best."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice, repeat

from bombcal_calc.errors import InputError
from bombcal_calc.files.cells import is_value
from bombcal_calc.files.formats import notation
from bombcal_calc.files.formats.encoding import pieces
from bombcal_calc.files.formats.sheet import Row, Sheet, Thinning
from bombcal_calc.files.headings import FIRING

SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    "，": "wide commas",
    ",": "commas",
    " ": "spaces",
}
_SAMPLE_LINES = 200
_LONGEST_LINE = 2_000_000
# More lines than this, within the size limit, are too short for a time and a temperature.
_MOST_LINES = 2_500_000
_LONGEST_PROGRAM = 200_000
_CONTENT = re.compile(r'[^\s,;|"]')
# Quoted text stays whole, and so does a name with its unit, a number with its note, a time with PM.
_SPACED_CELL = re.compile(
    rf'"[^"]{{0,200}}"|(?:(?:{FIRING}):? +(?=\d))?[^ \t]+'
    r"(?: +[(\[（][^()\[\]]{1,30}[)\]）]| [ap]m\b"
    rf"|(?<=\d) +[-<←]* ?(?:bomb )?(?:{FIRING})(?!\S))?",
    re.IGNORECASE,
)


def text_sheet(content: bytes, encoding: str, decimal: str | None) -> Sheet:
    _refuse_endless(content, encoding)
    if len(content) < _LONGEST_PROGRAM and (
        columns := notation.lists_as_columns("".join(pieces(content, encoding)))
    ):
        return Sheet(columns, f"{encoding} text, in lists")
    sample, thinning = _sample(lines_of(content, encoding)), Thinning()
    records = thinning.kept(notation.records_of(_filled(lines_of(content, encoding))))
    if len(names := notation.usual_names(sample)) > 1:
        form = f"{encoding} text, as names with their values"
        return Sheet(notation.named_rows(records, names), form, thinning=thinning)
    # With a decimal comma, a comma can only separate cells that are quoted.
    usable = [s for s in SEPARATORS if s != "," or decimal != "," or b'"' in content]
    scores = {s: _score(sample, s) for s in usable}
    best = max(scores.values())
    if not best and notation.is_loose(sample):
        form = f"{encoding} text, separated by punctuation"
        return Sheet(notation.loose_rows(records), form, thinning=thinning)
    fitting = (s for s, n in scores.items() if n >= best or (s not in ", " and n > best / 2))
    return separated(content, encoding, next(fitting) if best else " ")


def separated(content: bytes, encoding: str, separator: str) -> Sheet:
    form = f"{encoding} text, separated by {SEPARATORS[separator]}"
    if separator != " ":
        try:
            return Sheet(_csv_rows(lines_of(content, encoding), separator), form)
        except csv.Error:
            pass  # a stray quote must not swallow the lines after it
    thinning, spaced = Thinning(), separator == " "
    lines = thinning.kept(_filled(lines_of(content, encoding)))
    rows = ((number, split(line, separator)) for number, line in lines)
    return Sheet(_in_place(rows) if spaced else rows, form, spaced=spaced, thinning=thinning)


def _refuse_endless(content: bytes, encoding: str) -> None:
    """Counting lines takes a moment, and reading them most of a minute."""
    count = 0
    for piece in pieces(content, encoding) if len(content) > 2 * _MOST_LINES else ():
        if _CONTENT.search(piece):
            count += sum(map(bool, map(str.strip, piece.split("\n"), repeat(' \t,;|"'))))
        if count > _MOST_LINES:
            raise InputError(
                f"The file has more than {_MOST_LINES:,} lines. Cut it down to the one run."
            )


def _filled(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    return (each for each in lines if _CONTENT.search(each[1]))


def lines_of(content: bytes, encoding: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, passing quickly over long stretches of empty ones."""
    number, rest = 1, ""
    for piece in pieces(content, encoding):
        whole, ended, rest = (rest + piece).rpartition("\n")
        if len(rest) > _LONGEST_LINE:
            raise InputError(
                f"Line {number + whole.count(chr(10)) + bool(ended)} is more than "
                f"{_LONGEST_LINE:,} characters long. Save each reading on a line of its own."
            )
        if ended:
            if len(whole) < 1000 or _CONTENT.search(whole):
                yield from enumerate(whole.split("\n"), number)
            number += whole.count("\n") + 1
    yield number, rest


def split(line: str, separator: str) -> Row:
    if separator == " ":
        return [cell.strip('"') for cell in _SPACED_CELL.findall(line.lstrip("#"))]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _csv_rows(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[tuple[int, Row]]:
    number = length = 0

    def fed() -> Iterator[str]:
        nonlocal number, length
        for number, line in lines:  # noqa: B007 (the row takes the number of its last line)
            length += len(line)
            if length > 2 * _LONGEST_LINE:
                raise csv.Error("quotes join too many lines into one row")
            yield line + "\n"

    for row in csv.reader(fed(), delimiter=separator, skipinitialspace=True, strict=True):
        length = 0
        yield number, row


def _in_place(rows: Iterable[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
    """Spaces cannot keep an empty cell's place. So where a pair of columns ends before those
    beside it, each remaining pair goes under the one that it carries on from."""
    above: Row = []
    for number, row in rows:
        if 0 < len(row) < len(above) <= 16 and not (len(row) % 2 or len(above) % 2):
            with suppress(ValueError):  # a row of words, or one with nothing above it
                row = _under(above, row)
        above = row or above
        yield number, row


def _under(above: Row, row: Row) -> Row:
    def pair(cells: Row, at: int) -> list[float]:
        return [float(re.sub("[,:]", ".", cell)) for cell in cells[at : at + 2]]

    olds = {at: pair(above, at) for at in range(0, len(above), 2) if above[at]}
    news = [pair(row, at) for at in range(0, len(row), 2)]
    places = min(
        combinations(olds, len(news)),
        key=lambda ats: sum(math.dist(olds[at], new) for at, new in zip(ats, news, strict=True)),
    )
    placed = [""] * len(above)
    for count, at in enumerate(places):
        placed[at : at + 2] = row[2 * count : 2 * count + 2]
    return placed


def _sample(lines: Iterable[tuple[int, str]]) -> list[str]:
    """Lines with a digit, from the top of the file and from further down."""
    filled = (line[:2000] for _, line in _filled(lines))
    top, below = list(islice(filled, 50)), list(islice(filled, 20 * _SAMPLE_LINES))
    spread = below[:: len(below) // _SAMPLE_LINES + 1]
    return [line for line in top + spread if re.search(r"\d", line)]


def _score(lines: Sequence[str], separator: str) -> float:
    """How cleanly the separator parts the lines into two values or more."""
    total = doubtful = 0.0
    for line in lines:
        cells = [cell for cell in split(line, separator)[:20] if re.search(r"\d", cell)]
        if (values := sum(map(is_value, cells))) >= 2:
            total += 0.6 + 0.4 * values / len(cells)
            doubtful += bool(re.fullmatch(r"\d+,\d+", line))  # perhaps one number
    return total - 0.95 * doubtful if total > min(len(lines) / 4, 15) else 0.0
