"""The JSON form of samples, calibrations and results."""

import dataclasses
import functools
import types
import typing
from collections.abc import Mapping
from datetime import date
from typing import Any, Self

from bombcal_calc.errors import InputError

_VERSION = 1


class Stored:
    """Gives a dataclass of plain fields a versioned round trip through JSON."""

    def to_dict(self) -> dict[str, Any]:
        return {"version": _VERSION, **_to_plain(self)}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        content = dict(_expect(Mapping, stored, cls.__name__))
        if (version := content.pop("version", _VERSION)) != _VERSION:
            raise InputError(
                f"This {cls.__name__} is in format {version!r}, and this bombcal reads format "
                f"{_VERSION}. Update bombcal."
            )
        restored: Self = _from_plain(cls, content, cls.__name__)
        return restored


def _to_plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        entries = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {f.name: _to_plain(v) for f, v in entries if v is not None or f.default is not None}
    if isinstance(value, Mapping):
        return {key: _to_plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_to_plain(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value


def _from_plain(hint: Any, value: Any, name: str) -> Any:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin is types.UnionType:
        optional = value is None and type(None) in arguments
        return None if optional else _from_plain(arguments[0], value, name)
    if origin is tuple:
        return tuple(_from_plain(arguments[0], item, name) for item in _expect(list, value, name))
    if origin is Mapping:
        items = _expect(Mapping, value, name).items()
        return {key: _from_plain(arguments[1], item, key) for key, item in items}
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return _restore(hint, _expect(Mapping, value, name))
    if hint is date:
        try:
            return date.fromisoformat(_expect(str, value, name))
        except ValueError:
            raise InputError(f"{name} is {value!r}. Give a date such as 2025-01-31.") from None
    return _expect(int | float if hint is float else hint, value, name)


def _restore(cls: type, content: Mapping[str, Any]) -> Any:
    hints = _hints(cls)
    if unknown := [str(key) for key in content if key not in hints]:
        raise InputError(f"{cls.__name__} has no {', '.join(unknown)}. Check the spelling.")
    for field in dataclasses.fields(cls):
        required = field.default is field.default_factory is dataclasses.MISSING
        if required and field.name not in content:
            raise InputError(f"{cls.__name__} lacks {field.name}. Enter it.")
    return cls(**{key: _from_plain(hints[key], item, key) for key, item in content.items()})


_hints = functools.cache(typing.get_type_hints)


def _expect(kind: Any, value: Any, name: str) -> Any:
    if not isinstance(value, kind):
        wanted = {Mapping: "an object", list: "a list", str: "text", bool: "true or false"}
        raise InputError(f"{name} is {value!r:.40}. It must be {wanted.get(kind, 'a number')}.")
    return value
