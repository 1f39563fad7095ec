"""A mistyped year, and a clock that is behind the records."""

import sqlite3
import time
from datetime import date, timedelta

import pytest
from web_bench import JSON

from bombcal_records import clock

START = {"sample": {"mass_g": 0.8, "expected_j_per_g": 30_000, "oxygen_mpa": 3.0}}


def set_clock(lab, day, path="/settings/clock?ask=1"):
    form = {"day": day, "hour": "12", "minute": "0", "next": "/first-start/bomb"}
    return lab.screen.post(path, data=form, headers=JSON).json


@pytest.mark.parametrize(("days", "words"), [(365, "1.0 years forward"), (-730, "2.0 years back")])
def test_a_mistyped_year_is_asked_about_before_it_is_set(lab, days, words):
    day = date.today() + timedelta(days=days)
    question = set_clock(lab, day)["ask"]
    assert words in question and 'value="/first-start/bomb"' in question
    assert lab.device.actions == []
    assert set_clock(lab, day, "/settings/clock") == {"go_to": "/first-start/bomb"}
    assert [moment.date() for moment in lab.device.actions] == [day]


def test_a_vacation_is_set_at_once(lab):
    assert set_clock(lab, date.today() + timedelta(days=60)) == {"go_to": "/first-start/bomb"}
    assert len(lab.device.actions) == 1


def test_a_clock_set_back_is_named_and_the_bomb_is_not_called_overdue(lab, mocker):
    lab.add_bomb()
    mocker.patch.object(clock, "now", return_value=clock.now() - timedelta(days=400))
    error = lab.screen.post("/api/v1/runs", json=START).json["error"]
    assert (error["code"], lab.instrument.commands) == ("clock-behind", [])
    for path in ("/new", "/bombs", "/bombs/1"):
        text = lab.screen.get(path).text.lower()
        assert "clock" in text and "overdue" not in text, path


def test_a_run_dated_by_a_mistyped_year_is_pointed_out_and_bars_nothing(lab, mocker):
    lab.add_bomb()
    ahead = mocker.patch.object(clock, "now", return_value=clock.now() + timedelta(days=300))
    lab.add_run(outcome="aborted", reason="operator")
    mocker.stop(ahead)
    assert all("run #1 is dated" in lab.screen.get(p).text for p in ("/new", "/settings/clock"))
    assert lab.screen.post("/api/v1/runs", json=START).json["run_id"] == 2


def test_the_clock_can_be_set_while_the_records_are_damaged(lab, mocker):
    mocker.patch.object(type(lab.store.runs), "latest", side_effect=sqlite3.DatabaseError)
    assert "Set the clock" in lab.screen.get("/settings/clock").text


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Windows has no tzset")
def test_a_new_time_zone_reaches_a_running_process(monkeypatch):
    with monkeypatch.context() as elsewhere:
        elsewhere.setenv("TZ", "IST-5:30")
        offset = clock.now().utcoffset()
    time.tzset()
    assert offset == timedelta(hours=5, minutes=30)
