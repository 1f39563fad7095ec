"""The API's routes that log in, watch the instrument and work it."""

from dataclasses import asdict, replace
from typing import Any

import pydantic
from flask import Blueprint, jsonify, request, url_for
from werkzeug import Response

from bombcal_calc import Sample
from bombcal_calc.inputs.presets import PRESETS, preset_named
from bombcal_control.messages import Abort, Acknowledge, ConfirmChecklist, MarkFiring, Mode, Notice
from bombcal_records import Inputs
from bombcal_webui import access, starting
from bombcal_webui.access import Access, allow, operator, preferences, results_hidden
from bombcal_webui.api.shared import Body, blueprint, body, sample_with
from bombcal_webui.pages import duplicates, presets
from bombcal_webui.pages.finish import finish
from bombcal_webui.viewed import Refused, store, viewed

stand_in_blueprint = Blueprint("stand_ins", __name__, url_prefix="/api/v1")


class _Login(Body):
    name: str
    password: str


class _Start(Body):
    sample: dict[str, Any] = pydantic.Field(default_factory=dict)
    standard: str | None = None
    comment: str | None = None
    bomb_id: int | None = None
    mode: Mode | None = None
    early: bool = False
    rapid: bool = False
    queue_id: int | None = None
    duplicate_of: int | None = None
    preset: str | None = None
    group: str = ""
    substance: str | None = None
    mishap: str | None = None


class _Checklist(Body):
    submerged: bool
    no_leak: bool
    not_dropped: bool


class _Hands(Body):
    lid_closed: bool | None = None
    key_armed: bool | None = None
    estop_pressed: bool | None = None
    press_button: bool = False


@blueprint.post("/login")
@allow(Access.ANYONE)
def log_in() -> Response:
    given = body(_Login)
    return jsonify(token=access.log_in(given.name, given.password))


@blueprint.get("/status")
@allow(Access.WATCH)
def status() -> Response:
    snapshot = viewed().snapshot()
    if snapshot.run and results_hidden():
        run = replace(snapshot.run, predicted_rise_k=None, predicted_uncertainty_k=None)
        snapshot = replace(snapshot, run=run)
    if snapshot.start_water_c is not None and results_hidden():  # It follows the last run's rise.
        snapshot = replace(snapshot, start_water_c=round(snapshot.start_water_c, 1))
    return jsonify(asdict(snapshot))


def _simulated_defaults(asked: _Start) -> dict[str, Any]:
    """Benzoic acid unless told otherwise; as a calibration while the bomb has none."""
    if not (stand_ins := viewed().station.stand_ins):
        return {}
    standard_substance, *_ = handbook = stand_ins.substances()
    substance = asked.substance or standard_substance
    if substance not in handbook:
        raise ValueError(f"The substance must be one of: {', '.join(handbook)}.")
    texts = starting.suggested_charge(substance, handbook[substance]) | {"oxygen_mpa": "3"}
    if substance == standard_substance:
        bomb = starting.choose_bomb(asked.bomb_id)
        mode = asked.mode or viewed().snapshot().default_mode
        calibrated = store().calibrations.in_force(bomb.bomb_id, mode) is not None
        texts["kind"] = "sample" if calibrated else "calibration"
        texts |= {"certified_j_per_g": str(handbook[substance]), "certified_basis": "air"}
    return Sample.from_text(texts).to_dict()


@blueprint.get("/presets")
@allow(Access.WATCH)
def all_presets() -> Response:
    asked = {name: request.args.get(name, "") for name in ("bomb_id", "standard")}
    bomb = presets.chosen_bomb(asked)
    return jsonify(
        presets=[
            {
                "preset": key,
                "title": preset.title,
                "sample": preset.fields(),
                "suggested_mass_g": bomb and presets.mass_g(asked | {"preset": key}, bomb),
            }
            for key, preset in PRESETS.items()
        ],
        bomb_id=bomb and bomb.bomb_id,
    )


@blueprint.post("/runs")
@allow(Access.OPERATE)
def start_run() -> tuple[Response, int, dict[str, str]]:
    asked = body(_Start)
    queued = None if asked.queue_id is None else store().queue.get(asked.queue_id).inputs
    first = None if asked.duplicate_of is None else store().runs.get(asked.duplicate_of)
    if asked.preset is not None and (queued or first):
        raise ValueError("A queued sample or a duplicate has its values. Leave the preset out.")
    if queued:
        base = queued.sample.to_dict()
    elif first:
        base = duplicates.set_up(first)
    else:
        base = preset_named(asked.preset).fields() if asked.preset else _simulated_defaults(asked)
    if first:
        duplicates.require_additions(first, base | asked.sample)
    inputs = Inputs(
        sample=sample_with(base, asked.sample),
        standard=asked.standard or (queued or first or preferences()).standard,
        comment=asked.comment or (queued.comment if queued else ""),
    )
    how = asked.model_dump(exclude={"sample", "standard", "comment", "preset"})
    if first:
        how["bomb_id"] = asked.bomb_id or first.bomb_id
        how["mode"] = asked.mode or Mode(first.mode)
    if (first or asked.preset) and not asked.substance and (rig := viewed().station.stand_ins):
        j_per_g = inputs.sample.expected_j_per_g or inputs.sample.certified_j_per_g
        how["substance"] = starting.stand_in_for(rig, inputs.sample.name, j_per_g)
    run_id = starting.start(starting.Order(inputs=inputs, operator=operator(), **how))
    return jsonify(run_id=run_id), 201, {"Location": url_for(".one_run", run_id=run_id)}


@blueprint.post("/checklist")
@allow(Access.OPERATE)
def checklist() -> Response:
    viewed().send(ConfirmChecklist(**body(_Checklist).model_dump()))
    return jsonify({})


@blueprint.post("/fired")
@allow(Access.OPERATE)
def fired() -> Response:
    viewed().send(MarkFiring())
    return jsonify({})


@blueprint.post("/finish")
@allow(Access.OPERATE)
def finish_latest() -> Response:
    if (latest := store().runs.latest()) is None:
        raise Refused(Notice("no-charge", "There has been no run.", "Start a run."))
    return finish_run(latest.run_id)


@blueprint.post("/runs/<int:run_id>/finish")
@allow(Access.OPERATE)
def finish_run(run_id: int) -> Response:
    finish(run_id)
    return jsonify(run_id=run_id)


@blueprint.post("/abort")
@allow(Access.OPERATE)
def abort() -> Response:
    viewed().send(Abort())
    return jsonify({})


@blueprint.post("/acknowledge")
@allow(Access.OPERATE)
def acknowledge() -> Response:
    viewed().send(Acknowledge())
    return jsonify({})


@blueprint.post("/balance")
@allow(Access.OPERATE)
def weigh() -> Response:
    try:
        return jsonify(mass_g=viewed().device.read_balance_g())
    except (OSError, ValueError) as error:
        raise Refused(Notice("balance", "The balance gave no mass.", str(error))) from error


@stand_in_blueprint.post("/stand-ins")
@allow(Access.OPERATE)
def work() -> Response:
    asked, stand_ins = body(_Hands), viewed().station.stand_ins
    assert stand_ins is not None  # the route is added only where there are some
    for wanted, move in (
        (asked.lid_closed, stand_ins.set_lid),
        (asked.key_armed, stand_ins.set_key),
        (asked.estop_pressed, stand_ins.set_estop),
    ):
        if wanted is not None:
            move(wanted)
    if asked.press_button:
        stand_ins.press_button()
    return jsonify({})
