"""Light or dark. A browser keeps its choice in a cookie; the records keep the kiosk's."""

from flask import Blueprint, jsonify, request
from werkzeug import Response

from bombcal_webui.access import Access, allow, at_own_screen, preferences
from bombcal_webui.viewed import viewed

blueprint = Blueprint("theme", __name__)


@blueprint.app_template_global()
def on_kiosk() -> bool:
    return at_own_screen() and viewed().is_kiosk


@blueprint.app_template_global()
def chosen_theme() -> str:
    """Anything but "light" or "dark" leaves it to the browser."""
    if on_kiosk():  # Its browser has no preference, and forgets its cookies at each start.
        return "light" if preferences().light_screen else "dark"
    return request.cookies.get("bombcal-theme", "")


@blueprint.post("/theme")
@allow(Access.OPERATE)
def keep_for_kiosk() -> Response:
    viewed().real.station.store.change_preferences(light_screen="light" in request.args)
    return jsonify({})
