"""Numbers for files that people read, without the tail that binary arithmetic leaves on them."""

from typing import Any, TypeVar, cast

from bombcal_calc import Trace

T = TypeVar("T")

READ_BY_PEOPLE = 9  # far finer than any calorimeter
READ_BACK = 12  # a result worked out from these differs by less than a billionth
_TIME_DECIMALS = 6


def to_digits(value: T, digits: int) -> T:
    """Every float in it, to so many significant digits.

    >>> to_digits({"fired_at_s": 331.61000000000035, "rows": [(0.1 + 0.2, None, "1.00")]}, 12)
    {'fired_at_s': 331.61, 'rows': [[0.3, None, '1.00']]}
    """
    rounded: Any = value
    if isinstance(value, float):
        rounded = float(f"{value:.{digits}g}")
    elif isinstance(value, dict):
        rounded = {key: to_digits(each, digits) for key, each in value.items()}
    elif isinstance(value, list | tuple):
        rounded = [to_digits(each, digits) for each in value]
    return cast(T, rounded)


def tidy_trace(trace: Trace, digits: int) -> Trace:
    jacket_c = None if trace.jacket_c is None else trace.jacket_c.tolist()
    bucket_c = to_digits(trace.temperature_c.tolist(), digits)
    return Trace(trace.time_s.round(_TIME_DECIMALS), bucket_c, to_digits(jacket_c, digits))


def tidy_time_s(time_s: float | None) -> float | None:
    return None if time_s is None else round(time_s, _TIME_DECIMALS)
