"""A change to a final result shows its effect first, and asks who makes it and why."""

import hashlib
from collections.abc import Callable, Sequence

from flask import get_template_attribute, jsonify, make_response, render_template, request
from werkzeug import Response

from bombcal_records import Status
from bombcal_records.runs.revising.revision import Effect
from bombcal_webui import students
from bombcal_webui.access import is_student, operator
from bombcal_webui.forms import Field, read, wants_json
from bombcal_webui.viewed import store

_WHO = Field("changed_by", "Your name", kind="text", required=True)
_WHY = Field("reason", "Reason for the change", kind="text", required=True, wide=True)
_AGREED = "agreed_to"


def apply(change: Callable[[str, str], None]) -> Response | None:
    """Make `change(who, why)`, or else return the question that must be answered first.

    The answer comes back as the same form, with the name, the reason and the effect agreed to.
    """
    typed = request.form
    students.require_own_runs_only(lambda: change("", ""))
    effects = [] if is_student() else store().runs.rehearse(lambda: change("", ""))
    if not any(map(_alters_a_final_result, effects)):
        change(students.author(), typed.get(_WHY.name, "").strip())
        return None
    fields = [_WHY] if operator() else [_WHO, _WHY]
    if typed.get(_AGREED) != _fingerprint(effects):  # not asked yet, or the run has changed since
        return _question(effects, fields)
    answers = read(fields, typed)
    change(operator() or answers[_WHO.name], answers[_WHY.name])
    return None


def _alters_a_final_result(effect: Effect) -> bool:
    """A class's run has its answer key as its result, even on a bomb with no calibration."""
    run = effect.run
    final = run.status is Status.FINAL or (
        run.class_id != 0 and store().class_work.is_finished(run)
    )
    harmless = {"comment"} if effect.changed.inputs.sample.soot else {"comment", "sample.soot"}
    return final and any(f.name not in harmless for f in effect.fields)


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
    if wants_json():
        return jsonify(ask=form)
    return make_response(render_template("consent.html", question=form))
