"""A burn is never thrown away: the record of a run that ended too soon, ready for its result."""

from collections.abc import Sequence
from dataclasses import replace

from bombcal_calc import STANDARDS, Burn, InputError, Known
from bombcal_calc.curve.learned.cut_short import best_rise
from bombcal_records import clock
from bombcal_records.record import COMPLETE, Reading, Run
from bombcal_records.storage import codec, run_tables
from bombcal_records.storage.database import Database

NOTE = "Cut short: this is the best result that the readings allow."
_TOO_SOON = "The temperature is still climbing too steeply to say where it will end."
# A fault is known only once it has lasted a few seconds, and these readings have seen it.
_SPOILT_S = 6.0


def has_burn(run: Run) -> bool:
    """Whether a stopped run may hold one. With no firing box, the firing may have gone unseen."""
    unwatched = run.configuration.get("build") == "probe"
    spoilt = run.outcome in (None, COMPLETE, "misfire", "no-current", "short-circuit")
    return (run.fired or unwatched) and not spoilt


def completed(database: Database, run: Run, readings: Sequence[Reading]) -> Run:
    """With the periods, method or learned burns that give the best rise. InputError if none do."""
    periods = replace(run.periods, main_end_s=None, method=None)
    if readings and run.outcome not in (None, COMPLETE, "aborted"):
        periods = replace(periods, after_end_s=readings[-1].time_s - _SPOILT_S)
    if periods.fired_at_s is None:  # The fore-period's mark may lie after an unseen firing.
        periods = replace(periods, fore_start_s=None, known=periods.known or Known())
    method = STANDARDS[run.standard].rise_method(run.mode)
    burns = _learned_burns(database, f"{run.mode} {method}")
    trace = run_tables.trace(readings, periods)
    try:
        rise = best_rise(
            trace, method, periods.fired_at_s, list(map(Burn.from_dict, burns)), periods.known
        )
    except InputError as error:  # calc's advice is for the command line
        cause = _TOO_SOON if "climbing" in str(error) else f"{str(error).split('. ')[0]}."
        raise InputError(f"The readings give no result. {cause}") from None
    return replace(
        run,
        outcome=COMPLETE,
        finished_at=run.finished_at or clock.now(),
        cut_short=True,
        periods=replace(periods, method=None if rise.method == method else rise.method),
        burns=tuple(burns) if rise.extrapolated else None,
        notes=(NOTE, *run.notes),
    )


def _learned_burns(database: Database, kind: str) -> list[dict[str, object]]:
    rows = database.rows("SELECT value FROM settings WHERE name = 'instrument'")
    memory = codec.stored(dict, rows[0][0]) if rows else {}
    return list(memory.get("burns", {}).get(kind, ()))
