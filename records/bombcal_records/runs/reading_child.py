"""Reads uploaded files in a short-lived child process.

A workbook can hold Python's lock for seconds, and Abort must not wait for it. The child's memory
also goes back to the system.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from threading import BoundedSemaphore, Lock
from typing import Any

from bombcal_calc import InputError, ParrResult, TraceFile, read_parr_result, read_traces
from bombcal_calc.batch.listing import Listed, read_list
from bombcal_calc.batch.shapes import is_meant_as_list
from bombcal_calc.files.formats.workbook import is_workbook
from bombcal_records.errors import RecordsError

MOST_READINGS = 200_000  # five hours at 10 Hz
_PATIENCE_S = 120
_LONGEST_LIST_BYTES = 100_000
# One child at a time, for the memory. Only one more may wait, since it holds a server's thread.
_reading, _places = Lock(), BoundedSemaphore(2)


@dataclass(frozen=True)
class Contents:
    """Its runs, the lines of a list of runs, or both; or the `problem` that it has neither."""

    runs: tuple[TraceFile | ParrResult, ...] = ()
    listed: tuple[Listed, ...] = ()
    warnings: tuple[str, ...] = ()
    problem: str = ""

    @property
    def readings(self) -> int:
        return sum(len(run.trace) for run in self.runs if isinstance(run, TraceFile))


def read_files(files: Mapping[str, bytes], options: Mapping[str, Any]) -> dict[str, Contents]:
    """By the files' names. `options` are those of calc's `read_traces`."""
    if not _places.acquire(blocking=False):
        raise RecordsError("Other files are being read. Try again in a moment.")
    command = [sys.executable, "-P", "-c", f"from {__name__} import answer; answer()"]
    try:
        with _reading:
            asked = pickle.dumps((dict(files), dict(options)))
            child = subprocess.run(
                command, input=asked, stdout=subprocess.PIPE, timeout=_PATIENCE_S, check=True
            )
    except subprocess.SubprocessError:
        raise RecordsError(
            "Reading took more time or memory than this computer has. Cut the file down to the "
            "burn, or save it as CSV."
        ) from None
    finally:
        _places.release()
    contents: dict[str, Contents] = pickle.loads(child.stdout)
    return contents


def answer() -> None:
    with suppress(AttributeError, OSError):  # Windows has no such call.
        os.nice(10)
    files, options = pickle.load(sys.stdin.buffer)
    found, room = {}, MOST_READINGS
    for name, content in files.items():
        found[name] = _contents(name, content, files.keys() - {name}, options, room)
        room -= found[name].readings
    pickle.dump(found, sys.stdout.buffer)


def file_named(listed: str, names: Collection[str]) -> str | None:
    """A browser sends no folders, and a list from Windows may ignore case and suffixes."""
    wanted = PureWindowsPath(listed).name.casefold()
    alike = [n for n in names if wanted in (n.casefold(), PureWindowsPath(n).stem.casefold())]
    return alike[0] if len(alike) == 1 else None


def _contents(
    name: str, content: bytes, others: Collection[str], options: Mapping[str, Any], room: int
) -> Contents:
    """A list that names a file beside it comes first, since its masses might pass for readings."""
    small = len(content) <= _LONGEST_LIST_BYTES
    as_list = _as_list(content) if small and others else None
    if as_list and any(file_named(line.file, others) for line in as_list.listed):
        return as_list
    as_runs = _as_runs(name, content, options, room)
    if as_runs.problem and small and is_meant_as_list(content):
        return as_list or _as_list(content)
    if len(as_runs.runs) > 1 and is_workbook(content):
        with suppress(InputError):  # Most workbooks have no list of their own runs.
            listed, warnings = read_list(content, name)
            if all(line.file == name for line in listed):
                return replace(as_runs, listed=tuple(listed), warnings=tuple(warnings))
    return as_runs


def _as_list(content: bytes) -> Contents:
    try:
        listed, warnings = read_list(content)
    except InputError as error:
        return Contents(problem=str(error))
    return Contents(listed=tuple(listed), warnings=tuple(warnings))


def _as_runs(name: str, content: bytes, options: Mapping[str, Any], room: int) -> Contents:
    try:
        parr = read_parr_result(content, name=name)
        contents = Contents((parr,) if parr else read_traces(content, **options))
    except InputError as error:
        return Contents(problem=str(error))
    if contents.readings <= room:
        return contents
    return Contents(
        problem=f"It has {contents.readings} readings, and an import takes {MOST_READINGS} in all. "
        "Cut it down to the burn, or use `bombcal analyze`."
    )
