"""A run as a CSV file that `bombcal analyze` reads."""

import math
import sqlite3
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from bombcal_calc import Calibration, InputError, Result, Sample, Trace, determine, write_run_csv
from bombcal_records.errors import RecordsError
from bombcal_records.export.digits import (
    READ_BACK,
    READ_BY_PEOPLE,
    tidy_time_s,
    tidy_trace,
    to_digits,
)
from bombcal_records.export.table import table_csv
from bombcal_records.record import Periods, Reading, Run
from bombcal_records.runs import rises
from bombcal_records.runs.unsaved import UnsavedRun
from bombcal_records.storage import run_tables
from bombcal_records.store import Store

_HEAT_CAPACITY_DIGITS = 10


def run_csv(store: Store, run_id: int, *, standard: str | None = None) -> bytes:
    """The readings with all that `bombcal analyze` needs to come to the same result.

    A run whose rise was given has no readings, and gets its row of the results table.
    """
    run = store.runs.get(run_id)
    if run.inputs.rise_k is not None:
        if standard not in (None, run.standard):
            raise RecordsError(
                f"Run {run_id} has no readings, so its CSV is its stored result, under "
                f"{run.standard}. Export JSON or PDF for another standard."
            )
        return table_csv(store, [run_id])
    determination = store.runs.result(run_id, standard=standard)
    rise = determination.rise if determination else None
    result = determination.result if determination else None
    value = uncertainty = None
    if result and result.gross_j_per_g is not None:
        value, uncertainty = _as_typed(result)
    return write_run_csv(
        tidy_trace(trace_of(store, run), READ_BACK),
        method=rise.method if rise else None,
        # The times as they were given: analyze finds the others as they were found here.
        fired_at_s=tidy_time_s(run.periods.fired_at_s),
        main_end_s=None if run.early else tidy_time_s(run.periods.main_end_s),
        standard=standard or run.standard,
        sample=run.inputs.sample,
        heat_capacity_j_per_k=to_digits(value, _HEAT_CAPACITY_DIGITS),
        heat_capacity_uncertainty_j_per_k=to_digits(uncertainty, READ_BY_PEOPLE),
        burns=rises.burns_of(run),
        known=run.periods.known,
        ignition_j=to_digits(result.conditions.ignition_j, READ_BACK) if result else None,
        labels=_labels(run) | {"status": run.status},
    ).encode("utf-8-sig")


def readings_csv(store: Store, run_id: int) -> bytes:
    """What a student would have at the bench: readings, masses and findings, but no answer."""
    run = store.runs.get(run_id)
    return write_run_csv(
        tidy_trace(trace_of(store, run), READ_BY_PEOPLE),
        method=None,
        fired_at_s=tidy_time_s(run.periods.fired_at_s),
        sample=_without_answer(run.inputs.sample),
        labels=_labels(run),
    ).encode("utf-8-sig")


def unsaved_csv(store: Store, unsaved: UnsavedRun) -> bytes:
    """As `readings_csv`, from memory. Damaged records cost it only the sample and the labels."""
    sample, labels = None, {"run": str(unsaved.run_id)}
    with suppress(OSError, RecordsError, sqlite3.Error):
        run = store.runs.get(unsaved.run_id)
        sample, labels = _without_answer(run.inputs.sample), _labels(run)
    periods = Periods(fore_start_s=unsaved.marks.get("fore_start_s"))
    return write_run_csv(
        tidy_trace(_trace(unsaved.run_id, unsaved.readings, periods), READ_BY_PEOPLE),
        method=None,
        fired_at_s=tidy_time_s(unsaved.marks.get("fired_at_s")),
        sample=sample,
        labels=labels | {"outcome": "not saved"},
    ).encode("utf-8-sig")


def _without_answer(sample: Sample) -> Sample:
    sample = replace(sample, expected_j_per_g=None)
    if sample.kind == "calibration":
        return sample
    return replace(sample, kind="sample", certified_j_per_g=None)


def trace_of(store: Store, run: Run) -> Trace:
    """From the fore-period on, which is what a result comes from; all of it if there is none."""
    if run.inputs.rise_k is not None:
        raise RecordsError(
            f"Run {run.run_id} has no readings: its rise was given. Export its report instead."
        )
    return _trace(run.run_id, store.runs.readings(run.run_id), run.periods)


def _trace(run_id: int, readings: Sequence[Reading], periods: Periods) -> Trace:
    if len(readings) < 2:
        raise RecordsError(f"Run {run_id} has no readings. Wait for some, or choose another.")
    try:
        return run_tables.trace(readings, periods)
    except InputError:
        return run_tables.trace(readings, Periods())


def _as_typed(result: Result) -> tuple[float, float]:
    """The heat capacity and standard uncertainty that, typed in, lead to this result.

    Some standards adjust a typed value for the crucible or the sample, and the result's own has
    been adjusted already. A trial shows by how much, and how uncertain the rest is.
    """
    used = result.heat_capacity_j_per_k
    exact = Calibration(
        standard=result.standard, heat_capacity_j_per_k=used, standard_uncertainty_j_per_k=0
    )
    trial = determine(
        result.sample,
        result.rise_k,
        heat_capacity=exact,
        standard=result.standard,
        conditions=result.conditions,
    )
    share_j_per_g = math.sqrt(
        max(result.standard_uncertainty**2 - trial.standard_uncertainty**2, 0)
    )
    # A series shares errors with the run, which cancel. A typed value keeps its certificate's.
    certificate = (
        t.standard_uncertainty for t in result.budget if t.name.startswith("Certificate")
    )
    share_j_per_g = max(share_j_per_g, math.hypot(*certificate))
    adjustment = trial.heat_capacity_j_per_k - used
    return used - adjustment, share_j_per_g * result.sample.mass_g / result.rise_k


def _labels(run: Run) -> dict[str, str]:
    labels = {
        "run": str(run.run_id),
        "simulated": "yes" if run.simulated else "no",
        "recorded": run.created_at.isoformat(),
        "operator": run.operator,
        "bomb": run.bomb_name,
        "mode": run.mode,
        "outcome": run.outcome or "running",
        "reason": run.reason,
        "cut short": "yes" if run.cut_short else "",
    }
    return {name: text for name, text in labels.items() if text}
