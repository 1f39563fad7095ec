"""Several uploaded runs, held in memory while their list is filled in and worked out."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from threading import Lock
from typing import Self

from flask import current_app
from werkzeug.exceptions import NotFound

from bombcal_calc import Batch, InputError, ParrResult, TraceFile
from bombcal_calc.batch.headings import FILE, RUN
from bombcal_calc.batch.listing import Listed
from bombcal_calc.batch.naming import guessed_name
from bombcal_records.runs.reading_child import MOST_READINGS, Contents, file_named

MOST_RUNS = 100
_MOST_DAYS = 12  # a class's groups


@dataclass(kw_only=True)
class LabDay:
    """`settings` are the typed texts that hold for all runs. `run_ids` are set once it is kept."""

    contents: Mapping[str, Contents]
    lines: Sequence[Listed]
    settings: Mapping[str, str]
    bomb_id: int | None
    mode: str
    day: date | None
    skipped: frozenset[int] = frozenset()
    batch: Batch | None = None
    run_ids: Sequence[int | None] = ()
    lock: Lock = field(default_factory=Lock)

    @classmethod
    def of(
        cls,
        contents: Mapping[str, Contents],
        settings: Mapping[str, str],
        *,
        bomb_id: int | None,
        mode: str,
        day: date | None,
    ) -> Self:
        """A list among the files fills in the lines, and any run that it lacks is added."""
        lists = [held for held in contents.values() if not held.runs]
        lines = [_by_name(line, contents) for held in lists for line in held.listed]
        named = {line.file for line in lines}
        typed = {name: settings.get(name, "").strip() for name in ("name", "kind")}
        # Every form starts with the kind "sample", so that one is left to the run's name.
        for_all = {n: text for n, text in typed.items() if text and (n, text) != ("kind", "sample")}
        for name, held in contents.items():
            if held.runs and name not in named:  # A workbook may have its own sheet of masses.
                lines += held.listed or [_guessed(name, run, for_all) for run in held.runs]
        if len(lines) > MOST_RUNS:
            raise ValueError(f"That is {len(lines)} runs. Import at most {MOST_RUNS} at once.")
        kept = {name: text for name, text in settings.items() if name != "pasted"}
        lines = [replace(line, line=number) for number, line in enumerate(lines, 1)]
        return cls(
            contents=contents, lines=lines, settings=kept, bomb_id=bomb_id, mode=mode, day=day
        )

    @property
    def readings(self) -> int:
        return sum(held.readings for held in self.contents.values())

    @property
    def remarks(self) -> list[str]:
        """What was not read, of the files and of their list."""
        remarks = [
            f"{name}: {remark}"
            for name, held in self.contents.items()
            for remark in filter(None, (held.problem, *held.warnings))
        ]
        for line in self.lines:
            if slip := line.problem if line.file in self.contents else _missing(line.file):
                remarks.append(f"Line {line.line}: {slip}")
        return remarks

    def runs_in(self, name: str) -> Sequence[TraceFile | ParrResult]:
        if (held := self.contents.get(name)) is None or not held.runs:
            raise InputError(held.problem if held else _missing(name))
        return held.runs


def _missing(file_name: str) -> str:
    return f"{file_name or 'Its file'} is not among the files chosen. Skip it, or import again."


def _by_name(line: Listed, contents: Mapping[str, Contents]) -> Listed:
    return replace(line, texts={**line.texts, FILE: file_named(line.file, contents) or line.file})


def _guessed(file_name: str, run: TraceFile | ParrResult, for_all: Mapping[str, str]) -> Listed:
    own_name = run.name if isinstance(run, TraceFile) else ""
    texts = {"name": guessed_name(f"{own_name}.run" if own_name else file_name)}
    if (
        sample := run.sample
        if isinstance(run, ParrResult)
        else run.recorded and run.recorded.sample
    ):
        texts = {"name": sample.name, "mass_g": f"{sample.mass_g:.10g}"}
    return Listed(0, {FILE: file_name, RUN: own_name, **texts, **for_all})


class LabDays:
    """The oldest make way, so that they never take much memory."""

    def __init__(self) -> None:
        self._held: dict[str, LabDay] = {}
        self._lock = Lock()

    def hold(self, day: LabDay) -> str:
        token = secrets.token_urlsafe(12)
        with self._lock:
            self._held[token] = day
            while len(self._held) > _MOST_DAYS or self._readings() > 2 * MOST_READINGS:
                del self._held[next(iter(self._held))]
        return token

    def get(self, token: str) -> LabDay:
        if (day := self._held.get(token)) is None:
            raise NotFound(
                "These files are no longer held. Runs that were kept are in History; "
                "import the others again."
            )
        return day

    def _readings(self) -> int:
        return sum(day.readings for day in self._held.values())


def lab_days() -> LabDays:
    held: LabDays = current_app.extensions["lab_days"]
    return held
