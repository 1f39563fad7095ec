"""A form field is described once, and the description both draws it and reads it back."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from flask import flash, jsonify, make_response, redirect, render_template, request
from werkzeug import Response
from werkzeug.datastructures import FileStorage

from bombcal_calc import InputError

_TEXT_LIMIT = 200
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]+)?", re.IGNORECASE)
_LOCAL_PATH = re.compile(r"/(?!/)[\w/?&=%.+-]*", re.ASCII)
_MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    unit: str = ""
    kind: Literal["number", "count", "date", "text", "password", "choice", "flag"] = "number"
    required: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)  # value -> words
    fills: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # see controls.js
    hint: str = ""
    wide: bool = False
    signed: bool = False  # Some phones' number pads have no minus.
    units: Mapping[str, float] = field(default_factory=dict)  # to choose from; sizes in `unit`

    def read(self, typed: str) -> object:
        """The value, or None for an empty field. A ValueError names the field."""
        with blaming(self.name):
            return self._value(typed)

    def text_in(self, typed: Mapping[str, str]) -> str:
        """What the form holds, brought from the unit that was chosen beside it to `unit`."""
        text, chosen = typed.get(self.name, ""), typed.get(f"{self.name}_unit") or self.unit
        if not (self.units and text.strip()) or chosen == self.unit:
            return text
        with blaming(self.name):
            if chosen not in self.units:
                raise ValueError(f"{self.label} must be in one of: {', '.join(self.units)}.")
            return f"{parse_number(text, self.label) * self.units[chosen]:.6g}"

    def shown_in(self, unit: str, text: str) -> dict[str, str]:
        """The reverse of `text_in`: a form's values for this figure in another of its units."""
        if unit == self.unit or unit not in self.units:
            return {}
        shown = {self.name: "", f"{self.name}_unit": unit}
        for digits in range(4, 9) if text else ():  # as few as will give the same figure back
            shown[self.name] = f"{float(text) / self.units[unit]:.{digits}g}"
            if float(self.text_in(shown)) == float(text):
                break
        return shown

    def _value(self, typed: str) -> object:
        text = typed if self.kind == "password" else typed.strip()
        if self.kind == "flag":
            return text.lower() in ("on", "true")
        if not text:
            if self.required:
                raise ValueError(f"{self.label} is missing. Fill it in.")
            return None
        if len(text) > _TEXT_LIMIT:
            raise ValueError(f"{self.label} is too long. Use at most {_TEXT_LIMIT} characters.")
        match self.kind:
            case "number":
                return parse_number(text, self.label)
            case "count" if not re.fullmatch("[0-9]{1,9}", text):
                raise ValueError(f"{self.label} must be a whole number, not “{text}”.")
            case "count":
                return int(text)
            case "date":
                return _parse_date(text, self.label)
            case "choice" if text not in self.choices:
                raise ValueError(f"{self.label} must be one of: {', '.join(self.choices)}.")
        return text

    def number(self, typed: Mapping[str, str]) -> float | None:
        text = self.text_in(typed)
        return None if self.read(text) is None else parse_number(text, self.label)


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """The page marks this field for any bad input in here that names none."""
    try:
        yield
    except ValueError as error:
        if type(error) is ValueError:
            raise InputError(str(error), field=name) from None
        if getattr(error, "field", None) == "":
            vars(error)["field"] = name
        raise


def choice(name: str, label: str, choices: Mapping[str, str], *, wide: bool = False) -> Field:
    return Field(name, label, kind="choice", choices=choices, wide=wide)


def parse_number(text: str, label: str) -> float:
    """
    >>> parse_number("0,9372", "Mass")
    0.9372
    """
    plain = text.strip().replace("−", "-")
    if not _NUMBER.fullmatch(plain) or not math.isfinite(value := float(plain.replace(",", "."))):
        raise ValueError(f"{label} must be a number such as 0.95 or 0,95, not “{text}”.")
    return value


def _parse_date(text: str, label: str) -> date:
    parts = re.fullmatch(r"([0-9]{4})[-./]([0-9]{1,2})[-./]([0-9]{1,2})", text)
    try:
        return date(*(int(part) for part in parts.groups())) if parts else date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{label} must be year-month-day, as in 2031-04-25.") from None


def read(fields: Iterable[Field], typed: Mapping[str, str]) -> dict[str, Any]:
    """The values of those fields that were filled in."""
    values = {each.name: each.read(each.text_in(typed)) for each in fields}
    return {name: value for name, value in values.items() if value is not None}


def uploaded_file() -> FileStorage:
    if not (file := request.files.get("file")):
        raise ValueError("No file was chosen. Choose one first.")
    return file


def wants_json() -> bool:
    return request.path.startswith("/api/") or request.accept_mimetypes.best == "application/json"


def done(url: str, message: str = "") -> Response:
    """Answer a form that succeeded. A form may name another page to go on to."""
    if message:
        flash(message)
    wanted = request.form.get("next", "")
    return go_to(wanted if _LOCAL_PATH.fullmatch(wanted) else url)


def go_to(url: str) -> Response:
    return jsonify(go_to=url) if wants_json() else redirect(url, 303)


def asking(question: str, title: str) -> Response:
    """Answer a form with another, which the page lays over it."""
    if wants_json():
        return jsonify(ask=question)
    return make_response(render_template("consent.html", question=question, title=title))


def download(content: bytes, name: str) -> Response:
    """The name is ours: no user's text goes into a header."""
    media_type = _MEDIA_TYPES[name.rpartition(".")[2]]
    response = Response(content, mimetype=media_type)
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response
