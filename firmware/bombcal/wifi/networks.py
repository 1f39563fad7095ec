"""Joining, forgetting and the hotspot, so that a failed change leaves all as it was."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any

from bombcal.wifi import profiles
from bombcal.wifi.bus import Bus, open_system_bus
from bombcal.wifi.radio import Profile, Radio
from bombcal_webui.appliance import Hotspot, Network, Security

_SECURITY: dict[str | None, Security] = {
    profiles.OPEN: "open",
    profiles.ENHANCED_OPEN: "open",
    profiles.WPA: "password",
    profiles.WPA3: "password",
    None: "unsupported",
}


class Networks:
    def __init__(self, connect: Callable[[], Any] = open_system_bus) -> None:
        self._connect, self._busy = connect, threading.Lock()

    @contextmanager
    def _radio(self) -> Iterator[Radio]:
        with closing(self._connect()) as connection:
            yield Radio(Bus(connection))

    @contextmanager
    def _changing(self) -> Iterator[Radio]:
        """One at a time, and no waiting: the server has few threads."""
        if not self._busy.acquire(blocking=False):
            raise OSError("Another change to the Wi-Fi is under way. Wait a minute.")
        try:
            with self._radio() as radio:
                yield radio
        finally:
            self._busy.release()

    def networks(self, *, scan: bool = False) -> Sequence[Network]:
        if scan:
            with self._changing() as radio:
                radio.switch_on()
                if any(each.is_hotspot and each.is_active for each in radio.profiles()):
                    raise OSError("The hotspot is using the radio. Stop it first.")
                radio.scan()
        with self._radio() as radio:
            heard, saved = radio.heard(), [p for p in radio.profiles() if not p.is_hotspot]
        found = [
            Network(
                ssid,
                _SECURITY[profiles.key_management(heard[ssid])] if ssid in heard else "password",
                heard[ssid]["Strength"] if ssid in heard else None,
                saved=any(each.ssid == ssid for each in saved),
                joined=any(each.ssid == ssid and each.is_active for each in saved),
            )
            for ssid in sorted({*heard, *(each.ssid for each in saved)})
        ]
        return sorted(found, key=lambda each: (not each.joined, -(each.signal_percent or 0)))

    def join(self, ssid: bytes, password: str | None) -> None:
        with self._changing() as radio:
            radio.switch_on()
            saved, point = _saved(radio, ssid), radio.heard().get(ssid)
            if saved and password is None:
                with _or_go_back(radio):
                    radio.activate(saved[0].path)
                return
            guess = profiles.WPA if password else profiles.OPEN
            kind = profiles.key_management(point) if point else guess
            if kind is None:
                raise OSError("It needs a user name, or uses WEP. Use a cable or the hotspot.")
            _replace(radio, saved, profiles.client(ssid, kind, password or "", hidden=not point))

    def forget(self, ssid: bytes) -> None:
        with self._changing() as radio:
            for each in _saved(radio, ssid):
                radio.delete(each.path)

    def hotspot(self) -> Hotspot | None:
        with self._radio() as radio:
            for each in radio.profiles():
                if each.is_hotspot and each.is_active:
                    password = radio.secrets(each, profiles.SECURITY).get("psk", "")
                    return Hotspot(each.ssid.decode(errors="replace"), password, radio.host())
        return None

    def start_hotspot(self, name: str, *, new_password: bool = False) -> None:
        """It keeps its password, so that next week's phones join by themselves."""
        with self._changing() as radio:
            radio.switch_on()
            earlier = [each for each in radio.profiles() if each.is_hotspot]
            kept = earlier and not new_password and radio.secrets(earlier[0], profiles.SECURITY)
            password = (kept or {}).get("psk") or profiles.new_password()
            _replace(radio, earlier, profiles.hotspot(name, password))

    def stop_hotspot(self) -> None:
        with self._changing() as radio:
            if any(each.is_hotspot and each.is_active for each in radio.profiles()):
                radio.deactivate()


def _saved(radio: Radio, ssid: bytes) -> list[Profile]:
    return [each for each in radio.profiles() if each.ssid == ssid and not each.is_hotspot]


@contextmanager
def _or_go_back(radio: Radio) -> Iterator[None]:
    """An operator who is on the old network, or on the hotspot, gets the instrument back."""
    before = [each for each in radio.profiles() if each.is_active]
    try:
        yield
    except OSError:
        for each in before:
            with suppress(OSError):
                radio.request(each.path)
        raise


def _replace(radio: Radio, old: list[Profile], settings: profiles.Settings) -> None:
    with _or_go_back(radio):
        path = radio.add(settings)
        try:
            radio.activate(path)
        except OSError:
            radio.delete(path)
            raise
    for each in old:
        radio.delete(each.path)
