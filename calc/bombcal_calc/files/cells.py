"""Numbers and times, however they are spelled."""

import math
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bombcal_calc.errors import InputError
from bombcal_calc.files.clocks import is_clock, read_clocks
from bombcal_calc.files.headings import FIRING, is_unit, time_unit
from bombcal_calc.trace import Floats

_LONGEST_CELL = 64
_MOST_TYPED = 2000
_DIGIT = re.compile(r"\d")
_NUMBER = re.compile(
    r"'?([+-]?) ?((?:\d{1,3}(?:[ ']\d{3})+|\d+(?:[.,]\d+)*)(?:[.,]\d+|\.)?|[.,]\d+)"
    r"([eE][+-]?\d+)? ?(\D{0,12})"
)
_DURATION = re.compile(
    r"(?<![\d.,])(\d{1,3}) ?(?:min\.?|m|['′]|分) ?([0-5]?\d(?:[.,]\d+)?)"
    r" ?(?:se[ckg]|s|\"|['′]{2}|秒)?(?![\w.,])"
)
# A note that cannot be taken for a heading: in brackets, after a mark, a word for the firing, or
# an uncertainty.
_MARKED_NOTE = re.compile(
    rf"[(\[【][^()\[\]]*[)\]】]|(?:[*†‡←!?]|<-)\D*$|^[*~≈→]+|[-,: ]*(?:{FIRING})[-!.: ]*"
    r"| ?(?:±|\+/-) ?\d*[.,]?\d+|:$",
    re.IGNORECASE,
)
# Letters that touch a number may be a slip of the finger, as in 22.3l, so these must stand apart.
_WORDS_AFTER = re.compile(r"(.*\d)(?:[ ,;-]+|(?![ -~]))(\D+)")
_DITTO = ('"', "''", "”", "〃", ",,", "ditto", "-do-", "same")
_WHOLE_DEGREES = re.compile(r"([1-9]\d+)[.,]\d")
_SECONDS_IN = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0}
_MARKS = {"'": "min", "′": "min", '"': "s", "''": "s", "′′": "s"}
TIME_UNITS = tuple(_SECONDS_IN)


@dataclass(frozen=True)
class Values:
    """One column, with NaN where a cell cannot be read. Clock times are in seconds."""

    numbers: Floats
    unit: str = ""
    decimal_comma: bool = False
    clock_fields: int = 0  # 3 for h:mm:ss, or any time with a date; 2 for m:ss or h:mm
    spelled: str = ""  # how the times were written, where that is unusual


def seconds_in(unit: str) -> float:
    return _SECONDS_IN[unit]


def parse_time_s(text: str) -> float:
    """A time as a person types it.

    >>> [parse_time_s(text) for text in ("300", "300s", "5min", "5:00", "0:05:00", "4,5 min")]
    [300.0, 300.0, 300.0, 300.0, 300.0, 270.0]
    """
    plain = _plain(text).lower().replace(",", ".")
    if match := re.fullmatch(r"(-?(?:\d+\.?\d*|\.\d+)) ?(|s|sec|min|h|ms)", plain):
        return float(match[1]) * _SECONDS_IN.get(match[2], 1.0)
    if match := re.fullmatch(r"(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]\d(?:\.\d+)?)", plain):
        return 3600 * float(match[1] or 0) + 60 * float(match[2]) + float(match[3])
    raise InputError(f"{text!r:.40} is not a time. Write 300, 300s, 5min or 5:00.")


def is_value(cell: str) -> bool:
    """
    >>> [is_value(cell) for cell in ("21,7 °C", "0(fire)", "1'30", "Run 1", "2nd run")]
    [True, True, True, False, False]
    """
    plain = _plain(cell)
    return bool(_DIGIT.search(plain)) and (_is_bare(plain) or _is_bare(_without_marked_note(plain)))


def read_column(cells: Sequence[str], decimal: str | None) -> Values:
    cells = _written_out(cells) if len(cells) <= _MOST_TYPED else cells
    filled = [cell for cell in cells if cell]
    sample = [_bare(cell) for cell in filled[:: max(len(filled) // 50, 1)]]
    # Among times such as 1:30, the whole minutes may be bare numbers.
    if 3 * sum(map(is_clock, sample)) > sum(_number_match(cell) is not None for cell in sample):
        return _read_clocks(cells)
    if decimal != "," and not _may_have_thousands_points(filled):
        try:
            return Values(_finite(np.array([float(cell or "nan") for cell in cells])))
        except ValueError:
            pass  # something is spelled another way, so read each cell
    return _read_numbers(cells, decimal)


def _written_out(cells: Sequence[str]) -> Sequence[str]:
    """A notebook does not repeat what stands above.

    >>> _written_out(["22.30", ".31", "ditto", "23.05", ".60"])
    ['22.30', '22.31', '22.31', '23.05', '23.60']
    """
    short = sum(cell.startswith((".", ",")) for cell in cells) > sum(map(bool, cells)) / 3
    if not short and not any(mark in cells for mark in _DITTO):
        return cells
    written, above = [], ""
    for cell in cells:
        if cell in _DITTO:
            cell = above or cell
        elif short and cell.startswith((".", ",")) and (whole := _WHOLE_DEGREES.match(above)):
            cell = whole[1] + cell
        written.append(cell)
        above = cell or above
    return written


def _is_bare(plain: str) -> bool:
    return bool(_number_match(plain)) or is_clock(plain)


def _without_marked_note(plain: str) -> str:
    return _DURATION.sub(r"\1:\2", _MARKED_NOTE.sub("", plain)).strip()


def _bare(cell: str) -> str:
    """The cell's number or time with its unit, and without any note beside it."""
    plain = _plain(cell)
    if not plain or _is_bare(plain) or _is_bare(plain := _without_marked_note(plain)):
        return plain
    if not (match := _WORDS_AFTER.fullmatch(plain)):
        return plain
    word = match[2].replace(",", " ").split()[:1]
    return f"{match[1]} {word[0]}" if word and is_unit(word[0]) else match[1]


def _plain(cell: str) -> str:
    if len(cell) > _LONGEST_CELL:
        return ""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    return cell.strip()


def _number_match(plain: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(plain)
    return match if match and (match[4] in ("", "°", "%", *_MARKS) or is_unit(match[4])) else None


def _finite(numbers: Floats) -> Floats:
    return np.where(np.abs(numbers) < 1e15, numbers, np.nan)


def _may_have_thousands_points(cells: Sequence[str]) -> bool:
    pointed = [cell for cell in cells if "." in cell]
    return 0 < len(pointed) < len(cells) and all(cell.rstrip()[-4:-3] == "." for cell in pointed)


def _read_numbers(cells: Sequence[str], decimal: str | None) -> Values:
    spelled, beside = [], []
    for cell in cells:
        match = _number_match(_bare(cell))
        digits = match[1] + match[2] + (match[3] or "") if match else ""
        spelled.append(digits.replace(" ", "").replace("'", ""))
        beside.append(sys.intern(_MARKS.get(match[4], match[4])) if match else "")
    units = Counter(filter(None, beside))
    readings = {
        mark: _finite(np.array([_number(s, mark) for s in spelled])) for mark in decimal or ".,"
    }

    def doubt(mark: str) -> tuple[int, int, float, bool]:
        """1,010 is a thousand and ten after 990, but just over one after 0,995."""
        numbers = readings[mark][np.isfinite(readings[mark])]
        span = float(np.ptp(numbers)) if numbers.size else 0.0
        # Rounded, or an error in the last bit could tell two equal shapes apart.
        travel = round(float(np.abs(np.diff(numbers)).sum()) / span, 6) if span else 0.0
        leaps = np.count_nonzero(np.abs(np.diff(np.log10(np.abs(numbers[numbers != 0])))) > 2.5)
        return -numbers.size, int(leaps), round(travel, 1), not any(mark in s for s in spelled)

    mark = min(readings, key=doubt)
    if decimal is None:
        _mend_other_marks(readings[mark], spelled, mark)
    unit = units.most_common(1)[0][0] if units else ""
    if len(units) > 1 and (usual := time_unit(unit)):  # as in 30 s, 1 min, 90 s
        scales = {text: _SECONDS_IN[time_unit(text) or usual] for text in ("", *units)}
        readings[mark] *= np.array([scales[text] for text in beside]) / _SECONDS_IN[usual]
    return Values(readings[mark], unit, decimal_comma=mark == "," and "," in "".join(spelled))


def _mend_other_marks(numbers: Floats, spelled: Sequence[str], mark: str) -> None:
    """Someone who types 22,431 may now and then type 22.433."""
    other = "." if mark == "," else ","
    rows = [row for row, text in enumerate(spelled) if other in text and mark not in text]
    usual = np.flatnonzero([mark in text for text in spelled] & np.isfinite(numbers))
    if 0 < len(rows) < len(usual):
        span = np.ptp(numbers[usual])
        for row, near in zip(rows, np.interp(rows, usual, numbers[usual]), strict=True):
            number = _number(spelled[row], other)
            if abs(number - near) <= np.fmin(span, abs(numbers[row] - near)):
                numbers[row] = number


def _number(spelled: str, decimal: str) -> float:
    thousands = "," if decimal == "." else "."
    if thousands in spelled:
        whole = spelled.partition(decimal)[0].lstrip("+-")
        if not re.fullmatch(rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{3}})+", whole):
            return math.nan
    try:
        return float(spelled.replace(thousands, "").replace(decimal, "."))
    except ValueError:
        return math.nan


def _read_clocks(cells: Sequence[str]) -> Values:
    seconds, fields = read_clocks(map(_bare, cells))
    known = np.flatnonzero(np.isfinite(seconds))
    for row in np.flatnonzero(np.isnan(seconds)).tolist() if fields == 2 else ():
        if not (match := _number_match(_bare(cells[row]))):
            continue
        unit = time_unit(_MARKS.get(match[4], match[4]))
        number = _number(match[1] + match[2].replace(",", "."), ".")
        if unit or number % 1 == 0:
            # A bare number is whole minutes, if that puts it in its place.
            time_s, at = number * _SECONDS_IN[unit or "min"], np.searchsorted(known, row)
            before = seconds[known[at - 1]] if at else seconds[known[0]] - 1800
            after = seconds[known[at]] if at < len(known) else seconds[known[-1]] + 1800
            if unit or not number or before < time_s < after:
                seconds[row] = time_s
    return Values(seconds, clock_fields=fields)
