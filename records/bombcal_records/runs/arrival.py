"""A new record goes into the store, and into its sample."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress

from bombcal_calc import InputError, Rise
from bombcal_records.errors import RecordsError
from bombcal_records.record import Inputs, Reading, Run
from bombcal_records.runs import rises
from bombcal_records.runs.evaluation import evaluate
from bombcal_records.runs.revising import sharing
from bombcal_records.runs.revising.revision import revise
from bombcal_records.storage import history, run_tables
from bombcal_records.storage.database import Database
from bombcal_records.storage.sample_tables import same_name

_READINGS_AT_ONCE = 5000


def begun(database: Database, run: Run, duplicate_of: int | None) -> int:
    """It gives its sample nothing yet, since the controller may refuse it."""
    placed = sharing.placed(database, run, duplicate_of)
    run_id = run_tables.insert(database, placed)
    _log_taken(database, run, replace(placed, run_id=run_id))
    return run_id


def complete(database: Database, run: Run, readings: Sequence[Reading]) -> int:
    rise = None if run.inputs.rise_k is not None else _rise(run, readings)
    placed = sharing.placed(database, run)
    if original := _copied(database, placed, rise.rise_k if rise else run.inputs.rise_k or 0.0):
        note = f"It has the mass and the rise of run {original}, so it is no duplicate of that."
        placed = replace(run, notes=(*run.notes, note))
    determination = evaluate(database, placed, readings, rise=rise)
    determination = replace(determination, rise_rules=rises.rules_in_force())
    placed = _written_unseen(database, placed, readings)
    run_id = placed.run_id
    with database.transaction():
        run_tables.save(database, placed, determination)
        _log_taken(database, run, placed)
    with suppress(InputError):  # The run is kept even if its findings do not suit another.
        revise(
            database,
            lambda: sharing.shared(database, run_tables.load(database, run_id), overwrite=False),
            run.operator,
        )
    return run_id


def together(
    database: Database,
    records: Sequence[tuple[Run, Sequence[Reading]]],
    on_days_acid: Sequence[bool],
) -> list[int]:
    """A lab day's runs form samples among themselves: another day's may share only their names.

    One that has its number is stored already, and stays as it is.
    """
    new = {at: record for at, record in enumerate(records) if not record[0].run_id}
    worked_out = {at: evaluate(database, *record) for at, record in new.items()}
    runs = [run if run.run_id else _written_unseen(database, run, rows) for run, rows in records]
    lab_day = tuple(run.run_id for run in compress(runs, on_days_acid))
    oldest_first = sorted(runs, key=lambda run: run.run_id)
    with database.transaction():
        for at, determination in worked_out.items():
            run = replace(runs[at], lab_day=lab_day if on_days_acid[at] else ())
            twins = (one for one in oldest_first if run.name and same_name(one.name, run.name))
            first = next((one for one in twins if sharing.can_pair(run, one)), run)
            run_tables.save(database, replace(run, sample_id=first.sample_id), determination)
    return [run.run_id for run in runs]


def require_rise(inputs: Inputs | None, *, given: bool) -> None:
    """A run has its rise from its readings or from the operator, never both."""
    if inputs and given and inputs.rise_k is None:
        raise RecordsError("The run has no readings, so it needs its corrected rise. Enter it.")
    if inputs and not given and inputs.rise_k is not None:
        raise RecordsError("The rise of this run comes from its readings. Leave it out.")


def _rise(run: Run, readings: Sequence[Reading]) -> Rise:
    """A file that gives none is refused, where a live run would be kept without."""
    try:
        return rises.of_run(run, run_tables.trace(readings, run.periods))
    except (ValueError, ArithmeticError) as error:
        raise InputError(str(error)) from None


def _copied(database: Database, run: Run, rise_k: float) -> int | None:
    """The run of its sample that this file repeats. A burn always agrees with itself."""
    for other in sharing.others(database, run) if run.sample_id and run.file_name else ():
        if other.mass_g == run.mass_g and abs((other.corrected_rise_k or 0.0) - rise_k) < 1e-6:
            return other.run_id
    return None


def _written_unseen(database: Database, run: Run, readings: Sequence[Reading]) -> Run:
    """Number the run and write its readings in parts, so that no live run or command waits.

    The record stays hidden until it is saved, so one that is interrupted never shows.
    """
    with database.transaction():
        run = replace(run, sample_id=run.sample_id or run_tables.unused_sample_id(database))
        run_id = run_tables.insert(database, replace(run, outcome=run_tables.WITHDRAWN))
    for start in range(0, len(readings), _READINGS_AT_ONCE):
        began_s = time.monotonic()
        run_tables.add_readings(database, run_id, readings[start : start + _READINGS_AT_ONCE])
        time.sleep(time.monotonic() - began_s)  # Neither SQLite's lock nor Python's is fair.
    return replace(run, run_id=run_id)


def _log_taken(database: Database, run: Run, placed: Run) -> None:
    if taken := history.differences(run.inputs, placed.inputs):
        action, operator = sharing.TAKEN, run.operator
        history.log(database, "run", placed.run_id, action=action, operator=operator, fields=taken)
