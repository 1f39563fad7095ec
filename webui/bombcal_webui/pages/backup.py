"""Backup and restore, and what is wrong with the records. It needs no records that will open."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, g, render_template, request, url_for
from werkzeug import Response
from werkzeug.exceptions import Forbidden

import bombcal_records
from bombcal_control.messages import Restart
from bombcal_records import NotFound, RecordsError, health
from bombcal_records.backups import automatic, on_card, restoring, spare
from bombcal_records.backups.preview import preview as preview_of
from bombcal_records.errors import Damaged, Unusable
from bombcal_records.storage import causes, files
from bombcal_webui.access import Access, allow, logins, may_manage, may_operate, preferences
from bombcal_webui.forms import done, uploaded_file
from bombcal_webui.pages import unsaved
from bombcal_webui.viewed import Refused, store, viewed

blueprint = Blueprint("backup", __name__, url_prefix="/backup")
_CHUNK_BYTES = 256 * 1024
_KEPT = " The earlier records are kept on the card."


def records_trouble() -> Unusable | None:
    if "records_trouble" not in g:
        g.records_trouble = None if viewed().is_practice else store().health.trouble()
    trouble: Unusable | None = g.records_trouble
    return trouble


def set_aside_notes() -> list[str]:
    return [] if viewed().is_practice else health.unread_notes(store().data_dir)


def run_is_held() -> bool:
    return unsaved.held(after_s=float("inf")) is not None


def unreadable_records() -> Unusable | None:
    """Why nobody can log in, or nobody can tell who needs to, if the records are the cause."""
    real = viewed().real.station.store
    try:
        real.preferences()
        real.classes.current()
        real.operators.names()
    except Unusable as trouble:
        return trouble
    return None


def _require_manager() -> None:
    """As Access.MANAGE, which would lock the instrument's own screen when the records fail."""
    if not (may_manage() or (may_operate() and unreadable_records())):
        raise Forbidden("During a class, this needs an operator's log-in.")


@blueprint.get("")
@allow(Access.OPERATE)
def page() -> str:
    _require_manager()
    undo, folder = None, store().data_dir
    with suppress(OSError, RecordsError):
        undo = on_card.named(folder, store().health.last_restore().get("kept", "")).name
    return render_template(
        "backup.html",
        automatic=automatic.listed(folder),
        undo=undo,
        may_save_automatic=_may_save_automatic(),
        damaged=isinstance(records_trouble(), Damaged),
    )


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk


def _attachment(path: Path, made_on: date) -> Response:
    response = Response(_chunks(path), mimetype="application/vnd.sqlite3")
    response.content_length = path.stat().st_size
    response.headers.set("Content-Disposition", "attachment", filename=f"bombcal-{made_on}.sqlite3")
    return response


def _backup_in(folder: Path | None, cleanup: ExitStack) -> Path:
    with causes.explained(store().data_dir / "backup"):
        scratch = cleanup.enter_context(TemporaryDirectory(prefix=".bombcal-", dir=folder))
    bombcal_records.backup(store().data_dir, path := Path(scratch, files.DATABASE_NAME))
    return path


@blueprint.get("/download")
def download() -> Response:
    with ExitStack() as cleanup:
        try:
            path = _backup_in(store().data_dir, cleanup)
        except Damaged:
            raise
        except Unusable:  # The system's temporary folder is the last resort: it may be in memory.
            path = _backup_in(None, cleanup)
        response = _attachment(path, date.today())
        response.call_on_close(cleanup.pop_all().close)
    return response


def _may_save_automatic() -> bool:
    """It holds any hidden results, so it needs no log-in only if it cannot be restored here."""
    return may_manage() or causes.of_card(store().data_dir / files.DATABASE_NAME) is not None


@blueprint.get("/automatic/download")
@allow(Access.OPERATE)
def download_automatic() -> Response:
    """For a card so far gone that it can neither make a backup nor take one."""
    _require_manager()
    if not _may_save_automatic():
        raise Forbidden("Restore it first, then save a backup.")
    for latest in automatic.listed(store().data_dir)[:1]:
        return _attachment(latest.path, latest.made_at.date())
    raise NotFound("There is no automatic backup on this card.")


@blueprint.get("/restore")
@allow(Access.OPERATE)
def preview() -> str:
    _require_manager()
    viewed().require_rest()
    source = on_card.named(store().data_dir, request.args.get("name", ""))
    try:
        foreseen = preview_of(store().data_dir, source, viewed().station.read_settings)
    except (RecordsError, OSError):
        on_card.discard_received(store().data_dir)
        raise
    return render_template(
        "restore.html",
        name=source.name,
        preview=foreseen,
        damaged=isinstance(records_trouble(), Damaged),
    )


@blueprint.post("/restore")
@allow(Access.OPERATE)
def restore() -> Response:
    """A `file` with `ask` leads to the preview, which sends its `name`. A script need not."""
    _require_manager()
    viewed().require_rest()
    folder, name = store().data_dir, request.form.get("name")
    is_new_card = viewed().appliance is not None and not preferences().first_start_done
    if name:
        source = on_card.named(folder, name)
    else:
        source = on_card.receive(folder, uploaded_file().stream)
        if "ask" in request.form:
            return done(url_for(".preview", name=source.name))
    try:
        with viewed().start_lock:
            kept = bombcal_records.restore(
                folder,
                source,
                instrument_is_off=_no_run_can_be_open(),
                interpret=viewed().station.read_settings,
                settings_of_last_run="settings_of_last_run" in request.form,
            )
    finally:
        on_card.discard_received(folder)
    if is_new_card:  # The guide ends here, before it has asked for what no backup holds.
        words = "Restored. Now set this card's country and clock, then its Wi-Fi and name."
        return _taken_up(words, "clock.page")
    return _taken_up("Restored." + _KEPT * bool(kept))


def _no_run_can_be_open() -> bool:
    """A failing card, or a controller that cannot start, leaves the last run's record open."""
    viewed().forget_snapshot()
    viewed().require_rest()
    snapshot = viewed().snapshot_or_none()
    return bool(snapshot.record_problem if snapshot else viewed().device.problem())


def _taken_up(message: str, onward: str = "run.page") -> Response:
    logins().end_all()  # the backup brings its own operators
    with suppress(ConnectionError, Refused):  # it then starts again as soon as it may
        viewed().send(Restart())
    return done(url_for(onward), message)


@blueprint.post("/cancel")
@allow(Access.OPERATE)
def cancel() -> Response:
    _require_manager()
    on_card.discard_received(store().data_dir)
    return done(url_for("run.page"), "Nothing was changed.")


@blueprint.post("/begin-again")
@allow(Access.OPERATE)
def begin_again() -> Response:
    _require_manager()
    viewed().require_rest()
    with viewed().start_lock:
        kept = restoring.begin_again(store().data_dir)
    return _taken_up("The records begin again." + _KEPT * bool(kept))


@blueprint.get("/copies")
@allow(Access.OPERATE)
def copies() -> str:
    _require_manager()
    folder = store().data_dir
    with causes.explained(folder / "copies"):
        found, free_bytes = spare.copies(folder), shutil.disk_usage(folder).free
    return render_template("backup.html", undo=None, copies=found, free_bytes=free_bytes)


@blueprint.post("/copies")
@allow(Access.OPERATE)
def delete_copies() -> Response:
    """During a run too, whose readings may be waiting for the room."""
    _require_manager()
    if not (names := request.form.getlist("name")):
        raise ValueError("Nothing is ticked. Tick the copies to delete.")
    freed_bytes = spare.delete(store().data_dir, names)
    return done(url_for(".copies"), f"Freed {freed_bytes / 1e6:.1f} MB.")


@blueprint.post("/notes-read")
def notes_read() -> Response:
    health.mark_notes_read(store().data_dir)
    return done(url_for(".page"))
