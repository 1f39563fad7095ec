"""Finish now: the best result so far, for a run under way or one that stopped after its burn."""

import sqlite3
from functools import lru_cache

from flask import Blueprint, url_for
from werkzeug import Response

from bombcal_calc import InputError
from bombcal_control.messages import Finish, Notice
from bombcal_records import Run, Status, Store
from bombcal_webui import students
from bombcal_webui.access import Access, allow, results_hidden
from bombcal_webui.forms import done
from bombcal_webui.viewed import Refused, store, viewed

blueprint = Blueprint("finish", __name__)


def can_be_finished(run: Run | None) -> bool:
    """Whether to offer it for a stopped run: only where it would give a result."""
    try:
        return bool(run and _holds_a_rise(store(), run.run_id, run.revision))
    except (OSError, sqlite3.Error):  # which must not take a fault's advice off the screen
        return False


@lru_cache(maxsize=16)
def _holds_a_rise(records: Store, run_id: int, _revision: int) -> bool:
    try:
        return records.runs.can_be_finished(run_id) and bool(records.runs.rise_so_far(run_id))
    except InputError:
        return False


def _no_result(error: InputError, advice: str) -> Refused:
    # calc's reason may quote the rise.
    reason = "The readings give no result." if results_hidden() else str(error)
    return Refused(Notice("no-result", reason, advice))


def finish(run_id: int) -> None:
    """Raises Refused, and then nothing has changed. A second tap changes nothing either."""
    runs, snapshot = store().runs, viewed().snapshot_or_none()
    run, status = runs.get(run_id), snapshot.run if snapshot else None
    if run.cut_short:
        return
    if run.status is not Status.RUNNING:
        if not runs.can_be_finished(run_id):
            raise Refused(Notice("no-burn", f"Run {run_id} did not stop after a burn."))
        try:
            runs.finish(run_id, operator=students.author())
        except InputError as error:
            raise _no_result(error, "The record keeps them.") from None
    elif status and status.run_id == run_id and viewed().is_busy():
        try:
            if status.burning:  # Before that, the controller has the better reason.
                runs.rise_so_far(run_id)
        except InputError as error:
            raise _no_result(error, "The run goes on. Try again in a minute.") from None
        viewed().send(Finish())
    else:
        raise Refused(Notice("busy", "The record is still open.", "Try again in a moment."))


@blueprint.post("/runs/<int:run_id>/finish")
@allow(Access.OPERATE)
def stopped_run(run_id: int) -> Response:
    finish(run_id)
    return done(url_for("record.page", run_id=run_id))
