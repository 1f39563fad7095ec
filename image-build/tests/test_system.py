"""Setting the clock and shutting down, against stand-ins for systemd's tools."""

import subprocess
from datetime import datetime, timedelta, timezone

import pytest

from bombcal import system

NOON_IN_DELHI = datetime(2031, 5, 6, 12, 0, tzinfo=timezone(timedelta(hours=5, minutes=30)))
SET_TIME = "timedatectl set-time 2031-05-06 06:30:00 UTC"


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
