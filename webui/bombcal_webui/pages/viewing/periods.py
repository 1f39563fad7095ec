"""A stored run's periods and method."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_calc import RISE_METHODS
from bombcal_records import Periods
from bombcal_webui import consent, curves
from bombcal_webui.forms import Field, choice, done, read
from bombcal_webui.viewed import store
from bombcal_webui.words import method

blueprint = Blueprint("periods", __name__, url_prefix="/runs/<int:run_id>")

_METHOD = choice("method", "Method", {"": "Default"} | {key: method(key) for key in RISE_METHODS})
_MARKS = (
    Field("fore_start_s", "Fore starts", "min"),
    Field("fired_at_s", "Fired", "min"),
    Field("main_end_s", "Main ends", "min"),
    Field("after_end_s", "After ends", "min"),
)


@blueprint.get("/periods")
def page(run_id: int) -> str:
    runs = store().runs
    run, found = runs.get(run_id), runs.result(run_id)
    if run.inputs.rise_k is not None:
        raise ValueError(
            f"Run {run_id} has no readings, so no periods. Its rise is under Findings."
        )
    chart = curves.stored(runs.readings(run_id), run, found.rise if found else None)
    marks = [
        replace(mark, hint=_in_minutes(chart.get(mark.name)) or "automatic") for mark in _MARKS
    ]
    values = {mark.name: _in_minutes(getattr(run.periods, mark.name)) for mark in _MARKS}
    values["method"] = run.periods.method or ""
    return render_template(
        "periods.html", run=run, found=found, chart=chart, fields=[*marks, _METHOD], values=values
    )


def _in_minutes(time_s: float | None) -> str:
    return "" if time_s is None else f"{time_s / 60:.2f}"


@blueprint.post("/periods")
def save(run_id: int) -> Response:
    old = store().runs.get(run_id).periods
    times_s: dict[str, Any] = {}
    for mark in _MARKS:
        typed_min, old_s = mark.number(request.form), getattr(old, mark.name)
        # The form shows a time rounded. One that was left alone keeps all its digits.
        untouched = request.form.get(mark.name) == _in_minutes(old_s)
        times_s[mark.name] = old_s if untouched else None if typed_min is None else typed_min * 60
    chosen = Periods(method=read([_METHOD], request.form).get("method"), **times_s)
    question = consent.apply(
        lambda who, why: store().runs.set_periods(run_id, chosen, operator=who, reason=why)
    )
    return question or done(url_for(".page", run_id=run_id))
