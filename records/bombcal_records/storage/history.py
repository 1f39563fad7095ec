"""Who changed what, when and why. Entries are only ever added."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from bombcal_records import checks, clock
from bombcal_records.storage import codec
from bombcal_records.storage.database import Database


@dataclass(frozen=True, kw_only=True)
class FieldChange:
    """`name` is a path such as "sample.mass_g"; those of results start with "result."."""

    name: str
    before: Any
    after: Any


@dataclass(frozen=True, kw_only=True)
class Change:
    at: datetime
    operator: str
    action: str
    reason: str
    fields: tuple[FieldChange, ...]


def differences(before: object, after: object) -> tuple[FieldChange, ...]:
    """
    >>> differences({"sample": {"mass_g": 1.0, "name": "a"}}, {"sample": {"name": "a"}})
    (FieldChange(name='sample.mass_g', before=1.0, after=None),)
    """
    old, new = dict(_leaves(codec.as_json(before))), dict(_leaves(codec.as_json(after)))
    return tuple(
        FieldChange(name=name, before=old.get(name), after=new.get(name))
        for name in old | new
        if old.get(name) != new.get(name)
    )


def _leaves(tree: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in tree.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def log(
    database: Database,
    subject: str,
    subject_id: int,
    *,
    action: str,
    operator: str,
    reason: str = "",
    fields: tuple[FieldChange, ...],
) -> None:
    change = Change(
        at=clock.now(),
        operator=checks.text(operator, "operator's name"),
        action=action,
        reason=checks.text(reason, "reason"),
        fields=fields,
    )
    database.write(
        "INSERT INTO changes (subject, subject_id, change) VALUES (?, ?, ?)",
        subject,
        subject_id,
        codec.dumps(change),
    )


def changes(database: Database, subject: str, subject_id: int) -> list[Change]:
    rows = database.rows(
        "SELECT change FROM changes WHERE subject = ? AND subject_id = ? ORDER BY change_id",
        subject,
        subject_id,
    )
    return [codec.stored(Change, row["change"]) for row in rows]
