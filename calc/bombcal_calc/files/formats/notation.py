"""Readings that are written as formulas or as a program's data, and not in columns."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from bombcal_calc.files.cells import is_value
from bombcal_calc.files.formats.sheet import Row
from bombcal_calc.files.headings import is_unit

Lines = Iterable[tuple[int, str]]
Rows = Iterator[tuple[int, Row]]

_NUMBER = r"[-+−]?\d+(?:[.,:]\d+){0,3}"
# A word that is followed by a sign of its own is the next name, and not this number's unit.
_UNIT = r"(?:( ?°? ?[^\W\d]{1,10})\b(?![\"']? ?[=:：]))?"
_PAIR = re.compile(
    r"(?<!\w)([^\W\d][\w/°]{0,20}+(?: [^\W\d]{1,12}+)??(?: ?[(\[][^\d()\[\]]{1,8}[)\]])?)"
    rf"[\"']? ?[=:：]\s*[\"']?({_NUMBER}){_UNIT}"
)
_LOOSE = re.compile(rf"(?<![\w.])({_NUMBER}){_UNIT}")
_BETWEEN_RECORDS = re.compile(r"(?<=[)\]}])\s*,\s*(?=[(\[{])")
_LIST = re.compile(
    r"(?<!\w)(\w{1,40}+)[\"']? ?(?:=|<-|:)\s*[\w.]{0,20}+[\[(]{1,2}+\s*"
    r"((?:[-\d.]++[,\s]*+){5,}+)[\])]"
)
_LONGEST_RECORD = 500


def lists_as_columns(text: str) -> list[tuple[int, Row]]:
    """Empty unless such lists hold most of the text's numbers.

    >>> lists_as_columns("t = [0, 1, 2, 3, 4]; T = np.array([22, 22, 23, 24, 24])")[:2]
    [(1, ['t', 'T']), (1, ['0', '22'])]
    """
    lists = list(_LIST.finditer(text))
    if _digits(found[2] for found in lists) <= 0.7 * _digits([text]):
        return []
    line = text.count("\n", 0, lists[0].start()) + 1
    columns = ([found[1], *re.findall(r"[-\d.]+", found[2])] for found in lists)
    return [(line, list(row)) for row in zip_longest(*columns, fillvalue="")]


def _digits(texts: Iterable[str]) -> int:
    return sum(text.count(digit) for text in texts for digit in "0123456789")


def usual_names(sample: Sequence[str]) -> list[str]:
    """The names on most lines, if these hold no other numbers. One before them all has "".

    >>> usual_names(["t=0 T=22.3", "t=30 T=22.4"]), usual_names(["0,22.3", "30,22.4"])
    (['t', 'T'], [])
    """
    records = [record for _, record in records_of(enumerate(sample))]
    named = [pairs for record in records if len(pairs := _pairs(record)) > 1]
    counts = Counter(name for pairs in named for name in pairs)
    return [name for name, count in counts.items() if count > max(len(records) / 2, 1)]


def named_rows(records: Lines, names: Sequence[str]) -> Rows:
    """The names become a heading. Any other line stays whole, as a title or a note."""
    headed = False
    for number, record in records:
        pairs = _pairs(record) or _pairs(_without_note(record))
        if not pairs.keys().isdisjoint(filter(None, names)):
            if not headed:
                yield number, list(names)
                headed = True
            # A name may be misspelled, and then its place tells.
            renamed = len(pairs) == len(names) and pairs.keys() != set(names)
            yield number, [*pairs.values()] if renamed else [pairs.get(name, "") for name in names]
        elif headed and not pairs and len(bare := _loose_cells(record)) == len(names):
            yield number, bare
        else:
            yield number, [record]


def is_loose(sample: Sequence[str]) -> bool:
    """Whether most lines have two numbers or more, with the marks of a formula among them."""
    marked = [line for line in sample if re.search(r"[=&]|^\W*\w*[(\[]", line)]
    readings = sum(
        sum(map(is_value, row)) > 1 for _, row in loose_rows(records_of(enumerate(marked)))
    )
    return readings > max(len(sample) / 2, 4)


def loose_rows(records: Lines) -> Rows:
    """Whatever stands between the numbers parts them.

    >>> [row for _, row in loose_rows(enumerate(["(0,22.3)", "30&22.4", "T(60 s)=22,5"]))]
    [['0', '22.3'], ['30', '22.4'], ['60 s', '22,5']]
    """
    for number, record in records:
        cells = _loose_cells(record)
        yield number, cells if len(cells) > 1 else re.split(r"[&,;]", record.strip("\\ "))


def _loose_cells(record: str) -> Row:
    spaced = record.replace(",", ", ") if "." in record.rstrip(". ") else record
    return [_with_unit(*found) for found in _LOOSE.findall(spaced)]


def records_of(lines: Lines) -> Iterator[tuple[int, str]]:
    """Brackets may put several on a line, as in (0, 22.3), (30, 22.4)."""
    for number, line in lines:
        yield from ((number, record) for record in _BETWEEN_RECORDS.split(line))


def _pairs(record: str) -> dict[str, str]:
    """Empty if a number would be lost."""
    if len(record) > _LONGEST_RECORD:
        return {}
    pairs, parts = {}, _PAIR.split(record)
    if is_value(first := parts[0].strip(" \t->,;|[]")):
        if len(parts) > 1 and is_unit(parts[1]):  # "30 s: 22.4" names nothing
            return {}
        pairs[""], parts[0] = first, ""
    for name, number, unit in zip(parts[1::4], parts[2::4], parts[3::4], strict=True):
        pairs[name] = _with_unit(number, unit)
    is_whole = len(pairs) >= len(parts) // 4 and not re.search(r"\d", "".join(parts[::4]))
    return pairs if is_whole else {}


def _without_note(record: str) -> str:
    return re.split(r"[(#]", record)[0]


def _with_unit(number: str, unit: str | None) -> str:
    """A letter that touches the number may be a slip, as in 22.3l, so it stays to be warned of."""
    return number + unit if unit and (is_unit(unit) or unit[0] != " ") else number
