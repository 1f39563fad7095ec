"""With results hidden, no route gives one away: not on the network, and not at the screen."""

import re

import pytest
from web_bench import JSON, PASSWORD, ROWS
from web_routes import ask, every_route

from bombcal_control.messages import Mode, RunStatus, State

PREDICTED_K = 7.777
QUERIES = ("", "?watch=run&run=1&run=2&again=1&standard=nbs7&kind=sample")


@pytest.fixture
def classroom(lab):
    lab.add_bomb()
    lab.add_run()
    lab.add_run()
    lab.add_run(name="Tape", kind="blank")
    lab.add_calibration_run()
    lab.screen.post("/runs/1/findings", data={"titrant_ml": "0", "heat_capacity_j_per_k": "10131"})
    lab.screen.post("/start-practice")
    lab.store.operators.set_password("Ada", PASSWORD)
    return lab


def results_in(lab, response):
    """Numbers that are close to a result, however they were rounded."""
    run = lab.store.runs.get(1)
    secrets = (run.gross_j_per_g, run.heat_capacity_j_per_k, run.corrected_rise_k, PREDICTED_K)
    text = response.data.decode(errors="replace")
    # An overlay's points are differences of readings, which pass through every value.
    text = re.sub(r"data-chart='\{\"series.*?'", "", text)
    numbers = {float(word) for word in re.findall(r"\d+\.?\d*", text)}
    return {secret for secret in secrets for n in numbers if abs(n / secret - 1) < 0.0005}


def leaks(lab, client):
    found = {}
    for state in (State.IDLE, State.MAIN_PERIOD, State.RESULT):
        predicted = {"predicted_rise_k": PREDICTED_K, "predicted_uncertainty_k": 0.01}
        lab.show(state=state, run=RunStatus(1, Mode.ISOPERIBOL, 900, fired_at_s=300, **predicted))
        for endpoint, method, path in every_route(lab):
            live = endpoint in ("run.page", "run.live", "api.status")
            if method != "GET" or "/practice" in path or not (live or state is State.IDLE):
                continue
            for query in QUERIES:
                response = ask(client, method, path + query)
                opaque = response.mimetype.startswith("application/") and not response.is_json
                if opaque or results_in(lab, response):
                    found[endpoint] = results_in(lab, response)
    return found


def test_the_search_for_leaks_finds_results_that_are_not_hidden(classroom):
    assert set(leaks(classroom, classroom.screen)) >= {
        "run.page", "run.live", "new_run.page", "history.page", "history.table", "history.overlay",
        "record.page", "record.export", "record.findings", "periods.page", "calibration.page",
        "backup.download", "api.status", "api.runs", "api.one_run",
    }  # fmt: skip


@pytest.mark.parametrize("who", ["screen", "visitor"])
def test_no_route_gives_a_hidden_result_away(classroom, who):
    classroom.store.change_preferences(hide_results=True)
    assert leaks(classroom, classroom.screen if who == "screen" else classroom.visitor()) == {}


def test_students_still_get_the_readings_and_enter_findings(classroom):
    classroom.store.change_preferences(hide_results=True)
    assert classroom.visitor().get("/runs/1/readings.csv").text.count("\n") > ROWS
    answer = classroom.screen.patch("/api/v1/runs/1", json={"sample": {"soot": False}})
    assert answer.json["results_hidden"] and not results_in(classroom, answer)
    assert classroom.store.runs.get(1).inputs.sample.soot is False


def test_a_refused_finding_does_not_quote_the_energy(classroom):
    def refusal():
        slip = {"aid_g": "2", "aid_j_per_g": "46000"}
        return classroom.screen.post("/runs/1/findings", data=slip, headers=JSON).json["error"]

    assert re.search(r"released only \d+ J", refusal()["message"])
    classroom.store.change_preferences(hide_results=True)
    assert "released only … J. Check the aid" in refusal()["message"]


def test_practice_results_are_hidden_too(classroom):
    classroom.store.change_preferences(hide_results=True)
    assert classroom.screen.get("/practice/history/results.csv").status_code == 403


def test_a_student_at_the_screen_cannot_show_them_again(classroom):
    screen = classroom.screen
    screen.post("/login", data={"name": "Ada", "password": PASSWORD})
    screen.post("/settings/class", data={"hide_results": "on"})  # logs the screen out as well
    mine = {"name": "Eve", "password": "12345678", "again": "12345678"}
    for path in ("/settings/class", "/settings/operators", "/backup/restore"):
        assert screen.post(path, data=mine).status_code == 403
    assert classroom.store.preferences().hide_results


def test_the_teacher_logs_in_to_see_and_to_show_them(classroom):
    classroom.store.change_preferences(hide_results=True)
    teacher = classroom.logged_in()
    assert results_in(classroom, teacher.get("/runs/1"))
    teacher.post("/settings/class", data={})
    assert results_in(classroom, classroom.visitor().get("/runs/1"))


def test_nobody_can_be_locked_out_for_good(lab):
    refusal = lab.screen.post("/settings/class", data={"hide_results": "on"}, headers=JSON)
    assert refusal.json["error"]["code"] == "no-operator"
    teacher = lab.logged_in()
    teacher.post("/settings/class", data={"hide_results": "on"})
    refusal = teacher.post("/settings/operators/remove", data={"name": "Ada"}, headers=JSON)
    assert refusal.json["error"]["code"] == "last-operator"
