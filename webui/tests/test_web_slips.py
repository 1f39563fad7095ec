"""Slips are asked about, named with their limit and field, and can be mended afterwards."""

import html
import re
from datetime import UTC, date, datetime, timedelta

import pytest
from web_bench import JSON, agreed

from bombcal_control.messages import LiveBomb, Mode, Notice, RunStatus, State

COAL = {"name": "Coal 7", "mass_g": "0.9", "expected_j_per_g": "28000", "oxygen_mpa": "3"}
CLEAN = {"titrant_ml": 0, "wire_burned_mm": 0, "sulfur_percent": 0, "moisture_percent": 2}
BOMB = {"name": "B", "volume_ml": "350", "max_energy_j": "33000", "max_oxygen_mpa": "3.3"}
BOMB["certified_on"] = str(date.today())


def hidden_fields(form):
    found = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', form)
    return {name: html.unescape(text) for name, text in found}


def refusal(lab, path, form):
    return lab.screen.post(path, data=form, headers=JSON).json["error"]


def firings(lab):
    return [bomb.firings for bomb in lab.store.bombs.all()]


def test_every_start_without_a_calibration_asks_first_and_keeps_the_form(lab, mocker):
    lab.add_bomb()
    lab.add_bomb(name="New", calibrated=False)
    first = lab.add_run()
    lab.screen.post("/queue/new", data=COAL)
    for way in (
        {"bomb_id": "2"},
        {"mode": "static"},
        {"bomb_id": "2", "queue_id": "1"},
        {"bomb_id": "2", "duplicate_of": str(first)},
        {"bomb_id": "2", "kind": "check", "certified_j_per_g": "28000"},
    ):
        question = lab.screen.post("/new", data=COAL | way, headers=JSON).json["ask"]
        assert "Not calibrated" in question
        assert hidden_fields(question).items() >= (COAL | way).items()
    another_mode = hidden_fields(question) | {"mode": "static"}
    assert "Not calibrated" in lab.screen.post("/new", data=another_mode).text
    mocker.patch("bombcal_records.clock.now", return_value=datetime.now(UTC) + timedelta(days=200))
    assert "has expired" in lab.screen.post("/new", data=COAL).text
    assert lab.instrument.commands == []

    assert lab.screen.post("/new", data=hidden_fields(question)).status_code == 303
    assert lab.store.runs.latest().bomb_name == "New"


def test_a_calibration_run_and_a_script_are_not_asked(lab):
    lab.add_bomb(calibrated=False)
    acid = COAL | {"kind": "calibration", "certified_j_per_g": "26454"}
    assert lab.screen.post("/new", data=acid).status_code == 303
    lab.show(state=State.IDLE)
    sample = {"mass_g": 0.9, "expected_j_per_g": 28000, "oxygen_mpa": 3}
    assert lab.screen.post("/api/v1/runs", json={"sample": sample}).status_code == 201


def test_a_refusal_names_its_field_and_its_limit_but_no_key(lab):
    lab.add_bomb(max_energy_j=30_000, max_oxygen_mpa=3.1)
    lab.add_run(wire_fitted_mm=100)
    for path, form, field, words in (
        ("/new", COAL | {"mass_g": "25"}, "mass_g", "to 20 g"),
        ("/new", COAL | {"tape_g": "0.1"}, "tape_j_per_g", "Tape's value is missing"),
        ("/new", COAL | {"oxygen_mpa": ""}, "oxygen_mpa", "pressure is missing"),
        ("/new", COAL | {"formula": "Xx"}, "formula", "C, H, O"),
        ("/queue/new", COAL | {"expected_j_per_g": ""}, "expected_j_per_g", "guess high"),
        ("/runs/1/findings", {"wire_burned_mm": "120"}, "wire_burned_mm", "only 100 mm"),
        ("/runs/1/findings", {"heat_capacity_j_per_k": "2"}, "heat_capacity_j_per_k", "from"),
        ("/bombs/new", BOMB | {"max_oxygen_mpa": "40"}, "max_oxygen_mpa", "to 10 MPa"),
        ("/bombs/new", BOMB | {"max_energy_j_unit": "erg"}, "max_energy_j", "J, kJ, cal"),
        ("/bombs/new", BOMB | {"name": "bomb a"}, "name", "already"),
        ("/bombs/new", BOMB | {"certified_on": "May"}, "certified_on", "year-month-day"),
    ):
        error = refusal(lab, path, form)
        assert error["field"] == field and words in error["message"], error

    for code, change, field, limit in (
        ("overcharged", {"mass_g": "3"}, "mass_g", "30000 J, which is 1.071 g"),
        ("over-bomb-energy", {"aid_g": "1", "aid_j_per_g": "46000"}, "mass_g", "alone have 46000"),
        ("over-bomb-pressure", {"oxygen_mpa": "3.2"}, "oxygen_mpa", "31 bar"),
    ):
        lab.instrument.refusal = Notice(code, "Too much.")
        error = refusal(lab, "/new", COAL | change)
        assert error["field"] == field and limit in error["message"], error


def test_a_refusal_lasts_only_as_long_as_its_cause(lab):
    live = LiveBomb("wait", 100, Notice("misfire", "Misfire."))
    for code, standing, gone in (
        ("lid-open", {"lid_closed": False}, {"lid_closed": True}),
        ("estop", {"estop_clear": False}, {"estop_clear": True}),
        ("stand-clear", {"stand_clear_s": 5}, {"stand_clear_s": 0}),
        ("live-bomb-wait", {"live_bomb": live}, {"live_bomb": None}),
        ("sensor-open", {"probe_problem": Notice("sensor-open", "")}, {"probe_problem": None}),
        ("welded-relay", {"state": State.FAULTED}, {"state": State.IDLE}),
    ):
        lab.show(**standing)
        lab.instrument.refusal = Notice(code, "No.")
        cause = lab.screen.post("/api/v1/acknowledge").json["error"]["cause"]
        assert cause in lab.screen.get("/live").json["causes"]
        lab.show(**gone)
        assert cause not in lab.screen.get("/live").json["causes"]


@pytest.mark.parametrize(("text", "unit", "mpa"), [("40", "bar", 4), ("590", "psi", 4.06791)])
def test_limits_and_the_filling_are_typed_in_the_gauges_unit(lab, text, unit, mpa):
    limits = {"max_energy_j": "8000", "max_energy_j_unit": "cal"}
    limits |= {"max_oxygen_mpa": text, "max_oxygen_mpa_unit": unit}
    lab.screen.post("/bombs/new", data=BOMB | limits)
    details = lab.store.bombs.get(1).details
    assert (details.max_energy_j, details.max_oxygen_mpa) == (33_472, mpa)
    lab.screen.post("/queue/new", data=COAL | {"oxygen_mpa": text, "oxygen_mpa_unit": unit})
    assert lab.store.queue.get(1).inputs.sample.oxygen_mpa == mpa


def test_the_firing_and_the_calibration_follow_a_corrected_bomb(lab):
    lab.add_bomb()
    lab.add_bomb(name="B", calibrated=False, volume_ml=300)
    lab.add_bomb(name="C", calibrated=False, max_oxygen_mpa=2.5)
    lab.store.calibrations.enter(2, "isoperibol", heat_capacity_j_per_k=2 * 10_131)
    before = lab.store.runs.get(lab.add_run(**CLEAN))
    form = {"bomb_id": "2", "run_by": "Bo"}
    assert "Change a final result?" in lab.screen.post("/runs/1/correct", data=form).text
    assert firings(lab) == [1, 0, 0]

    agreed(lab.screen, "/runs/1/correct", form)
    run = lab.store.runs.get(1)
    assert (run.bomb_name, run.operator, run.inputs.sample.bomb_volume_ml) == ("B", "Bo", 300)
    assert run.gross_j_per_g == pytest.approx(2 * before.gross_j_per_g)
    assert firings(lab) == [0, 1, 0]
    assert "Bomb: B, was Bomb A" in lab.screen.get("/runs/1").text

    agreed(lab.screen, "/runs/1/correct", {"bomb_id": "3"})
    run = lab.store.runs.get(1)
    assert (run.status, run.operator, firings(lab)) == ("no-result", "Bo", [0, 0, 1])
    assert "beyond its bomb's limits" in run.notes[-1]
    lab.screen.post("/runs/1/correct", data={"bomb_id": "1"})
    run = lab.store.runs.get(1)
    assert (run.gross_j_per_g, run.notes, firings(lab)) == (before.gross_j_per_g, (), [1, 0, 0])


def test_a_correction_keeps_the_firings_since_a_later_service(lab, mocker):
    lab.add_bomb()
    lab.add_bomb(name="B")
    lab.add_run()
    later = datetime.now(UTC) + timedelta(days=3)
    mocker.patch("bombcal_records.clock.now", return_value=later)
    for bomb_id in (1, 2):
        lab.store.bombs.log_service(bomb_id, on=later.date() - timedelta(days=1), work="Seals")
    lab.store.runs.correct(1, bomb_id=2)
    assert firings(lab) == [0, 1]
    assert [b.service_due_firings - b.firings for b in lab.store.bombs.all()] == [500, 500]


def test_a_run_under_way_keeps_the_bomb_whose_limits_were_checked(lab):
    lab.add_bomb()
    lab.add_bomb(name="B")
    lab.screen.post("/new", data=COAL)
    assert refusal(lab, "/runs/1/correct", {"bomb_id": "2"})["field"] == "bomb_id"


def test_a_calibration_counts_its_runs_and_loses_one_that_was_another_bombs(lab):
    lab.add_bomb(calibrated=False)
    lab.add_bomb(name="B", calibrated=False)
    assert "0 of 5" in lab.screen.get("/calibration").text
    for count in (1, 2):
        run = RunStatus(lab.add_calibration_run(), Mode.ISOPERIBOL, 900, fired_at_s=300)
        lab.show(state=State.RESULT, run=run)
        assert f"{count} of 5" in lab.screen.get("/").text
    lab.store.calibrations.adopt(1, "isoperibol", standard="iso1928")
    lab.store.runs.correct(2, bomb_id=2)
    for bomb_id in (1, 2):
        assert "1 of 5" in lab.screen.get(f"/calibration?bomb_id={bomb_id}").text
    assert "another bomb" in lab.store.calibrations.get(1).shortfalls[-1].found


def test_the_daily_pages_show_no_key_and_say_which_calorie(lab):
    lab.add_bomb()
    lab.store.change_preferences(unit="cal_IT/g")
    run_id = lab.add_run(material="food", **CLEAN)
    lab.show(state=State.RESULT, run=RunStatus(run_id, Mode.ISOPERIBOL, 900, fired_at_s=300))
    for path in ("/", "/new", "/history", "/calibration", "/runs/1", "/runs/1/findings"):
        words = re.sub(r"<[^>]*>", " ", lab.screen.get(path).text)
        assert re.findall(r"\w+_\w+|Other ways", words) == [], path
    assert "1 cal = 4.1868 J, 1 kcal = 4.184 kJ" in lab.screen.get("/").text


def test_the_next_run_is_offered_the_filling_in_the_same_unit(lab):
    lab.add_bomb()
    lab.screen.post("/new", data=COAL | {"oxygen_mpa": "435", "oxygen_mpa_unit": "psi"})
    lab.show(state=State.IDLE)
    for path in ("/new", "/new?again=1"):
        form = lab.screen.get(path).text
        assert re.search(r'name="oxygen_mpa" type="text" value="435"', form)
        assert re.search(r"<option selected [^>]*>psi<", form)
