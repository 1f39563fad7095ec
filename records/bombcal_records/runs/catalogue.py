"""Making, finding and correcting runs. No run is ever deleted, and no change goes unrecorded."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from bombcal_calc import STANDARDS, Conditions, Rise, read_trace
from bombcal_records import checks
from bombcal_records.errors import RecordsError
from bombcal_records.lab import queue
from bombcal_records.record import COMPLETE, Determination, Inputs, Periods, Reading, Run
from bombcal_records.runs import arrival, calibrations, cut_short, intake, rises
from bombcal_records.runs.evaluation import evaluate
from bombcal_records.runs.revising import attribution, outdated, sharing
from bombcal_records.runs.revising.outdated import Outdated
from bombcal_records.runs.revising.revision import Effect, Revision, rehearse, revise
from bombcal_records.runs.search import Filters, Page, matching_ids, page_of
from bombcal_records.storage import history, run_tables
from bombcal_records.storage.database import Database
from bombcal_records.storage.history import Change


class Runs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(
        self,
        inputs: Inputs,
        *,
        bomb_id: int,
        mode: str,
        simulated: bool,
        operator: str = "",
        queue_id: int | None = None,
        duplicate_of: int | None = None,
        class_id: int = 0,
        class_group: str = "",
    ) -> int:
        """Number a run that is about to start. It keeps the calibration that is in force now.

        It joins the sample of `duplicate_of`, or else a recent one of its name.
        """
        arrival.require_rise(inputs, given=False)
        with self._database.transaction():
            run = intake.new_run(
                self._database,
                inputs,
                bomb_id=bomb_id,
                mode=mode,
                simulated=simulated,
                operator=operator,
            )
            run = replace(run, class_id=class_id, class_group=class_group)
            run_id = arrival.begun(self._database, run, duplicate_of)
            if queue_id is not None:
                queue.take(self._database, queue_id, run_id)
        return run_id

    def withdraw(self, run_id: int) -> None:
        """Forget a run that the controller refused. One that it has begun stays."""
        with self._database.transaction():
            run = run_tables.load(self._database, run_id, withdrawn_too=True)
            if not run.begun and run.finished_at is None:
                run_tables.save(self._database, replace(run, outcome=run_tables.WITHDRAWN))

    def import_file(
        self,
        content: bytes,
        *,
        file_name: str,
        inputs: Inputs | None = None,
        bomb_id: int | None = None,
        mode: str = "isoperibol",
        operator: str = "",
        periods: Periods | None = None,
        read_options: Mapping[str, Any] | None = None,
    ) -> int:
        """Keep a file's readings as a run. `read_options` are those of calc's `read_trace`.

        A file that bombcal exported brings its own inputs and periods, for any not given here.
        """
        arrival.require_rise(inputs, given=False)
        run, readings = intake.from_file(
            self._database,
            read_trace(content, **read_options or {}),
            file_name=file_name,
            inputs=inputs,
            bomb_id=bomb_id,
            mode=mode,
            operator=operator,
            periods=periods,
        )
        return arrival.complete(self._database, run, readings)

    def enter(
        self,
        inputs: Inputs,
        *,
        conditions: Conditions | None = None,
        file_name: str = "",
        notes: Sequence[str] = (),
        bomb_id: int | None = None,
        mode: str = "isoperibol",
        operator: str = "",
    ) -> int:
        """Keep a run that has no readings, only `inputs.rise_k`. It counts as imported."""
        arrival.require_rise(inputs, given=True)
        run = intake.new_run(
            self._database, inputs, bomb_id=bomb_id, mode=mode, simulated=False, operator=operator
        )
        run = intake.imported(run, conditions, file_name, notes)
        return arrival.complete(self._database, run, ())

    def get(self, run_id: int) -> Run:
        return run_tables.load(self._database, run_id)

    def latest(self) -> Run | None:
        """The newest run of this instrument, imported files aside."""
        rows = self._database.rows(
            f"SELECT run_id FROM runs WHERE {run_tables.SHOWN} AND NOT imported "
            "ORDER BY run_id DESC LIMIT 1"
        )
        return self.get(rows[0][0]) if rows else None

    def search(self, *, page: int = 1, per_page: int = 20, **filters: Unpack[Filters]) -> Page:
        """Newest first, by `text`, `kind`, `status`, `bomb_id`, `since` and `until`."""
        return page_of(self._database, filters, page=page, per_page=per_page)

    def numbers(self, **filters: Unpack[Filters]) -> list[int]:
        """Those of every run that `search` would find, oldest first."""
        return matching_ids(self._database, filters)

    def modes(self, bomb_id: int) -> set[str]:
        """Those in which this bomb has a run or a calibration."""
        query = (
            f"SELECT mode FROM runs WHERE bomb_id = ? AND {run_tables.SHOWN} "
            "UNION SELECT mode FROM calibrations WHERE bomb_id = ?"
        )
        return {row[0] for row in self._database.rows(query, bomb_id, bomb_id)}

    def readings(self, run_id: int, *, after_s: float | None = None) -> list[Reading]:
        self._database.row("SELECT 1 FROM runs WHERE run_id = ?", run_id, "run")
        return run_tables.readings(self._database, run_id, after_s)

    def result(self, run_id: int, *, standard: str | None = None) -> Determination | None:
        """The stored result, or None if the run is not complete.

        Under another standard it is worked out from the same readings and calibration runs, and
        is not stored.
        """
        run, stored = run_tables.load_with_result(self._database, run_id)
        if standard is not None:
            checks.one_of(standard, "standard", STANDARDS)
        if stored is None or standard in (None, run.inputs.standard):
            return stored
        other = replace(run, inputs=replace(run.inputs, standard=standard))
        return self._evaluate(other, stored.rise if rises.same(run, other) else None)

    def history(self, run_id: int) -> list[Change]:
        """Oldest first."""
        return history.changes(self._database, "run", self.get(run_id).run_id)

    def outdated(self, run_id: int) -> Outdated | None:
        """What recalculating with its own calibration would alter, or None. Nothing is stored."""
        return outdated.check(self._database, run_id)

    def rehearse(self, change: Callable[[], object]) -> list[Effect]:
        """What a call of `edit`, `set_periods` or the like would do to each run. None is stored."""
        return rehearse(change)

    def edit(
        self,
        run_id: int,
        inputs: Inputs,
        *,
        operator: str = "",
        reason: str = "",
        clear: Collection[str] = (),
        apart: bool = False,
    ) -> None:
        """Enter findings or correct an input, even during the run. The calibration stays.

        The sample's findings reach its other runs, unless a new name or `apart` makes this run
        another sample. One that is left blank is taken from them only if `clear` names it.
        """

        def plan() -> list[Revision]:
            run = self.get(run_id)
            arrival.require_rise(inputs, given=run.inputs.rise_k is not None)
            whole = intake.with_volume(inputs, run.inputs.sample.bomb_volume_ml)
            return sharing.edited(self._database, run, whole, reason, clear=clear, apart=apart)

        revise(self._database, plan, operator)

    def correct(
        self,
        run_id: int,
        *,
        bomb_id: int | None = None,
        run_by: str | None = None,
        operator: str = "",
        reason: str = "",
    ) -> None:
        """Put right the run's bomb, or who ran it. `operator` is who makes the correction.

        The firing moves to the other bomb's count, and the run takes that bomb's calibration. If it
        has none, the run is left with only its rise.
        """

        def plan() -> list[Revision]:
            run = self.get(run_id)
            name = run.operator if run_by is None else run_by
            changed = attribution.corrected(self._database, run, bomb_id=bomb_id, run_by=name)
            return [Revision(run, changed, "corrected", reason, may_lose_result=True)]

        revise(self._database, plan, operator)

    def set_periods(
        self, run_id: int, periods: Periods, *, operator: str = "", reason: str = ""
    ) -> None:
        def change(run: Run) -> Run:
            _require_complete(run)
            if run.inputs.rise_k is not None:
                raise RecordsError(f"Run {run_id} has no readings, so no periods. Edit its rise.")
            if run.early and (periods.method, periods.main_end_s) != (
                run.periods.method,
                run.periods.main_end_s,
            ):
                raise RecordsError(
                    f"Run {run_id} ended early, so its method and main period are those of the "
                    "runs that it was learned from. Change only the fore-period or the firing."
                )
            return replace(run, periods=replace(periods, known=periods.known or run.periods.known))

        self._revise(run_id, change, "periods changed", operator, reason)

    def recalculate(
        self,
        run_id: int,
        *,
        calibration_id: int | None = None,
        keep_calibration: bool = False,
        operator: str = "",
        reason: str = "",
    ) -> None:
        """Work the run out afresh, with another calibration of its bomb: by default that in force.

        Nothing else lets a later calibration reach a stored result.
        """

        def change(run: Run) -> Run:
            _require_complete(run)
            if keep_calibration:
                return run
            number = calibration_id
            if number is None:
                number = calibrations.number_in_force(self._database, run.bomb_id, run.mode)
                return replace(run, calibration_id=number)
            chosen = calibrations.Calibrations(self._database).get(number)
            if (chosen.bomb_id, chosen.mode) != (run.bomb_id, run.mode):
                raise RecordsError(
                    f"Calibration {number} is of another bomb or mode than run {run_id}. "
                    "Choose one of the same bomb and mode."
                )
            return replace(run, calibration_id=number)

        self._revise(run_id, change, "recalculated", operator, reason, afresh=True)

    def can_be_finished(self, run_id: int) -> bool:
        """Whether the run has stopped, and may have burned before it did."""
        return cut_short.has_burn(self.get(run_id))

    def rise_so_far(self, run_id: int) -> Rise:
        """What cutting the run short now would give. InputError says why it would give nothing."""
        readings = self.readings(run_id)
        run = cut_short.completed(self._database, self.get(run_id), readings)
        return rises.of_run(run, run_tables.trace(readings, run.periods))

    def finish(self, run_id: int, *, operator: str = "") -> None:
        """Give a run that stopped after its burn the best result that its readings allow."""

        def change(run: Run) -> Run:
            if not cut_short.has_burn(run):
                raise RecordsError(f"Run {run_id} is not one that stopped after its burn.")
            finished = cut_short.completed(self._database, run, self.readings(run_id))
            why = f"It had stopped ({run.outcome}). {run.reason.partition('. ')[0]}"
            return replace(finished, fired=True, notes=(*finished.notes, f"{why.rstrip('. ')}."))

        if not self.get(run_id).cut_short:  # A second tap changes nothing.
            self._revise(run_id, change, "cut short", operator, "", afresh=True)

    def exclude(self, run_id: int, *, reason: str, operator: str = "") -> None:
        """Leave the run out of later series, charts and duplicates. Its record stays."""
        checks.text(reason, "reason for excluding the run", required=True)
        self._revise(
            run_id, lambda run: replace(run, exclusion_reason=reason), "excluded", operator, reason
        )

    def include(self, run_id: int, *, reason: str = "", operator: str = "") -> None:
        self._revise(
            run_id, lambda run: replace(run, exclusion_reason=None), "included", operator, reason
        )

    def _evaluate(self, run: Run, rise: Rise | None) -> Determination:
        readings = run_tables.readings(self._database, run.run_id)
        return evaluate(self._database, run, readings, rise=rise)

    def _revise(
        self,
        run_id: int,
        change: Callable[[Run], Run],
        action: str,
        operator: str,
        reason: str,
        *,
        afresh: bool = False,
    ) -> None:
        def plan() -> list[Revision]:
            run = self.get(run_id)
            return [Revision(run, change(run), action, reason, afresh)]

        revise(self._database, plan, operator)


def _require_complete(run: Run) -> None:
    if run.outcome != COMPLETE:
        raise RecordsError(
            f"Run {run.run_id} is not complete, so it has no result to work out. "
            "Choose a run that went to its end."
        )
