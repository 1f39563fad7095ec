"""Joining Wi-Fi, and the hotspot from which a class can watch where there is no network."""

import re
from collections.abc import Mapping, Sequence
from urllib.parse import urlsplit

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_control.messages import Notice
from bombcal_webui.access import Access, allow
from bombcal_webui.appliance import Hotspot, Network, Wifi, network_name
from bombcal_webui.forms import Field, done
from bombcal_webui.pages.appliance.clock import place_form
from bombcal_webui.pages.appliance.shared import appliance, refused_as
from bombcal_webui.viewed import Refused, viewed

blueprint = Blueprint("network", __name__, url_prefix="/settings")
blueprint.add_app_template_filter(network_name)

_NAME = Field("name", "Network name", kind="text", wide=True)
_PASSWORD = Field("password", "Password", kind="password", wide=True)


def _radio() -> Wifi:
    """For whatever transmits: the law sets the channels and the power by country."""
    if not appliance().country():
        raise Refused(Notice("no-country", "Wi-Fi needs its country.", "Choose it under Clock."))
    return appliance().wifi


def _ssid(given: Mapping[str, str]) -> bytes:
    """A listed network comes as hex, since its name may be any bytes. Spaces count in a name."""
    if "ssid" not in given:
        return given.get("name", "").encode()
    if not re.fullmatch("([0-9a-f]{2})+", given["ssid"]):
        raise ValueError("That is no network. Choose one from the list.")
    return bytes.fromhex(given["ssid"])


def _ask_for_country() -> str:
    return render_template("appliance/clock.html", where=place_form(), clock=None)


@blueprint.get("/wifi")
def wifi() -> str:
    if not appliance().country():
        return _ask_for_country()
    networks: Sequence[Network] = ()
    hotspot = problem = None
    try:
        networks, hotspot = _radio().networks(), _radio().hotspot()
    except OSError as error:
        problem = str(error)
    return render_template(
        "appliance/wifi.html", networks=networks, hotspot=hotspot, problem=problem
    )


@blueprint.post("/wifi/scan")
def scan() -> Response:
    with refused_as("wifi", "It could not look for networks."):
        _radio().networks(scan=True)
    return done(url_for(".wifi"))


@blueprint.get("/wifi/join")
def join_page() -> str:
    appliance()
    ssid = _ssid(request.args)
    fields = (_PASSWORD,) if ssid else (_NAME, _PASSWORD)
    return render_template("appliance/join.html", ssid=ssid, fields=fields)


@blueprint.post("/wifi/join")
def join() -> Response:
    ssid = _ssid(request.form)
    with refused_as("wifi", "The network was not joined."):
        _radio().join(ssid, request.form.get("password"))
    return done(url_for(".wifi"), f"Joined {network_name(ssid)}.")


@blueprint.post("/wifi/forget")
def forget() -> Response:
    ssid = _ssid(request.form)
    with refused_as("wifi", "The network was not forgotten."):
        appliance().wifi.forget(ssid)
    return done(url_for(".wifi"), f"Forgot {network_name(ssid)}.")


def joining_code(hotspot: Hotspot) -> str:
    from segno.helpers import make_wifi_data

    return make_wifi_data(hotspot.name, hotspot.password, "WPA")


def _qr_svg(text: str, title: str) -> str:
    """Drawn into the page, so that the password has no address of its own."""
    import segno

    return segno.make_qr(text).svg_inline(light="white", omitsize=True, svgclass="qr", title=title)


@blueprint.get("/hotspot")
@allow(Access.OPERATE)  # The class reads it off the screen, while results are hidden too.
def hotspot() -> str:
    if not appliance().country():
        return _ask_for_country()
    try:
        running, problem = _radio().hotspot(), None
    except OSError as error:
        running, problem = None, str(error)
    if running is None:
        return render_template("appliance/hotspot.html", hotspot=None, problem=problem)
    address = f"http://{running.host}:{urlsplit(viewed().device.address()).port}/"
    return render_template(
        "appliance/hotspot.html",
        hotspot=running,
        address=address,
        join_qr=_qr_svg(joining_code(running), "QR code that joins the hotspot"),
        address_qr=_qr_svg(address, "QR code of the address"),
    )


@blueprint.post("/hotspot")
def start_hotspot() -> Response:
    computer = appliance()
    if not computer.serves_every_network:
        advice = 'The configuration keeps them to one address. Set web.host = "0.0.0.0".'
        raise Refused(Notice("hotspot", "No phone could open the pages.", advice))
    with refused_as("hotspot", "The hotspot did not start."):
        _radio().start_hotspot(computer.name(), new_password="new_password" in request.form)
    return done(url_for(".hotspot"))


@blueprint.post("/hotspot/stop")
def stop_hotspot() -> Response:
    with refused_as("hotspot", "The hotspot did not stop."):
        appliance().wifi.stop_hotspot()
    return done(url_for(".hotspot"), "The hotspot is off.")
