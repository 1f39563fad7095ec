"""A stored run's construction, and what other periods or another method would make of it."""

import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from threading import Lock
from typing import Any

from flask import Blueprint, get_template_attribute, jsonify, render_template, request, url_for
from werkzeug import Response

from bombcal_calc import RISE_METHODS
from bombcal_records import Determination, Periods, Reading, Run
from bombcal_webui import consent, curves
from bombcal_webui.access import Access, allow, results_hidden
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
_ROUNDING_S = 0.31  # of a time that is shown to a hundredth of a minute

# A whole class may drag at once, and must leave the server its threads for the run.
_one_preview = Lock()


@blueprint.get("/construction")
@allow(Access.WATCH)
def construction(run_id: int) -> Response:
    """For the live curve, once the run has a result."""
    with suppress(ValueError, OSError, sqlite3.Error):  # the curve can do without
        found = None if results_hidden() else store().runs.result(run_id)
        if found and found.rise:
            return jsonify(curves.worked(store().runs.readings(run_id), found.rise))
    return jsonify({})


@blueprint.get("/periods")
@allow(Access.RESULTS)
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
    if chart["rows"]:  # With no rise to go by, the edges start where a finger can take them.
        for name, row in (("fore_start_s", 0), ("fired_at_s", 1), ("after_end_s", -1)):
            if chart.get(name) is None:
                chart[name] = chart["rows"][min(row, len(chart["rows"]) - 1)][0]
        chart.setdefault("main_end_s", (chart["fired_at_s"] + chart["after_end_s"]) / 2)
    return render_template(
        "periods.html", run=run, found=found, chart=chart, fields=[*marks, _METHOD], values=values
    )


@blueprint.get("/periods/preview")
@allow(Access.RESULTS)
def preview(run_id: int) -> Response:
    if not _one_preview.acquire(blocking=False):
        return jsonify(busy=True)
    try:
        runs = store().runs
        run, readings, found = runs.get(run_id), runs.readings(run_id), runs.result(run_id)
        tried = _tried(run, readings)
    finally:
        _one_preview.release()
    rise = shown.rise if (shown := tried or found) else None
    return jsonify(
        html=get_template_attribute("parts/periods.html", "outcome")(found, tried),
        marks=curves.worked(readings, rise) if rise else {"construction": None},
    )


@blueprint.post("/periods")
def save(run_id: int) -> Response:
    runs = store().runs
    chosen = _chosen(request.form, runs.get(run_id).periods, runs.readings(run_id))
    question = consent.apply(
        lambda who, why: runs.set_periods(run_id, chosen, operator=who, reason=why)
    )
    return question or done(url_for(".page", run_id=run_id), "Applied.")


def _tried(run: Run, readings: Sequence[Reading]) -> Determination | None:
    """What the periods of the query would give. None if they are those that the run has."""
    runs = store().runs
    try:
        chosen = _chosen(request.args, run.periods, readings)
        effects = runs.rehearse(lambda: runs.set_periods(run.run_id, chosen))
    except ValueError as error:  # An edge passes many such places on its way.
        return Determination(rise=None, result=None, problem=str(error), software_version="")
    return effects[0].after if effects else None


def _chosen(typed: Mapping[str, str], old: Periods, readings: Sequence[Reading]) -> Periods:
    times_s: dict[str, Any] = {}
    for mark in _MARKS:
        typed_min, old_s = mark.number(typed), getattr(old, mark.name)
        if typed.get(mark.name) == _in_minutes(old_s):  # left alone, so it keeps all its digits
            times_s[mark.name] = old_s
        elif typed_min is not None:
            times_s[mark.name] = _on_a_reading(typed_min * 60, readings)
    return Periods(method=read([_METHOD], typed).get("method"), **times_s)


def _on_a_reading(time_s: float, readings: Sequence[Reading]) -> float:
    """Or else the rounding of the minutes could put the reading on the wrong side of the edge."""
    nearest_s = min((row.time_s for row in readings), key=lambda t: abs(t - time_s), default=time_s)
    return nearest_s if abs(nearest_s - time_s) <= _ROUNDING_S else round(time_s, 3)


def _in_minutes(time_s: float | None) -> str:
    return "" if time_s is None else f"{time_s / 60:.2f}"
