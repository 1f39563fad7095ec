"""The guided run, and the feed that keeps every page live."""

import math
import sqlite3
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from flask import (
    Blueprint,
    get_template_attribute,
    jsonify,
    redirect,
    render_template,
    request,
    url_for,
)
from werkzeug import Response

from bombcal_calc import Summary
from bombcal_control.messages import Abort, RunStatus, Snapshot, State
from bombcal_records import Determination, NotFound, Run
from bombcal_webui import curves, refusals
from bombcal_webui.access import (
    Access,
    allow,
    at_own_screen,
    may_operate,
    preferences,
    results_hidden,
)
from bombcal_webui.forms import done
from bombcal_webui.pages import unsaved
from bombcal_webui.pages.calibration import Progress, series_progress
from bombcal_webui.pages.summary import summary_of_result, summary_of_run
from bombcal_webui.viewed import BEFORE_FIRING, ViewedStation, store, viewed

blueprint = Blueprint("run", __name__)

# Losing the records must not take the state, the refusals or Abort off the screen.
_RECORD_TROUBLE = (NotFound, OSError, sqlite3.Error)


@dataclass(frozen=True)
class _Shown:
    """The record of the run on the screen."""

    run: Run | None = None
    determination: Determination | None = None
    summary: Summary | None = None
    progress: Progress | None = None  # of a calibration run's series


def _run_on_screen(snapshot: Snapshot | None) -> RunStatus | None:
    if snapshot is None or snapshot.state in (State.IDLE, State.TUNING, State.SELF_TEST):
        return None
    if snapshot.stop_reason and snapshot.run:
        with suppress(*_RECORD_TROUBLE):
            if store().runs.get(snapshot.run.run_id).outcome == "complete":
                return None  # what stopped came after it, such as a self-test
    return snapshot.run


def _view(snapshot: Snapshot | None) -> str:
    """The page loads again when this changes."""
    if status := _run_on_screen(snapshot):
        return f"run {status.run_id}"
    return "home" if snapshot else "down"


def _shown(status: RunStatus) -> _Shown:
    if (held := unsaved.held(after_s=math.inf)) and held.ending:
        run, found = unsaved.result()
        if results_hidden() or found is None:
            return _Shown(run)
        return _Shown(run, found, summary_of_result(found.result) if found.result else None)
    try:
        run = store().runs.get(status.run_id)
        if run.outcome is None or results_hidden():
            return _Shown(run)
        progress = None
        if run.kind == "calibration" and run.bomb_id is not None:
            progress = series_progress(run.bomb_id, run.mode, run.standard)
        return _Shown(run, store().runs.result(run.run_id), summary_of_run(run), progress)
    except _RECORD_TROUBLE:
        return _Shown()


@blueprint.get("/")
@allow(Access.WATCH)
def page() -> Response | str:
    snapshot = viewed().snapshot_or_none()
    status = _run_on_screen(snapshot)
    layout = {"chosen_by": snapshot, "view": _view(snapshot)}
    if status is not None:
        return render_template("run.html", shown=_shown(status), **layout)
    is_new = viewed().device.needs_first_start and not preferences().first_start_done
    if is_new and at_own_screen() and not (viewed().is_practice or results_hidden()):
        return redirect(url_for("first_start.page"), 303)
    try:
        queued, latest = store().queue.all(), store().runs.latest()
    except _RECORD_TROUBLE:
        queued, latest = [], None
    return render_template("home.html", queued=queued, latest=latest, **layout)


@blueprint.post("/abort")
@allow(Access.OPERATE)
def abort() -> Response:
    viewed().send(Abort())
    return done(url_for(".page"))


def _curve(snapshot: Snapshot, status: RunStatus) -> dict[str, Any]:
    after_s = request.args.get("after_s", type=float)
    try:
        held = unsaved.held(after_s)
        readings = held.readings if held else store().runs.readings(status.run_id, after_s=after_s)
    except _RECORD_TROUBLE:
        readings = []
    curve = curves.live(readings, status)
    if viewed().is_busy() and snapshot.state not in BEFORE_FIRING:
        # In whole minutes, so that the axis does not creep.
        curve["end_s"] = 60 * math.ceil((status.elapsed_s + (status.time_left_s or 0)) / 60)
        if status.predicted_rise_k is not None and not results_hidden():
            curve["predicted"] = {
                "rise_k": status.predicted_rise_k,
                "uncertainty_k": status.predicted_uncertainty_k or 0,
            }
    return curve


def _regions(snapshot: Snapshot | None, watch: str) -> dict[str, str]:
    def part(template: str, macro: str, *arguments: object) -> str:
        return str(get_template_attribute(f"parts/{template}.html", macro)(snapshot, *arguments))

    regions = {name: part("live", name) for name in ("status", "abort", "alert", "saving")}
    if watch in ("run", "home", "self-test"):
        regions["hands"] = part("live", "hands")
    if watch == "run" and snapshot and (status := _run_on_screen(snapshot)):
        shown = _Shown() if viewed().is_busy() else _shown(status)
        regions |= {name: part("guide", name, shown) for name in ("step", "actions", "summary")}
        regions["cautions"] = part("guide", "cautions")
    elif watch == "home":
        regions["welcome"] = part("guide", "welcome")
    elif watch in ("self-test", "tuning"):
        regions["progress"] = part("care", "progress", watch)
        regions["actions"] = part("care", "procedure_actions", watch)
    elif watch == "probes":
        regions["probes"] = part("care", "probe_figures")
    elif watch == "thermometer" and may_operate() and not viewed().is_practice:
        regions["in-use"] = part("ports", "in_use")
        # Only now are the ports opened, and not for someone who could not choose one.
        if (ports := viewed().ports) and not (results_hidden() or viewed().is_busy()):
            regions["ports"] = part("ports", "found", ports())
    elif watch == "problem":
        regions["problem"] = part("live", "problem")
    return regions


@lru_cache(maxsize=16)
def _shared_regions(station: ViewedStation, watch: str, *_stale_when: object) -> dict[str, str]:
    """Those who only watch all see the same, so it is drawn once for all of them."""
    return _regions(station.snapshot_or_none(), watch)


@blueprint.get("/live")
@allow(Access.WATCH)
def live() -> Response:
    """For the pages' own script. Scripts of others use /api/v1."""
    if viewed().is_practice and at_own_screen() and viewed().real.is_busy():
        return jsonify(leave_for="/")  # the screen beside a real bomb shows that bomb
    snapshot, watch = viewed().snapshot_or_none(), request.args.get("watch", "")
    status, view = _run_on_screen(snapshot), _view(snapshot)
    if run_id := request.args.get("record", type=int):  # its page waits for it to be finished
        view = store().runs.get(run_id).outcome or "running"
    if may_operate():
        regions = _regions(snapshot, watch)
    else:
        state, second = snapshot and snapshot.state, int(time.monotonic())
        regions = _shared_regions(viewed(), watch, results_hidden(), view, state, second)
    return jsonify(
        view=view,
        busy=viewed().is_busy(),
        causes=refusals.causes(snapshot),
        regions=regions,
        curve=_curve(snapshot, status) if snapshot and status and watch == "run" else None,
    )
