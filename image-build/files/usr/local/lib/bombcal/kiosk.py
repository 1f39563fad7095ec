"""Show the instrument's pages full screen, in landscape, on whichever display is fitted.

`prepare` runs before the labwc compositor starts, and `show` inside it.
"""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import local_instrument

HOME = Path("/run/bombcal-kiosk")
CHIP = Path("/proc/device-tree/compatible")

# One harmless binding of each kind, or labwc adds its own, with a menu and a terminal.
COMPOSITOR_SETTINGS = """<?xml version="1.0"?>
<labwc_config>
  <touch mapToOutput="{display}" mouseEmulation="no"/>
  <keyboard><keybind key="W-F12"><action name="Focus"/></keybind></keyboard>
  <mouse>
    <context name="Client">
      <mousebind button="Left" action="Press"><action name="Focus"/></mousebind>
    </context>
  </mouse>
</labwc_config>
"""

BROWSER = [
    "chromium",
    "--ozone-platform=wayland",
    "--kiosk",
    "--incognito",
    "--no-first-run",
    "--noerrdialogs",
    "--disable-pinch",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-features=OverscrollHistoryNavigation",
    "--password-store=basic",
]


def arrange(displays: list[dict[str, Any]], rotation: str | None) -> tuple[str, list[str]]:
    """The display to use, and wlr-randr's arguments to make it the only one, in landscape.

    Both official touchscreens are on DSI. The second is 720x1280, so it needs turning.
    """
    chosen = min(displays, key=lambda display: not display["name"].startswith("DSI"))
    mode = max(chosen["modes"], key=lambda mode: (mode["current"], mode["preferred"]))
    rotation = rotation or ("90" if mode["height"] > mode["width"] else "normal")
    arguments = ["--output", chosen["name"], "--on", "--transform", rotation]
    for other in displays:
        if other is not chosen:
            arguments += ["--output", other["name"], "--off"]
    return chosen["name"], arguments


def prepare(display: str = "") -> None:
    (HOME / "rc.xml").write_text(COMPOSITOR_SETTINGS.format(display=display))
    # As Raspberry Pi OS does on a Pi 3 and older, whose GPU cannot draw for the compositor.
    if CHIP.exists() and b"brcm,bcm283" in CHIP.read_bytes():
        (HOME / "environment").write_text("WLR_RENDERER=pixman\n")


def show() -> None:
    while not (displays := json.loads(subprocess.check_output(["wlr-randr", "--json"]))):
        time.sleep(2)
    display, arguments = arrange(displays, os.environ.get("BOMBCAL_ROTATION"))
    # A wrong rotation should leave a crooked page, not a black screen.
    subprocess.run(["wlr-randr", *arguments], check=False)
    # Touches turn with the picture only when they are tied to its display.
    prepare(display)
    os.kill(int(os.environ["LABWC_PID"]), signal.SIGHUP)
    config = Path(os.environ["CREDENTIALS_DIRECTORY"], "config.toml")
    while not (address := local_instrument.address(config)):
        time.sleep(1)
    os.execvp(BROWSER[0], [*BROWSER, address])


if __name__ == "__main__":
    if sys.argv[1:] == ["prepare"]:
        prepare()
    else:
        show()
