"""Results for a LIMS or a spreadsheet: one row a run, in columns that never move."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from typing import Unpack

from bombcal_records.export.digits import READ_BY_PEOPLE, to_digits
from bombcal_records.record import OTHER_BASES, USABLE
from bombcal_records.runs import search
from bombcal_records.store import Store

Cell = str | float | None

_OF_THE_RUN = (
    *("run_id", "created_at", "name", "kind", "status", "outcome", "simulated", "imported"),
    *("operator", "bomb_name", "mode", "standard", "calibration_id", "mass_g", "early"),
)
# New columns go at the end.
COLUMNS = (
    *_OF_THE_RUN,
    *("corrected_rise_k", "corrected_rise_uncertainty_k", "heat_capacity_j_per_k"),
    *("gross_j_per_g", "gross_uncertainty_j_per_g"),
    *(f"{key}_j_per_g" for key in OTHER_BASES),
    *("reported", "requirements_not_met", "reason", "comment", "cut_short"),
)


def results_csv(store: Store, **filters: Unpack[search.Filters]) -> bytes:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    return table_csv(store, store.runs.numbers(**filters))


def table_csv(store: Store, run_ids: Iterable[int]) -> bytes:
    return guarded_csv(_rows(store, run_ids))


def guarded_csv(rows: Iterable[Iterable[Cell]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [_guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue().encode("utf-8-sig")


def results_xlsx(store: Store, **filters: Unpack[search.Filters]) -> bytes:
    """Text is stored as text, so it needs no apostrophe."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Results")
    sheet.freeze_panes = "A2"

    def text_cell(text: str) -> object:
        cell = WriteOnlyCell(sheet, re.sub("[\0-\b\v\f\x0e-\x1f\ufffe\uffff]", "\ufffd", text))
        cell.data_type = "s"
        return cell

    for row in _rows(store, store.runs.numbers(**filters)):
        sheet.append([text_cell(cell) if isinstance(cell, str) else cell for cell in row])
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _guarded(text: str) -> str:
    """Where the comma is a decimal mark, a spreadsheet starts a cell at each semicolon too.

    >>> [_guarded(text) for text in ("=1+1", "<b>", "'twas", "a;=1+1")]
    ["'=1+1", '<b>', "''twas", "a;'=1+1"]
    """
    return re.sub(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@]|')""", r"\1'", text)


def _rows(store: Store, run_ids: Iterable[int]) -> Iterator[list[Cell]]:
    yield list(COLUMNS)
    for run_id in run_ids:
        cells = _cells(store, run_id)
        yield [to_digits(cells.get(column), READ_BY_PEOPLE) for column in COLUMNS]


def _cells(store: Store, run_id: int) -> dict[str, Cell]:
    run = store.runs.get(run_id)
    cells: dict[str, Cell] = {name: getattr(run, name) for name in (*_OF_THE_RUN, "cut_short")}
    cells |= {name: "yes" if cell else "no" for name, cell in cells.items() if type(cell) is bool}
    cells["created_at"] = run.created_at.isoformat()
    cells["status"] = run.status.value
    cells["reason"] = run.exclusion_reason or run.reason
    cells["comment"] = run.inputs.comment
    determination = store.runs.result(run_id)
    cells["corrected_rise_k"] = run.corrected_rise_k
    if determination and determination.rise:
        cells["corrected_rise_uncertainty_k"] = determination.rise.uncertainty_k
    # A LIMS that takes a number without reading the status must not get a rejected one.
    if determination and (result := determination.result) and run.status in USABLE:
        cells["heat_capacity_j_per_k"] = result.heat_capacity_j_per_k
        for key in result.values.keys() & {"gross", *OTHER_BASES}:
            cells[f"{key}_j_per_g"] = result.values[key].value
        if result.gross_j_per_g is not None:
            cells["gross_uncertainty_j_per_g"] = result.uncertainty
        cells["reported"] = result.reported
        requirements = store.quality.requirements(run_id)
        cells["requirements_not_met"] = sum(r.status == "not met" for r in requirements)
    return cells
