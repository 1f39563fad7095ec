"""Samples that were weighed ahead."""

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_calc import expected_energy_j
from bombcal_webui import hidden, sample_form, starting
from bombcal_webui.access import Access, allow, operator
from bombcal_webui.forms import choice, done, read
from bombcal_webui.pages import presets
from bombcal_webui.viewed import store

blueprint = Blueprint("queue", __name__, url_prefix="/queue")


@blueprint.get("")
@allow(Access.WATCH)
def page() -> str:
    return render_template("queue.html", entries=store().queue.all())


@blueprint.get("/new", defaults={"queue_id": None})
@blueprint.get("/<int:queue_id>")
@allow(Access.OPERATE)
def entry(queue_id: int | None) -> str:
    if queue_id is None:
        values = sample_form.habits(read([sample_form.KIND], request.args).get("kind", "sample"))
    else:
        values = hidden.stored_values(sample_form.values_of(store().queue.get(queue_id).inputs))
    kind = values["kind"]
    fields = [*sample_form.essentials(kind), *sample_form.particulars(kind), sample_form.COMMENT]
    if queue_id is not None:
        fields = hidden.fields_left(fields, kind)
    if kind == "sample":
        fields.insert(0, presets.field(named=queue_id is not None))
    if len(bombs := starting.usable_bombs()) > 1:
        names = {str(bomb.bomb_id): bomb.details.name for bomb in bombs}
        fields.append(choice("bomb_id", "Suggest the mass for", names))
    groups = {"Sample": fields, "Fuse and aids": sample_form.additions()}
    values["advice"] = presets.advice(values)
    return render_template("queue_entry.html", groups=groups, values=values, queue_id=queue_id)


@blueprint.post("/new", defaults={"queue_id": None})
@blueprint.post("/<int:queue_id>")
@allow(Access.OPERATE)
def save(queue_id: int | None) -> Response:
    queue = store().queue
    inputs = sample_form.read_inputs(
        presets.applied(request.form), None if queue_id is None else queue.get(queue_id).inputs
    )
    expected_energy_j(inputs.sample)  # ask now, while the sample is at hand, not at the bomb
    if queue_id is None:
        queue.add(inputs, operator=operator())
    else:
        queue.edit(queue_id, inputs)
    return done(url_for(".page"), f"{inputs.sample.name or 'The sample'} is in the queue.")


@blueprint.post("/<int:queue_id>/remove")
@allow(Access.OPERATE)
def remove(queue_id: int) -> Response:
    store().queue.remove(queue_id)
    return done(url_for(".page"), "Removed from the queue.")
