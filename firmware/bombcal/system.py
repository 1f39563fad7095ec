"""Changing the clock, the time zone, the name and the power, without privileges.

systemd does the work. The installer's polkit rule allows the `bombcal` user just these things.
"""

import os
import shutil
import subprocess
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

# At boot, and whenever network time starts, systemd moves the clock up to this file's date.
SAVED_CLOCK = Path("/var/lib/systemd/timesync/clock")
_TIMEOUT_S = 30.0  # a little over D-Bus's own 25 s, so that its message is the one shown
_NOT_SET = "The clock was not set"
_CLOCK_TOLERANCE_S = 5.0


def set_clock(moment: datetime) -> None:
    """Set the wall clock. A time without a zone is local. OSError names the cause."""
    state = _ask_systemd(_NOT_SET, "timedatectl", "show").splitlines()
    seeks_a_server = "NTP=yes" in state
    if seeks_a_server and "NTPSynchronized=yes" in state:
        raise OSError(
            f"{_NOT_SET}: it already follows a time server on the network. "
            "If the hour is wrong, set the time zone."
        )
    goes_back, began_s = moment.timestamp() < _latest_time_s(), time.monotonic()
    if seeks_a_server:  # systemd refuses a time while it does, even with no network.
        _ask_systemd(_NOT_SET, "timedatectl", "set-ntp", "false")
    try:
        _set_time(moment)
        if goes_back:
            ask_root(f"{_NOT_SET}: systemd would put it forward again", "clock", "now")
    finally:
        if seeks_a_server:
            _ask_systemd("Network time was not switched back on", "timedatectl", "set-ntp", "true")
    ahead_s = _latest_time_s() - moment.timestamp() - (time.monotonic() - began_s)
    if goes_back and ahead_s > _CLOCK_TOLERANCE_S:
        latest = datetime.fromtimestamp(_latest_time_s())
        raise OSError(
            f"{_NOT_SET}: the computer put it forward again, to {latest:%Y-%m-%d %H:%M}. "
            "Check the year, or join a network."
        )


def _latest_time_s() -> float:
    """What the clock reads, or is about to be moved up to."""
    with suppress(OSError):
        return max(time.time(), SAVED_CLOCK.stat().st_mtime)
    return time.time()


def _set_time(moment: datetime) -> None:
    stamp = moment.astimezone(UTC).strftime("%Y-%m-%d %H:%M:%S UTC")
    deadline_s = time.monotonic() + _TIMEOUT_S
    while True:
        try:
            _ask_systemd(_NOT_SET, "timedatectl", "set-time", stamp)
            return
        except OSError as error:  # set-ntp returns before the time service has stopped.
            if (
                "Previous request is not finished" not in str(error)
                or time.monotonic() > deadline_s
            ):
                raise
        time.sleep(0.1)


def set_zone(zone: str) -> None:
    _ask_systemd("The time zone was not set", "timedatectl", "set-timezone", zone)


def ask_root(failure: str, setting: str, value: str) -> None:
    """For the three settings that only root can write. Its script checks the value again."""
    _ask_systemd(failure, "systemctl", "start", f"set-for-bombcal@{setting}-{value}.service")


def announce_port(port: int) -> None:
    """Under systemd, tell the kiosk where the pages are: the configuration may say any port."""
    if folder := os.environ.get("RUNTIME_DIRECTORY"):
        with suppress(OSError):
            Path(folder, "port").write_text(str(port))
            Path(folder, "port").chmod(0o644)


def shut_down() -> None:
    """Stop the services in order and switch the computer off. OSError names the cause."""
    _ask_systemd("The instrument was not shut down", "systemctl", "poweroff")


def _ask_systemd(failure: str, tool: str, *arguments: str) -> str:
    path = shutil.which(tool)
    if path is None:
        raise OSError(f"{failure}: this computer has no {tool}. Use its own settings.")
    try:
        answer = subprocess.run(
            [path, "--no-ask-password", *arguments],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_TIMEOUT_S,
        )
    except subprocess.TimeoutExpired:
        raise OSError(f"{failure}: {tool} did not answer. Try again.") from None
    if answer.returncode != 0:
        raise OSError(f"{failure}: {answer.stderr.strip() or f'{tool} failed'}")
    return answer.stdout
