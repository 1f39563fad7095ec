"""Wi-Fi, the hotspot, the place and the name, from the pages down to stand-ins for the system."""

import html
import logging
import re
import string
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest
from stand_in_network_manager import ENTERPRISE, WPA3, NetworkManager
from web_bench import JSON, Lab

import bombcal_webui
from bombcal.appliance import ThisAppliance
from bombcal.device import ThisComputer
from bombcal.wifi.networks import Networks

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the appliance is Linux")

ODD_NAME, ODD_PASSWORD = ' <b>Lab: "3"; $(x)\\ é', " -p\\a:s's;\"$HOME` "
CMDLINE = "boot/firmware/cmdline.txt"


def make_card(root):
    for name, text in {
        CMDLINE: "console=tty1 cfg80211.ieee80211_regdom=IN\n",
        "usr/share/zoneinfo/iso3166.tab": "#code\tname\nIN\tIndia\nUS\tUnited States\n",
        "usr/share/zoneinfo/zone.tab": "IN\t+2\tAsia/Kolkata\nUS\t+4\tAmerica/New_York\tEastern\n",
        "etc/hostname": "bombcal\n",
        "var/lib/systemd/timesync/clock": "",
    }.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    (root / "etc/localtime").symlink_to("../usr/share/zoneinfo/Etc/UTC")
    return root


@pytest.fixture
def pi(tmp_path, mocker):
    """`commands` holds all that would have been run."""
    card, manager = make_card(tmp_path / "card"), NetworkManager()
    appliance = ThisAppliance(serves_every_network=True, root=card)
    appliance.wifi = Networks(lambda: manager)
    with closing(Lab(tmp_path, appliance=appliance)) as lab:
        lab.card, lab.manager, lab.appliance, lab.commands = card, manager, appliance, []

        def run(command, **_):
            lab.commands.append(" ".join(command).replace(" --no-ask-password", ""))
            return subprocess.CompletedProcess(command, 0, "", "")

        mocker.patch("shutil.which", side_effect=str)
        mocker.patch("subprocess.run", side_effect=run)
        mocker.patch("socket.gethostname", return_value="bombcal")
        yield lab


def post(pi, path, **form):
    """The refusal's words, or nothing."""
    error = pi.screen.post(f"/settings/{path}", data=form, headers=JSON).json.get("error")
    return f"{error['message']} {error['advice']}" if error else ""


def page(pi, path):
    return pi.screen.get(f"/settings/{path}").text


def test_a_name_and_a_password_stay_text_and_reach_no_command_or_log(pi, caplog):
    caplog.set_level(logging.DEBUG)
    ssid = ODD_NAME.encode()
    pi.manager.add_router(ssid, ODD_PASSWORD)
    assert post(pi, "wifi/scan") == ""
    assert ODD_NAME in html.unescape(page(pi, "wifi")) and "<b>Lab" not in page(pi, "wifi")
    assert "password is wrong" in post(pi, "wifi/join", ssid=ssid.hex(), password="not this one")
    assert pi.manager.profiles == {}
    assert post(pi, "wifi/join", ssid=ssid.hex(), password=ODD_PASSWORD) == ""
    assert pi.manager.joined() == ssid
    assert "Joined" in page(pi, "wifi") and "HOME" not in page(pi, "wifi")
    assert (pi.commands, caplog.text) == ([], "")


def test_each_name_is_listed_once_and_the_strongest_first(pi):
    for ssid, signal in ((b"far", 20), (b"\xca\xb5\xd1\xe9", 50), (b"near", 30), (b"near", 90)):
        pi.manager.add_router(ssid, signal=signal)
    pi.manager.add_router(b"unseen", hidden=True)
    found = [(n.ssid, n.signal_percent) for n in pi.appliance.wifi.networks(scan=True)]
    assert found == [(b"near", 90), (b"\xca\xb5\xd1\xe9", 50), (b"far", 20)]
    assert post(pi, "wifi/join", ssid="cab5d1e9") == ""  # open, and named in GBK
    assert pi.manager.joined() == b"\xca\xb5\xd1\xe9"


def test_a_failed_change_keeps_the_network_and_its_password(pi):
    pi.manager.add_router(b"lab", "first password")
    pi.manager.add_router(b"new", "short", flags=WPA3)
    assert post(pi, "wifi/join", name="lab", password="first password") == ""
    for name in ("lab", "new", "absent"):
        assert "not joined" in post(pi, "wifi/join", name=name, password="a slip of the finger")
        assert (pi.manager.joined(), pi.manager.ssids()) == (b"lab", [b"lab"])
    assert post(pi, "wifi/join", name="new", password="short") == ""
    assert post(pi, "wifi/join", ssid=b"lab".hex()) == ""  # with the saved password
    assert post(pi, "wifi/join", name="lab", password="first password") == ""
    assert sorted(pi.manager.ssids()) == [b"lab", b"new"]
    assert post(pi, "wifi/forget", ssid=b"lab".hex()) == ""
    assert (pi.manager.joined(), pi.manager.ssids()) == (None, [b"new"])


def test_a_hidden_network_and_each_slip(pi):
    pi.manager.add_router(b"back room", "open sesame", hidden=True)
    pi.manager.add_router(b"eduroam", "x", flags=ENTERPRISE)
    for form, words in (
        ({"name": "Back room", "password": "open sesame"}, "Check its name"),
        ({"name": "back room", "password": "sesame"}, "8 to 63"),
        ({"name": "back room", "password": "open\0sesame"}, "needs a password"),
        ({"name": "", "password": "open sesame"}, "1 to 32"),
        ({"name": "é" * 17}, "1 to 32"),
        ({"ssid": "xyz"}, "from the list"),
        ({"name": "eduroam", "password": "open sesame"}, "user name"),
    ):
        assert words in post(pi, "wifi/join", **form)
    assert pi.manager.profiles == {}
    assert post(pi, "wifi/join", name="back room", password="open sesame") == ""
    assert pi.manager.joined() == b"back room"


def test_the_hotspot_shows_its_password_and_keeps_it_until_asked(pi):
    def password():
        psk = pi.manager.setting(pi.manager.active, "802-11-wireless-security", "psk")
        shown = page(pi, "hotspot")
        assert all(words in shown for words in (psk, "Join bombcal", "http://10.42.0.1:8080"))
        assert shown.count('class="qr"') == 2
        return psk

    assert post(pi, "hotspot") == ""
    first = password()
    assert pi.manager.setting(pi.manager.active, "802-11-wireless", "channel") in (1, 6, 11)
    assert "Stop it first" in post(pi, "wifi/scan")
    assert post(pi, "wifi/join", name="absent") and password() == first
    assert post(pi, "hotspot/stop") == "" and pi.manager.active is None
    assert first not in page(pi, "hotspot")
    assert post(pi, "hotspot") == "" and password() == first
    assert post(pi, "hotspot", new_password="on") == "" and password() != first
    assert (len(pi.manager.profiles), pi.commands) == (1, [])
    pi.appliance.serves_every_network = False
    assert "web.host" in post(pi, "hotspot")


def test_what_the_system_lacks_is_named(pi):
    for refusal, words in (
        (None, "no Wi-Fi adapter"),
        ("org.freedesktop.DBus.Error.ServiceUnknown", "not running"),
        ("org.freedesktop.NetworkManager.PermissionDenied", "installer"),
    ):
        pi.manager.has_wifi, pi.manager.refusal = False, refusal
        assert all(words in text for text in (page(pi, "wifi"), page(pi, "hotspot")))
        assert words in post(pi, "hotspot")


def test_nothing_transmits_until_there_is_a_country(pi):
    (pi.card / CMDLINE).write_text("console=tty1\n")
    assert "until it has a country" in page(pi, "wifi")
    assert all("its country" in post(pi, path) for path in ("wifi/scan", "wifi/join", "hotspot"))
    assert "Kolkata, India" in pi.screen.get("/first-start/place").text
    for slip in ({"country": "", "zone": "Asia/Kolkata"}, {"country": "IN", "zone": "--help"}):
        assert "from the lists" in post(pi, "place", **slip)
    assert (pi.commands, pi.manager.radio_on) == ([], False)
    assert post(pi, "place", country="IN", zone="Asia/Kolkata") == ""
    assert pi.commands == [
        "timedatectl set-timezone Asia/Kolkata",
        "systemctl start set-for-bombcal@country-IN.service",
    ]
    assert pi.manager.radio_on


def test_the_name_is_tidied_or_refused_and_the_browser_follows_it(pi):
    for slip in ("-a", "a/b", "büro", "12", "localhost", "a" * 33, "a.b"):
        assert "bench-2" in post(pi, "name", name=slip)
    answer = pi.screen.post("http://bombcal.local:8080/settings/name", data={"name": "Bench 2"})
    assert answer.location == "http://bench-2.local:8080/settings/name"
    assert pi.commands == ["systemctl start set-for-bombcal@name-bench-2.service"]


def test_only_an_operator_changes_anything_and_only_the_screen_shows_the_hotspot(pi):
    post(pi, "hotspot")
    pi.store.change_preferences(hide_results=True)
    changes = ("wifi/scan", "wifi/join", "wifi/forget", "hotspot", "hotspot/stop", "name", "place")
    for client, status in ((pi.visitor(), 401), (pi.screen, 403)):
        assert {client.post(f"/settings/{path}").status_code for path in changes} == {status}
    assert pi.visitor().get("/settings/hotspot").status_code == 401
    assert "Join bombcal" in page(pi, "hotspot")


def test_the_demo_and_a_shared_computer_have_no_appliance(tmp_path):
    path = tmp_path / "config.toml"
    for text, owns, has in (
        ("", True, True),
        ("", False, False),
        ("own_computer=false", True, False),
    ):
        path.write_text(text)
        device = ThisComputer(path, None, ("127.0.0.1", 8080), owns_computer=owns)
        assert (device.appliance is not None) == has


def test_a_clock_that_stood_still_is_said_to_until_something_corrects_it(pi):
    pi.add_bomb()
    assert "stood still" in pi.screen.get("/new").text
    for name, text in (
        ("run/systemd/timesync/synchronized", ""),
        ("sys/class/rtc/rtc0/since_epoch", f"{time.time():.0f}\n"),
    ):
        (pi.card / name).parent.mkdir(parents=True)
        (pi.card / name).write_text(text)
        assert not pi.appliance.clock_stood_still()
        (pi.card / name).unlink()
    pi.appliance.clock_was_set = True
    assert "stood still" not in pi.screen.get("/new").text


def test_the_drawn_keyboard_has_every_character_of_a_wifi_password():
    script = (Path(bombcal_webui.__file__).parent / "static/keypad.js").read_text(encoding="utf-8")
    keys = re.sub(r"\\(.)", r"\1", "".join(re.findall(r'\.\.\."((?:\\.|[^"])*)"', script)))
    assert set(string.ascii_letters + string.digits + string.punctuation) <= set(keys)
