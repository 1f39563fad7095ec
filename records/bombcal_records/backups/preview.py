"""What a restore would change, for whoever is about to be asked."""

import sqlite3
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from bombcal_records.backups import configuration
from bombcal_records.backups.configuration import Interpreter
from bombcal_records.backups.restoring import BOMB_STATE, needs_setting_aside
from bombcal_records.backups.staging import Staged, staged
from bombcal_records.lab.preferences import Preferences
from bombcal_records.storage import codec, files, settings
from bombcal_records.storage.database import reading, was_begun

_LEARNED = {
    "Jacket tuning": ("jacket",),
    "Probe calibration": ("reference_points", "jacket_trim_k", "jacket_probe_slower_s"),
    "Learned burns": ("burns",),
}


class Difference(NamedTuple):
    what: str
    now: str
    then: str


@dataclass(frozen=True)
class Preview:
    made_at: str  # to the minute; empty if the backup does not say
    differences: list[Difference]
    cautions: list[str]
    last_run_settings: list[Difference]  # on offer, for want of a configuration


@dataclass(frozen=True)
class _Contents:
    parts: dict[str, tuple[str, object]] = field(default_factory=dict)  # words, and what they hide
    revisions: dict[tuple[int, str], int] = field(default_factory=dict)  # by run and its time
    memory: dict[str, Any] = field(default_factory=dict)


def preview(data_dir: Path, source: Path, interpret: Interpreter | None = None) -> Preview:
    """It refuses what `restore` would refuse of the file, and changes nothing."""
    live, interpret = data_dir / files.DATABASE_NAME, interpret or tomllib.loads
    with staged(data_dir, source, interpret) as ready:
        then = _contents(ready.records)
    now = _Contents() if (unusable := needs_setting_aside(data_dir)) else _contents(live)
    lost = unusable and (live.exists() or was_begun(data_dir))
    differences = []
    for what, (words, hidden) in then.parts.items():
        before = now.parts.get(what, ("unknown" if lost else "none", None))
        if before != (words, hidden) and (what in now.parts or words != "none"):
            after = f"{words}, not the same" if before[0] == words else words
            differences.append(Difference(what, before[0], after))
    present = configuration.in_force(data_dir, interpret)
    if ready.new_text is not None:
        differences += _changed(present, configuration.portable(interpret(ready.new_text)))
    return Preview(
        ready.made_at[:16].replace("T", " "),
        differences,
        [*_of_records(now, then, lost), *_of_configuration(ready)],
        _changed(present, {**present, **ready.last_run_settings}),
    )


def _contents(path: Path) -> _Contents:
    with reading(path) as connection:
        return _read(connection)


def _read(connection: sqlite3.Connection) -> _Contents:
    def rows(query: str) -> list[tuple[Any, ...]]:
        return [tuple(row) for row in connection.execute(query)]

    def setting(name: str) -> dict[str, Any]:
        return settings.members(settings.read(connection, name)) or {}

    def named(query: str) -> tuple[str, object]:
        found = rows(query)
        return ", ".join(row[0] for row in found) or "none", found

    def counted(query: str) -> tuple[str, object]:
        found = rows(query)
        return str(len(found) or "none"), found

    runs = rows("SELECT run_id, created_at, revision FROM runs WHERE outcome IS NOT 'withdrawn'")
    parts: dict[str, tuple[str, object]] = {
        "Runs": (f"{len(runs)}, the last on {max(runs)[1][:10]}" if runs else "none", runs),
        "Bombs": named("SELECT name, details FROM bombs ORDER BY name"),
        "Services": counted("SELECT service FROM services"),
        "Calibrations": counted("SELECT calibration_id, adopted_at FROM calibrations"),
        "Classes": counted("SELECT details FROM classes"),
        "Queue": counted("SELECT inputs FROM queue"),
        "Operators and passwords": named("SELECT name, password_hash FROM operators ORDER BY name"),
    }
    memory = setting(settings.MEMORY)
    for what, keys in _LEARNED.items():
        values = [memory[key] for key in keys if memory.get(key)]
        parts[what] = ("stored" if values else "none", values)
    for name, value in (codec.as_json(Preferences()) | setting(settings.PREFERENCES)).items():
        parts[name.replace("_", " ").capitalize()] = (_words(value), value)
    return _Contents(parts, {run[:2]: run[2] for run in runs}, memory)


def _words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(map(_words, value)) or "none"
    return "none" if value in (None, "") else str(value)


def _changed(old: dict[str, Any], new: dict[str, Any]) -> list[Difference]:
    return [
        Difference(key, *(_words(side.get(key, "not set")) for side in (old, new)))
        for key in old | new
        if old.get(key) != new.get(key)
    ]


def _of_records(now: _Contents, then: _Contents, lost: bool) -> Iterator[str]:
    if lost:
        yield (
            "The present records cannot be used, and are set aside. Runs made since the backup "
            "are missing from it, and so are their firings from each bomb's count."
        )
    if gone := sorted(run[0] for run in now.revisions.keys() - then.revisions.keys()):
        which = f"Run {gone[0]} is" if len(gone) == 1 else f"{len(gone)} runs are"
        yield f"{which} not in the backup, and will leave the history."
    if any(then.memory.get(key) for key in BOMB_STATE):
        yield (
            "A bomb was live or under pressure, or a fault was latched, when the backup was made. "
            "That is not restored: make sure that it has been dealt with."
        )


def _of_configuration(ready: Staged) -> Iterator[str]:
    if ready.new_text is not None and ready.carried_text is not None:
        theirs, ours = tomllib.loads(ready.carried_text), tomllib.loads(ready.new_text)
        if stay := configuration.local_differences(ours, theirs):
            yield f"These belong to this computer, and are not restored: {', '.join(stay)}."
        return
    lacks = "This backup holds no configuration file; older versions saved none."
    if ready.why_not:
        lacks = f"The backup's configuration cannot be taken. {ready.why_not}"
    yield (
        f"{lacks} Check the probes, pins and firing limits afterwards. The probe calibration "
        "counts only with the probes that it was made for."
    )
