"""A bomb's heat capacity: the one in force, the series under way, and the control chart."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_calc import STANDARDS
from bombcal_calc.quality.calibration import verdict_on
from bombcal_records import RecordsError
from bombcal_webui import curves, sample_form, starting
from bombcal_webui.access import Access, allow, operator, preferences, results_hidden
from bombcal_webui.forms import Field, blaming, choice, done, read
from bombcal_webui.viewed import store, viewed
from bombcal_webui.words import MODES

blueprint = Blueprint("calibration", __name__, url_prefix="/calibration")

_BOMB = replace(sample_form.BOMB_ID, required=True)
_MODE = replace(sample_form.MODE, required=True)
_MODELS: Mapping[str, tuple[str, Mapping[str, bool]]] = {
    "": ("The standard's way", {}),
    "mean": ("Mean of a series", {"rolling": False}),
    "rolling": ("Rolling mean", {"rolling": True}),
    "line": ("Line against the rise", {"line": True}),
}
_SERIES = (
    sample_form.STANDARD,
    choice("model", "Heat capacity as", {key: label for key, (label, _) in _MODELS.items()}),
    Field("first_run_id", "From run number", kind="count", hint="automatic"),
)
_TYPED = Field("heat_capacity_j_per_k", "Heat capacity", "J/K", required=True)


@dataclass(frozen=True)
class Progress:
    """Of the series under way."""

    runs: int
    needed: int
    in_use: bool

    def __str__(self) -> str:
        if self.runs > self.needed:
            return f"{self.runs} runs made, {self.needed} needed"
        return f"{self.runs} of {self.needed} runs made"


def series_progress(bomb_id: int, mode: str, standard: str) -> Progress:
    calibrations = store().calibrations
    run_ids = calibrations.runs_so_far(bomb_id, mode, standard=standard)
    adopted = calibrations.in_force(bomb_id, mode)
    in_use = bool(adopted and run_ids and set(run_ids) <= set(adopted.run_ids))
    return Progress(len(run_ids), STANDARDS[standard].series.runs, in_use)


def _series(typed: Mapping[str, str]) -> dict[str, Any]:
    chosen = {"standard": preferences().standard, **read(_SERIES, typed)}
    return {**_MODELS[chosen.pop("model", "")][1], **chosen}


@blueprint.get("")
@allow(Access.WATCH)
def page() -> str:
    bombs, snapshot = starting.usable_bombs(), viewed().snapshot_or_none()
    if not bombs or results_hidden():
        return render_template("calibration_closed.html", bombs=bombs)
    mode = viewed().default_mode()
    values = {"bomb_id": str(bombs[0].bomb_id), "mode": mode.value}
    values |= {"standard": preferences().standard, **request.args}
    which = read((_BOMB, _MODE), values)
    calibrations = store().calibrations
    try:
        proposal, problem = calibrations.propose(**which, **_series(values)), ""
    except RecordsError as error:
        proposal, problem = None, str(error)
    chart = calibrations.control_chart(**which)
    names = {str(bomb.bomb_id): bomb.details.name for bomb in bombs}
    runnable = snapshot.modes if snapshot else (mode,)
    # Records of an earlier build, and imported ones, may be in a mode that this build cannot run.
    known = {*runnable, which["mode"], *store().runs.modes(which["bomb_id"])}
    modes = choice("mode", "Mode", {key: title for key, title in MODES.items() if key in known})
    points = proposal.points if proposal else ()
    return render_template(
        "calibration.html",
        can_run=which["mode"] in runnable and not viewed().has_no_thermometer(),
        runs=[store().runs.get(int(point.label[1:])) for point in points],
        which=which,
        pickers=(choice("bomb_id", "Bomb", names), *([modes] if len(known) > 1 else [])),
        series_fields=_SERIES,
        typed_field=_TYPED,
        values=values,
        adopted=calibrations.all(**which),
        proposal=proposal,
        progress=series_progress(**which, standard=_series(values)["standard"]),
        shortfalls=verdict_on(proposal).shortfalls if proposal else (),
        problem=problem,
        control=chart,
        chart=curves.control(chart) if chart else None,
    )


@blueprint.post("/adopt")
def adopt() -> Response:
    which = read((_BOMB, _MODE), request.form)
    adopted = store().calibrations.adopt(**which, **_series(request.form), operator=operator())
    said = "Adopted." if adopted.accepted else "Adopted, though not accepted."
    return done(url_for(".page", **which), f"{said} Earlier results stay as they are.")


@blueprint.post("/enter")
def enter() -> Response:
    which = read((_BOMB, _MODE), request.form)
    with blaming(_TYPED.name):
        store().calibrations.enter(**which, **read([_TYPED], request.form), operator=operator())
    return done(url_for(".page", **which), "Saved. Earlier results stay as they are.")
