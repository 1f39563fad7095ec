"""Numbers and times, however they are spelled."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bombcal_calc.errors import InputError
from bombcal_calc.files.headings import is_unit
from bombcal_calc.trace import Floats

_LONGEST_CELL = 64
_DAY_S = 86_400.0
_NUMBER = re.compile(
    r"'?([+-]?) ?((?:\d{1,3}(?:[ ']\d{3})+|\d+(?:[.,]\d+)*)(?:[.,]\d+|\.)?|[.,]\d+)"
    r"([eE][+-]?\d+)? ?(\D{0,12})"
)
_CLOCK = re.compile(
    r"(?P<date>.*?)(?<![\d:])(?P<first>\d{1,4}):(?P<second>\d\d?)(?::(?P<third>\d\d?))?"
    r"(?:[.,:](?P<fraction>\d+))? ?(?P<half>[ap]\.?m\.?)? ?"
    r"(?:z|[a-z]{3,4})? ?(?:(?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?(?: \d{4})?"
)
_DATE = re.compile(
    r"(?:[^\W\d]{0,9}[., ]{0,2}\d{1,4}[-/.年月日, ]{0,2}){0,4}t?(?:[上下]午|午[前後])? ?"
)
_SECONDS_IN = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0}
TIME_UNITS = tuple(_SECONDS_IN)


@dataclass(frozen=True)
class Values:
    """One column, with NaN where a cell cannot be read. Clock times are in seconds."""

    numbers: Floats
    unit: str = ""
    decimal_comma: bool = False
    clock_fields: int = 0  # 3 for h:mm:ss, or any time with a date; 2 for m:ss or h:mm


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
    plain = _plain(cell)
    return bool(_number_match(plain) or _clock_match(plain))


def read_column(cells: Sequence[str], decimal: str | None) -> Values:
    sample = [_plain(cell) for cell in cells[:: max(len(cells) // 50, 1)]]
    clocks = sum(_clock_match(cell) is not None for cell in sample)
    if clocks > sum(_number_match(cell) is not None for cell in sample):
        return _read_clocks(cells)
    if decimal != "," and not _may_have_thousands_points(cells):
        try:
            return Values(_finite(np.array(cells, dtype=np.float64)))
        except ValueError:
            pass  # something is spelled another way, so read each cell
    return _read_numbers(cells, decimal)


def _plain(cell: str) -> str:
    if len(cell) > _LONGEST_CELL:
        return ""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    return cell.strip()


def _number_match(plain: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(plain)
    return match if match and (match[4] in ("", "°", "%") or is_unit(match[4])) else None


def _clock_match(plain: str) -> re.Match[str] | None:
    match = _CLOCK.fullmatch(plain.lower()) if ":" in plain else None
    return match if match and _DATE.fullmatch(match["date"]) else None


def _finite(numbers: Floats) -> Floats:
    return np.where(np.abs(numbers) < 1e15, numbers, np.nan)


def _may_have_thousands_points(cells: Sequence[str]) -> bool:
    pointed = [cell for cell in cells if "." in cell]
    return 0 < len(pointed) < len(cells) and all(cell.rstrip()[-4:-3] == "." for cell in pointed)


def _read_numbers(cells: Sequence[str], decimal: str | None) -> Values:
    matches = [_number_match(_plain(cell)) for cell in cells]
    units = Counter(match[4] for match in matches if match and match[4])
    spelled = [
        re.sub("[ ']", "", match[1] + match[2] + (match[3] or "")) if match else ""
        for match in matches
    ]
    readings = {
        mark: _finite(np.array([_number(s, mark) for s in spelled])) for mark in decimal or ".,"
    }

    def doubt(mark: str) -> tuple[int, float, bool]:
        """1,010 is a thousand and ten after 990, but just over one after 0,995."""
        numbers = readings[mark][np.isfinite(readings[mark])]
        span = float(np.ptp(numbers)) if numbers.size else 0.0
        travel = float(np.abs(np.diff(numbers)).sum()) / span if span else 0.0
        return -numbers.size, round(travel, 1), not any(mark in s for s in spelled)

    mark = min(readings, key=doubt)
    unit = units.most_common(1)[0][0] if units else ""
    return Values(readings[mark], unit, decimal_comma=mark == "," and "," in "".join(spelled))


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
    """Dates are not parsed, so 01/02 needs no guess: a run is short, and midnight shows itself."""
    seconds, fields = np.full(len(cells), np.nan), 2
    matches = [
        (row, match) for row, cell in enumerate(cells) if (match := _clock_match(_plain(cell)))
    ]
    if any(match["third"] or match["date"] or match["half"] for _, match in matches):
        fields = 3
    for row, match in matches:
        first, second = int(match["first"]), int(match["second"])
        fraction = float(f"0.{match['fraction'] or 0}")
        if half := match["half"] or re.sub("[^上下前後]", "", match["date"]):
            first = first % 12 + 12 * (half[0] in "p下後")
        if fields == 2 or not (match["third"] or match["date"] or half):
            seconds[row] = 60 * first + second + fraction
            continue
        zone_min = 60 * int(match["hours"] or 0) + int(match["minutes"] or 0)
        minutes = 60 * first + second - (-zone_min if match["sign"] == "-" else zone_min)
        seconds[row] = 60 * minutes + int(match["third"] or 0) + fraction
    if any(match["date"] for _, match in matches):
        # A spreadsheet shows midnight as the date alone.
        seconds[[row for row, cell in enumerate(cells) if _is_date_alone(_plain(cell))]] = 0.0
    known = np.isfinite(seconds)
    seconds[known] = _unwrapped(seconds[known], fields)
    return Values(seconds, clock_fields=fields)


def _is_date_alone(plain: str) -> bool:
    return len(plain) > 7 and ":" not in plain and bool(_DATE.fullmatch(plain.lower()))


def _unwrapped(seconds: Floats, fields: int) -> Floats:
    """Carry on across midnight, across one o'clock on a 12-hour dial, and across 59:59."""
    highest = float(seconds.max())
    if fields == 2:
        dial = 3600.0 if highest >= 1440 else 1440.0 if highest >= 780 else 720.0
    else:
        dial = _DAY_S if highest >= 13 * 3600 else _DAY_S / 2
    steps = np.diff(seconds, prepend=seconds[0])
    turns = np.where(np.abs(np.abs(steps) - dial) < dial / 12, -np.sign(steps), 0)
    unwrapped: Floats = seconds + dial * np.cumsum(turns)
    return unwrapped
