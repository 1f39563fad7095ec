"""An imported day's samples, after one of its benzoic acid runs has been corrected."""

import math
from dataclasses import dataclass, replace

from bombcal_calc import Calibration
from bombcal_records.record import Run
from bombcal_records.runs import series
from bombcal_records.runs.revising.revision import Revision
from bombcal_records.storage import run_tables
from bombcal_records.storage.database import Database


@dataclass(frozen=True, kw_only=True)
class CorrectedDay:
    """`runs` still have the day's old calibration. With no `calibration`, `problem` says why."""

    runs: tuple[Run, ...]
    calibration: Calibration | None = None
    problem: str = ""


def check(database: Database, run: Run) -> CorrectedDay | None:
    """None unless the day's benzoic acid now gives something that a sample does not have."""
    if not _acid_was_changed(database, run.lab_day):
        return None
    day = [run_tables.load(database, run_id) for run_id in run.lab_day]
    if not (samples := [one for one in day if _rests_on_its_day(one)]):
        return None
    acids = [one.run_id for one in day if one.kind == "calibration" and one.heat_capacity_j_per_k]
    try:
        today, _ = series.work_out(
            database, acids, standard=run.standard, line=False, rolling=False, previous_j_per_k=None
        )
    except ValueError as error:
        return CorrectedDay(runs=tuple(samples), problem=str(error))
    behind = tuple(one for one in samples if not _agree(one.own_calibration, today))
    return CorrectedDay(runs=behind, calibration=today) if behind else None


def revisions(corrected: CorrectedDay | None) -> list[Revision]:
    if corrected is None or corrected.calibration is None:
        return []
    why = "The day's benzoic acid was corrected"
    return [
        Revision(run, replace(run, own_calibration=corrected.calibration), "recalculated", why)
        for run in corrected.runs
    ]


def _acid_was_changed(database: Database, run_ids: tuple[int, ...]) -> bool:
    """A quick look, which spares most pages the loading of the day. An import is revision 1."""
    query = (
        "SELECT 1 FROM runs JOIN run_details USING (run_id) WHERE run_id = ? AND revision > 1 "
        "AND (kind = 'calibration' OR json_extract(details, '$.own_calibration') IS NULL)"
    )
    return any(database.rows(query, run_id) for run_id in run_ids)


def _rests_on_its_day(run: Run) -> bool:
    given = run.calibration_id is not None or run.inputs.heat_capacity_j_per_k is not None
    return run.kind != "calibration" and not given


def _agree(stored: Calibration | None, today: Calibration) -> bool:
    """Findings that are entered may complete a run without changing its value."""
    if stored is None:
        return False
    stored = stored.under(today.standard)
    pending = [[run.sample.pending for run in each.runs] for each in (stored, today)]
    same = math.isclose(stored.heat_capacity_j_per_k, today.heat_capacity_j_per_k, rel_tol=1e-7)
    return same and pending[0] == pending[1]
