"""The Wi-Fi adapter, for the length of one request. Numbers are from nm-dbus-interface.h."""

import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from bombcal.wifi.bus import NOTHING, ROOT, Bus, Gone, plain
from bombcal.wifi.profiles import HOTSPOT_ID, WIRELESS, Settings

_WIFI_DEVICE, _INFRASTRUCTURE = 2, 2
_DISCONNECTED, _PREPARING, _ACTIVATED, _FAILED = 30, 40, 100, 120
_ACTIVATION_S, _SCAN_S, _ADDRESS_S, _POLL_S = 75.0, 10.0, 5.0, 0.25
_REASONS = {
    (7, 8): "The password is wrong, or has changed. Type it again; forget a saved network first.",
    (11, 53): "The network did not answer. Check its name, and that it is in range.",
    (5, 15, 16, 17): "The network gave the instrument no address. Ask whoever runs it.",
    (18, 19): "It cannot hand out addresses. Run the installer again, for dnsmasq-base.",
}


@dataclass(frozen=True)
class Profile:
    path: str
    ssid: bytes
    is_hotspot: bool
    is_active: bool


class Radio:
    def __init__(self, bus: Bus) -> None:
        self._bus = bus
        for self._device in bus.call(ROOT, "GetDevices"):
            if self._state()["DeviceType"] == _WIFI_DEVICE:
                return
        raise OSError("This computer has no Wi-Fi adapter. Use a network cable.")

    def _state(self) -> dict[str, Any]:
        return self._bus.read(self._device, ".Device")

    def _last_scan_ms(self) -> int:
        return int(self._bus.read(self._device, ".Device.Wireless")["LastScan"])

    def switch_on(self) -> None:
        if not self._bus.read(ROOT)["WirelessEnabled"]:
            self._bus.switch_on("WirelessEnabled")
        deadline_s = time.monotonic() + _SCAN_S
        while self._state()["State"] < _DISCONNECTED:
            if time.monotonic() > deadline_s:
                raise OSError("The Wi-Fi adapter is not ready. Switch the instrument off and on.")
            time.sleep(_POLL_S)

    def scan(self) -> None:
        before_ms, deadline_s = self._last_scan_ms(), time.monotonic() + _SCAN_S
        self._bus.call(self._device, ".Device.Wireless.RequestScan", "a{sv}", {})
        while self._last_scan_ms() == before_ms and time.monotonic() < deadline_s:
            time.sleep(_POLL_S)

    def heard(self) -> dict[bytes, dict[str, Any]]:
        """The strongest access point of each name."""
        points = []
        for path in self._bus.call(self._device, ".Device.Wireless.GetAllAccessPoints"):
            with suppress(Gone):
                points.append(self._bus.read(path, ".AccessPoint"))
        return {
            point["Ssid"]: point
            for point in sorted(points, key=lambda point: point["Strength"])
            if any(point["Ssid"]) and point["Mode"] == _INFRASTRUCTURE
        }

    def profiles(self) -> list[Profile]:
        active, found, state = NOTHING, [], self._state()
        if state["State"] == _ACTIVATED:
            with suppress(Gone):
                active = self._bus.read(state["ActiveConnection"], ".Connection.Active")[
                    "Connection"
                ]
        for path in self._bus.call(f"{ROOT}/Settings", ".Settings.ListConnections"):
            with suppress(OSError):  # gone, or another user's
                settings = self._bus.call(path, ".Settings.Connection.GetSettings")
                wireless = plain(settings.get(WIRELESS, {}))
                is_ap = wireless.get("mode") == "ap"
                ours = is_ap and plain(settings["connection"])["id"] == HOTSPOT_ID
                if ours or (wireless and not is_ap):
                    found.append(Profile(path, wireless["ssid"], ours, path == active))
        return found

    def secrets(self, profile: Profile, setting: str) -> dict[str, Any]:
        found = self._bus.call(profile.path, ".Settings.Connection.GetSecrets", "s", setting)
        return plain(found.get(setting, {}))

    def host(self) -> str:
        """NetworkManager lists the address a moment after it has called the connection active."""
        config, deadline_s = self._state()["Ip4Config"], time.monotonic() + _ADDRESS_S
        while not (addresses := self._bus.read(config, ".IP4Config")["AddressData"]):
            if time.monotonic() > deadline_s:
                raise Gone("The Wi-Fi has no address yet. Try again.")
            time.sleep(_POLL_S)
        return str(plain(addresses[0])["address"])

    def add(self, settings: Settings) -> str:
        return str(
            self._bus.call(f"{ROOT}/Settings", ".Settings.AddConnection", "a{sa{sv}}", settings)
        )

    def delete(self, path: str) -> None:
        with suppress(Gone):
            self._bus.call(path, ".Settings.Connection.Delete")

    def request(self, path: str) -> None:
        self._bus.call(ROOT, "ActivateConnection", "ooo", path, self._device, NOTHING)

    def activate(self, path: str) -> None:
        """The reason for a failure stands only for a moment, so it is taken from the signal."""
        deadline_s, begun = time.monotonic() + _ACTIVATION_S, False
        with self._bus.state_changes(self._device) as next_change:
            self.request(path)
            while True:
                try:
                    state, _, reason = next_change(max(0.0, deadline_s - time.monotonic()))
                except TimeoutError:
                    raise OSError("It took too long. Move nearer, and try again.") from None
                begun = begun or state == _PREPARING  # Earlier changes end the connection before.
                if begun and state == _ACTIVATED:
                    return
                if begun and state == _FAILED:
                    known = (words for codes, words in _REASONS.items() if reason in codes)
                    raise OSError(next(known, f"NetworkManager gave up, with reason {reason}."))

    def deactivate(self) -> None:
        """Unlike disconnecting the device, this lets it go back to a saved network."""
        self._bus.call(ROOT, "DeactivateConnection", "o", self._state()["ActiveConnection"])
