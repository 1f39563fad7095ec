"""Which stick is meant, having it to oneself for a moment, and its failures in words."""

import errno
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from typing import Protocol

from flask import current_app

from bombcal_control.messages import Notice
from bombcal_webui.access import at_own_screen
from bombcal_webui.viewed import Refused

_NONE = Notice("no-stick", "There is no USB stick.", "Plug one into the instrument.")
_GONE = Notice("no-stick", "The stick has been pulled out.", "Plug it in, and try again.")
_WHICH = Notice("which-stick", "There is more than one stick.", "Choose one, or pull one out.")
_BUSY = Notice("stick-busy", "The stick is in use.", "Leave it in, and try again in a moment.")
_FULL = Notice("stick-full", "The stick is full.", "Make room on it, or use another.")
_READ_ONLY = Notice(
    "stick-read-only",
    "The stick is read-only.",
    "Slide its lock off, repair it on a computer, or use another.",
)


@dataclass(frozen=True)
class Stick:
    name: str  # the system's, such as sda1
    label: str  # by which its owner would know it
    problem: str = ""  # why it cannot be used, and the cure


class Sticks(Protocol):
    """What the firmware provides. An OSError names the cause."""

    def plugged_in(self) -> Sequence[Stick]: ...

    def mounted(self, name: str) -> AbstractContextManager[Path]:
        """Its top folder. Afterwards it is safe to pull out."""


class UsbSockets:
    """A stick is mounted only within a request, so there is nothing to eject."""

    def __init__(self, sticks: Sticks) -> None:
        self._sticks, self._in_use = sticks, Lock()

    @contextmanager
    def _alone(self) -> Iterator[None]:
        # Nobody queues, so a stick that hangs holds one of the server's threads and no more.
        if not self._in_use.acquire(blocking=False):
            raise Refused(_BUSY)
        try:
            yield
        except OSError as error:
            raise Refused(_explained(error)) from error
        finally:
            self._in_use.release()

    def plugged_in(self) -> Sequence[Stick]:
        with self._alone():
            return self._sticks.plugged_in()

    def choose(self, name: str) -> Stick:
        """With no name, the only one that can be used."""
        found = [stick for stick in self.plugged_in() if name in ("", stick.name)]
        usable = [stick for stick in found if not stick.problem]
        if not found:
            raise Refused(_GONE if name else _NONE)
        if not usable:
            message = f"{found[0].label} cannot be used."
            raise Refused(Notice("stick-format", message, found[0].problem))
        if len(usable) > 1:
            raise Refused(_WHICH)
        return usable[0]

    @contextmanager
    def opened(self, stick: Stick) -> Iterator[Path]:
        with self._alone():
            try:
                with self._sticks.mounted(stick.name) as top:
                    yield top
            except OSError as error:
                if stick not in self._sticks.plugged_in():
                    raise Refused(_GONE) from error
                raise


def _explained(error: OSError) -> Notice:
    if error.errno in (errno.ENOSPC, errno.EFBIG):
        return _FULL
    if error.errno == errno.EROFS:
        return _READ_ONLY
    message = f"The stick failed: {str(error.strerror or error).rstrip('.')}."
    return Notice("stick-failed", message, "Plug it in again, or use another.")


def sockets() -> UsbSockets:
    found: UsbSockets | None = current_app.extensions["usb_sockets"]
    if found is None:
        advice = "Save and open files with the browser."
        raise Refused(Notice("no-stick", "This installation uses no USB stick.", advice))
    return found


def uses_stick() -> bool:
    return current_app.extensions["usb_sockets"] is not None and at_own_screen()
