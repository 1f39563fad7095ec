"""Frozen dataclasses to and from the JSON that the database holds."""

import dataclasses
import json
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import PurePath
from typing import Any, TypeVar, cast

from bombcal_records.errors import Damaged

T = TypeVar("T")


def dumps(value: object) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"))


def loads(kind: type[T], text: str) -> T:
    return cast(T, _adapter(cast(Any, kind)).validate_python(json.loads(text)))


def stored(kind: type[T], text: str) -> T:
    """Of a document from the records, whose faults are damage and no slip of the operator's."""
    try:
        return loads(kind, text)
    except (ValueError, TypeError) as error:
        raise Damaged("The records are damaged.", "One of their entries cannot be read.") from error


def as_json(value: object) -> Any:
    """Dicts and lists that any JSON reader takes: null stands for a NaN or an infinity."""
    return json.loads(dumps(value), parse_constant=lambda _: None)


def _plain(value: Any) -> object:
    if hasattr(value, "to_dict"):  # calc's own form, which names its version
        return value.to_dict()
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, PurePath | Decimal):
        return str(value)
    if hasattr(value, "tolist"):  # numpy's scalars and arrays
        return value.tolist()
    raise TypeError(f"A {type(value).__name__} cannot be stored.")


@cache
def _adapter(kind: type) -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(kind)
