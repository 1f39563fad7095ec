"""Gathers the runs in a file, and accounts for the numbers that are in none of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from bombcal_calc.errors import InputError
from bombcal_calc.files import headings
from bombcal_calc.files.formats.sheet import Sheet
from bombcal_calc.files.hints import Hints
from bombcal_calc.files.layout.across import upright
from bombcal_calc.files.layout.blocks import LEAST_RISE_K, Block, Unread, blocks_of, where
from bombcal_calc.files.layout.interleaved import sorted_by_run
from bombcal_calc.files.layout.joining import Joined, join
from bombcal_calc.files.layout.one_column import unstacked
from bombcal_calc.files.layout.table import MOST_BLOCKS, TOO_MANY_BLOCKS, Table, find_tables
from bombcal_calc.files.layout.titles import clues, distinct_names
from bombcal_calc.files.times import burn_in
from bombcal_calc.files.trace_file import UNUSED_MASSES, TraceFile, trace_file

_NO_READINGS = "No table of readings was found. The file needs a row for each time and temperature."
_MOST_NAMED = 5
_MOST_READINGS = 1_000_000


@dataclass(frozen=True, eq=False)
class _Found:
    file: TraceFile
    where: str
    clues: tuple[str, ...]
    rises: bool
    asked: bool

    def __len__(self) -> int:
        return len(self.file.trace)


def find_runs(sheets: Iterable[Sheet], hints: Hints) -> tuple[TraceFile, ...]:
    found: list[_Found] = []
    unread: list[Unread] = []
    remarks: set[str] = set()
    for item in _candidates(sheets, hints):
        if isinstance(item, Unread):
            unread.append(item)
        elif isinstance(item, str):
            remarks.add(item)
        else:
            found.append(item)
        if len(found) + len(unread) > MOST_BLOCKS:
            raise InputError(TOO_MANY_BLOCKS)
    if hints.time_column is not None or hints.temperature_column is not None:
        # The user has chosen, and what was passed over needs no warning.
        found = [run for run in found if run.asked]
        unread = [] if found else unread
    runs = _runs_among(found)
    # A table that could not be read says more than a smaller one that shows no burn.
    worst = max(unread, key=lambda item: item.count, default=None)
    if not runs or (worst and worst.count > len(runs[0]) and not _burns(runs[0])):
        raise worst.error if worst else InputError(_NO_READINGS)
    left_out = _left_out(unread, [run for run in found if run not in runs], runs)
    names = distinct_names([run.clues for run in runs]) if len(runs) > 1 else [""]
    return tuple(
        replace(run.file, name=name, warnings=(*run.file.warnings, *left_out, *remarks))
        for run, name in zip(runs, names, strict=True)
    )


def _candidates(sheets: Iterable[Sheet], hints: Hints) -> Iterator[_Found | Unread | str]:
    """A text is a warning about the whole file."""
    readings = 0
    for sheet in sheets:
        blocks: list[Block] = []
        for table in find_tables(sorted_by_run(upright(unstacked(sheet)))):
            if sheet.name and _lists_masses(table):
                yield UNUSED_MASSES
                continue
            if table.unread:
                error = InputError("The table is too wide. Delete the columns that are not needed.")
                yield Unread(3, f"{where(table, table.rows, table.unread)} on", error)
            for block in blocks_of(table, hints):
                if isinstance(block, Unread):
                    yield block
                else:
                    blocks.append(block)
                    readings += len(block.usable)
                if len(blocks) > MOST_BLOCKS:
                    raise InputError(TOO_MANY_BLOCKS)
                if readings > _MOST_READINGS:
                    raise InputError(
                        f"The runs have over {_MOST_READINGS:,} readings. Split the file."
                    )
        for run in join(blocks, time_unit=hints.time_unit):
            yield _candidate(run, hints)


def _lists_masses(table: Table) -> bool:
    measured = any(headings.names_time(n) or headings.names_temperature(n) for n in table.names)
    weighed = any(headings.names_mass(table.name(place)) for place in table.places)
    return weighed and not measured and not headings.head_readings(table.names)


def _candidate(run: Joined, hints: Hints) -> _Found | Unread:
    first = run.blocks[0]
    places = [place for place in (first.time.place, first.bucket.place) if place >= 0]
    place = where(first.table, first.rows[first.usable], places)
    try:
        file = trace_file(run, hints)
    except InputError as error:
        return Unread(len(run.time), place, error)
    rises = len(run.time) >= 8 and LEAST_RISE_K < run.rise < 30
    return _Found(file, place, clues(first), rises, any(block.asked for block in run.blocks))


def _burns(run: _Found) -> bool:
    return run.rises or burn_in(run.file.trace.time_s, run.file.trace.temperature_c) is not None


def _runs_among(found: Sequence[_Found]) -> list[_Found]:
    """Those with a burn. Failing that the longest, which is then refused for what it lacks."""
    if len(found) < 2:
        return list(found)
    runs = [run for run in found if _burns(run)]
    return [run for run in runs if not _is_excerpt(run, runs)] or [max(found, key=len)]


def _is_excerpt(part: _Found, runs: Sequence[_Found]) -> bool:
    """Students copy a period out of a run, to fit a line to it."""
    readings = part.file.trace.temperature_c.tobytes()
    return any(
        len(run) > len(part) and readings in run.file.trace.temperature_c.tobytes() for run in runs
    )


def _left_out(
    unread: Sequence[Unread], others: Sequence[_Found], runs: Sequence[_Found]
) -> list[str]:
    warnings = [
        f"Left out {len(other)} readings ({other.where}): they show no burn, and continue no run."
        for other in others
        if not _is_excerpt(other, runs)
    ]
    warnings += [
        f"Left out a block of numbers ({item.where}). {_cause(item.error)}"
        for item in unread
        if item.count >= 2
    ]
    more = len(warnings) - _MOST_NAMED
    return warnings[:_MOST_NAMED] + [f"Left out {more} more block(s) of numbers."] * (more > 0)


def _cause(error: InputError) -> str:
    """A refusal's first sentence, said of the block. Its cure is for a file with no other run."""
    cause = str(error).partition(". ")[0].rstrip(".")
    return cause.replace("The file", "It") + "."
