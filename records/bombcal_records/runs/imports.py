"""Runs from other instruments' files become records: one alone, or a whole lab day."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, TypedDict, Unpack

from bombcal_calc import Batch, BatchEntry, Calibration, Conditions, ParrResult, TraceFile
from bombcal_calc.batch.runs import BatchRun
from bombcal_records.record import Inputs, Periods, Reading, Run
from bombcal_records.runs import arrival, intake
from bombcal_records.runs.reading_child import Contents, read_files
from bombcal_records.runs.revising import day_calibration
from bombcal_records.runs.revising.day_calibration import CorrectedDay
from bombcal_records.runs.revising.revision import Revision, revise
from bombcal_records.storage import run_tables
from bombcal_records.storage.database import Database


class Place(TypedDict):
    bomb_id: int | None
    mode: str
    operator: str


class Imports:
    def __init__(self, database: Database) -> None:
        self._database = database

    def read(self, files: Mapping[str, bytes], options: Mapping[str, Any]) -> dict[str, Contents]:
        """Nothing is stored, and the caller's other threads are not held up."""
        return read_files(files, options)

    def keep(
        self,
        file: TraceFile | ParrResult,
        *,
        file_name: str,
        inputs: Inputs | None,
        day: date | None,
        **place: Unpack[Place],
    ) -> int:
        """What `inputs` leave out comes from the file, if it says."""
        if isinstance(file, TraceFile):
            run, readings = intake.from_file(
                self._database, file, file_name=file_name, inputs=inputs, periods=None, **place
            )
            if day:
                given = Conditions(day=day, ignition_j=run.facts.get("ignition_energy_j"))
                run = replace(run, given_conditions=given)
            return arrival.complete(self._database, run, readings)
        inputs = replace(inputs or Inputs(sample=file.sample), rise_k=file.rise_k)
        if inputs.heat_capacity_j_per_k is None and inputs.sample.kind != "calibration":
            inputs = replace(inputs, heat_capacity_j_per_k=file.heat_capacity_j_per_k)
        run = intake.new_run(self._database, inputs, simulated=False, **place)
        notes = (file.how_read_with_result, *file.warnings)
        given = replace(file.conditions, day=day or file.conditions.day)
        return arrival.complete(self._database, intake.imported(run, given, file_name, notes), ())

    def keep_batch(
        self, batch: Batch, earlier: Sequence[Run | None] = (), **place: Unpack[Place]
    ) -> list[int | None]:
        """The record of each run that has a rise and a mass, in the batch's order: all, or none.

        Each keeps what the runs share and the day's calibration, and so can be worked out alone.
        A run that has its record in `earlier` gets no second one.
        """
        kept = {at: run for at, run in enumerate(batch.runs) if run.rise_k and run.entry.sample}
        stored = {at: (record, ()) for at, record in enumerate(earlier) if record}
        records = [stored.get(at) or self._record(batch, run, place) for at, run in kept.items()]
        on_days_acid = [_on_days_acid(batch, run) for run in kept.values()]
        run_ids = arrival.together(self._database, records, on_days_acid)
        numbers = dict(zip(kept, run_ids, strict=True))
        return [numbers.get(at) for at in range(len(batch.runs))]

    def record_of(self, entry: BatchEntry) -> Run | None:
        """That of the same burn with no readings, even under another name or since corrected."""
        rows = self._database.rows(
            f"SELECT run_id FROM runs WHERE imported AND {run_tables.SHOWN} "
            "AND (corrected_rise_k = ? OR instr(search_text, ?)) ORDER BY run_id",
            *(entry.rise_k, entry.label.casefold()),
        )
        alike = (run_tables.load(self._database, row[0]) for row in rows)
        same = [run for run in alike if _is_same_burn(run, entry)]
        return min(same, key=lambda run: run.inputs.sample != entry.sample, default=None)

    def corrected_day(self, run_id: int) -> CorrectedDay | None:
        """The samples of this run's lab day that a correction to its acid has not yet reached."""
        return day_calibration.check(self._database, run_tables.load(self._database, run_id))

    def recalibrate_day(self, run_id: int, *, operator: str = "", reason: str = "") -> None:
        def plan() -> list[Revision]:
            return day_calibration.revisions(self.corrected_day(run_id))

        revise(self._database, plan, operator, reason)

    def _record(self, batch: Batch, one: BatchRun, place: Place) -> tuple[Run, Sequence[Reading]]:
        entry = one.entry
        assert entry.sample is not None
        inputs = Inputs(sample=entry.sample, standard=batch.standard, rise_k=entry.rise_k)
        calibration = None
        if isinstance(one.heat_capacity, Calibration):
            calibration = one.heat_capacity
        else:
            inputs = replace(inputs, heat_capacity_j_per_k=one.heat_capacity)
        run = intake.new_run(self._database, inputs, simulated=entry.simulated, **place)
        notes = (entry.how_read, *entry.warnings, *filter(None, [one.doubt]))
        run = intake.imported(run, entry.conditions, entry.label, notes)
        run = replace(
            run,
            calibration_id=None if calibration else run.calibration_id,
            own_calibration=calibration,
            shared_curve=one.shared,
            exclusion_reason=one.doubt if one.left_out else None,
        )
        if entry.trace is None or one.rise is None:
            return run, ()
        periods = Periods(method=one.rise.method, fired_at_s=entry.fired_at_s, known=entry.known)
        return replace(run, periods=periods), intake.readings_of(entry.trace)


def _on_days_acid(batch: Batch, one: BatchRun) -> bool:
    """Whether the batch calibrated itself, and this run is in that series or rests on it."""
    series = (
        {(run.label, run.rise) for run in batch.calibration.runs} if batch.calibration else set()
    )
    if not series or not series <= {(run.label, run.rise_k) for run in batch.runs}:
        return False
    return one.heat_capacity is batch.calibration or (one.label, one.rise_k) in series


def _is_same_burn(run: Run, entry: BatchEntry) -> bool:
    """By what the instrument measured, which no list or operator changes."""
    ours, theirs = run.given_conditions, entry.conditions
    if ours is None or run.inputs.rise_k is None:
        return False
    if theirs.final_c is None:
        return (run.inputs.rise_k, ours.day, run.file_name) == (
            entry.rise_k,
            theirs.day,
            entry.label,
        )
    return (ours.initial_c, ours.final_c) == (theirs.initial_c, theirs.final_c)
