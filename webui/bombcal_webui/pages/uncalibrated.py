"""The question before a run that has no calibration, or an expired one, to work out its result."""

from flask import get_template_attribute, request
from werkzeug import Response

from bombcal_webui import starting, students
from bombcal_webui.forms import asking
from bombcal_webui.viewed import store, viewed

_AGREED = "without_calibration"


def question(order: starting.Order) -> Response | None:
    """None if the run may start. The answer comes back as the same form, with one more field."""
    inputs = order.inputs
    if inputs.sample.kind == "calibration" or inputs.heat_capacity_j_per_k is not None:
        return None
    class_id, group = students.group_for_a_run(order.group)
    bomb, mode = starting.choose_bomb(order.bomb_id), order.mode or viewed().default_mode()
    calibration = store().calibrations.in_force(bomb.bomb_id, mode)
    about = f"{bomb.bomb_id} {mode}"  # An answer holds only for the bomb and mode that were named.
    if (calibration and not calibration.expired) or request.form.get(_AGREED) == about:
        return None
    if group and store().class_work.benzoic_acid(class_id, group, bomb.bomb_id, mode):
        return None  # A group works from its own.
    viewed().require_rest()
    kept = [(name, text) for name, text in request.form.items(multi=True) if name != _AGREED]
    form = get_template_attribute("parts/uncalibrated.html", "question")(
        bomb, mode, group, calibration and calibration.expires_on, [*kept, (_AGREED, about)]
    )
    return asking(form, "Start anyway?")
