"""The first step of a run: the sample and the bomb."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from werkzeug import Response

from bombcal_calc.inputs.presets import PRESETS
from bombcal_control.messages import Mode, Snapshot
from bombcal_records import Bomb
from bombcal_webui import hidden, sample_form, starting
from bombcal_webui.access import Access, allow, is_student, operator, preferences, results_hidden
from bombcal_webui.forms import Field, choice, done, read
from bombcal_webui.interfaces import StandIns
from bombcal_webui.pages import duplicates, presets, uncalibrated
from bombcal_webui.pages.appliance import clock
from bombcal_webui.viewed import store, viewed
from bombcal_webui.words import MODES, phrase

blueprint = Blueprint("new_run", __name__)

_ON_THE_FIRST_TAB: tuple[str, ...] = ("oxygen_mpa", "wire_fitted_mm", "bucket_water_g")
_EARLY = Field("early", "End early, once the rise is predicted", kind="flag")
_RAPID = Field("rapid", "Rapid: fire early too, cutting the standard's times", kind="flag")
_OPERATOR = Field("operator", "Operator", kind="text")
_QUEUE_ID = Field("queue_id", "The queue's entry", kind="count")
_ORDER = (sample_form.BOMB_ID, sample_form.MODE, _EARLY, _RAPID, _QUEUE_ID, duplicates.DUPLICATE_OF)
(_OXYGEN,) = sample_form.named("oxygen_mpa")
_SIMULATED_WIRE_MM = "100"


def _stand_in_fields(stand_ins: StandIns, kind: str) -> list[Field]:
    handbook = list(stand_ins.substances().items())
    # A sample starts from something other than benzoic acid, so that there is something to find.
    offered = handbook[:1] if kind == "calibration" else handbook[1:] + handbook[:1]
    fills = {name: starting.suggested_charge(name, j_per_g) for name, j_per_g in offered}
    if kind == "calibration" or (kind == "check" and not results_hidden()):
        for name, j_per_g in offered:
            fills[name] |= {"certified_j_per_g": f"{j_per_g:.0f}", "certified_basis": "air"}
    for texts in fills.values():
        texts |= {"preset": "", "formula": "", "material": "other"}
    names = {name: name.capitalize() for name in fills}
    mishaps = {"": "None"} | {name: phrase(name) for name in stand_ins.mishaps()}
    return [
        replace(choice("substance", "Simulated substance", names), fills=fills),
        choice("mishap", "Simulated mishap", mishaps),
    ]


def _most_like(given: Mapping[str, str], stand_ins: StandIns, offered: Collection[str]) -> str:
    """The substance to stand for a sample from the queue, or for a duplicate."""
    j_per_g = given.get("expected_j_per_g") or given.get("certified_j_per_g")
    like = j_per_g and starting.stand_in_for(stand_ins, given.get("name", ""), float(j_per_g))
    return like if like and like in offered else next(iter(offered))


def _bomb_label(bomb: Bomb, mode: str) -> str:
    if bomb.clock_behind:
        return f"{bomb.details.name} (check the clock)"
    if bomb.overdue:
        return f"{bomb.details.name} (overdue for service)"
    calibration = store().calibrations.in_force(bomb.bomb_id, mode)
    if calibration is None or calibration.expired:
        # It names the mode, since another may be chosen afterwards.
        of_mode = f"{mode}: " if viewed().build().jacket else ""
        lack = "calibration expired" if calibration else "not calibrated"
        return f"{bomb.details.name} ({of_mode}{lack})"
    return bomb.details.name


def _service_warning(bombs: list[Bomb], values: Mapping[str, object]) -> str:
    """It names the bomb, and so stays true when another is chosen."""
    for bomb in bombs:
        if str(bomb.bomb_id) == str(values["bomb_id"]) and (due := bomb.overdue or bomb.due_soon):
            return f"{bomb.details.name}: {due}"
    return ""


def _preset_field(given: Mapping[str, str], stand_ins: StandIns | None) -> list[Field]:
    if given.get("kind", "sample") != "sample" or given.keys() & {"queue_id", "duplicate_of"}:
        return []
    field = presets.field()
    if stand_ins is None:
        return [field]
    fills = {key: {**texts, "mass_g": ""} for key, texts in field.fills.items()}
    for key, preset in PRESETS.items():  # The rig must burn something of the kind.
        fills[key]["substance"] = starting.stand_in_for(stand_ins, "", preset.expected_j_per_g)
    return [replace(field, fills=fills)]


def _given_values() -> dict[str, Any]:
    """Those of an entry of the queue, or of a run that is to be repeated with a new portion."""
    if (queue_id := request.args.get("queue_id", type=int)) is not None:
        return sample_form.values_of(store().queue.get(queue_id).inputs) | {
            "queue_id": str(queue_id)
        }
    if (run_id := request.args.get("again", type=int)) is not None:
        return duplicates.form_values(store().runs.get(run_id))
    return read((sample_form.KIND, sample_form.BOMB_ID, sample_form.MODE), request.args)


def _options(snapshot: Snapshot, kind: str) -> list[Field]:
    modes = choice("mode", "Mode", {mode.value: MODES[mode] for mode in snapshot.modes})
    fields = [modes] if len(snapshot.modes) > 1 else []
    fields += [sample_form.STANDARD, *sample_form.particulars(kind), sample_form.COMMENT]
    if is_student():  # who goes by the group's name, and needs the whole curve
        return fields
    if not operator():
        fields.append(_OPERATOR)
    return [*fields, _EARLY, _RAPID] if snapshot.early_available else fields


@blueprint.get("/new")
@allow(Access.OPERATE)
def page() -> Response | str:
    snapshot, given = viewed().snapshot_or_none(), _given_values()
    if not snapshot or snapshot.stop_reason or viewed().is_busy() or viewed().has_no_thermometer():
        return redirect(url_for("run.page"), 303)  # which says why, and keeps itself current
    kind = given.get("kind", "sample")
    values = sample_form.habits(kind) | {"mode": snapshot.default_mode.value}
    if latest := store().runs.latest():
        values |= {
            "operator": "" if latest.class_id else latest.operator,
            "early": str(latest.early),
            "rapid": str(latest.rapid),
        }
    bombs = starting.usable_bombs()
    mode = given["mode"] if given.get("mode") in snapshot.modes else values["mode"]
    first_tab = [*_preset_field(given, viewed().station.stand_ins), *sample_form.essentials(kind)]
    if kind == "check" and given.keys() & {"queue_id", "duplicate_of"}:
        first_tab = hidden.fields_left(first_tab, kind)
    up_front = _ON_THE_FIRST_TAB
    if "duplicate_of" in given:
        up_front = (
            *duplicates.additions_in(store().runs.get(int(given["duplicate_of"]))),
            *up_front,
        )
    if bombs:
        labels = {str(bomb.bomb_id): _bomb_label(bomb, mode) for bomb in bombs}
        first_tab.append(choice("bomb_id", "Bomb", labels, wide=True))
    first_tab += sample_form.named(*up_front)
    if stand_ins := viewed().station.stand_ins:
        substance, mishap = _stand_in_fields(stand_ins, kind)
        first_tab += [substance, mishap]
        chosen = _most_like(given, stand_ins, substance.fills)
        values |= {"substance": chosen, **substance.fills[chosen]}
        values.setdefault("wire_fitted_mm", _SIMULATED_WIRE_MM)
    groups = {
        "Sample and bomb": first_tab,
        "Fuse and aids": sample_form.additions(without=up_front),
        **sample_form.vessel_tabs(values | given, without=_ON_THE_FIRST_TAB),
        "Options": _options(snapshot, kind),
    }
    values |= hidden.stored_values(given) | {"mode": mode}
    if bombs and str(values.get("bomb_id")) not in labels:  # retired since, or there was none
        values["bomb_id"] = str(bombs[0].bomb_id)
    warning = store().disk_warning() or _service_warning(bombs, values) or clock.doubt()
    values["advice"] = presets.advice({name: str(value) for name, value in values.items()})
    values |= _OXYGEN.shown_in(preferences().oxygen_unit, values.get(_OXYGEN.name, ""))
    return render_template(
        "new_run.html", groups=groups, values=values, bombs=bombs, warning=warning
    )


def _remember_the_gauges_unit() -> None:
    unit = request.form.get(f"{_OXYGEN.name}_unit")
    if unit and unit != preferences().oxygen_unit:
        with suppress(OSError):  # The run has begun, whatever becomes of this.
            viewed().real.station.store.change_preferences(oxygen_unit=unit)


@blueprint.post("/new")
@allow(Access.OPERATE)
def start() -> Response:
    chosen = read(_ORDER, request.form)
    queued = store().queue.get(chosen["queue_id"]).inputs if "queue_id" in chosen else None
    if "mode" in chosen:
        chosen["mode"] = Mode(chosen["mode"])
    typed = presets.applied(request.form)
    if "duplicate_of" in chosen:
        typed = duplicates.completed(typed, store().runs.get(chosen["duplicate_of"]))
    order = starting.Order(
        inputs=sample_form.read_inputs(typed, queued),
        operator=operator() or read([_OPERATOR], request.form).get("operator", ""),
        group=request.form.get("group", ""),
        substance=request.form.get("substance"),
        mishap=request.form.get("mishap"),
        **chosen,
    )
    if question := uncalibrated.question(order):
        return question
    run_id = starting.start(order)
    _remember_the_gauges_unit()
    others = store().samples.sharing_with(run_id)
    unasked = others and "duplicate_of" not in chosen
    return done(
        url_for("run.page"), f"By its name, a duplicate of #{others[0]}." if unasked else ""
    )
