"""The readings of one run, whether live or from a file."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bombcal_calc.errors import InputError

Floats = NDArray[np.float64]

# Far beyond any calorimeter or clock; it keeps sums of squares finite.
_LARGEST = 1e12


@dataclass(frozen=True, init=False, eq=False)
class Trace:
    """Bucket readings against time, and the jacket's if there are any.

    Times must increase, but need not be evenly spaced. A missing jacket reading (None or NaN) is
    filled in from its neighbours.

    >>> Trace([0, 60, 120], [22.0, 22.1, 22.2]).between(60, 120).temperature_c.tolist()
    [22.1, 22.2]
    """

    time_s: Floats
    temperature_c: Floats
    jacket_c: Floats | None

    def __init__(
        self, time_s: ArrayLike, temperature_c: ArrayLike, jacket_c: ArrayLike | None = None
    ) -> None:
        time = _column(time_s, "time")
        bucket = _column(temperature_c, "temperature")
        jacket = None if jacket_c is None else _column(jacket_c, "jacket temperature")
        if len(bucket) != len(time) or (jacket is not None and len(jacket) != len(time)):
            raise InputError("The columns differ in length. Give one temperature for each time.")
        if len(time) < 2:
            raise InputError("A trace needs at least two readings. Record the whole run.")
        if not (np.all(np.abs(time) < _LARGEST) and np.all(np.abs(bucket) < _LARGEST)):
            raise InputError("A time or temperature is missing or out of range. Remove that row.")
        backwards = np.flatnonzero(np.diff(time) <= 0)
        if backwards.size:
            raise InputError(
                f"Time does not advance after {time[backwards[0]]:g} s. "
                "Put the readings in order and remove repeated ones."
            )
        if jacket is not None:
            known = np.abs(jacket) < _LARGEST
            jacket = np.interp(time, time[known], jacket[known]) if known.any() else None
        for name, values in (("time_s", time), ("temperature_c", bucket), ("jacket_c", jacket)):
            if values is not None:
                values.flags.writeable = False
            object.__setattr__(self, name, values)

    def __len__(self) -> int:
        return len(self.time_s)

    def between(self, start_s: float, end_s: float) -> "Trace":
        """The readings from `start_s` to `end_s`, both included."""
        return select(self, within(self.time_s, start_s, end_s))


def within(time_s: Floats, start_s: float, end_s: float) -> NDArray[np.bool_]:
    """Which times lie in a period, forgiving the rounding of minutes into seconds."""
    return (time_s >= start_s - 1e-4) & (time_s <= end_s + 1e-4)


def select(trace: Trace, keep: NDArray[np.bool_]) -> Trace:
    jacket = None if trace.jacket_c is None else trace.jacket_c[keep]
    return Trace(trace.time_s[keep], trace.temperature_c[keep], jacket)


def running_integral(time: Floats, values: Floats) -> Floats:
    """The trapezoid rule over the real times, from the first up to each."""
    return np.concatenate([[0.0], np.cumsum(np.diff(time) * (values[1:] + values[:-1]) / 2)])


def _column(values: ArrayLike, name: str) -> Floats:
    try:
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"Each {name} must be a number: {error}.") from error
    if column.ndim != 1:
        raise InputError(f"Give the {name} as one flat list of numbers.")
    return column
