"""Bombs: their limits, firings and service."""

from dataclasses import asdict
from datetime import date

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_records import BombDetails
from bombcal_webui.access import Access, allow, operator
from bombcal_webui.forms import Field, done, read
from bombcal_webui.pages import bomb_presets
from bombcal_webui.units import ENERGY, PRESSURE
from bombcal_webui.viewed import store, viewed

blueprint = Blueprint("bombs", __name__, url_prefix="/bombs")

_MAIN_FIELDS = (
    Field("name", "Name", kind="text", required=True),
    Field("volume_ml", "Volume", "ml", required=True),
    Field("max_energy_j", "Greatest charge", "J", required=True, units=ENERGY),
    Field("max_oxygen_mpa", "Greatest oxygen", "MPa", required=True, units=PRESSURE),
    Field("certified_on", "Last certified", kind="date", required=True, hint="year-month-day"),
    Field("earlier_firings", "Firings before today", kind="count", hint="0"),
)
MAIN_FIELDS = (bomb_presets.FIELD, *_MAIN_FIELDS)
_FIELDS = (
    *_MAIN_FIELDS,
    Field("serial", "Serial number", kind="text"),
    Field("service_days", "Certificate lasts", "days", kind="count", hint="as in ISO 1928"),
    Field("first_service_firings", "Check after", "firings", "count", hint="as in ISO 1928"),
    Field("service_firings", "Then every", "firings", kind="count", hint="as in ISO 1928"),
)
_RETIRED = Field("retired", "Retired: offer it no more", kind="flag")
_SERVICE = (
    Field("work", "Work done", kind="text", required=True, wide=True),
    Field("on", "Date", kind="date", required=True),
    Field("recertified", "It has a new certificate", kind="flag"),
)


def _limits(details: BombDetails) -> str:
    """Said back, so that a figure in the wrong unit shows."""
    return f"Its limits are {details.max_energy_j:.0f} J and {details.max_oxygen_mpa:.3g} MPa."


@blueprint.get("")
@allow(Access.WATCH)
def page() -> str:
    return render_template("bombs.html", bombs=store().bombs.all(retired=True))


@blueprint.get("/new")
def new() -> str:
    return render_template(
        "bomb.html", bomb=None, fields=(bomb_presets.FIELD, *_FIELDS), about=bomb_presets.ABOUT
    )


@blueprint.post("/new")
def add() -> Response:
    details = BombDetails(**read(_FIELDS, request.form))
    bomb_id = store().bombs.add(details, simulated=viewed().simulated)
    return done(url_for(".one", bomb_id=bomb_id), f"{details.name} added. {_limits(details)}")


@blueprint.get("/<int:bomb_id>")
@allow(Access.WATCH)
def one(bomb_id: int) -> str:
    bombs = store().bombs
    bomb = bombs.get(bomb_id)
    return render_template(
        "bomb.html",
        bomb=bomb,
        fields=(*_FIELDS, _RETIRED),
        service_fields=_SERVICE,
        values=asdict(bomb.details) | {"on": date.today()},
        services=bombs.services(bomb_id),
        changes=bombs.history(bomb_id),
    )


@blueprint.post("/<int:bomb_id>")
def edit(bomb_id: int) -> Response:
    details = BombDetails(**read((*_FIELDS, _RETIRED), request.form))
    store().bombs.edit(bomb_id, details, operator=operator())
    return done(url_for(".one", bomb_id=bomb_id), f"Saved. {_limits(details)}")


@blueprint.post("/<int:bomb_id>/service")
def log_service(bomb_id: int) -> Response:
    store().bombs.log_service(bomb_id, operator=operator(), **read(_SERVICE, request.form))
    return done(url_for(".one", bomb_id=bomb_id), "Service logged.")
