"""A computer that is given over to the instrument: its name, country, time zone and Wi-Fi."""

import re
import socket
import time
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from bombcal import system
from bombcal_webui.appliance import Country, Wifi

_NAME = re.compile(r"(?!localhost$|[0-9]+$)[a-z0-9]([a-z0-9-]{0,30}[a-z0-9])?")  # fits an SSID


class ThisAppliance:
    def __init__(self, *, serves_every_network: bool, root: Path = Path("/")) -> None:
        self.serves_every_network, self._root = serves_every_network, root
        self.clock_was_set = False

    @cached_property
    def wifi(self) -> Wifi:
        from bombcal.wifi.networks import Networks

        return Networks()

    def _text(self, path: str) -> str:
        with suppress(OSError):
            return (self._root / path).read_text(encoding="utf-8", errors="replace")
        return ""

    def name(self) -> str:
        return socket.gethostname().partition(".")[0]

    def rename(self, name: str) -> None:
        if not _NAME.fullmatch(name):
            raise ValueError(
                "A name has up to 32 letters from a to z, digits and inner hyphens, as in bench-2."
            )
        system.ask_root("The name was not changed", "name", name)

    def countries(self) -> Mapping[str, Country]:
        def rows(table: str) -> list[list[str]]:
            lines = self._text(f"usr/share/zoneinfo/{table}").splitlines()
            return [line.split("\t") for line in lines if "\t" in line and line[0] != "#"]

        zones: dict[str, list[str]] = {}
        for code, _place, zone, *_ in rows("zone.tab"):
            zones.setdefault(code, []).append(zone)
        named = sorted((name, code) for code, name, *_ in rows("iso3166.tab") if code in zones)
        return {code: Country(name, zones[code]) for name, code in named}

    def country(self) -> str:
        """Where raspi-config and Raspberry Pi Imager keep it too."""
        kernel_arguments = self._text("boot/firmware/cmdline.txt")
        found = re.findall(r"cfg80211\.ieee80211_regdom=([A-Z]{2})\b", kernel_arguments)
        return found[-1] if found else ""

    def set_country(self, code: str) -> None:
        system.ask_root("The country was not set", "country", code)
        with suppress(OSError):  # The Wi-Fi page names the cause, if anyone wants Wi-Fi.
            self.wifi.networks(scan=True)

    def zone(self) -> str:
        with suppress(OSError):
            return str((self._root / "etc/localtime").readlink()).rpartition("zoneinfo/")[2]
        return "UTC"

    def set_zone(self, zone: str) -> None:
        system.set_zone(zone)

    def clock_stood_still(self) -> bool:
        if self.clock_was_set or (self._root / "run/systemd/timesync/synchronized").exists():
            return False
        battery_clock_s = self._text("sys/class/rtc/rtc0/since_epoch").strip()
        if battery_clock_s.isdigit() and abs(int(battery_clock_s) - time.time()) < 60:
            return False
        return (self._root / system.SAVED_CLOCK.relative_to("/")).exists()
