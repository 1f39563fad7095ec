"""A class: what students may change, each group's answer key, and the check of their working."""

import csv
import io
import re
import sqlite3
import zipfile
from contextlib import closing

import pytest
from web_bench import FIRED_AT_S, JSON, MAIN_END_S, PASSWORD, agreed, burn_rows
from web_routes import ask, every_route

from bombcal_control.messages import Mode, RunStatus, State

LOOKED = {"soot": False, "wire_burned_mm": 0}
FUEL_FINDINGS = ("titrant_ml", "sulfur_percent", "moisture_percent")
ORDER = {"name": "Coal", "mass_g": "0.8", "expected_j_per_g": "32000", "oxygen_mpa": "3"}
# Written out, and not read from the product, so that a route that is let through is caught.
AT_THE_BENCH = {
    "run.abort", "api.abort", "api.checklist", "api.fired", "api.acknowledge", "api.weigh",
    "new_run.start", "api.start_run", "stand_ins.work", "menu.start_practice",
    "computer.shut_down", "frame.keep_kiosk_theme", "stick.save",
}  # fmt: skip
LOGGING_IN = {"login.log_in", "api.log_in", "login.join", "login.leave"}
ON_THEIR_RUN = {
    "record.save_findings", "api.edit_run", "finish.stopped_run", "api.finish_run",
    "api.finish_latest", "working.check",
}  # fmt: skip


def let_through(lab, client):
    return {
        endpoint
        for endpoint, method, path in every_route(lab)
        if method != "GET"
        and endpoint not in LOGGING_IN
        and ask(client, method, path, headers=JSON).status_code not in (401, 403, 404)
    }


def everything(lab):
    with closing(sqlite3.connect(lab.store.data_dir / "records.sqlite3")) as connection:
        return list(connection.iterdump())


def on_screen(lab, run_id):
    lab.show(state=State.RESULT, run=RunStatus(run_id, Mode.ISOPERIBOL, 1200))


def test_on_every_route_students_change_only_their_own_unfinished_run(lab):
    lab.add_bomb()
    red, blue = lab.start_class()
    lab.store.change_preferences(hide_results=False)  # The rule does not rest on that one.
    lab.add_run(group="Red")
    lab.screen.post("/start-practice")
    before = everything(lab)
    assert let_through(lab, blue) == let_through(lab, lab.visitor()) == set()
    assert let_through(lab, lab.screen) == AT_THE_BENCH
    assert everything(lab) == before
    assert let_through(lab, red) == ON_THEIR_RUN
    on_screen(lab, 1)
    assert lab.screen.patch("/api/v1/runs/1", json={"sample": LOOKED}).status_code == 200
    assert lab.store.runs.history(1)[-1].operator == "Red"
    red.post("/runs/1/findings", data=dict.fromkeys(FUEL_FINDINGS, "0"))
    assert let_through(lab, red) == {"working.check"}
    assert lab.screen.post("/runs/1/findings", data={"mass_g": "1"}).status_code == 403
    agreed(lab.logged_in(), "/runs/1/findings", {"mass_g": "0.81"})
    assert (lab.store.runs.get(1).mass_g, lab.store.runs.history(1)[-1].operator) == (0.81, "Ada")


def test_students_reach_no_adopted_run_and_no_finished_duplicate(lab):
    lab.add_bomb()
    red, _ = lab.start_class()
    lab.add_calibration_run(group="Red")
    lab.store.calibrations.adopt(1, "isoperibol", standard="iso1928")
    assert red.patch("/api/v1/runs/1", json={"sample": {"mass_g": 1.1}}).status_code == 401
    lab.add_run(group="Red", **LOOKED, **dict.fromkeys(FUEL_FINDINGS, 0))
    lab.add_run(group="Red")
    before = everything(lab)
    for answer in (
        red.patch("/api/v1/runs/3", json={"sample": {"moisture_percent": 9}}),
        red.post("/runs/3/findings", data={"moisture_percent": "9"}),
    ):
        assert "would change run 2 too" in answer.text
    assert everything(lab) == before


def test_each_run_asks_for_its_group_and_groups_share_no_sample(lab):
    lab.add_bomb()
    lab.start_class()
    assert "Choose your group: Red, Blue" in lab.screen.post("/new", data=ORDER).text
    for group, more in (("Red", {}), ("Blue", {"duplicate_of": "1"}), ("Red", {})):
        assert lab.screen.post("/new", data=ORDER | more | {"group": group}).status_code == 303
        lab.show(state=State.IDLE)
    runs = [lab.store.runs.get(number) for number in (1, 2, 3)]
    assert [run.operator for run in runs] == ["Red", "Blue", "Red"]
    assert runs[0].sample_id == runs[2].sample_id != runs[1].sample_id
    picker = lab.screen.get("/new?again=3").text.partition('name="group"')[2].split("</select")[0]
    assert "Red" in picker and "selected" not in picker

    teacher = lab.logged_in()
    teacher.post("/runs/3/working/group", data={"group": "Blue"})
    assert lab.store.runs.get(3).sample_id == runs[1].sample_id
    teacher.post("/class/end")
    assert "Blue" not in lab.screen.get("/new").text
    assert lab.screen.get("/settings").status_code == 200


def test_a_code_is_not_guessed_and_does_not_stay_on_the_instruments_screen(lab, mocker):
    lab.add_bomb()
    lab.start_class()
    lab.add_run(group="Red")
    guesser = lab.visitor("192.0.2.9")
    tries = [guesser.post("/join", data={"code": f"é{n}"}).status_code for n in range(6)]
    assert tries == [401] * 5 + [429]
    code = lab.store.classes.current().codes["Red"]
    on_screen(lab, 1)
    assert code in lab.screen.get("/").text and code not in guesser.get("/").text
    lab.show(state=State.IDLE)
    assert code not in lab.screen.get("/runs/1").text
    lab.screen.post("/join", data={"code": code})
    assert lab.screen.get("/runs/1/findings").status_code == 200
    lab.screen.post("/new", data=ORDER | {"group": "Blue"})
    assert lab.screen.get("/runs/1/findings").status_code == 403
    lab.screen.post("/join", data={"code": code})
    mocker.patch("bombcal_webui.access.time").monotonic.return_value = float("inf")
    assert lab.screen.get("/runs/1/findings").status_code == 403


def test_the_teacher_starts_changes_ends_and_resumes_a_class(lab):
    form = {"title": "<b>", "groups": "2", "method": "dickinson", "hide_results": "on"}
    assert lab.screen.post("/class", data=form, headers=JSON).json["error"]["code"] == "no-operator"
    teacher = lab.logged_in()
    for groups in ("0", "99", "Red, red", ",", "x" * 40):
        assert teacher.post("/class", data=form | {"groups": groups}).status_code == 400
    lab.screen.post("/login", data={"name": "Ada", "password": PASSWORD})
    lab.screen.post("/class", data=form)
    assert lab.screen.get("/class").status_code == 403
    first = lab.store.classes.current()
    teacher.post("/class", data=form | {"groups": "3", "begun": "yes"})
    assert lab.store.classes.current().codes.items() > first.codes.items()
    assert "&lt;b&gt;" in teacher.get("/class").text
    teacher.post("/class/end")
    assert not lab.store.classes.current() and not lab.store.preferences().hide_results
    teacher.post("/class/resume")
    assert lab.store.classes.current().class_id == first.class_id


def test_each_group_has_its_own_key_and_cannot_fish_for_it(lab):
    lab.add_bomb(calibrated=False)
    red, blue = lab.start_class()
    lab.add_run(group="Red", j_per_g=32_000, **LOOKED)
    assert "no benzoic acid run" in red.get("/runs/1/working").text
    lab.add_calibration_run(group="Red", **LOOKED)
    lab.add_calibration_run(group="Blue", certified_j_per_g=26_580, **LOOKED)
    lab.add_run(group="Blue", j_per_g=32_000, **LOOKED)
    work = lab.store.class_work
    reds, blues = (work.key(lab.store.runs.get(number), "dickinson") for number in (1, 4))
    assert reds.step("gross").value == pytest.approx(32_000, rel=0.001)
    assert blues.step("gross").value == pytest.approx(32_000 * 26_580 / 26_454, rel=0.001)

    def check(figures):
        return red.post("/runs/1/working", data=figures, follow_redirects=True).text

    right = {step.name: f"{step.value:.{step.decimals}f}" for step in reds.steps}
    assert "“Slope r₁” is missing" in check({"gross": right["gross"]})
    assert "Agrees so far" in check({"fore": right["fore"]})
    for _ in range(2):
        page = check(right | {"rise": "2.4", "gross": "1"})
        assert "First differs at Corrected rise" in page and "4 wrong answers left" in page
        assert right["rise"] not in page and right["gross"] not in page
    assert (
        red.post("/runs/1/findings").status_code == red.post("/runs/2/findings").status_code == 401
    )
    assert blue.post("/runs/1/working", data=right).status_code == 401
    for guess in range(4):
        check(right | {"gross": 30_000 + guess})
    assert "No tries are left for this run" in check(right)
    teacher = lab.logged_in()
    assert "No tries left" in teacher.get("/class").text
    teacher.post("/runs/1/working/more-tries")
    assert "Every step agrees" in check(right)

    content = teacher.get(f"/class/{reds.run.class_id}/class.zip").data
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert len(archive.namelist()) == 2 + 4
        text = archive.read("instrument/answer-key.csv").decode("utf-8-sig")
    values = [row for row in csv.DictReader(io.StringIO(text)) if row["step"] == "Value q"]
    assert [(row["group"], row["calibration_runs"], row["verdict"]) for row in values] == [
        ("Blue", "3", ""),
        ("Red", "2", "agrees"),
    ]
    assert values[1]["key"] == right["gross"]


def test_a_class_in_practice_mode_is_on_the_teachers_page_and_in_the_download(lab):
    red, _ = lab.start_class("regnault-pfaundler")
    lab.screen.post("/start-practice")
    rig = lab.practice.store
    for kind, rise_k in (("calibration", 2.6), ("sample", 2.0)):
        order = ORDER | {"group": "Red", "kind": kind, "certified_j_per_g": "26454"}
        assert lab.screen.post("/practice/new", data=order).status_code == 303
        run_id = rig.runs.latest().run_id
        rig.add_readings(run_id, burn_rows(rise_k, run_id))
        rig.mark_run(run_id, fore_start_s=0, fired_at_s=FIRED_AT_S, main_end_s=MAIN_END_S)
        rig.finish_run(run_id, outcome="complete")
        lab.practice.instrument.show(state=State.IDLE)
        lab.app.extensions["viewed"].practice.forget_snapshot()
        red.post(f"/practice/runs/{run_id}/findings", data={"soot": "no", "wire_burned_mm": "0"})
    assert "Mean Tₘ" in red.get("/practice/runs/2/working").text
    teacher = lab.logged_in()
    page = teacher.get("/class").text
    assert "/practice/runs/2/working" in page and "outside the range" in page
    assert float(re.search(r"(\d+) J/g", page)[1]) == pytest.approx(26_454 * 2 / 2.6, rel=0.001)
    content = teacher.get(f"/class/{lab.store.classes.current().class_id}/class.zip").data
    assert "practice/run-2-readings.csv" in zipfile.ZipFile(io.BytesIO(content)).namelist()


def test_a_group_is_asked_before_a_sample_that_nothing_calibrates(lab):
    lab.add_bomb(calibrated=False)
    lab.start_class()
    lab.add_calibration_run(group="Red")
    assert "Not calibrated" in lab.logged_in().post("/new", data=ORDER).text
    assert "No benzoic acid yet" in lab.screen.post("/new", data=ORDER | {"group": "Blue"}).text
    assert lab.screen.post("/new", data=ORDER | {"group": "Red"}).status_code == 303


def test_a_groups_own_heat_capacity_carries_over_and_its_record_shows_the_handouts_result(lab):
    lab.add_bomb()
    red, _ = lab.start_class()
    lab.add_run(group="Red", j_per_g=26_454, mass_g=1, name="Benzoic acid", **LOOKED)
    lab.add_run(group="Red", **LOOKED)
    teacher = lab.logged_in()  # mends the acid, which was started as a sample
    mended = {"kind": "calibration", "certified_j_per_g": "26454"}
    assert all(f'name="{name}"' in teacher.get("/runs/1/findings").text for name in mended)
    agreed(teacher, "/runs/1/findings", mended)

    work = lab.store.class_work
    keys = [work.key(lab.store.runs.get(number), "dickinson") for number in (1, 2)]
    acid, sample = ({step.name: step.value for step in key.steps} for key in keys)
    acid |= {"at_c": acid["at_c"] + 0.0025, "rise": acid["rise"] + 0.004}
    sample["capacity"] = acid["capacity"] = 26_454 / acid["rise"]
    assert work.check(keys[1], sample).differs == "capacity"
    assert work.check(keys[0], acid).differs is work.check(keys[1], sample).differs is None

    lab.store.change_preferences(hide_results=False)
    page = red.get("/runs/2").text
    assert f"Dickinson 60 %: rise <b>{sample['rise']:.4f}" in page and "Answer key" in page
    on_screen(lab, 2)
    assert lab.store.classes.current().codes["Red"] in lab.screen.get("/").text
