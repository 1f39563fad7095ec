"""What the kiosk's stick panel asks for: the sticks, their files, and saving any download."""

from contextlib import closing
from io import BytesIO
from urllib.parse import unquote, urlsplit

from flask import Blueprint, current_app, jsonify, request
from werkzeug import Response
from werkzeug.http import parse_options_header

from bombcal_webui.access import Access, allow
from bombcal_webui.stick import files
from bombcal_webui.stick.sockets import sockets

blueprint = Blueprint("stick", __name__, url_prefix="/stick")
_MOST_LISTED = 500
_NOT_A_FILE = "That is not a file to save. Choose a report, a table or a backup."


@blueprint.get("")
@allow(Access.OPERATE)
def plugged_in() -> Response:
    return jsonify(sticks=sockets().plugged_in())


@blueprint.get("/files")
@allow(Access.OPERATE)
def listing() -> Response:
    stick = sockets().choose(request.args.get("stick", ""))
    with sockets().opened(stick) as top:
        found = files.listing(top, stick.name, request.args.get("folder", ""))
    shown = [
        vars(file) | {"modified": f"{file.modified:%Y-%m-%d %H:%M}"}
        for file in found[:_MOST_LISTED]
    ]
    return jsonify(files=shown, not_listed=len(found) - len(shown))


@blueprint.post("/save")
@allow(Access.OPERATE)
def save() -> Response:
    stick = sockets().choose(request.form.get("stick", ""))
    with closing(_answer_to(request.form.get("path", ""))) as download:
        kind, details = parse_options_header(download.headers.get("Content-Disposition"))
        if download.status_code != 200 or kind != "attachment":
            raise ValueError(_NOT_A_FILE)
        with sockets().opened(stick) as top:
            name = files.save(top, details.get("filename", ""), download.iter_encoded())
    message = f"Saved {name} on {stick.label}. It is safe to pull the stick out."
    return jsonify(saved=name, message=message)


def _answer_to(address: str) -> Response:
    """As if this same client had followed the link, so the download's own access rule holds."""
    link = urlsplit(address)
    environ = request.environ | {
        "REQUEST_METHOD": "GET",
        "PATH_INFO": unquote(link.path, "latin-1").removeprefix(request.script_root),
        "QUERY_STRING": link.query.encode().decode("latin-1"),
        "CONTENT_LENGTH": "0",
        "wsgi.input": BytesIO(),
    }
    with current_app.app_context(), current_app.request_context(environ):
        if request.routing_exception:
            raise ValueError(_NOT_A_FILE)
        answer = current_app.preprocess_request() or current_app.dispatch_request()
        return current_app.make_response(answer)
