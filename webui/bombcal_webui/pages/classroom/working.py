"""A run as the handout works it. Its group checks its own steps, and the teacher has the key."""

from contextlib import suppress

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_calc import STANDARDS
from bombcal_records import NotFound
from bombcal_records.lab.classes import LabClass
from bombcal_records.runs.class_work import Key
from bombcal_webui import consent
from bombcal_webui.access import Access, allow, is_student
from bombcal_webui.forms import Field, choice, done, read
from bombcal_webui.viewed import store, viewed

blueprint = Blueprint("working", __name__, url_prefix="/runs/<int:run_id>/working")

_SIGNED_UNITS = ("K/min", "kJ/mol")


def _class_and_key(run_id: int) -> tuple[LabClass, Key]:
    run = store().runs.get(run_id)
    if not run.class_id:
        raise NotFound(f"Run {run_id} was not made in a class, so it has no answer key.")
    lab_class = viewed().real.station.store.classes.get(run.class_id)
    return lab_class, store().class_work.key(run, lab_class.method)


@blueprint.app_template_global()
def handout_key(run_id: int) -> Key | None:
    """A practice run outlasts its class if the instrument's records are restored."""
    with suppress(NotFound):
        return _class_and_key(run_id)[1]
    return None


def _fields(key: Key) -> list[Field]:
    return [
        Field(step.name, step.label, step.unit, signed=step.unit in _SIGNED_UNITS)
        for step in key.steps
    ]


def _group_field(lab_class: LabClass) -> Field:
    return choice("group", "Group", {"": "No group"} | {name: name for name in lab_class.codes})


@blueprint.get("")
@allow(Access.OPERATE)
def page(run_id: int) -> str:
    lab_class, key = _class_and_key(run_id)
    attempts = store().class_work.attempts(run_id)
    figures = attempts[-1].figures if attempts else {}
    return render_template(
        "classroom/working.html",
        lab_class=lab_class,
        key=key,
        run=key.run,
        wire_j_per_mm=STANDARDS[key.run.standard].wire_j_per_mm[key.run.inputs.sample.wire],
        fields=_fields(key),
        values={name: f"{figure:.10g}" for name, figure in figures.items()},
        attempts=attempts,
        misses_left=store().class_work.misses_left(run_id),
        group_field=_group_field(lab_class),
    )


@blueprint.post("")
@allow(Access.OPERATE)
def check(run_id: int) -> Response:
    if not is_student():
        raise ValueError("Only the run's group checks its working, while the class is on.")
    _, key = _class_and_key(run_id)
    store().class_work.check(key, read(_fields(key), request.form))
    return done(url_for(".page", run_id=run_id))


@blueprint.post("/more-tries")
def more_tries(run_id: int) -> Response:
    store().class_work.give_more_tries(store().runs.get(run_id).run_id)
    return done(url_for(".page", run_id=run_id), "The group has all its tries again.")


@blueprint.post("/group")
def regroup(run_id: int) -> Response:
    lab_class, _ = _class_and_key(run_id)
    group = read([_group_field(lab_class)], request.form).get("group", "")
    question = consent.apply(
        lambda who, why: store().class_work.regroup(run_id, group, operator=who, reason=why)
    )
    return question or done(url_for(".page", run_id=run_id), "Moved.")
