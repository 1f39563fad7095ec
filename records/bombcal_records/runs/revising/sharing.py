"""What a change to one run means for the other runs of its sample. Nothing here is stored."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from bombcal_records.errors import RecordsError
from bombcal_records.record import USABLE, Inputs, Run
from bombcal_records.runs.revising import findings
from bombcal_records.runs.revising.revision import Revision
from bombcal_records.storage import run_tables, sample_tables
from bombcal_records.storage.database import Database
from bombcal_records.storage.sample_tables import same_name

TAKEN = "taken from its sample"


def others(database: Database, run: Run) -> list[Run]:
    """Those to believe first come first: the ones that count, and the latest."""
    numbers = (n for n in reversed(sample_tables.run_ids(database, run)) if n != run.run_id)
    runs = (run_tables.load(database, number) for number in numbers)
    return sorted(runs, key=lambda one: one.status not in USABLE)


def placed(database: Database, run: Run, duplicate_of: int | None = None) -> Run:
    """A new run in its sample, with that sample's findings. Another name is another sample."""
    sample_id = sample_tables.id_by_name(database, run)
    if duplicate_of is not None:
        first = run_tables.load(database, duplicate_of)
        same_group = (first.class_id, first.class_group) == (run.class_id, run.class_group)
        if same_group and same_name(first.name, run.name) and can_pair(run, first):
            sample_id = first.sample_id
    if sample_id is None:
        return run
    run = replace(run, sample_id=sample_id)
    return findings.filled(run, others(database, run))


def edited(
    database: Database,
    run: Run,
    inputs: Inputs,
    reason: str,
    *,
    clear: Collection[str],
    apart: bool,
) -> list[Revision]:
    old, new = run.inputs.sample, inputs.sample
    touched = {n: getattr(new, n) for n in findings.SHARED if getattr(new, n) != getattr(old, n)}
    borrowed = {name: value for name, value in run.borrowed.items() if name not in touched}
    changed = replace(run, inputs=inputs, name=new.name, kind=new.kind, borrowed=borrowed)
    company = others(database, run)
    renamed = not same_name(old.name, new.name)
    naming_all = renamed and bool(company) and not old.name.strip()
    if apart or old.kind != new.kind or (renamed and not naming_all):
        by_name = None if apart and not renamed else sample_tables.id_by_name(database, changed)
        return _moved(database, run, changed, by_name or 0, "edited", reason)

    # A blank may only mean that the caller never saw the figure, so it takes none from another.
    entered = findings.held(new)
    given = {name: v for name, v in touched.items() if name in entered or name in clear}
    if "analysis_basis" in entered and given:
        given["analysis_basis"] = new.analysis_basis
    dropped = {name: getattr(old, name) for name in touched if name not in given}
    if new.barium_hydroxide_ml is not None:  # The sulfur has only made way for the titrations.
        given.pop("sulfur_percent", None)
        dropped.pop("sulfur_percent", None)
    after = [findings.taking(one, given) if findings.agree(run, one) else one for one in company]
    if naming_all:
        after = [findings.with_fields(one, {"name": new.name}) for one in after]
    changed, *after = findings.withdrawn([changed, *after], dropped)
    return [Revision(run, changed, "edited", reason), *_following(company, after, run, reason)]


def shared(database: Database, run: Run, *, overwrite: bool) -> list[Revision]:
    """Its findings go to the others, and it takes those that it lacks."""
    company = others(database, run)
    if overwrite:
        after = [findings.taking(one, findings.held(run.inputs.sample)) for one in company]
    else:
        after = [findings.filled(one, [run], findings.own(run)) for one in company]
    changed = findings.filled(run, after)
    after = [findings.filled(one, [changed]) for one in after] if overwrite else after
    return [Revision(run, changed, TAKEN), *_following(company, after, run)]


def joined(database: Database, run: Run, other: Run) -> list[Revision]:
    if other.run_id == run.run_id or not can_pair(run, other):
        sort = "simulated" if run.simulated else "real"
        raise RecordsError(
            f"Run {other.run_id} cannot be of the same sample as run {run.run_id}. Choose another "
            f"{sort} run of the same kind. Calibration runs form a series instead."
        )
    action, reason = "joined a sample", f"That of run {other.run_id}"
    if other.sample_id == run.sample_id:
        return [Revision(run, replace(run, paired_by_name=False), action, reason)]
    changed = findings.with_fields(run, {"name": other.name})
    return _moved(database, run, changed, other.sample_id, action, reason)


def separated(database: Database, run: Run) -> list[Revision]:
    return _moved(database, run, run, 0, "made a sample of its own", "")


def regrouped(database: Database, run: Run, group: str) -> list[Revision]:
    """Each group has samples of its own. A student's run bears the group's name as its operator."""
    if group == run.class_group:
        return []
    operator = group if run.operator == run.class_group else run.operator
    changed = replace(run, class_group=group, operator=operator)
    sample_id = sample_tables.id_by_name(database, changed) or 0
    return _moved(database, run, changed, sample_id, "moved to another group", "")


def can_pair(run: Run, other: Run) -> bool:
    return run.kind == other.kind != "calibration" and run.simulated == other.simulated


def _moved(
    database: Database, run: Run, changed: Run, sample_id: int, action: str, reason: str
) -> list[Revision]:
    """To another sample, or with 0 to a new one. Each side gives back what it took."""
    left = others(database, run)
    left_after = findings.withdrawn(left, findings.own(run))
    changed = findings.giving_back(changed, changed.borrowed)
    changed = replace(changed, sample_id=sample_id, paired_by_name=False)
    met = others(database, changed) if sample_id else []
    met_after = [findings.filled(one, [changed]) for one in met]
    return [
        Revision(run, findings.filled(changed, met), action, reason),
        *(
            Revision(one, after, "findings given back", f"Run {run.run_id} is of another sample")
            for one, after in zip(left, left_after, strict=True)
        ),
        *_following(met, met_after, run),
    ]


def _following(
    before: Sequence[Run], after: Sequence[Run], source: Run, reason: str = ""
) -> list[Revision]:
    why = f"Entered on run {source.run_id}" + (f". {reason[:200]}" if reason else "")
    return [Revision(*pair, TAKEN, why) for pair in zip(before, after, strict=True)]
