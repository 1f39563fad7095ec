"""Setting the clock and switching off, without privileges.

systemd does the work. The installer's polkit rule allows the `bombcal` user these two things.
"""

import shutil
import subprocess
from datetime import UTC, datetime

_TIMEOUT_S = 30.0  # a little over D-Bus's own 25 s, so that its message is the one shown


def set_clock(moment: datetime) -> None:
    """Set the wall clock. A time without a zone is local. OSError names the cause."""
    stamp = moment.astimezone(UTC).strftime("%Y-%m-%d %H:%M:%S UTC")
    failure = "The clock was not set"
    state = _ask_systemd(failure, "timedatectl", "show").splitlines()
    if "NTP=yes" not in state:
        _ask_systemd(failure, "timedatectl", "set-time", stamp)
        return
    if "NTPSynchronized=yes" in state:
        raise OSError(f"{failure}: it already follows a time server on the network.")
    # systemd refuses a time while it is looking for a server, even with no network.
    _ask_systemd(failure, "timedatectl", "set-ntp", "false")
    try:
        _ask_systemd(failure, "timedatectl", "set-time", stamp)
    finally:
        _ask_systemd("Network time was not switched back on", "timedatectl", "set-ntp", "true")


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
