"""Write configuration.md from the schema. A test checks that the page is up to date."""

import dataclasses
import json
import typing
from enum import Enum
from pathlib import Path, PurePath
from typing import Any

from bombcal.config import Config

PAGE = Path(__file__).with_name("configuration.md")
INTRODUCTION = """\
# Configuration

`bombcal serve --config FILE` reads one TOML file, `/var/lib/bombcal/config.toml` unless told
otherwise. An empty file describes the `full` build's [reference wiring](hardware.md), and
`bombcal start` writes a file for [one thermometer](existing-calorimeter.md). An unknown key, a NaN,
a value out of range or a missing chip stops the start with a message that names it. Relative paths
count from the file's folder. Restart the services after editing it by hand.

The Settings page changes the build, probes, mains frequency, jacket, optional parts, trigger and
balance, and keeps your comments. It offers only the keys that the build uses. Choosing another kind
of probe there drops the old one's constants and port.
Pins and safety limits can be changed only in the file, and so can [a proxy](proxy.md).

```toml
mains_hz = 60

[bucket_probe]
kind = "ads122c04"

[ignition]
max_pulse_s = 1.5
trigger = "countdown"
```

This page is generated from the schema by `python docs/make_configuration.py`.
"""
_BOUNDS = {"gt": "above", "ge": "from", "le": "to"}


def _toml(value: Any) -> str:
    return json.dumps(value.as_posix() if isinstance(value, PurePath) else value)


def _values(kind: Any) -> list[Any]:
    if isinstance(kind, type) and issubclass(kind, Enum):
        return [member.value for member in kind]
    if typing.get_origin(kind) is typing.Literal:
        return list(typing.get_args(kind))
    return [value for part in typing.get_args(kind) for value in _values(part)]


def _row(field: dataclasses.Field[Any], kind: Any) -> str:
    def number(value: Any) -> str:
        return f"{value:#04x}" if field.name == "i2c_address" else f"{value:g}"

    bounds = field.metadata
    allowed = ", ".join(f"`{_toml(value)}`" for value in _values(kind)) or " ".join(
        f"{word} {number(bounds[key])}" for key, word in _BOUNDS.items() if key in bounds
    )
    default = field.default
    shown = number(default) if type(default) in (int, float) else _toml(default)
    cells = [f"`{field.name}`", "unset" if default is None else f"`{shown}`", allowed]
    return f"| {' | '.join(cells)} | {bounds['description']} |"


def _table(schema: Any) -> str:
    hints = typing.get_type_hints(schema)
    rows = [
        _row(field, hints[field.name]) for field in dataclasses.fields(schema) if field.metadata
    ]
    return "\n".join(["| Key | Default | Allowed | Meaning |", "|---|---|---|---|", *rows])


def page() -> str:
    hints, names_by_schema = typing.get_type_hints(Config), dict[Any, list[str]]()
    for field in dataclasses.fields(Config):
        if not field.metadata:
            kind = hints[field.name]
            schema = next(iter(typing.get_args(kind)), kind)
            names_by_schema.setdefault(schema, []).append(f"`[{field.name}]`")
    parts = [INTRODUCTION.strip(), "## Top level", _table(Config)]
    for schema, names in names_by_schema.items():
        described = not schema.__doc__.startswith(f"{schema.__name__}(")
        parts += [f"## {' and '.join(names)}", *[schema.__doc__] * described, _table(schema)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
