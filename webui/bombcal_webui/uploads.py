"""How large a request's body may be, and where it waits. A Pi's temporary folder is in memory."""

import shutil
import tempfile
from pathlib import Path
from typing import IO
from wsgiref.types import WSGIEnvironment

from flask import Flask, Request, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge, Unauthorized

from bombcal_webui import request_checks
from bombcal_webui.access import may_operate
from bombcal_webui.viewed import viewed

# A server sets this in the environment of a request whose body it did not take.
BODY_DROPPED = "bombcal.body_dropped"
FORM_LIMIT_BYTES = 64 * 1024
_PASTE_LIMIT_BYTES = 8 * 1024**2
_UPLOAD_LIMIT_BYTES = {
    "imports.upload": 32 * 1024**2,
    "lab_day.work_out": 256 * 1024,
    "backup.restore": 512 * 1024**2,
}
IN_MEMORY_BYTES = 512 * 1024
_COPIES = 3  # the server's, the form parser's and the page's
_KEPT_FREE_BYTES = 16 * 1024**2  # for the run that may be going on


class NoRoom(HTTPException):
    code = 507
    description = (
        "The instrument's card has no room for that, or cannot be written. Nothing was changed. "
        "Send less at once, or move to a new card."
    )


class SpoolingRequest(Request):
    def _get_file_stream(self, *_: object, **__: object) -> IO[bytes]:
        return spool_file()


def _spool_folder() -> Path:
    return viewed().real.station.store.data_dir


def spool_file(folder: Path | None = None) -> IO[bytes]:
    """It has no name, so nothing is left of it even after a power cut."""
    return tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES, dir=str(folder or _spool_folder()))


def room_bytes() -> int:
    try:
        free_bytes = shutil.disk_usage(_spool_folder()).free
    except OSError:
        free_bytes = 0
    return max(IN_MEMORY_BYTES, (free_bytes - _KEPT_FREE_BYTES) // _COPIES)


def _route_limit_bytes() -> int:
    return _UPLOAD_LIMIT_BYTES.get(request.endpoint or "", FORM_LIMIT_BYTES)


def require_within_limit(size_bytes: int) -> None:
    if size_bytes > (limit := _route_limit_bytes()):
        raise RequestEntityTooLarge(f"That is too large. The limit is {limit // 1024:,} kB.")


def body_limit_bytes(app: Flask, practice_root: str, environ: WSGIEnvironment) -> int:
    """What a server should take, judged by the headers alone. It reads no database."""
    path = environ["PATH_INFO"].removeprefix(practice_root)  # its routes are among the real ones
    with app.request_context(environ | {"PATH_INFO": path}):
        try:
            request_checks.check_host()
            request_checks.check_origin()
        except HTTPException:
            return FORM_LIMIT_BYTES
        return min(_route_limit_bytes(), room_bytes()) if may_operate() else FORM_LIMIT_BYTES


def check_size() -> None:
    request.max_content_length = _route_limit_bytes()
    if request.endpoint == "imports.upload":
        request.max_form_memory_size = _PASTE_LIMIT_BYTES
    require_within_limit(request.content_length or 0)
    if request.environ.get(BODY_DROPPED):
        raise NoRoom if may_operate() else Unauthorized("Log in as an operator to send files.")
