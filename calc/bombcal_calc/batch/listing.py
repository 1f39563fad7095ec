"""From a list of files and masses, as a student would write it, to the entries of a batch."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from bombcal_calc.batch.headings import (
    FILE,
    FIRED_AT,
    RUN,
    WIRE_BURNED,
    WIRE_FITTED,
    WIRE_LEFT,
    Column,
    column_of,
    is_unit,
    words_of,
)
from bombcal_calc.batch.naming import BENZOIC_ACID, guessed_name, names_the_acid, sample_of
from bombcal_calc.batch.runs import BatchEntry
from bombcal_calc.batch.shapes import is_file_name, own_table, table_of
from bombcal_calc.errors import InputError
from bombcal_calc.files.cells import parse_time_s
from bombcal_calc.files.parr import ParrResult
from bombcal_calc.files.trace_file import TraceFile
from bombcal_calc.inputs.sample import SAMPLE_FIELDS, Sample

# The runs in the file of that name. It raises InputError if there are none.
Opener = Callable[[str], Sequence[TraceFile | ParrResult]]

_EMPTY = ("", "-", "–", "—", "n/a", "na", "?")
_DITTO = ('"', "''", "〃", "ditto")
_NOT_A_RUN = re.compile(r"#.*|`+|(total|sum|mean|average):?", re.IGNORECASE)
_BURNED = re.compile(r"burn|used|consumed|correction|energy|_j", re.IGNORECASE)
_MATERIALS = next(field.choices for field in SAMPLE_FIELDS if field.name == "material")


@dataclass(frozen=True)
class Listed:
    """One line of a list. `texts` are by the fields of a sample, and FILE, RUN and FIRED_AT."""

    line: int
    texts: Mapping[str, str]
    problem: str = ""

    @property
    def file(self) -> str:
        return self.texts.get(FILE, "")


def read_list(content: bytes, own_name: str = "") -> tuple[list[Listed], list[str]]:
    """The lines that name a run, and warnings about the list as a whole.

    With its `own_name`, a workbook may list the runs that it holds itself.
    """
    table = (own_table(content, own_name) if own_name else None) or table_of(content)
    rows = {line: cells for line, cells in table.rows.items() if any(cells)}
    columns = _columns(table.headings, rows)
    warnings = [
        f"The column {column.heading!r} is not used: it is no field of a sample."
        for place, column in enumerate(columns)
        if not (column.meanings or column.is_remark) and any(row[place] for row in rows.values())
    ]
    listed = []
    above: Sequence[str] = [""] * len(columns)
    for line, cells in rows.items():
        above = [old if new in _DITTO else new for old, new in zip(above, cells, strict=False)]
        run = _listed(line, columns, above, cells[len(columns) :])
        if _NOT_A_RUN.fullmatch(run.file):
            continue
        if run.file or {"name", "mass_g"} <= run.texts.keys():
            listed.append(run)
        else:
            warnings.append(f"Line {line} of the list names no file, and is passed over.")
    if not listed:
        raise InputError("The list has its headings but no runs. Add a line for each file.")
    return with_formulas(listed), warnings


def entries_of(listed: Sequence[Listed], open_file: Opener) -> tuple[list[BatchEntry], list[str]]:
    """An entry for each line, with a `problem` if it has a slip, and warnings about them all."""
    entries, warnings = [], []
    unlisted: dict[str, list[str]] = {}
    for run in listed:
        label = run.file or f"line {run.line}"
        try:
            if not run.file:
                raise InputError("No file is named. Give the file with this run's readings.")
            lines = [each for each in listed if each.file == run.file]
            file = _chosen(run, in_file := open_file(run.file), lines)
        except InputError as error:
            entries.append(BatchEntry(label=label, problem=f"Line {run.line}: {error}"))
            continue
        own_name = file.name if isinstance(file, TraceFile) else ""
        left = unlisted.get(run.file, [f.name for f in in_file if isinstance(f, TraceFile)])
        unlisted[run.file] = [name for name in left if name != own_name]
        entry = BatchEntry.of(f"{label} ({own_name})" if own_name else label, file)
        try:
            sample, about_all = _sample(run, entry.sample, own_name)
            fired_at_s = parse_time_s(run.texts[FIRED_AT]) if FIRED_AT in run.texts else None
            entry = replace(entry, sample=sample)
            entries.append(entry if fired_at_s is None else replace(entry, fired_at_s=fired_at_s))
            warnings += about_all
        except InputError as error:
            entries.append(replace(entry, sample=None, problem=f"Line {run.line}: {error}"))
    warnings += [
        f"{name} also holds {', '.join(map(repr, left))}, which no line of the list names."
        for name, left in unlisted.items()
        if left
    ]
    return entries, list(dict.fromkeys(warnings))


def _columns(headings: Sequence[str], rows: dict[int, tuple[str, ...]]) -> list[Column]:
    """Takes a row of units, where one stands under the headings, out of `rows`."""
    first = min(rows, default=0)
    if rows and all(is_unit(cell) for cell in rows[first] if cell):
        headings = [
            heading if column_of(heading).unit else f"{heading} {unit}".strip()
            for heading, unit in zip(headings, rows.pop(first), strict=False)
        ]
    columns = [column_of(heading) for heading in headings]
    cells_in = [
        [row[place] for row in rows.values() if row[place]] for place in range(len(columns))
    ]

    def places(meaning: str) -> list[int]:
        return [n for n, each in enumerate(columns) if each.meanings == (meaning,) and cells_in[n]]

    def rename(found: Sequence[int], *meanings: str) -> None:
        for place in found:
            columns[place] = replace(columns[place], meanings=meanings)

    if rows and not places(FILE):
        named = [n for n, cells in enumerate(cells_in) if cells and is_file_name(cells[0])]
        if not named:
            raise InputError("The list names no files. Add a column headed 'file'.")
        rename(named[:1], FILE)
    for place in places("material"):
        if not any(cell.casefold() in _MATERIALS for cell in cells_in[place]):
            rename([place], "name")
    # Beside "Substance", "Sample" is likely a number, and "Name" may be the student's.
    names = sorted(places("name"), key=lambda n: _names_a_sample(columns[n], cells_in[n]))
    rename(names[:-1])
    if any(column.meanings and column.meanings[0] in WIRE_LEFT for column in columns):
        # Beside the wire that was left, plain "wire" is that which was fitted.
        for place, column in enumerate(columns):
            ways = zip(WIRE_BURNED, WIRE_FITTED, strict=False)
            fitted = [before for burned, before in ways if burned in column.meanings]
            if fitted and not _BURNED.search(column.heading):
                rename([place], *fitted)
    for meaning in {meaning for column in columns for meaning in column.meanings}:
        if len(twice := places(meaning)) > 1:
            both = " and ".join(repr(headings[place]) for place in twice)
            raise InputError(f"The columns {both} give the same thing. Keep one of them.")
    return columns


def _names_a_sample(column: Column, cells: Sequence[str]) -> tuple[bool, bool, bool]:
    vague = words_of(column.heading) in ("id", "sample id", "label")
    return any(map(names_the_acid, cells)), not all(map(str.isdigit, cells)), not vague


def _listed(
    line: int, columns: Sequence[Column], cells: Sequence[str], beyond: Sequence[str]
) -> Listed:
    texts, problem = {}, ""
    for column, cell in zip(columns, cells, strict=True):
        if column.meanings and cell.casefold() not in _EMPTY:
            try:
                name, text = column.read(cell)
                texts[name] = text if name == FILE else " ".join(text.split())
            except InputError as error:
                problem = str(error)
    following = [*cells[1:], beyond[0] if beyond else ""]
    for column, cell, next_cell in zip(columns, cells, following, strict=True):
        split = cell.isdigit() and re.fullmatch(r"\d{4,5}|0\d+", next_cell)
        if (split and column.meanings == ("mass_g",)) or (beyond and beyond[0].isdigit()):
            problem = "A comma is both the decimal mark and the separator. Write decimal points."
    return Listed(line, texts, problem)


def with_formulas(listed: Sequence[Listed]) -> list[Listed]:
    """A formula that is written once holds for every run of that name."""

    def name_of(run: Listed) -> str:
        return run.texts.get("name", "").casefold()

    known = {name_of(run): run.texts["formula"] for run in listed if "formula" in run.texts}
    known.pop("", None)
    return [
        replace(run, texts={"formula": known.get(name_of(run), ""), **run.texts}) for run in listed
    ]


def _chosen(
    run: Listed, in_file: Sequence[TraceFile | ParrResult], lines: Sequence[Listed]
) -> TraceFile | ParrResult:
    """Of several runs in a file: by the line's `run`, by its name, or else in the order of the
    `lines` that name the file."""
    if len(in_file) == 1:
        return in_file[0]
    names = [file.name if isinstance(file, TraceFile) else file.sample.name for file in in_file]
    wanted = run.texts.get(RUN, "")
    if wanted in names:
        return in_file[names.index(wanted)]
    own = run.texts.get("name", "")
    alike = [n for n, name in enumerate(names) if own and _stem(name) == _stem(own)]
    twins = [each for each in lines if _stem(each.texts.get("name", "")) == _stem(own)]
    repeated = sum(words_of(each.texts.get("name", "")) == words_of(own) for each in twins) > 1
    text = wanted or ("" if repeated else own)
    found = [n for n, name in enumerate(names) if text and words_of(name) == words_of(text)]
    if len(found) == 1:
        return in_file[found[0]]
    # "Sugar" twice is "Sugar 1" and "Sugar 2", whether the lines count their trials or not.
    counts = wanted.isdecimal() and int(wanted) == _turn(run, twins) + 1
    if len(alike) == len(twins) and (counts or not wanted):
        return in_file[alike[_turn(run, twins)]]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(in_file):
        return in_file[int(wanted) - 1]
    if len(lines) != len(in_file) or (wanted and not wanted.isdecimal()):
        raise InputError(
            f"The file holds {len(names)} runs: {', '.join(names)}. Give each a line of its own, "
            "and say which in a column headed 'run'."
        )
    return in_file[_turn(run, lines)]


def _turn(run: Listed, lines: Sequence[Listed]) -> int:
    return next(place for place, each in enumerate(lines) if each is run)


def _stem(name: str) -> str:
    return words_of(guessed_name(f"{name}.run"))


def _sample(run: Listed, own: Sample | None, run_name: str) -> tuple[Sample, list[str]]:
    if run.problem:
        raise InputError(run.problem)
    texts = {name: text for name, text in run.texts.items() if name not in (FILE, RUN, FIRED_AT)}
    if (
        own is None
        and "name" not in texts
        and names_the_acid(run_name or PureWindowsPath(run.file).stem)
    ):
        texts["name"] = BENZOIC_ACID
    by_length = texts.get("wire_fitted_mm", ""), texts.pop("wire_left_mm", "")
    by_mass = texts.pop("wire_fitted_mg", ""), texts.pop("wire_left_mg", "")
    if texts.keys().isdisjoint(WIRE_BURNED):
        if by_length[1]:
            texts["wire_burned_mm"] = _wire_burned(*by_length)
        elif any(by_mass):
            texts["wire_burned_mg"] = _wire_burned(*by_mass)
    return sample_of(texts, own)


def _wire_burned(fitted: str, left: str) -> str:
    with suppress(ValueError):
        if float(fitted) >= float(left) >= 0:
            return f"{float(fitted) - float(left):.12g}"
    raise InputError("Give the wire both before and after, in one unit. It cannot be more after.")
