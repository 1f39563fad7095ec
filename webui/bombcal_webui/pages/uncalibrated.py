"""The question before a run that has no calibration, or an expired one, to work out its result."""

from flask import get_template_attribute, jsonify, make_response, render_template, request
from werkzeug import Response

from bombcal_webui import starting
from bombcal_webui.access import current_class
from bombcal_webui.forms import wants_json
from bombcal_webui.viewed import store, viewed

_AGREED = "without_calibration"


def question(order: starting.Order) -> Response | None:
    """None if the run may start. The answer comes back as the same form, with one more field."""
    inputs = order.inputs
    if inputs.sample.kind == "calibration" or inputs.heat_capacity_j_per_k is not None:
        return None
    if current_class():  # Each group works from its own run of benzoic acid.
        return None
    bomb, mode = starting.choose_bomb(order.bomb_id), order.mode or viewed().default_mode()
    calibration = store().calibrations.in_force(bomb.bomb_id, mode)
    about = f"{bomb.bomb_id} {mode}"  # An answer holds only for the bomb and mode that were named.
    if (calibration and not calibration.expired) or request.form.get(_AGREED) == about:
        return None
    viewed().require_rest()
    kept = [(name, text) for name, text in request.form.items(multi=True) if name != _AGREED]
    form = get_template_attribute("parts/uncalibrated.html", "question")(
        bomb, mode, calibration and calibration.expires_on, [*kept, (_AGREED, about)]
    )
    if wants_json():
        return jsonify(ask=form)
    return make_response(render_template("consent.html", question=form, title="Start anyway?"))
