"""Setting the clock and shutting down, against stand-ins for systemd's tools."""

import os
import subprocess
from datetime import datetime, timedelta, timezone

import pytest

from bombcal import system

NOON_IN_DELHI = datetime(2031, 5, 6, 12, 0, tzinfo=timezone(timedelta(hours=5, minutes=30)))
SET_TIME = "timedatectl set-time 2031-05-06 06:30:00 UTC"
YEAR_S = 365 * 86_400


@pytest.fixture
def systemd(mocker):
    """Never the real one: these tests would switch the computer off."""

    class Systemd:
        state = "NTP=no"
        refuses = None

        def __init__(self):
            self.asked = []

        def run(self, command, **_):
            tool, no_prompt, *arguments = command
            assert no_prompt == "--no-ask-password"
            self.asked.append(" ".join([tool, *arguments]))
            refused = self.refuses in arguments
            return subprocess.CompletedProcess(command, int(refused), self.state, "Access denied")

    stand_in = Systemd()
    mocker.patch.object(system, "_latest_time_s", return_value=0.0)  # so every step is forward
    mocker.patch("shutil.which", side_effect=str)
    mocker.patch("subprocess.run", side_effect=stand_in.run)
    return stand_in


def test_the_time_is_given_in_utc(systemd):
    system.set_clock(NOON_IN_DELHI)
    assert systemd.asked == ["timedatectl show", SET_TIME]


def test_network_time_is_switched_back_on_even_after_a_refusal(systemd):
    systemd.state, systemd.refuses = "NTP=yes\nNTPSynchronized=no", "set-time"
    with pytest.raises(OSError, match="The clock was not set: Access denied"):
        system.set_clock(NOON_IN_DELHI)
    assert systemd.asked[1:] == ["timedatectl set-ntp false", SET_TIME, "timedatectl set-ntp true"]


def test_a_clock_that_follows_a_server_is_left_alone(systemd):
    systemd.state = "NTP=yes\nNTPSynchronized=yes"
    with pytest.raises(OSError, match="time server"):
        system.set_clock(NOON_IN_DELHI)
    assert systemd.asked == ["timedatectl show"]


def test_shutting_down(systemd):
    system.shut_down()
    assert systemd.asked == ["systemctl poweroff"]


def test_a_computer_without_systemd_says_so(systemd, mocker):
    mocker.patch("shutil.which", return_value=None)
    with pytest.raises(OSError, match="not shut down: this computer has no systemctl"):
        system.shut_down()


def test_silence_is_an_error(systemd, mocker):
    mocker.patch("subprocess.run", side_effect=subprocess.TimeoutExpired("systemctl", 30))
    with pytest.raises(OSError, match="did not answer"):
        system.shut_down()


class OfflinePi:
    """timedated and timesyncd with no network, as their sources have them."""

    def __init__(self, saved):
        self.saved, self.now_s, self.ntp = saved, NOON_IN_DELHI.timestamp() + 10 * YEAR_S, True
        self.earliest_s, self.stopping, self.has_root_unit = 0, False, True
        saved.touch()
        self.save()

    def save(self):
        os.utime(self.saved, (self.now_s, self.now_s))

    def boot(self):
        self.now_s = max(self.now_s, self.saved.stat().st_mtime, self.earliest_s)

    def run(self, command, **_):
        error = ""
        match command[2:]:
            case ["set-ntp", "false"]:
                self.ntp, self.stopping = False, True
                self.save()
            case ["set-ntp", "true"]:
                self.ntp = True
                self.boot()
            case ["set-time", _] if self.stopping:
                self.stopping, error = False, "Previous request is not finished, refusing."
            case ["set-time", stamp]:
                self.now_s = datetime.fromisoformat(stamp.replace(" UTC", "Z")).timestamp()
            case ["start", "set-for-bombcal@clock-now.service"] if self.has_root_unit:
                self.save()
            case ["start", _]:
                error = "Unit not found."
        state = f"NTP={'yes' if self.ntp else 'no'}\nNTPSynchronized=no"
        return subprocess.CompletedProcess(command, int(bool(error)), state, error)


@pytest.fixture
def years_ahead(mocker, tmp_path):
    pi = OfflinePi(mocker.patch.object(system, "SAVED_CLOCK", tmp_path / "clock"))
    mocker.patch("shutil.which", side_effect=str)
    mocker.patch("subprocess.run", side_effect=pi.run)
    mocker.patch.object(system, "time", time=lambda: pi.now_s, monotonic=lambda: 0.0)
    return pi


@pytest.mark.parametrize("ntp", [True, False])
def test_a_mistyped_year_is_set_back_offline_and_stays_so_after_a_boot(years_ahead, ntp):
    years_ahead.ntp = ntp
    system.set_clock(NOON_IN_DELHI)
    years_ahead.boot()
    assert (years_ahead.now_s, years_ahead.ntp) == (NOON_IN_DELHI.timestamp(), ntp)


def test_a_clock_that_does_not_stay_back_is_no_success(years_ahead):
    years_ahead.has_root_unit = False
    with pytest.raises(OSError, match="would put it forward again: Unit not found"):
        system.set_clock(NOON_IN_DELHI)
    years_ahead.has_root_unit = True
    years_ahead.earliest_s = NOON_IN_DELHI.timestamp() + YEAR_S  # the day systemd was built
    with pytest.raises(OSError, match="put it forward again, to 2032"):
        system.set_clock(NOON_IN_DELHI)
    assert years_ahead.ntp
