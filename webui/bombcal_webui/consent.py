"""A change to a final result shows its effect first, and asks who makes it and why."""

import hashlib
from collections.abc import Callable, Sequence

from flask import get_template_attribute, request
from werkzeug import Response

from bombcal_calc import SAMPLE_FIELDS
from bombcal_records import Status
from bombcal_records.runs.revising.revision import Effect
from bombcal_webui import hidden, students
from bombcal_webui.access import is_student, operator, results_hidden
from bombcal_webui.forms import Field, asking, read
from bombcal_webui.viewed import store

_WHO = Field("changed_by", "Your name", kind="text", required=True)
_WHY = Field("reason", "Reason for the change", kind="text", required=True, wide=True)
_AGREED = "agreed_to"
_FINDINGS = frozenset(
    f"sample.{field.name}" for field in SAMPLE_FIELDS if field.group.endswith("findings")
)
_FOLLOWING = ("result.", "status", "sample.bomb_water_entered")  # from what was entered


def apply(change: Callable[[str, str], None]) -> Response | None:
    """Make `change(who, why)`, or else return the question that must be answered first.

    The answer comes back as the same form, with the name, the reason and the effect agreed to.
    """
    typed = request.form
    effects = _allowed_effects(lambda: change("", ""))
    if is_student() or not any(map(_alters_a_final_result, effects)):
        change(students.author(), typed.get(_WHY.name, "").strip())
        return None
    fields = [_WHY] if operator() else [_WHO, _WHY]
    if typed.get(_AGREED) != _fingerprint(effects):  # not asked yet, or the run has changed since
        return _question(effects, fields)
    answers = read(fields, typed)
    change(operator() or answers[_WHO.name], answers[_WHY.name])
    return None


def require_allowed(change: Callable[[], object]) -> None:
    """For a script, which is asked nothing."""
    if is_student() or results_hidden():
        _allowed_effects(change)


def is_needed(change: Callable[[], object]) -> bool:
    return any(map(_alters_a_final_result, store().runs.rehearse(change)))


def _allowed_effects(change: Callable[[], object]) -> list[Effect]:
    effects = store().runs.rehearse(change)
    hidden.require_no_sounding(effects)
    students.require_own_runs_only(effects)
    return effects


def _alters_a_final_result(effect: Effect) -> bool:
    run, sample = effect.run, effect.run.inputs.sample
    harmless = {"comment"} if effect.changed.inputs.sample.soot else {"comment", "sample.soot"}
    changed = [field for field in effect.fields if field.name not in harmless]
    # A class's run has its answer key as its result, even on a bomb with no calibration.
    if run.status is Status.FINAL or (run.class_id and store().class_work.is_finished(run)):
        return bool(changed)
    if run.status in (Status.EXCLUDED, Status.REJECTED) and not sample.pending:
        return bool(changed and effect.before and effect.before.result)  # It can be final again.
    # A preliminary run that was adopted takes its outstanding findings unasked, and no more.
    others = [
        field
        for field in changed
        if not (field.name.startswith(_FOLLOWING) or (field.name in _FINDINGS and not field.before))
    ]
    return bool(others) and store().calibrations.any_rests_on(run.run_id)


def _fingerprint(effects: Sequence[Effect]) -> str:
    """Of the inputs alone, so that it tells nothing of a hidden result."""
    shown = [(one.run.run_id, one.run.revision, one.changed.calibration_id) for one in effects]
    return hashlib.sha256(repr(shown).encode()).hexdigest()[:16]


def _question(effects: Sequence[Effect], fields: Sequence[Field]) -> Response:
    asked = (_AGREED, _WHO.name, _WHY.name)
    kept = [(name, text) for name, text in request.form.items(multi=True) if name not in asked]
    form = get_template_attribute("parts/changes.html", "question")(
        effects, fields, [*kept, (_AGREED, _fingerprint(effects))]
    )
    return asking(form, "Change a final result?")
