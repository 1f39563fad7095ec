"""Files chosen on the stick reach a page as if the browser had sent them."""

from contextlib import suppress
from pathlib import Path

from flask import after_this_request, flash, get_flashed_messages, request
from werkzeug import Response
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.exceptions import Unauthorized

from bombcal_webui import uploads
from bombcal_webui.access import may_operate
from bombcal_webui.stick import files
from bombcal_webui.stick.files import StickFile
from bombcal_webui.stick.sockets import sockets
from bombcal_webui.viewed import Refused

_MOST_FILES = 200
_MOST_FOLDERS_SEARCHED = 50


def take_picked_files() -> None:
    """Each `from_stick` of a form becomes a `file`, copied so that the stick may be pulled out."""
    # The API's JSON often comes labelled as a form, and would be used up by parsing it as one.
    if request.method != "POST" or request.endpoint is None or request.path.startswith("/api/"):
        return
    if not (refs := list(dict.fromkeys(request.form.getlist("from_stick")))):
        return
    if not may_operate():
        raise Unauthorized("Only an operator may use the stick.")
    if len(refs) > _MOST_FILES:
        raise ValueError(f"That is {len(refs)} files. Choose fewer.")
    names = {ref.partition("/")[0] for ref in refs}
    if len(names) > 1:
        raise ValueError("Those files are on different sticks. Choose from one at a time.")
    request.files = given = MultiDict(request.files)  # type: ignore[assignment]
    with sockets().opened(sockets().choose(names.pop())) as top:
        paths = [files.find(top, ref.partition("/")[2]) for ref in refs]
        size_bytes = sum(path.stat().st_size for path in paths)
        uploads.require_within_limit(size_bytes)
        if size_bytes > uploads.room_bytes():
            raise uploads.NoRoom
        for path in paths:
            given.add("file", copy := FileStorage(uploads.spool_file(), path.name, "file"))
            _copy(path, copy)
    after_this_request(_say_it_is_free)


def _say_it_is_free(response: Response) -> Response:
    """After a refusal the form is sent again, and reads the stick again."""
    if response.status_code < 400:
        said = map(str, get_flashed_messages()[-1:])
        flash(" ".join([*said, "It is safe to pull the stick out."]))
    return response


def _copy(path: Path, copy: FileStorage) -> None:
    with path.open("rb") as source:
        while chunk := source.read(uploads.IN_MEMORY_BYTES):
            try:
                copy.stream.write(chunk)
            except OSError as error:  # the card's fault, not the stick's
                raise uploads.NoRoom from error
    copy.stream.seek(0)


def backups_on_sticks() -> list[StickFile]:
    """Those at the top of any stick or one folder down, newest first. Trouble means none."""
    found: list[StickFile] = []
    with suppress(Refused):
        for stick in sockets().plugged_in() if may_operate() else ():
            if not stick.problem:
                with suppress(Refused, ValueError), sockets().opened(stick) as top:
                    found += (at_top := files.listing(top, stick.name, ""))
                    for folder in [f for f in at_top if f.is_folder][:_MOST_FOLDERS_SEARCHED]:
                        found += files.listing(top, stick.name, folder.name)
    backups = [f for f in found if f.name.lower().endswith(".sqlite3") and not f.is_folder]
    return sorted(backups, key=lambda file: (file.modified, file.name), reverse=True)
