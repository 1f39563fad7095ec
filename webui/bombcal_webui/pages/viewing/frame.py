"""The frame of every page: whose screen it is, its theme, and the name in its title."""

import socket

from flask import Blueprint, jsonify, request
from werkzeug import Response

from bombcal_webui.access import Access, allow, at_own_screen, preferences
from bombcal_webui.viewed import viewed

blueprint = Blueprint("frame", __name__)


@blueprint.app_template_global()
def on_kiosk() -> bool:
    return at_own_screen() and viewed().is_kiosk


@blueprint.app_template_global()
def instrument_name() -> str:
    """On a computer that it only borrows, the instrument has no name of its own."""
    return socket.gethostname().partition(".")[0] if viewed().real.own_computer else "bombcal"


@blueprint.app_template_global()
def chosen_theme() -> str:
    """Anything but "light" or "dark" leaves it to the browser."""
    if on_kiosk():  # Its browser has no preference, and forgets its cookies at each start.
        return "light" if preferences().light_screen else "dark"
    return request.cookies.get("bombcal-theme", "")


@blueprint.post("/theme")
@allow(Access.OPERATE)
def keep_kiosk_theme() -> Response:
    viewed().real.station.store.change_preferences(light_screen="light" in request.args)
    return jsonify({})
