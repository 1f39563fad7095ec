"""The clock, and the country and time zone in which the instrument stands."""

import sqlite3
from contextlib import suppress
from datetime import datetime, time, timedelta

from flask import Blueprint, get_template_attribute, render_template, request, url_for
from werkzeug import Response

from bombcal_records import clock
from bombcal_webui.access import Access, allow
from bombcal_webui.forms import Field, asking, choice, done, read
from bombcal_webui.pages.appliance.shared import appliance, refused_as, require_own_computer
from bombcal_webui.viewed import store, viewed

blueprint = Blueprint("clock", __name__, url_prefix="/settings")
blueprint.before_request(require_own_computer)

_FIELDS = (
    Field("day", "Date", "year-month-day", kind="date", required=True),
    Field("hour", "Hour", "0 to 23", kind="count", required=True),
    Field("minute", "Minute", kind="count", required=True),
)
# Beyond these a new time is more likely a slip than a correction. A vacation is within them.
_USUAL_STEP = (timedelta(days=-1), timedelta(days=120))
_SLACK = timedelta(minutes=10)

Form = tuple[tuple[Field, ...], dict[str, object]]


def clock_form() -> Form:
    now = clock.now()
    return _FIELDS, {"day": now.date(), "hour": now.hour, "minute": f"{now.minute:02d}"}


def place_form() -> Form:
    """Choosing a country fills in its first zone, and its others stand next to that."""
    countries, zone = appliance().countries(), appliance().zone()
    zones = {
        each: f"{each.rpartition('/')[2].replace('_', ' ')}, {country.name}"
        for country in countries.values()
        for each in country.zones
    }
    fields = (
        Field(
            "country",
            "Country",
            kind="choice",
            wide=True,
            choices={"": "Choose…"} | {code: each.name for code, each in countries.items()},
            fills={code: {"zone": each.zones[0]} for code, each in countries.items()},
        ),
        choice("zone", "Time zone", zones if zone in zones else {zone: zone} | zones, wide=True),
    )
    of_the_zone = (code for code, each in countries.items() if zone in each.zones)
    return fields, {"country": appliance().country() or next(of_the_zone, ""), "zone": zone}


def doubt() -> str | None:
    """Why the clock may be wrong. It stops no run, since the records' dates may be the slip."""
    station, latest, now = viewed(), None, clock.now()
    with suppress(sqlite3.Error, OSError):  # Damaged records must not take the clock's page too.
        latest = store().runs.latest()
    where = "" if request.blueprint == blueprint.name else " under More"
    if latest and latest.created_at > now + _SLACK:
        return (
            f"The clock says {now:%Y-%m-%d %H:%M}, but run #{latest.run_id} is dated "
            f"{latest.created_at.astimezone():%Y-%m-%d %H:%M}. Check the clock{where}."
        )
    if station.appliance and station.appliance.clock_stood_still():
        return (
            f"The clock stood still while the power was off, and says {now:%Y-%m-%d %H:%M}. "
            f"Set it{where}."
        )
    return None


def _typed_time(typed: dict[str, str]) -> datetime:
    values = read(_FIELDS, typed)
    if values["hour"] > 23 or values["minute"] > 59 or not 2000 <= values["day"].year <= 2200:
        raise ValueError("That is not a time of today. Check the year, the hour and the minute.")
    return datetime.combine(values["day"], time(values["hour"], values["minute"])).astimezone()


def _unusual_step(moment: datetime) -> str | None:
    step = moment - clock.now()
    if _USUAL_STEP[0] <= step <= _USUAL_STEP[1]:
        return None
    days = round(abs(step) / timedelta(days=1))
    span = f"{days / 365.25:.1f} years" if days > 330 else f"{days} days" if days > 1 else "a day"
    return f"{span} {'forward' if step > timedelta(0) else 'back'}"


@blueprint.get("/clock")
@allow(Access.OPERATE)
def page() -> str:
    place = place_form() if viewed().appliance else None
    return render_template("appliance/clock.html", clock=clock_form(), where=place, doubt=doubt())


@blueprint.post("/clock")
def set_clock() -> Response:
    """The pages post with `?ask`. A script is told of an unusual step, but not asked."""
    typed = request.form.to_dict()
    moment = _typed_time(typed)
    step = _unusual_step(moment)
    if step and "ask" in request.args:
        question = get_template_attribute("parts/changes.html", "clock_question")
        return asking(question(moment, step, typed.items()), "Is this today?")
    with refused_as("clock", "The clock was not set."):
        viewed().device.set_clock(moment)
    return done(url_for(".page"), f"Clock set, {step}." if step else "Clock set.")


@blueprint.post("/place")
def set_place() -> Response:
    computer, (fields, _) = appliance(), place_form()
    country, zone = (request.form.get(each.name, "") for each in fields)
    if not country or country not in fields[0].choices or zone not in fields[1].choices:
        raise ValueError("Choose a country and a time zone from the lists.")
    if zone != computer.zone():
        with refused_as("zone", "The time zone was not set."):
            computer.set_zone(zone)
    if country != computer.country():
        with refused_as("country", "The country was not set."):
            computer.set_country(country)
    return done(url_for(".page"), f"Saved. The clock says {clock.now():%H:%M}.")
