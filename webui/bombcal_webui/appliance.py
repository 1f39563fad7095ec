"""What the pages need from a computer that is given over to the instrument.

A ValueError names what was mistyped, and an OSError what the computer would not do.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

Security = Literal["open", "password", "unsupported"]


@dataclass(frozen=True)
class Network:
    ssid: bytes  # not always UTF-8
    security: Security
    signal_percent: int | None  # None when it is saved but not heard
    saved: bool
    joined: bool


@dataclass(frozen=True)
class Hotspot:
    name: str
    password: str
    host: str  # the instrument's address on it


@dataclass(frozen=True)
class Country:
    name: str
    zones: Sequence[str]


def network_name(ssid: bytes) -> str:
    r"""
    >>> network_name(b"Caf\xc3\xa9\n\xff")
    'Café??'
    """
    text = ssid.decode(errors="surrogateescape")
    return "".join(letter if letter.isprintable() else "?" for letter in text)


class Wifi(Protocol):
    def networks(self, *, scan: bool = False) -> Sequence[Network]:
        """Those in range and those saved: the joined one first, then by strength."""

    def join(self, ssid: bytes, password: str | None) -> None:
        """None uses what was saved. A failure leaves the saved networks as they were."""

    def forget(self, ssid: bytes) -> None: ...

    def hotspot(self) -> Hotspot | None: ...

    def start_hotspot(self, name: str, *, new_password: bool = False) -> None: ...

    def stop_hotspot(self) -> None: ...


class Appliance(Protocol):
    @property
    def wifi(self) -> Wifi: ...

    @property
    def serves_every_network(self) -> bool:
        """False when the configuration keeps the pages to one address."""

    def name(self) -> str: ...

    def rename(self, name: str) -> None: ...

    def countries(self) -> Mapping[str, Country]:
        """By two-letter code, in the order of their names."""

    def country(self) -> str:
        """Whose radio rules the Wi-Fi obeys. Empty until one is set."""

    def set_country(self, code: str) -> None: ...

    def zone(self) -> str: ...

    def set_zone(self, zone: str) -> None: ...

    def clock_stood_still(self) -> bool:
        """It went on from the last shut-down, and nothing has corrected it since."""
