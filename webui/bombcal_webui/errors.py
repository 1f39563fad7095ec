"""Turns every failure into words: a page for people, JSON for scripts."""

import sqlite3
from dataclasses import asdict, replace

from flask import Flask, Response, current_app, jsonify, make_response, render_template, request
from werkzeug.exceptions import HTTPException

from bombcal_control.messages import Notice
from bombcal_records import NotFound
from bombcal_records.errors import Unusable, WouldLoseResult
from bombcal_webui import hidden, refusals
from bombcal_webui.access import may_operate, results_hidden
from bombcal_webui.forms import wants_json
from bombcal_webui.pages.backup import unreadable_records
from bombcal_webui.request_checks import Jammed, UnknownHost, Untrusted
from bombcal_webui.viewed import Refused, viewed


def explain(error: Exception) -> tuple[int, Notice]:
    """The HTTP status and what to tell the operator."""
    match error:
        case Refused():
            return 409, error.notice
        case NotFound():
            return 404, Notice("not-found", str(error))
        case WouldLoseResult() if results_hidden():
            return 400, Notice("bad-input", hidden.NO_RESULT)
        case ValueError() if not isinstance(error, OSError):
            return 400, Notice("bad-input", str(error))
        case HTTPException():
            code = error.name.lower().replace(" ", "-")
            return error.code or 500, Notice(code, error.description or error.name)
        case ConnectionError():
            cause = viewed().device.problem() or "Wait a moment: it may be starting."
            return 503, Notice("controller-down", "The controller is not answering.", cause)
        case Unusable():
            advice = f"{error.detail} {error.cure} A run goes on, and Abort still works."
            return 503, Notice("storage", error.cause, advice if may_operate() else "")
        case _:
            current_app.logger.error("%s %s failed: %r", request.method, request.path, error)
            return 503, Notice("storage", str(error), "A run goes on, and Abort still works.")


def _whereabouts(error: Exception, notice: Notice, field: str) -> dict[str, str]:
    """The field to correct, or else what the refusal lasts for."""
    if field:
        return {"field": field}
    if isinstance(error, Refused):
        return {"cause": refusals.cause_of(notice, viewed().snapshot_or_none())}
    return {"cause": notice.code} if isinstance(error, ConnectionError) else {}


def _answer(error: Exception) -> Response:
    status, notice = explain(error)
    field = getattr(error, "field", "")
    if field and not request.path.startswith("/api/"):  # Only a script needs the field's key.
        notice = replace(notice, message=notice.message.replace(f" ({field})", ""))
    if status == 403 and not isinstance(error, Untrusted):
        # Records that cannot be read hide the results, and no log-in would help.
        status, notice = explain(unreadable_records() or error)
    if wants_json():
        response = jsonify(error=asdict(notice) | _whereabouts(error, notice, field))
    elif isinstance(error, Untrusted | UnknownHost | Jammed):
        response = Response(notice.message, mimetype="text/plain")
        if isinstance(error, Jammed):
            response.headers["Refresh"] = "2"  # a kiosk has no button for it
    else:
        page = "login.html" if status in (401, 403, 429) else "error.html"
        response = make_response(render_template(page, notice=notice))
    response.status_code = status
    if isinstance(error, HTTPException):
        response.headers.extend([h for h in error.get_headers() if h[0] != "Content-Type"])
    return response


def register(app: Flask) -> None:
    for kind in (HTTPException, Refused, ValueError, OSError, sqlite3.Error):
        app.register_error_handler(kind, _answer)
