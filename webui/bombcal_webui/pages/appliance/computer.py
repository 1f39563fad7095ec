"""The instrument's name on the network, and shutting down."""

from flask import Blueprint, redirect, render_template, request, url_for
from werkzeug import Response

from bombcal_webui.access import Access, allow
from bombcal_webui.forms import Field, done
from bombcal_webui.pages.appliance.shared import appliance, refused_as, require_own_computer
from bombcal_webui.viewed import viewed

blueprint = Blueprint("computer", __name__, url_prefix="/settings")
blueprint.before_request(require_own_computer)

_NAME = Field("name", "The instrument's name", kind="text", required=True, wide=True)


@blueprint.get("/name")
def name_page() -> str:
    return render_template("appliance/name.html", field=_NAME, name=appliance().name())


@blueprint.post("/name")
def rename() -> Response:
    computer, old = appliance(), appliance().name()
    typed = str(_NAME.read(request.form.get("name", "")))
    name = "-".join(typed.lower().removesuffix(".local").split())
    with refused_as("name", "The name was not changed."):
        computer.rename(name)
    url = url_for(".name_page")
    # A browser that came by the old name would find nothing there now.
    label, dot, rest = request.host.partition("." if "." in request.host else ":")
    if label.lower() == old.lower():
        url = f"{request.scheme}://{name}{dot}{rest}{url}"
    return done(url, f"It is now {name}.local.")


@blueprint.get("/shut-down")
@allow(Access.OPERATE)
def shut_down_page() -> Response:
    return redirect(url_for("menu.page"), 303)


@blueprint.post("/shut-down")
@allow(Access.OPERATE)
def shut_down() -> Response:
    viewed().require_rest()
    with refused_as("shut-down", "The instrument was not shut down."):
        viewed().device.shut_down()
    return done(url_for("menu.page"), "Shutting down. Pull the plug once the screen is dark.")
