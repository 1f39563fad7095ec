"""One input of a determination, described well enough to build a form or an option from."""

import math
import numbers
from dataclasses import dataclass

from bombcal_calc.errors import InputError

_LONGEST_TEXT = 200
_FLAG_WORDS = dict.fromkeys(("yes", "true", "on", "1"), True) | dict.fromkeys(
    ("no", "false", "off", "0"), False
)

Entry = float | str | bool | None


@dataclass(frozen=True, kw_only=True)
class SampleField:
    name: str
    label: str
    group: str
    type: str  # "number", "text", "choice" or "flag"
    unit: str = ""
    default: Entry = None
    required: bool = False
    choices: tuple[str, ...] = ()
    low: float = 0.0
    high: float = 0.0
    help: str = ""


def checked(field: SampleField, value: object) -> Entry:
    """The value as its plain Python type, or an error that names the field."""
    if value is None and field.default is None:
        if field.required:
            raise InputError(
                f"{field.label} is missing. Enter it, in {field.unit}.", field=field.name
            )
        return None
    if field.type == "number":
        return checked_number(field.label, value, field.low, field.high, field.unit, field.name)
    if field.type == "flag" and isinstance(value, bool):
        return value
    if field.type == "choice" and value in field.choices:
        return str(value)
    if field.type == "text" and isinstance(value, str) and len(value) <= _LONGEST_TEXT:
        return value
    wanted = {
        "flag": "yes or no",
        "choice": f"one of {', '.join(field.choices)}",
        "text": f"text of at most {_LONGEST_TEXT} characters",
    }
    raise InputError(
        f"{field.label} is {value!r:.40}. It must be {wanted[field.type]}.", field=field.name
    )


def checked_number(
    label: str, value: object, low: float, high: float, unit: str, field: str = ""
) -> float:
    cure = f"Enter a number from {low:g} to {high:g} {unit}".rstrip() + "."
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{label} is {value!r:.40}. {cure}", field=field)
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not low <= number <= high:  # false for NaN too
        raise InputError(f"{label} is {number:g} {unit}".rstrip() + f". {cure}", field=field)
    return number


def parsed(field: SampleField, text: str) -> Entry:
    """What typed text means. Text that means nothing is passed on, for `checked` to refuse."""
    if field.type == "text":
        return text
    text = text.strip()
    if not text:
        return field.default
    if field.type == "flag":
        return _FLAG_WORDS.get(text.lower(), text)
    if field.type == "number":
        try:
            return float(text.replace(",", ".").replace("_", " "))
        except ValueError:
            return text
    return text
