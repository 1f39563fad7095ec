"""The run's page for a projector. It shows what the class may see, whoever is logged in."""

from flask import Blueprint, g
from werkzeug import Response

from bombcal_webui.access import Access, allow
from bombcal_webui.pages import run
from bombcal_webui.pages.viewing import periods

blueprint = Blueprint("projector", __name__, url_prefix="/projector")


@blueprint.before_request
def _see_as_the_class_does() -> None:
    """Access has been granted by now, to whoever really asks."""
    g.operator, g.own_screen = "", False


@blueprint.get("")
@allow(Access.WATCH)
def page() -> Response | str:
    return run.page()


@blueprint.get("/live")
@allow(Access.WATCH)
def live() -> Response:
    return run.live()


@blueprint.get("/runs/<int:run_id>/construction")
@allow(Access.WATCH)
def construction(run_id: int) -> Response:
    return periods.construction(run_id)
