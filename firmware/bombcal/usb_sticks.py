"""USB sticks on the installed instrument, without privileges.

The installer's `bombcal-stick@.service` mounts one, with options that the pages cannot choose.
"""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bombcal_webui.stick import Stick

_FILE_SYSTEMS = ("vfat", "exfat")  # as in the unit
_COLUMNS = "NAME,TRAN,FSTYPE,LABEL,SIZE,MOUNTPOINT,MODEL"
_TIMEOUT_S = 60.0


class UsbSticks:
    def __init__(self, root: Path = Path("/")) -> None:
        self._unit = root / "usr/local/lib/systemd/system/bombcal-stick@.service"
        self._mounts = root / "run/bombcal-stick"

    @property
    def installed(self) -> bool:
        return self._unit.exists()

    def plugged_in(self) -> list[Stick]:
        """One for each USB disk: its largest file system. A disk that the system uses is none."""
        sticks = []
        for disk in _disks():
            parts = [disk, *disk.get("children", ())]
            ours = (None, *(str(self._mounts / part["name"]) for part in parts))
            in_use = any(part["mountpoint"] not in ours for part in parts)
            # An empty card reader has no size.
            if disk["tran"] == "usb" and disk["size"] and not in_use:
                largest = max(parts, key=lambda part: (bool(part["fstype"]), part["size"]))
                sticks.append(_described(disk, largest))
        return sticks

    @contextmanager
    def mounted(self, name: str) -> Iterator[Path]:
        unit = f"bombcal-stick@{name}.service"
        try:
            # A mount left from before this service started would be read-only in its sandbox.
            _run("it could not be opened", "systemctl", "--no-ask-password", "restart", unit)
            if not self._is_mounted(name):
                raise OSError("it could not be opened")
            yield self._mounts / name
        finally:
            _run("it could not be closed", "systemctl", "--no-ask-password", "stop", unit)
        if self._is_mounted(name):  # systemctl succeeds even if umount did not
            raise OSError("it could not be closed")

    def _is_mounted(self, name: str) -> bool:
        parts = (part for disk in _disks() for part in (disk, *disk.get("children", ())))
        return any(part["mountpoint"] == str(self._mounts / name) for part in parts)


def _disks() -> list[dict[str, Any]]:
    listed = _run("no disk could be listed", "lsblk", "--json", "--bytes", "--output", _COLUMNS)
    disks: list[dict[str, Any]] = json.loads(listed or "{}").get("blockdevices", [])
    return disks


def _described(disk: dict[str, Any], part: dict[str, Any]) -> Stick:
    size = f"{disk['size'] / 1e9:.{0 if disk['size'] >= 1e9 else 1}f} GB"
    label = f"{(part['label'] or disk['model'] or 'USB stick').strip()} ({size})"
    if part["fstype"] in _FILE_SYSTEMS:
        return Stick(part["name"], label)
    has = f"It is formatted as {part['fstype']}" if part["fstype"] else "It is not formatted"
    return Stick(part["name"], label, f"{has}. Use a stick with FAT32 or exFAT.")


def _run(failure: str, *command: str) -> str:
    try:
        answer = subprocess.run(
            command, capture_output=True, encoding="utf-8", errors="replace", timeout=_TIMEOUT_S
        )
    except subprocess.TimeoutExpired:
        raise OSError(f"{failure}, as {command[0]} did not answer") from None
    if answer.returncode != 0:
        raise OSError(f"{failure} ({answer.stderr.strip().partition(chr(10))[0].rstrip('.')})")
    return answer.stdout
