"""Changes to stored runs. Each is worked out, stored and logged together, or not at all."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace

from bombcal_records.errors import WouldLoseResult
from bombcal_records.lab import bombs, queue
from bombcal_records.record import OTHER_BASES, Determination, Run
from bombcal_records.runs import rises
from bombcal_records.runs.evaluation import evaluate
from bombcal_records.storage import history, run_tables
from bombcal_records.storage.database import Database


@dataclass(frozen=True)
class Revision:
    run: Run
    changed: Run
    action: str
    reason: str = ""
    afresh: bool = False  # work out even the rise again
    may_lose_result: bool = False  # for a fact that must be put right whatever follows


@dataclass(frozen=True)
class Effect:
    """What a change would do to one run."""

    run: Run
    changed: Run
    before: Determination | None
    after: Determination | None

    @property
    def fields(self) -> tuple[history.FieldChange, ...]:
        """As its history would have them."""
        return history.differences(
            _tracked(self.run, self.before), _tracked(self.changed, self.after)
        )


_rehearsal: ContextVar[list[Effect] | None] = ContextVar("rehearsal", default=None)


def rehearse(change: Callable[[], object]) -> list[Effect]:
    """Let `change` run up to the point at which `revise` would store it."""
    effects: list[Effect] = []
    token = _rehearsal.set(effects)
    try:
        change()
    finally:
        _rehearsal.reset(token)
    return effects


def revise(
    database: Database, plan: Callable[[], Sequence[Revision]], operator: str, reason: str = ""
) -> None:
    """`plan` loads the runs and says what becomes of them, the one that was asked for first.

    `reason` is the operator's, and is added to those that the plan gives.
    """
    # The calculation runs with no lock held, and is redone if a run changed meanwhile.
    while True:
        revisions = [
            replace(one, reason=". ".join(filter(None, (one.reason, reason)))) for one in plan()
        ]
        worked = [_worked_out(database, one, asked=one is revisions[0]) for one in revisions]
        if (effects := _rehearsal.get()) is not None:
            effects += (
                Effect(one.run, one.changed, stored, outcome)
                for one, (stored, outcome) in zip(revisions, worked, strict=True)
                if (one.changed, outcome) != (one.run, stored)
            )
            return
        with database.transaction():
            if all(run_tables.is_current(database, one.run) for one in revisions):
                for one, (stored, outcome) in zip(revisions, worked, strict=True):
                    if (one.changed, outcome) != (one.run, stored):
                        _store(database, one, stored, outcome, operator)
                return


def _worked_out(
    database: Database, revision: Revision, *, asked: bool
) -> tuple[Determination | None, Determination | None]:
    """The result that is stored, and the one to store."""
    run, changed = revision.run, revision.changed
    stored = run_tables.load_determination(database, run.run_id)
    if not (revision.afresh or (stored and _affects_result(run, changed))):
        return stored, stored
    rise = stored.rise if stored and not revision.afresh and rises.same(run, changed) else None
    outcome = evaluate(database, changed, run_tables.readings(database, run.run_id), rise=rise)
    lost = stored and ((stored.rise and not outcome.rise) or (stored.result and not outcome.result))
    if lost and not revision.may_lose_result:
        whose = "" if asked else f"Run {run.run_id}, of the same sample, would lose its result. "
        raise WouldLoseResult(whose + outcome.problem)
    return stored, replace(outcome, rise_rules=stored.rise_rules) if stored and rise else outcome


def _store(
    database: Database,
    revision: Revision,
    stored: Determination | None,
    outcome: Determination | None,
    operator: str,
) -> None:
    run, changed = revision.run, revision.changed
    run_tables.save(database, changed, outcome)
    if changed.fired and not run.fired:
        bombs.count_firing(database, run.bomb_id)
        queue.burn(database, run.run_id)
    elif run.fired and changed.bomb_id != run.bomb_id:
        bombs.move_firing(database, run.bomb_id, changed.bomb_id, on=run.created_at.date())
    history.log(
        database,
        "run",
        run.run_id,
        action=revision.action,
        operator=operator,
        reason=revision.reason,
        fields=history.differences(_tracked(run, stored), _tracked(changed, outcome)),
    )


def _affects_result(run: Run, changed: Run) -> bool:
    inputs = replace(changed.inputs, comment=run.inputs.comment)
    if changed.own_calibration != run.own_calibration:
        return True
    return (inputs, changed.periods, changed.bomb_id) != (run.inputs, run.periods, run.bomb_id)


def _tracked(run: Run, determination: Determination | None) -> dict[str, object]:
    """What the history compares."""
    worked_out: dict[str, object] = {**run_tables.headline(determination)}
    if result := determination and determination.result:
        bases = (key for key in OTHER_BASES if key in result.values)
        unmet = sorted({one.clause for one in result.requirements if one.status == "not met"})
        worked_out |= {f"{key}_j_per_g": result.values[key].value for key in bases}
        worked_out |= {"uncertainty": result.uncertainty, "not_met": ", ".join(unmet) or None}
    worked_out["software_version"] = determination.software_version if determination else None
    return {
        **vars(run.inputs),
        "bomb_name": run.bomb_name or None,
        "operator": run.operator or None,
        "periods": run.periods,
        "class_group": run.class_group or None,
        "calibration_id": run.calibration_id,
        "exclusion_reason": run.exclusion_reason,
        "status": run_tables.status(run, determination),
        "result": worked_out,
    }
