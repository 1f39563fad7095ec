"""The configuration file, as a backup carries it. What its keys mean is the firmware's to say."""

import codecs
import json
import os
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from bombcal_records.storage import codec, files

# From a file's text to every setting that would be in force. A ValueError says what is wrong.
Interpreter = Callable[[str], Mapping[str, Any]]

# These describe the computer. Another's could hide the records or the pages, or reach real pins.
LOCAL_KEYS = ("data_dir", "run_dir", "own_computer", "simulation", "web.host", "web.port")
_USUAL_NAME = "config.toml"
_NOTE = ".configuration-path"


def note_path(data_dir: Path, path: Path) -> None:
    """Say which file configures this folder's instrument, for a backup that is told only that."""
    with suppress(OSError):
        note = json.dumps({str(data_dir.resolve()): str(path.resolve())})
        if read(data_dir / _NOTE) != note:
            files.write_whole(data_dir / _NOTE, note.encode())


def path_for(data_dir: Path) -> Path:
    """It need not exist. A folder that has been copied never points to the original's."""
    folder = data_dir.resolve()
    with suppress(OSError, ValueError, LookupError, TypeError):
        return Path(json.loads((folder / _NOTE).read_bytes())[str(folder)])
    above = folder.parent / _USUAL_NAME
    with suppress(OSError, ValueError):
        if _data_dir_in(tomllib.loads(read(above) or ""), above) == folder:
            return above
    return (folder / _USUAL_NAME).resolve()


def _data_dir_in(table: Mapping[str, Any], path: Path) -> Path | None:
    named = table.get("data_dir")
    return (path.parent / named).resolve() if isinstance(named, str) else None


def read(path: Path) -> str | None:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        return None
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8-sig", "replace").replace("\r\n", "\n")


def in_force(data_dir: Path, interpret: Interpreter) -> dict[str, Any]:
    """Empty if the file is wrong."""
    with suppress(ValueError):
        return portable(interpret(read(path_for(data_dir)) or ""))
    return {}


def portable(table: Mapping[str, Any]) -> dict[str, Any]:
    """The settings by their dotted keys, less the local ones."""

    def flat(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
        for name, value in table.items():
            if (key := prefix + name) not in LOCAL_KEYS:
                yield from flat(value, f"{key}.") if isinstance(value, Mapping) else [(key, value)]

    return dict(flat(codec.as_json(table), ""))


def adapted(text: str, path: Path, data_dir: Path) -> str:
    """A backup's configuration, with the local keys of the file that it is to replace."""
    theirs = tomllib.loads(text)
    try:
        present = read(path)
        ours = theirs if present is None else tomllib.loads(present)
    except tomllib.TOMLDecodeError:
        ours = theirs
    if ours is theirs and _data_dir_in(theirs, path) != data_dir.resolve():
        ours = theirs | {"data_dir": os.path.relpath(data_dir.resolve(), path.parent)}
    return with_values(text, {key: _value_of(ours, key) for key in local_differences(ours, theirs)})


def local_differences(ours: Mapping[str, Any], theirs: Mapping[str, Any]) -> list[str]:
    return [key for key in LOCAL_KEYS if _value_of(ours, key) != _value_of(theirs, key)]


def with_values(text: str, values: Mapping[str, Any]) -> str:
    """None removes a key. Comments stay."""
    import tomlkit

    document = tomlkit.parse(text)
    for key, value in values.items():
        section, _, name = key.rpartition(".")
        table: Any = document.setdefault(section, tomlkit.table()) if section else document
        if not isinstance(table, dict):
            raise ValueError(f"{section} must be a table.")
        if value is None:
            table.pop(name, None)
        else:
            table[name] = value
    return tomlkit.dumps(document)


def _value_of(table: Any, key: str) -> Any:
    for name in key.split("."):
        table = table.get(name) if isinstance(table, Mapping) else None
    return table
