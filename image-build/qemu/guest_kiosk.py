"""The kiosk's check. run.sh has the compositor log every Wayland message, and this reads them."""

import fcntl
import html
import re
import struct
import time
from io import FileIO

from guest_tools import CONFIG, SIMULATED, page, sh, wait_for

# From linux/uinput.h and linux/input-event-codes.h.
UI_SET_EVBIT, UI_SET_KEYBIT, UI_SET_ABSBIT = 0x40045564, 0x40045565, 0x40045567
UI_SET_PROPBIT, UI_DEV_CREATE = 0x4004556E, 0x5501
EV_SYN, EV_KEY, EV_ABS = 0, 1, 3
ABS_X, ABS_Y, BTN_TOUCH, INPUT_PROP_DIRECT = 0, 1, 0x14A, 1
STEPS = 1000


def messages() -> str:
    assert sh("systemctl show --value --property=NRestarts bombcal-kiosk") == "0"
    return sh("journalctl --boot --output=cat _UID=$(id -u bombcal-kiosk)")


def plug_in_touchscreen() -> FileIO:
    sh("modprobe uinput")
    screen = FileIO("/dev/uinput", "w")
    for request, bit in [
        (UI_SET_EVBIT, EV_KEY),
        (UI_SET_EVBIT, EV_ABS),
        (UI_SET_KEYBIT, BTN_TOUCH),
        (UI_SET_ABSBIT, ABS_X),
        (UI_SET_ABSBIT, ABS_Y),
        (UI_SET_PROPBIT, INPUT_PROP_DIRECT),
    ]:
        fcntl.ioctl(screen, request, bit)
    screen.write(struct.pack("80s12x2i1016x", b"touchscreen", STEPS - 1, STEPS - 1))
    fcntl.ioctl(screen, UI_DEV_CREATE)
    return screen


def tap(screen: FileIO, across: float, down: float) -> None:
    place = [(EV_ABS, ABS_X, int(across * STEPS)), (EV_ABS, ABS_Y, int(down * STEPS))]
    for events in ([*place, (EV_KEY, BTN_TOUCH, 1)], [(EV_KEY, BTN_TOUCH, 0)]):
        for event in (*events, (EV_SYN, 0, 0)):
            screen.write(struct.pack("16xHHi", *event))
        time.sleep(0.1)


def the_kiosk_fills_the_screen_and_touches_land(
    size: tuple[int, int], touch: tuple[int, int]
) -> None:
    """`touch` is the pixel under a finger a tenth across and a quarter down the unturned panel."""
    # Nothing here starts it: the boot must have.
    wait_for(
        "the kiosk",
        lambda: sh("systemctl is-active bombcal-kiosk || true") == "active",
        seconds=300,
    )
    with plug_in_touchscreen() as screen:
        (title,) = re.findall(r"<title>(.*)</title>", wait_for("the pages", lambda: page("/")))
        named = re.escape(html.unescape(title).rpartition(" · ")[2])  # the state before it changes
        wait_for(
            "the first page",
            lambda: re.search(f'set_title\\(".*{named}', messages()),
            seconds=180,
        )
        width, height = re.findall(r"xdg_toplevel#\d+\.configure\((\d+), (\d+)", messages())[-1]
        assert (int(width), int(height)) == size

        def touched() -> list[tuple[str, str]]:
            tap(screen, 0.1, 0.25)
            return re.findall(r"wl_touch#\d+\.down\(.*, ([\d.]+), ([\d.]+)\)", messages())

        x, y = wait_for("a touch", touched, seconds=30)[-1]
        assert (round(float(x)), round(float(y))) == touch, (x, y)


def the_kiosk_finds_any_port() -> None:
    def titles() -> int:
        return len(re.findall(r'set_title\(".* · ', messages()))

    sh("systemctl stop bombcal-kiosk")
    before = titles()
    CONFIG.write_text(SIMULATED.replace("[web]", "[web]\nport = 0"), encoding="utf-16")
    sh("systemctl restart bombcal@web && systemctl start bombcal-kiosk")
    wait_for("the first page", lambda: titles() > before, seconds=300)
