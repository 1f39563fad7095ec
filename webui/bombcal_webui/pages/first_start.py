"""The guide that takes a new instrument from what is fitted to its calibration."""

from flask import Blueprint, redirect, render_template, url_for
from werkzeug import Response
from werkzeug.exceptions import NotFound

from bombcal_webui.builds import BUILDS
from bombcal_webui.forms import done
from bombcal_webui.pages import bomb_presets, bombs, settings, thermometer
from bombcal_webui.pages.appliance import clock
from bombcal_webui.pages.menu import can_be_watched
from bombcal_webui.viewed import store, viewed

blueprint = Blueprint("first_start", __name__, url_prefix="/first-start")

_STEPS = {
    "build": "What do you have?",
    "probes": "What reads the temperature?",
    "thermometer": "Which thermometer?",
    "mains": "What is the mains frequency?",
    "mode": "How is the jacket run?",
    "place": "Where is the instrument?",
    "clock": "Is the clock right?",
    "bomb": "Which bomb do you use?",
    "operator": "Choose an operator's password",
    "self-test": "Test the instrument",
    "tuning": "Tune the jacket",
    "calibration": "Calibrate with benzoic acid",
}
_SETTING_KEYS = {
    "probes": r"\w+_probe\.(kind|wires)",
    "thermometer": thermometer.SETTING_KEYS,
    "mains": "mains_hz",
    "mode": r"jacket\.",
}


def _steps() -> dict[str, str]:
    """By the saved settings, since the controller may not yet have started with them."""
    station = viewed()
    jacket = station.saved_build().jacket
    applies = {
        "thermometer": station.setting("bucket_probe.port") is not None,
        "mains": station.setting("mains_hz") is not None,
        "mode": jacket,
        "place": station.appliance is not None,
        "clock": station.own_computer,
        "operator": station.own_computer or can_be_watched(),
        "self-test": not station.has_no_thermometer(),
        "tuning": jacket,
    }
    return {step: title for step, title in _STEPS.items() if applies.get(step, True)}


@blueprint.get("", defaults={"step": "build"})
@blueprint.get("/<step>")
def page(step: str) -> Response | str:
    """A step that this build lacks leads on to the next, so an answer can add or drop steps."""
    if step not in _STEPS:
        raise NotFound("The guide has no such step.")
    steps, later = _steps(), [*_STEPS][[*_STEPS].index(step) + 1 :]
    if step not in steps:
        return redirect(url_for(".page", step=next(each for each in later if each in steps)), 303)
    return render_template(
        "first_start.html",
        steps=steps,
        step=step,
        onward=url_for(".page", step=later[0]) if later else url_for("calibration.page"),
        builds=BUILDS,
        hardware=settings.hardware_form(_SETTING_KEYS[step]) if step in _SETTING_KEYS else None,
        where=clock.place_form() if step == "place" else None,
        clock=clock.clock_form(),
        bomb=(bombs.MAIN_FIELDS, {}),
        about_bombs=bomb_presets.ABOUT,
        bombs=store().bombs.all(simulated=viewed().simulated),
        operator_fields=settings.OPERATOR_FIELDS,
        operators=store().operators.names(),
    )


@blueprint.post("")
def finish() -> Response:
    settings.change_hardware()  # Whoever has only files finishes at the first step.
    store().change_preferences(first_start_done=True)
    return done(url_for("run.page"))
