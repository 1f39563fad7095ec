"""Looking after the instrument: self-test, tuning and the probes."""

from dataclasses import replace

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response
from werkzeug.exceptions import NotFound

from bombcal_control.messages import (
    Acknowledge,
    CalibrateProbes,
    Command,
    ForgetProbeCalibration,
    SelfTest,
    State,
    Tune,
)
from bombcal_webui.access import Access, allow
from bombcal_webui.forms import Field, done, read
from bombcal_webui.viewed import viewed

blueprint = Blueprint("instrument", __name__)
_REFERENCE = Field("reference_c", "Reference thermometer", "°C")
_LAGS = Field("match_lags", "Then match their lags, for adiabatic runs", kind="flag")


def _send_from_idle(command: Command) -> None:
    if viewed().snapshot().state is State.RESULT:
        viewed().send(Acknowledge())
    viewed().send(command)


@blueprint.get("/self-test")
@allow(Access.WATCH)
def self_test() -> str:
    return render_template("upkeep.html", procedure="self-test")


@blueprint.post("/self-test")
@allow(Access.OPERATE)
def start_self_test() -> Response:
    _send_from_idle(SelfTest(hands_on="hands_on" in request.args))
    return done(url_for(".self_test"))


@blueprint.get("/tuning")
@allow(Access.WATCH)
def tuning() -> str:
    if not viewed().build().jacket:
        raise NotFound("This build has no heated jacket, so there is nothing to tune.")
    return render_template("upkeep.html", procedure="tuning")


@blueprint.post("/tuning")
@allow(Access.OPERATE)
def start_tuning() -> Response:
    _send_from_idle(Tune())
    return done(url_for(".tuning"))


@blueprint.get("/probes")
@allow(Access.WATCH)
def probes() -> str:
    # With one probe there is nothing to trim, so only a reference can calibrate it.
    reference = replace(_REFERENCE, hint="optional" if viewed().build().jacket else "")
    return render_template("upkeep.html", procedure="probes", fields=[reference, _LAGS])


@blueprint.post("/probes")
@allow(Access.MANAGE)
def calibrate_probes() -> Response:
    match_lags = bool(read([_LAGS], request.form).get("match_lags"))
    _send_from_idle(CalibrateProbes(_REFERENCE.number(request.form), match_lags))
    return done(url_for(".probes"))


@blueprint.post("/probes/forget")
@allow(Access.MANAGE)
def forget_probes() -> Response:
    _send_from_idle(ForgetProbeCalibration())
    return done(url_for(".probes"), "Probe calibration forgotten.")
