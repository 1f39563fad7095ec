"""The menu, the address for the class, and the way into practice mode."""

from functools import lru_cache
from io import BytesIO
from urllib.parse import urlsplit

from flask import Blueprint, redirect, render_template, request, url_for
from werkzeug import Response
from werkzeug.exceptions import NotFound

from bombcal_control.messages import Abort, Restart
from bombcal_webui.access import Access, allow
from bombcal_webui.forms import done, wants_json
from bombcal_webui.proxies import is_loopback
from bombcal_webui.viewed import viewed

blueprint = Blueprint("menu", __name__)
PRACTICE_ROOT = "/practice"


def can_be_watched() -> bool:
    """Whether the pages have an address that another computer could use."""
    host = urlsplit(viewed().device.address()).hostname or ""
    return host != "localhost" and not is_loopback(host)


@blueprint.get("/menu")
@allow(Access.WATCH)
def page() -> str:
    return render_template("menu.html")


@blueprint.get("/watch")
@allow(Access.WATCH)
def watch() -> Response:
    return redirect(url_for(".page"), 303)


@lru_cache(maxsize=4)
def _qr_svg(address: str) -> bytes:
    import segno

    image = BytesIO()
    segno.make_qr(address).save(image, kind="svg", light="white", omitsize=True)
    return image.getvalue()


@blueprint.get("/watch.svg")
@allow(Access.WATCH)
def qr_code() -> Response:
    address = viewed().device.address().rstrip("/") + request.script_root
    return Response(_qr_svg(f"{address}/"), mimetype="image/svg+xml")


@blueprint.post("/start-practice")
@allow(Access.OPERATE)
def start_practice() -> Response:
    practice = viewed().practice
    if practice is None:
        raise NotFound("This instrument has no practice rig.")
    viewed().require_rest()
    practice.open()
    if practice.build() != viewed().build():  # which has been changed since practice began
        practice.send(Abort())
        practice.send(Restart())
    return done(f"{PRACTICE_ROOT}/")


def require_open_rig() -> Response | None:
    """Only an operator starts the practice rig: a link to it must not."""
    if viewed().is_open or request.endpoint == "static":
        return None
    if wants_json():
        raise NotFound("The practice rig has not been started. Start it from the menu.")
    return redirect("/menu", 303)
