"""The settings that NetworkManager keeps for a network, as its nm-settings-dbus(5) names them."""

import re
import secrets
from typing import Any

from bombcal_webui.appliance import network_name

HOTSPOT_ID = "bombcal hotspot"
WIRELESS, SECURITY = "802-11-wireless", "802-11-wireless-security"
OPEN, ENHANCED_OPEN, WPA, WPA3 = "", "owe", "wpa-psk", "sae"
_LONGEST_SSID_BYTES = 32
_CHANNELS = (1, 6, 11)  # NetworkManager may choose 13, which American phones cannot see
_PLAIN_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none looks like another

Settings = dict[str, dict[str, tuple[str, Any]]]


def key_management(access_point: dict[str, Any]) -> str | None:
    """None for those that want more than a password: 802.1X, as eduroam does, and WEP."""
    offered = access_point["WpaFlags"] | access_point["RsnFlags"]
    for flag, kind in ((0x100, WPA), (0x400, WPA3), (0x800, ENHANCED_OPEN)):
        if offered & flag:
            return kind
    return None if access_point["Flags"] & 0x1 else OPEN  # the privacy flag


def client(ssid: bytes, kind: str, password: str, *, hidden: bool) -> Settings:
    if not 0 < len(ssid) <= _LONGEST_SSID_BYTES:
        raise ValueError("A network's name has 1 to 32 characters. Check it.")
    settings: Settings = {
        "connection": {"id": ("s", network_name(ssid)), "type": ("s", WIRELESS)},
        WIRELESS: {"ssid": ("ay", ssid), "mode": ("s", "infrastructure"), "hidden": ("b", hidden)},
    }
    if kind != OPEN:
        settings[SECURITY] = {"key-mgmt": ("s", kind)}
    if kind in (WPA, WPA3):
        _check_password(password, kind)
        settings[SECURITY]["psk"] = ("s", password)
    return settings


def _check_password(password: str, kind: str) -> None:
    if not password or "\0" in password:
        raise ValueError("This network needs a password. Type it in.")
    is_raw_key = re.fullmatch("[0-9a-fA-F]{64}", password)
    if kind == WPA and not 8 <= len(password.encode()) <= 63 and not is_raw_key:
        raise ValueError("A Wi-Fi password has 8 to 63 characters. Check it.")


def hotspot(name: str, password: str) -> Settings:
    """WPA2 on 2.4 GHz, which every phone and every Pi has. It does not start by itself at boot."""
    return {
        "connection": {
            "id": ("s", HOTSPOT_ID),
            "type": ("s", WIRELESS),
            "autoconnect": ("b", False),
        },
        WIRELESS: {
            "ssid": ("ay", name.encode()[:_LONGEST_SSID_BYTES]),
            "mode": ("s", "ap"),
            "band": ("s", "bg"),
            # By its name, so that the benches of one room spread over them.
            "channel": ("u", _CHANNELS[sum(name.encode()) % len(_CHANNELS)]),
        },
        SECURITY: {
            "key-mgmt": ("s", WPA),
            "psk": ("s", password),
            "proto": ("as", ["rsn"]),
            "pairwise": ("as", ["ccmp"]),
            "group": ("as", ["ccmp"]),
            "pmf": ("i", 1),  # off: not every chip can protect management frames as an access point
        },
        "ipv4": {"method": ("s", "shared")},
        "ipv6": {"method": ("s", "ignore")},
    }


def new_password() -> str:
    return "".join(secrets.choice(_PLAIN_LETTERS) for _ in range(12))
