"""One stable mass from a laboratory balance on a serial port."""

import re
import time
from itertools import cycle
from typing import NamedTuple

from bombcal_hal.settings import BalanceSettings


class _Protocol(NamedTuple):
    request: bytes
    baud: int
    framing: str
    other_bauds: tuple[int, ...] = ()  # tried in turn, unless a rate is configured


_PROTOCOLS = {
    "mettler": _Protocol(b"S\r\n", 9600, "8N1"),
    "sartorius": _Protocol(b"\x1bP\r\n", 9600, "7O1", (1200,)),  # The CP series ships at 1200.
    "ohaus": _Protocol(b"P\r\n", 9600, "8N1"),
    "and": _Protocol(b"Q\r\n", 2400, "7E1"),
    "kern": _Protocol(b"S\r\n", 9600, "8N1"),
    "kern-old": _Protocol(b"s", 9600, "8N1"),
}
_GRAMS_PER_UNIT = {"g": 1.0, "mg": 0.001, "kg": 1000.0}
_VALUE = re.compile(r"([+-]?)\s*(\d+(?:[.,]\d*)?)\s*([A-Za-z%]*)")
_ERROR = re.compile(r"^(S [+-]$|E[STL]$|OL|EC,|Stat\b)|\b(err|error|high|low)\b", re.IGNORECASE)
_READABLE = re.compile(rb"[ -~\t]{2,}[\r\n]*")  # A wrong baud rate gives control codes.
_MOVING = re.compile(r"^(S D\b|S I$|US\b)|\?")
# Gross, brutto, tare and preset tare, as a printout or A&D's second header labels them.
_NOT_NET = frozenset(
    {"G", "GS", "GROSS", "B", "BRUT", "BRUTTO", "T", "TA", "TR", "PT", "TARE", "TARA"}
)


def _is_gross_or_tare(line: str) -> bool:
    if not (values := list(_VALUE.finditer(line))):
        return False
    labels = f"{line[: values[-1].start()]} {line[values[-1].end() :]}"
    return not _NOT_NET.isdisjoint(re.findall("[A-Z]+", labels.upper()))


def parse_mass_g(line: str) -> float | None:
    """The net mass in a reply, or None if it has none that is stable.

    Makers pad differently, so this reads tokens, not columns. Sartorius and older Kern balances
    leave the unit out while the pan moves.

    >>> parse_mass_g("ST,+001.0023  g"), parse_mass_g("S D     1.0023 g")
    (1.0023, None)
    """
    line = " ".join(line.replace("[", "").replace("]", "").split())
    if _ERROR.search(line):
        raise ValueError(f'The balance answered "{line}". Check its load and its display.')
    values = _VALUE.findall(line)
    if _MOVING.search(line) or not values or not values[-1][2] or _is_gross_or_tare(line):
        return None
    sign, number, unit = values[-1]
    if unit not in _GRAMS_PER_UNIT:
        raise ValueError(f'The balance answered in "{unit}". Set it to grams.')
    return round(float(sign + number.replace(",", ".")) * _GRAMS_PER_UNIT[unit], 9)


def read_mass_g(settings: BalanceSettings, *, timeout_s: float = 8.0) -> float:
    """Ask until the balance is stable. Raises ValueError or OSError with the cause."""
    import serial

    if settings.maker not in _PROTOCOLS:
        raise ValueError("No balance is set up. Choose its maker in the settings.")
    protocol = _PROTOCOLS[settings.maker]
    bits, parity, stop_bits = tuple(settings.framing or protocol.framing)
    bauds = cycle([settings.baud] if settings.baud else [protocol.baud, *protocol.other_bauds])
    try:
        port = serial.Serial(
            settings.port,
            next(bauds),
            int(bits),
            parity,
            int(stop_bits),
            timeout=min(1.0, timeout_s),
            write_timeout=1.0,
        )
    except serial.SerialException as error:
        raise OSError(f"Cannot open {settings.port}. Check the balance's cable.") from error
    heard, only_gross = False, False
    deadline_s = time.monotonic() + timeout_s
    with port:
        port.reset_input_buffer()
        while time.monotonic() < deadline_s:
            port.write(protocol.request)
            line = port.read_until(b"\n", 200)
            heard = heard or _READABLE.fullmatch(line) is not None
            if not heard and (baud := next(bauds)) != port.baudrate:
                port.baudrate = baud
                port.reset_input_buffer()
            elif not line.endswith(b"\n"):  # A cut line may have lost its "unstable" mark.
                port.read_until(b"\n", 200)
            elif (mass_g := parse_mass_g(text := line.decode("ascii", "replace"))) is None:
                only_gross = only_gross or _is_gross_or_tare(text)
            elif mass_g <= 0:
                raise ValueError(f"The balance reads {mass_g} g. Tare it, then add the sample.")
            else:
                return mass_g
    if only_gross:
        raise ValueError(
            "The balance sent a gross or tare weight, but no steady net one. Tare it with the "
            "crucible on the pan, and set it to print the net weight."
        )
    if heard:
        raise ValueError("The balance did not settle. Close its draught shield and try again.")
    raise OSError("The balance gave no readable answer. Check its maker, baud rate and framing.")
