"""Classes: each has its groups and its method, and at most one is on."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from bombcal_calc.results.handout import METHODS
from bombcal_records import checks, clock
from bombcal_records.errors import RecordsError
from bombcal_records.storage import codec
from bombcal_records.storage.database import Database

MOST_GROUPS = 30
_LONGEST_NAME = 30
_MOST_LISTED = 50


@dataclass(frozen=True, kw_only=True)
class LabClass:
    """`codes` has each group's name, with the code by which its phones join it."""

    class_id: int
    title: str
    method: str
    codes: Mapping[str, str]
    teacher: str
    started_at: datetime
    ended_at: datetime | None = None


class Classes:
    def __init__(self, database: Database) -> None:
        self._database = database

    def recent(self, count: int = _MOST_LISTED) -> list[LabClass]:
        """Newest first."""
        query = "SELECT details FROM classes ORDER BY class_id DESC LIMIT ?"
        return [codec.stored(LabClass, row[0]) for row in self._database.rows(query, count)]

    def get(self, class_id: int) -> LabClass:
        row = self._database.row(
            "SELECT details FROM classes WHERE class_id = ?", class_id, "class"
        )
        return codec.stored(LabClass, row[0])

    def current(self) -> LabClass | None:
        return next((latest for latest in self.recent(1) if latest.ended_at is None), None)

    def start(self, *, title: str, groups: Sequence[str], method: str, teacher: str) -> LabClass:
        with self._database.transaction():
            if on := self.current():
                raise RecordsError(f"The class “{on.title}” is still on. End it first.")
            # From the clock, since practice runs carry the number too, and outlast a restore.
            now = clock.now()
            class_id = max([int(now.timestamp()), *(old.class_id + 1 for old in self.recent(1))])
            new = LabClass(
                class_id=class_id, title="", method="", codes={}, teacher=teacher, started_at=now
            )
            return self._save(_with(new, title, groups, method))

    def change(self, *, title: str, groups: Sequence[str], method: str) -> LabClass:
        """A group that stays keeps its code."""
        with self._database.transaction():
            if (on := self.current()) is None:
                raise RecordsError("No class is on. Start one.")
            return self._save(_with(on, title, groups, method))

    def end(self) -> None:
        with self._database.transaction():
            if on := self.current():
                self._save(replace(on, ended_at=clock.now()))

    def resume(self) -> None:
        """Take the latest class up again."""
        with self._database.transaction():
            if not (latest := self.recent(1)):
                raise RecordsError("There has been no class. Start one.")
            self._save(replace(latest[0], ended_at=None))

    def _save(self, lab_class: LabClass) -> LabClass:
        statement = "INSERT OR REPLACE INTO classes VALUES (?, ?)"
        self._database.write(statement, lab_class.class_id, codec.dumps(lab_class))
        return lab_class


def _with(old: LabClass, title: str, groups: Sequence[str], method: str) -> LabClass:
    checks.within(len(groups), "number of groups", 1, MOST_GROUPS)
    if len({name.casefold() for name in groups}) < len(groups):
        raise RecordsError("Two groups have the same name. Rename one.")
    codes: dict[str, str] = {}
    for name in groups:
        if len(checks.text(name, "group's name", required=True)) > _LONGEST_NAME:
            raise RecordsError(
                f"A group's name has at most {_LONGEST_NAME} characters. Put commas between names."
            )
        codes[name] = old.codes.get(name) or _new_code({*old.codes.values(), *codes.values()})
    return replace(
        old,
        title=checks.text(title, "class's name", required=True),
        method=checks.one_of(method, "method", METHODS),
        codes=codes,
    )


def _new_code(taken: set[str]) -> str:
    while (code := str(100_000 + secrets.randbelow(900_000))) in taken:
        pass
    return code
