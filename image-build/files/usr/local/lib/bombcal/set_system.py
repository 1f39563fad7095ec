"""The three settings that only root can write, for the pages. set-for-bombcal@.service runs this.

    set_system.py clock-now | country-IN | name-bench-2

The request comes from the web process, so it is checked here and not trusted.
"""

import os
import re
import socket
import subprocess
import sys
from pathlib import Path


def _replace(file: Path, text: str) -> None:
    """Whole or not at all, should the power fail."""
    new = file.with_name(f"{file.name}.new")
    with new.open("w") as stream:
        stream.write(text)
        stream.flush()
        os.fsync(stream.fileno())
    new.replace(file)


def save_clock(root: Path) -> None:
    """systemd never lets the clock be earlier than this file, so setting it back includes this."""
    saved = root / "var/lib/systemd/timesync/clock"
    if saved.exists():
        os.utime(saved, follow_symlinks=False)


def set_country(root: Path, code: str) -> None:
    if f"\n{code}\t" not in (root / "usr/share/zoneinfo/iso3166.tab").read_text(encoding="utf-8"):
        sys.exit(f"{code} is no country's code.")
    file, key = root / "boot/firmware/cmdline.txt", "cfg80211.ieee80211_regdom="
    kept = [word for word in file.read_text().split() if not word.startswith(key)]
    _replace(file, " ".join([*kept, key + code]) + "\n")
    subprocess.run(["iw", "reg", "set", code], check=False)  # It fails where there is no Wi-Fi.


def set_name(root: Path, name: str) -> None:
    hosts = (root / "etc/hosts").read_text().splitlines()
    kept = [line for line in hosts if line.split()[:1] != ["127.0.1.1"]]
    _replace(root / "etc/hosts", "\n".join([*kept, f"127.0.1.1\t{name}\n"]))
    _replace(root / "etc/hostname", f"{name}\n")
    # Or cloud-init would bring back the name given to Raspberry Pi Imager.
    if (cloud := root / "etc/cloud/cloud.cfg.d").is_dir():
        _replace(cloud / "99-bombcal.cfg", "preserve_hostname: true\n")
    socket.sethostname(name)
    subprocess.run(["systemctl", "try-restart", "avahi-daemon.service"], check=True)


def obey(request: str, root: Path) -> None:
    if request == "clock-now":
        save_clock(root)
    elif country := re.fullmatch("country-([A-Z]{2})", request):
        set_country(root, country[1])
    elif name := re.fullmatch("name-([a-z0-9]([a-z0-9-]{0,30}[a-z0-9])?)", request):
        set_name(root, name[1])
    else:
        sys.exit("That is not a setting that the pages may change.")
    os.sync()


if __name__ == "__main__":
    obey(sys.argv[1], Path("/"))
