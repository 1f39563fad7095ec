"""Rows of cells, packed so that the largest file fits a Raspberry Pi's memory."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from bombcal_calc.errors import InputError

Row = list[str]
_Any = TypeVar("_Any")
Indices = NDArray[np.intp]

MAX_FILE_BYTES = 25_000_000
# Five hours at 10 Hz, as in a record. A longer table is thinned.
MOST_ROWS = 200_000
MOST_CELLS = 2_000_000
MOST_COLUMNS = 256
LONGEST_CELL = 64
# Titles and headings stand in the first rows, so those are never thinned.
_WHOLE_ROWS = 300
_BETWEEN = "\x1f"
_BARE = rb" *+[-+]?\d[\d.,:]*+ *+(?:\x1f|$)"
_PLAIN_READING = re.compile(rb"\x1f*+%s|.*?\x1f%s%s" % (_BARE, _BARE, _BARE))


class Thinning:
    """Keeps the first rows, and then one in `every`. That grows as a sheet fills."""

    every = 1

    def kept(self, rows: Iterable[_Any]) -> Iterator[_Any]:
        for place, row in enumerate(rows, -_WHOLE_ROWS):
            if place < 0 or not place % self.every:
                yield row


class Sheet:
    """The rows that are not empty. `lines` has their numbers in the file, from 1.

    Where there are too many, one row in `every` is kept. `spaced` cells were parted by spaces,
    so one heading may fill several. Rows that are slow to make come through their own `thinning`.
    """

    def __init__(
        self,
        rows: Iterable[tuple[int, Row]],
        form: str,
        *,
        name: str = "",
        spaced: bool = False,
        thinning: Thinning | None = None,
    ) -> None:
        self.form, self.name, self.spaced = form, name, spaced
        self.lines, self._thinning = array("q"), thinning or Thinning()
        self._rows: list[bytes] = []
        size = cells = 0
        filled = (each for each in rows if "".join(each[1]).strip())
        for line, row in filled if thinning else self._thinning.kept(filled):
            packed = _BETWEEN.join(row).rstrip(_BETWEEN).encode(errors="replace")
            self._rows.append(packed)
            self.lines.append(line)
            size, cells = size + len(packed), cells + _cells_read(packed)
            if len(self._rows) > MOST_ROWS or cells > MOST_CELLS or size > MAX_FILE_BYTES:
                self._halve()
                size, cells = sum(map(len, self._rows)), sum(map(_cells_read, self._rows))

    def _halve(self) -> None:
        if len(self) < 2 * _WHOLE_ROWS:
            raise InputError(
                "The rows are too wide to be readings. Keep only the times and the temperatures, "
                "in columns."
            )
        del self._rows[_WHOLE_ROWS + 1 :: 2], self.lines[_WHOLE_ROWS + 1 :: 2]
        self._thinning.every *= 2

    @property
    def every(self) -> int:
        return self._thinning.every

    @property
    def cell_count(self) -> int:
        return sum(row.count(b"\x1f") + 1 for row in self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def row(self, index: int, most_cells: int | None = None) -> Row:
        cells = self._rows[index].decode().split(_BETWEEN, most_cells or -1)
        return cells[:most_cells]

    def is_plain_reading(self, index: int) -> bool:
        """Whether the row starts with a bare number or has two together. This quick test spares
        most rows a closer look."""
        return _PLAIN_READING.match(self._rows[index]) is not None

    def evenly(self, start: int, stop: int) -> Indices:
        """These rows' indices, with the first rows thinned as the later ones were."""
        rows = np.arange(start, stop)
        kept: Indices = rows[(rows >= _WHOLE_ROWS) | ((rows - _WHOLE_ROWS) % self.every == 0)]
        return kept

    def columns(self, rows: Indices, places: Sequence[int]) -> Iterator[Row]:
        """The cells of one place after another. One too long for a number comes out as "…"."""
        parts: list[list[bytes]] = [[] for _ in places]
        width, long = max(places) + 1, "…".encode()
        for start in range(0, len(rows), 500):
            batch = [self._rows[n].split(b"\x1f", width)[:width] for n in rows[start : start + 500]]
            across = list(zip_longest(*batch, fillvalue=b""))
            for part, place in zip(parts, places, strict=True):
                cells = across[place] if place < len(across) else (b"",) * len(batch)
                part.append(b"\x1f".join(c if len(c) <= LONGEST_CELL else long for c in cells))
        while parts:
            yield [cell for part in parts.pop(0) for cell in part.decode().split(_BETWEEN)]


def _cells_read(packed: bytes) -> int:
    return min(packed.count(b"\x1f") + 1, MOST_COLUMNS)
