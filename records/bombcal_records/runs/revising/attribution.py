"""Corrects which bomb a run was burned in, and by whom."""

from dataclasses import replace

from bombcal_calc import Sample, expected_energy_j
from bombcal_records import checks, clock
from bombcal_records.errors import RecordsError
from bombcal_records.lab.bombs import Bomb, Bombs, check_same_sort
from bombcal_records.record import Run
from bombcal_records.runs import calibrations
from bombcal_records.storage.database import Database

_BEYOND_LIMITS = (
    "This charge was beyond its bomb's limits. Have the bomb inspected before it is used."
)


def corrected(database: Database, run: Run, *, bomb_id: int | None, run_by: str) -> Run:
    """With no `bomb_id` the bomb stays."""
    run = replace(run, operator=checks.text(run_by, "operator's name"))
    if bomb_id is None or bomb_id == run.bomb_id:
        return run
    if run.outcome is None:
        raise RecordsError(
            f"Run {run.run_id} was started within the limits of {run.bomb_name}. Abort it if it "
            "has not fired, or correct the bomb once it has ended."
        ).about("bomb_id")
    bombs = Bombs(database)
    bomb, sample = bombs.get(bomb_id), run.inputs.sample
    check_same_sort(bomb, simulated=run.simulated)
    if run.bomb_id is not None or sample.bomb_volume_ml is None:  # A file's own volume stays.
        sample = replace(sample, bomb_volume_ml=bomb.details.volume_ml)
    notes = tuple(note for note in run.notes if note != _BEYOND_LIMITS)
    return replace(
        run,
        notes=notes if _can_take(bomb, sample) else (*notes, _BEYOND_LIMITS),
        bomb_id=bomb_id,
        bomb_name=bomb.details.name,
        bomb_in_service=_was_in_service(bombs, bomb, run),
        calibration_id=calibrations.number_for(database, bomb_id, run.mode, run.created_at),
        inputs=replace(run.inputs, sample=sample),
    )


def _can_take(bomb: Bomb, sample: Sample) -> bool:
    expected = sample.expected_j_per_g or sample.certified_j_per_g
    energy_j, limits = expected_energy_j(sample) if expected else 0, bomb.details
    return energy_j <= limits.max_energy_j and (sample.oxygen_mpa or 0) <= limits.max_oxygen_mpa


def _was_in_service(bombs: Bombs, bomb: Bomb, run: Run) -> bool | None:
    """Only today's state is known, so None where it may have been another on the run's day."""
    day = run.created_at.date()
    serviced_on = [bomb.details.certified_on, *(one.on for one in bombs.services(bomb.bomb_id))]
    if run.imported or max(serviced_on) > day:
        return None
    if bomb.overdue is None:
        return True
    return False if day == clock.today() else None
