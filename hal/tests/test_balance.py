import os
import select
import threading
from contextlib import contextmanager

import pytest

from bombcal_hal.balance import parse_mass_g, read_mass_g
from bombcal_hal.settings import BalanceSettings

needs_pty = pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")


@contextmanager
def balance(maker, replies, *, at_its_rate=lambda _port: True):
    """A balance that gives these replies in turn, and keeps the requests that it heard."""
    ours, theirs = os.openpty()
    heard, done, waiting = [], threading.Event(), list(replies)

    def answer():
        while not done.is_set():
            if select.select([ours], [], [], 0.02)[0]:
                heard.append(os.read(ours, 100))
                if not at_its_rate(theirs):
                    os.write(ours, b"\x00\x1c\x7f\n")
                elif waiting:
                    os.write(ours, waiting.pop(0))

    thread = threading.Thread(target=answer)
    thread.start()
    try:
        yield BalanceSettings(maker, os.ttyname(theirs), framing="8N1"), heard
    finally:
        done.set()
        thread.join()
        os.close(ours)
        os.close(theirs)


@needs_pty
@pytest.mark.parametrize(
    ("maker", "asked", "moving", "stable"),
    [
        ("mettler", b"S\r\n", b"S I\r\n", b"S S     1.0023 g\r\n"),
        ("kern", b"S\r\n", b"S D     0.9000 g\r\n", b"S S     1002.3 mg\r\n"),
        ("sartorius", b"\x1bP\r\n", b"+   0.9000    \r\n", b"N     +   1.002[3]g  \r\n"),
        ("ohaus", b"P\r\n", b"     0.9000 g ?\r\n", b"     1,0023 g   N\r\n"),
        ("and", b"Q\r\n", b"US,+000.9000  g\r\n", b"ST,+001.0023  g\r\n"),
        ("kern-old", b"s", b"      0.9000    \r\n", b"      1.0023 g  \r\n"),
    ],
)
def test_each_make_is_asked_until_it_is_stable(maker, asked, moving, stable):
    with balance(maker, [moving, stable]) as (settings, heard):
        assert read_mass_g(settings, timeout_s=30) == 1.0023
    assert heard == [asked, asked]


@pytest.mark.parametrize(
    "line", ["S +", "S -", "ES", "OL,+9999999E+19", "Stat     High", "Error", "S S 1.2 oz"]
)
def test_an_error_or_a_strange_unit_is_never_a_mass(line):
    with pytest.raises(ValueError, match="The balance answered"):
        parse_mass_g(line)


@needs_pty
def test_an_empty_pan_and_a_silent_balance_say_what_to_do():
    with balance("and", [b"ST,-000.0002  g\r\n"]) as (settings, _):
        with pytest.raises(ValueError, match="Tare it"):
            read_mass_g(settings, timeout_s=30)
        with pytest.raises(OSError, match="baud rate"):
            read_mass_g(settings, timeout_s=0.1)


def test_a_missing_port_is_named(tmp_path):
    with pytest.raises(OSError, match=r"Cannot open .*no-port"):
        read_mass_g(BalanceSettings("mettler", str(tmp_path / "no-port")))


@pytest.mark.parametrize(
    "line",
    [
        "G     +  12.3456 g", "G#    +  12.3456 g", "T1    +  11.3433 g", "  12.3456 g   G",
        "  11.3433 g   PT", "Gross: 12.3456 g", "Tare: 11.3433 g", "ST,GS,+012.3456  g",
        "ST,TR,+011.3433  g", "T S    11.3433 g", "TA A   11.3433 g", "B   12.3456 g",
    ],
)  # fmt: skip
def test_a_gross_or_tare_line_is_never_the_samples_mass(line):
    assert parse_mass_g(line) is None


@needs_pty
def test_the_net_line_of_a_printout_is_taken_and_its_absence_named():
    printout = b"G     +  12.3456 g  \r\nT     +  11.3433 g  \r\nN     +   1.0023 g  \r\n"
    with balance("sartorius", [printout]) as (settings, _):
        assert read_mass_g(settings, timeout_s=30) == 1.0023
    gross_alone = balance("ohaus", [b"  12.3456 g   G\r\n"])
    with gross_alone as (settings, _), pytest.raises(ValueError, match="print the net weight"):
        read_mass_g(settings, timeout_s=0.3)


@needs_pty
def test_a_sartorius_at_its_older_rate_is_found():
    import termios

    def at_1200(port):
        return termios.tcgetattr(port)[4] == termios.B1200

    with balance("sartorius", [b"+   1.0023 g  \r\n"], at_its_rate=at_1200) as (settings, _):
        assert read_mass_g(settings, timeout_s=30) == 1.0023
