"""The one script that runs as root for the pages, on a stand-in for the card."""

import importlib
import os
import re
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the appliance is Linux")

FILES = Path(__file__).parents[1] / "files"
CARD = {
    "boot/firmware/cmdline.txt": "console=tty1 cfg80211.ieee80211_regdom=GB rootwait\n",
    "usr/share/zoneinfo/iso3166.tab": "# codes\nGB\tBritain\nIN\tIndia\n",
    "etc/hostname": "bombcal\n",
    "etc/hosts": "127.0.0.1\tlocalhost\n\n127.0.1.1 bombcal\n",
    "etc/cloud/cloud.cfg.d/README": "",
    "var/lib/systemd/timesync/clock": "",
}


@pytest.fixture
def script(monkeypatch, mocker, tmp_path):
    """Never with the real calls: they would rename this computer."""
    for name, text in CARD.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(FILES / "usr/local/lib/bombcal")
    module = importlib.import_module("set_system")
    for name in ("subprocess", "socket", "os.sync"):
        mocker.patch(f"set_system.{name}")
    return module


def test_the_country_replaces_the_last_on_the_kernels_one_line(script, tmp_path):
    script.obey("country-IN", tmp_path)
    line = (tmp_path / "boot/firmware/cmdline.txt").read_text()
    assert line == "console=tty1 rootwait cfg80211.ieee80211_regdom=IN\n"
    assert script.subprocess.run.call_args.args == (["iw", "reg", "set", "IN"],)


def test_the_name_is_taken_now_and_outlasts_cloud_init(script, tmp_path):
    script.obey("name-bench-2", tmp_path)
    assert (tmp_path / "etc/hostname").read_text() == "bench-2\n"
    assert (tmp_path / "etc/hosts").read_text() == "127.0.0.1\tlocalhost\n\n127.0.1.1\tbench-2\n"
    assert "true" in (tmp_path / "etc/cloud/cloud.cfg.d/99-bombcal.cfg").read_text()
    script.socket.sethostname.assert_called_once_with("bench-2")


def test_the_saved_clock_comes_back_from_the_future(script, tmp_path):
    saved = tmp_path / "var/lib/systemd/timesync/clock"
    os.utime(saved, (4e9, 4e9))
    script.obey("clock-now", tmp_path)
    assert saved.stat().st_mtime == pytest.approx(time.time(), abs=60)


def test_any_other_request_changes_nothing(script, tmp_path):
    for request in ("", "clock", "country-XX", "country-IN quiet", "name-", "name-a\n", "name-a/b"):
        with pytest.raises(SystemExit):
            script.obey(request, tmp_path)
    assert {name: (tmp_path / name).read_text() for name in CARD} == CARD
    assert script.subprocess.mock_calls == script.socket.mock_calls == []


def test_polkit_lets_the_pages_start_those_requests_and_no_other_unit():
    rule = (FILES / "etc/polkit-1/rules.d/50-bombcal.rules").read_text()
    (pattern,) = re.findall(r"var setting = /(.*)/;", rule)
    ours = [f"set-for-bombcal@{each}.service" for each in ("clock-now", "country-IN", "name-b-2")]
    others = ["ssh.service", "bombcal@guard.service", "set-for-bombcal@name-a/b.service"]
    assert [unit for unit in ours + others if re.search(pattern, unit)] == ours
