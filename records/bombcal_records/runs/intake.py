"""A new record, for a run that is about to start or for a file."""

from collections.abc import Sequence
from dataclasses import replace

from bombcal_calc import Conditions, Recorded, Trace, TraceFile
from bombcal_calc.inputs.conditions import checked_mode
from bombcal_records import checks, clock
from bombcal_records.errors import RecordsError
from bombcal_records.lab import bombs
from bombcal_records.record import COMPLETE, Inputs, Periods, Reading, Run, Status
from bombcal_records.runs import calibrations
from bombcal_records.runs.evaluation import software_version
from bombcal_records.runs.reading_child import MOST_READINGS
from bombcal_records.storage.database import Database


def new_run(
    database: Database,
    inputs: Inputs,
    *,
    bomb_id: int | None,
    mode: str,
    simulated: bool,
    operator: str,
) -> Run:
    """Not yet stored, so not yet numbered."""
    bomb = None if bomb_id is None else bombs.Bombs(database).get(bomb_id)
    if bomb:
        bombs.check_usable(bomb, simulated=simulated)
    return Run(
        run_id=0,
        revision=0,
        created_at=clock.now(),
        inputs=with_volume(inputs, bomb.details.volume_ml if bomb else None),
        name=inputs.sample.name,
        kind=inputs.sample.kind,
        mass_g=inputs.sample.mass_g,
        standard=inputs.standard,
        operator=checks.text(operator, "operator's name"),
        bomb_id=bomb_id,
        bomb_name=bomb.details.name if bomb else "",
        bomb_in_service=bomb.overdue is None if bomb and not bomb.clock_behind else None,
        mode=checked_mode(mode),
        calibration_id=calibrations.number_in_force(database, bomb_id, mode),
        simulated=simulated,
        imported=False,
        outcome=None,
        status=Status.RUNNING,
        corrected_rise_k=None,
        gross_j_per_g=None,
        heat_capacity_j_per_k=None,
    )


def with_volume(inputs: Inputs, bomb_volume_ml: float | None) -> Inputs:
    if inputs.sample.bomb_volume_ml is not None:
        return inputs
    return replace(inputs, sample=replace(inputs.sample, bomb_volume_ml=bomb_volume_ml))


def imported(run: Run, conditions: Conditions | None, file_name: str, notes: Sequence[str]) -> Run:
    return replace(
        run,
        imported=True,
        file_name=checks.text(file_name, "file's name"),
        bomb_in_service=None,  # on the day of the burn
        software_version=software_version(),
        given_conditions=conditions,
        outcome=COMPLETE,
        finished_at=run.created_at,
        notes=tuple(notes),
    )


def from_file(
    database: Database,
    file: TraceFile,
    *,
    file_name: str,
    inputs: Inputs | None,
    bomb_id: int | None,
    mode: str,
    operator: str,
    periods: Periods | None,
) -> tuple[Run, list[Reading]]:
    if len(file.trace) > MOST_READINGS:
        raise RecordsError(
            f"The file has {len(file.trace)} readings, and a record takes at most {MOST_READINGS}. "
            "Cut it down to the one burn, or use `bombcal analyze`."
        )
    recorded = file.recorded or Recorded()
    inputs = _completed(inputs, recorded, has_bomb=bomb_id is not None)
    if periods is None or periods == Periods():
        periods = Periods(
            method=recorded.method, fired_at_s=recorded.fired_at_s, main_end_s=recorded.main_end_s
        )
    checks.text(file_name, "file's name", required=True)
    run = new_run(
        database, inputs, bomb_id=bomb_id, mode=mode, simulated=file.simulated, operator=operator
    )
    run = replace(
        imported(run, None, file_name, (file.how_read, *file.warnings_given_mass)),
        periods=replace(periods, known=periods.known or recorded.known),
        facts={} if recorded.ignition_j is None else {"ignition_energy_j": recorded.ignition_j},
        burns=tuple(burn.to_dict() for burn in recorded.burns) or None,
    )
    return run, readings_of(file.trace)


def readings_of(trace: Trace) -> list[Reading]:
    jacket_c = [None] * len(trace) if trace.jacket_c is None else trace.jacket_c.tolist()
    columns = zip(trace.time_s.tolist(), trace.temperature_c.tolist(), jacket_c, strict=True)
    return [Reading(*row, None, None, None) for row in columns]


def _completed(inputs: Inputs | None, recorded: Recorded, *, has_bomb: bool) -> Inputs:
    """A file that bombcal exported supplies what the operator left out."""
    if inputs is None:
        if recorded.sample is None:
            raise RecordsError("The file does not say what was burned. Enter the sample's mass.")
        inputs = Inputs(sample=recorded.sample, standard=recorded.standard or "iso1928")
    if has_bomb or inputs.heat_capacity_j_per_k is not None:
        return inputs
    return replace(
        inputs,
        heat_capacity_j_per_k=recorded.heat_capacity_j_per_k,
        heat_capacity_standard_uncertainty_j_per_k=recorded.heat_capacity_uncertainty_j_per_k,
    )
