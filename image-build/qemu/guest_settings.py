"""The clock, the place and the name, set through the pages as the touchscreen would."""

import re
import time
from datetime import date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from guest_tools import ON_THE_NETWORK, form, page, restart_with, sh, wait_for

SAVED_CLOCK = Path("/var/lib/systemd/timesync/clock")


def the_clock_is_set_back_with_no_network_and_stays_back() -> None:
    restart_with(ON_THE_NETWORK)
    tomorrow = date.today() + timedelta(days=1)
    for day in (tomorrow + timedelta(days=3650), tomorrow):
        assert "error" not in form("/settings/clock", day=str(day), hour="12", minute="0")
        sh("systemctl restart systemd-timesyncd")  # which, like a boot, applies the saved clock
        assert date.today() == date.fromtimestamp(SAVED_CLOCK.stat().st_mtime) == day
    assert "NTP=yes" in sh("timedatectl show")


def the_time_zone_and_the_country_take_effect_at_once() -> None:
    assert "error" not in form("/settings/place", country="IN", zone="Asia/Kolkata")
    time.tzset()
    assert "Timezone=Asia/Kolkata" in sh("timedatectl show")
    assert "ieee80211_regdom=IN" in Path("/boot/firmware/cmdline.txt").read_text()
    shown = re.findall(r'name="(?:hour|minute)"[^>]* value="(\d+)"', page("/settings/clock"))
    now = datetime.now(ZoneInfo("Asia/Kolkata"))
    assert (now.hour * 60 + now.minute - int(shown[0]) * 60 - int(shown[1])) % 1440 <= 1, shown


def the_name_changes_without_a_reboot() -> None:
    assert "error" not in form("/settings/name", name="Bench 2")
    assert sh("uname -n") == sh("cat /etc/hostname") == "bench-2"
    assert "bench-2.local" in page("/settings/name")
    avahi = "org.freedesktop.Avahi"
    asked = f"busctl call {avahi} / {avahi}.Server GetHostNameFqdn || true"
    wait_for("Avahi's new name", lambda: "bench-2.local" in sh(asked))
    sh("! runuser -u bombcal -- systemctl --no-ask-password start set-for-bombcal@other.service")
