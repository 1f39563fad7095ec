"""The support bundle, for an owner with no terminal."""

from datetime import date
from threading import Lock

from flask import Blueprint, current_app
from werkzeug import Response
from werkzeug.exceptions import Conflict, NotFound

from bombcal_webui.access import Access, allow
from bombcal_webui.forms import download

blueprint = Blueprint("support", __name__)
_making = Lock()


@blueprint.get("/support.zip")
@allow(Access.OPERATE)  # It holds no records, and is needed most when nobody can log in.
def bundle() -> Response:
    if (make := current_app.extensions["support_bundle"]) is None:
        raise NotFound("There is no support bundle here. Use: bombcal doctor --bundle FILE")
    if not _making.acquire(blocking=False):
        raise Conflict("A support bundle is being made. Wait for that one.")
    try:
        return download(make(), f"bombcal-support-{date.today()}.zip")
    finally:
        _making.release()
