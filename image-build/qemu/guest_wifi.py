"""The real NetworkManager on two simulated radios. The second is a router, and then a phone."""

import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from guest_tools import ON_THE_NETWORK, form, page, restart_with, sh, wait_for

ELSEWHERE = "ip netns exec elsewhere"
NAME, PASSWORD = "Lab 3; é", "it's a $ecret\\"


@contextmanager
def second_radio(name: str, password: str, settings: str = "") -> Iterator[None]:
    config = Path("/run/elsewhere.conf")
    config.write_text(
        f'network={{\nssid={name.encode().hex()}\npsk="{password}"\nkey_mgmt=WPA-PSK\n'
        f"proto=RSN\npairwise=CCMP\ngroup=CCMP\n{settings}\n}}\n"
    )
    with running(f"wpa_supplicant -i wlan1 -c {config}"):
        yield
    sh(f"{ELSEWHERE} ip address flush dev wlan1")


@contextmanager
def running(command: str) -> Iterator[None]:
    with subprocess.Popen(f"{ELSEWHERE} {command}".split()) as process:
        try:
            yield
        finally:
            process.terminate()


@contextmanager
def router(*, hidden: bool) -> Iterator[None]:
    settings = f"mode=2\nfrequency=2437\nignore_broadcast_ssid={int(hidden)}"
    addresses = "dnsmasq --no-daemon --port=0 --leasefile-ro --dhcp-range=192.0.2.50,192.0.2.99"
    sh(f"{ELSEWHERE} ip address add 192.0.2.1/24 dev wlan1")
    with second_radio(f"{NAME}{' hidden' * hidden}", PASSWORD, settings), running(addresses):
        wait_for("the router", lambda: "type AP" in sh(f"{ELSEWHERE} iw dev wlan1 info"))
        yield


def is_joined() -> bool:
    return "inet 192.0.2." in sh("ip address show dev wlan0")


def the_country_switches_the_wifi_on() -> None:
    restart_with(ON_THE_NETWORK)
    sh("nmcli radio wifi off")  # as on a new card
    sh("modprobe mac80211_hwsim radios=2 && udevadm settle")
    sh("ip netns add elsewhere && iw phy phy1 set netns name elsewhere")
    assert form("/settings/wifi/scan")["error"]["code"] == "no-country"
    assert "error" not in form("/settings/place", country="DE", zone="Europe/Berlin")
    assert sh("nmcli radio wifi") == "enabled"
    wait_for("the country", lambda: "country DE" in sh("iw reg get"))


def a_network_is_joined_only_with_its_password_and_forgotten() -> None:
    ssid = NAME.encode().hex()
    with router(hidden=False):
        wait_for(
            "the network", lambda: form("/settings/wifi/scan") and ssid in page("/settings/wifi")
        )
        refusal = form("/settings/wifi/join", ssid=ssid, password="not the password")
        assert "password is wrong" in refusal["error"]["advice"], refusal
        assert "wireless" not in sh("nmcli --get-values TYPE connection show")
        assert "error" not in form("/settings/wifi/join", ssid=ssid, password=PASSWORD)
        assert is_joined()
        sh("systemctl restart NetworkManager")  # It has only what it saved.
        wait_for("it to join again", lambda: "Joined" in page("/settings/wifi"))
        assert "error" not in form("/settings/wifi/forget", ssid=ssid)
        wait_for("it to leave", lambda: not is_joined())


def a_hidden_network_is_joined() -> None:
    with router(hidden=True):
        answer = form("/settings/wifi/join", name=f"{NAME} hidden", password=PASSWORD)
        assert "error" not in answer and is_joined(), answer


def a_phone_watches_through_the_hotspot() -> None:
    assert "error" not in form("/settings/hotspot")
    shown = page("/settings/hotspot")
    found = re.search(r"Password <b>(\w+)</b>.*<b>(http://[\d.:]+)</b>", shown, re.S)
    assert found, shown
    password, address = found.groups()
    with second_radio("bombcal", password):
        wait_for("the phone", lambda: "Connected" in sh(f"{ELSEWHERE} iw dev wlan1 link"))
        lease = sh(f"{ELSEWHERE} busybox udhcpc -i wlan1 -n -q -t 10 -s /bin/true 2>&1")
        (leased,) = re.findall(r"lease of ([\d.]+)", lease)
        sh(f"{ELSEWHERE} ip address add {leased}/24 dev wlan1")
        assert '"state"' in sh(f"{ELSEWHERE} busybox wget -q -O - {address}/api/v1/status")
        assert "error" not in form("/settings/hotspot/stop")
    wait_for("the hotspot to end", lambda: "type AP" not in sh("iw dev wlan0 info"))
    assert not any(secret in sh("journalctl --boot") for secret in (password, PASSWORD))
