"""The lab's preferences, operators, and the hardware's settings."""

import re
from collections.abc import Iterable
from dataclasses import asdict

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_calc import ENERGY_UNITS
from bombcal_calc.units import spelled_out
from bombcal_control.messages import Notice
from bombcal_webui import access
from bombcal_webui.access import preferences
from bombcal_webui.builds import BUILDS
from bombcal_webui.forms import Field, choice, done, read
from bombcal_webui.interfaces import Setting
from bombcal_webui.viewed import Refused, store, viewed
from bombcal_webui.words import STANDARD_TITLES

blueprint = Blueprint("settings", __name__, url_prefix="/settings")

_LAB = (
    Field("lab_name", "Laboratory, for reports", kind="text", wide=True),
    choice("standard", "Standard", STANDARD_TITLES),
    choice("unit", "Unit", {unit: spelled_out(unit) for unit in ENERGY_UNITS}),
)
OPERATOR_FIELDS = (
    Field("name", "Name", kind="text", required=True),
    Field("password", "Password", kind="password", required=True, hint="8+ characters"),
    Field("again", "Password again", kind="password", required=True),
)
_SPELLED = {
    "ntc": "thermistor",
    "serial": "serial thermometer",
    "lines": "lines of text",
    "swc-iid": "SWC-IID frames",
    "and": "A&D",
    "hold": "while the button is held",
    **{name: build.title for name, build in BUILDS.items()},
}


def hardware_form(key_pattern: str = "") -> tuple[list[Field], dict[str, str]]:
    """Fields and values of the device's settings whose keys start with the pattern."""
    chosen = [each for each in viewed().device.settings() if re.match(key_pattern, each.key)]
    return _hardware_fields(chosen), {each.key: each.value for each in chosen}


def _hardware_fields(settings: Iterable[Setting]) -> list[Field]:
    return [
        choice(each.key, each.label, {value: _SPELLED.get(value, value) for value in each.choices})
        if each.choices
        else Field(each.key, each.label, kind="number" if each.numeric else "text")
        for each in settings
    ]


@blueprint.get("")
def page() -> str:
    return render_template(
        "settings.html",
        lab_fields=_LAB,
        values=asdict(preferences()),
        operator_fields=OPERATOR_FIELDS,
        operators=store().operators.names(),
        hardware=hardware_form(),
    )


@blueprint.post("/lab")
def save_lab() -> Response:
    store().change_preferences(**{"lab_name": "", **read(_LAB, request.form)})
    return done(url_for(".page"), "Saved.")


@blueprint.post("/operators")
def save_operator() -> Response:
    values = read(OPERATOR_FIELDS, request.form)
    if values["password"] != values["again"]:
        raise ValueError("The two passwords differ. Type them again.")
    store().operators.set_password(values["name"], values["password"])
    access.logins().end_all(name=access.plain_name(values["name"]))
    return done(url_for(".page"), f"Password set for {values['name']}.")


@blueprint.post("/operators/remove")
def remove_operator() -> Response:
    name, rules = access.plain_name(request.form.get("name", "")), preferences()
    needed = rules.hide_results or rules.watching_needs_login or access.current_class()
    if store().operators.names() == [name] and needed:
        advice = "Add another first, or end the class and lift its rules under More, Class."
        raise Refused(Notice("last-operator", "This is the last operator.", advice))
    store().operators.remove(name)
    access.logins().end_all(name=name)
    return done(url_for(".page"), f"{name} removed.")


def change_hardware() -> bool:
    """Save what the form changes. Returns whether there was anything."""
    current = {each.key: each.value for each in viewed().device.settings()}
    typed = {key: text.strip() for key, text in request.form.items() if key in current}
    changes = {key: text for key, text in typed.items() if text != current[key]}
    if changes:
        viewed().require_rest()
        viewed().device.change_settings(changes)
    return bool(changes)


@blueprint.post("/hardware")
def save_hardware() -> Response:
    message = "Saved. The controller is starting again." if change_hardware() else ""
    return done(url_for(".page", show="hardware"), message)
