"""With results hidden, no route gives one away: not on the network, and not at the screen."""

import re

import pytest
from web_bench import JSON, PASSWORD, ROWS
from web_routes import ask, every_route, routes

from bombcal_calc import Sample
from bombcal_control.messages import Mode, Notice, RunStatus, State
from bombcal_records import Inputs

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
    assert re.fullmatch(r"\D+ no result. Check the masses, the aid\D+", refusal()["message"])


def test_false_aids_find_the_released_energy_only_to_a_round_figure(classroom):
    classroom.store.change_preferences(hide_results=True)
    run = classroom.store.runs.get(1)
    assert 25_100 < run.corrected_rise_k * run.heat_capacity_j_per_k < 25_200

    def answer(aid_j):
        slip = {"aid_g": aid_j / 46_000, "aid_j_per_g": 46_000}
        return classroom.screen.patch("/api/v1/runs/1", json={"sample": slip})

    assert answer(25_010).json == answer(25_900).json
    assert answer(24_900).status_code == 200


def test_another_kind_does_not_show_an_expected_value(classroom):
    run_id = classroom.add_run(expected_j_per_g=31_415.9)
    classroom.store.change_preferences(hide_results=True)
    acid = {"kind": "calibration", "certified_j_per_g": 26_454}
    assert (
        classroom.screen.patch(f"/api/v1/runs/{run_id}", json={"sample": acid}).status_code == 200
    )
    for path in (f"/runs/{run_id}", f"/runs/{run_id}/findings", f"/new?again={run_id}"):
        assert "31415.9" not in classroom.screen.get(path).text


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
    assert ">Hide results</button>" in teacher.get("/class").text  # with no class, too


def test_nobody_can_be_locked_out_for_good(lab):
    refusal = lab.screen.post("/settings/class", data={"hide_results": "on"}, headers=JSON)
    assert refusal.json["error"]["code"] == "no-operator"
    teacher = lab.logged_in()
    teacher.post("/settings/class", data={"hide_results": "on"})
    refusal = teacher.post("/settings/operators/remove", data={"name": "Ada"}, headers=JSON)
    assert refusal.json["error"]["code"] == "last-operator"


def test_no_answer_to_a_student_holds_a_result_a_key_or_a_certificate(lab, mocker):
    """Every route, asked in the ways that provoke refusals, about a check that is their own."""
    lab.add_bomb()
    phone, _ = lab.start_class()
    looked, certified = {"soot": False, "wire_burned_mm": 0}, 26_517.3
    check = {"kind": "check", "certified_j_per_g": certified, "expected_j_per_g": 26_731.0}
    lab.add_run(group="Red", j_per_g=26_111.1, mass_g=0.91, **check, **looked)
    lab.add_calibration_run(group="Red", **looked)
    lab.store.queue.add(Inputs(sample=Sample(mass_g=1, oxygen_mpa=3, **check)))
    run = lab.store.runs.get(1)
    key = lab.store.class_work.key(run, "dickinson")
    secrets = [certified, 26_731.0, run.gross_j_per_g, run.gross_j_per_g * run.mass_g]
    secrets += [run.heat_capacity_j_per_k, run.corrected_rise_k, 24 - run.corrected_rise_k]
    secrets += [key.step(name).value for name in ("rise", "capacity", "gross")]

    def too_much(command):
        energy_j = command.charge.expected_energy_j if hasattr(command, "charge") else 0
        return Notice("energy", f"The charge is {energy_j:.0f} J.")

    mocker.patch.object(lab.instrument, "send", too_much)
    status = RunStatus(1, Mode.ISOPERIBOL, 900, predicted_rise_k=run.corrected_rise_k)
    lab.show(state=State.RESULT, run=status, start_water_c=24 - run.corrected_rise_k)
    slips = (
        {"aid_g": 2, "aid_j_per_g": 46_000},
        {"kind": "calibration"},
        {"kind": "check", "mass_g": 1, "oxygen_mpa": 3},
    )
    origins = ({}, {"queue_id": 1, "group": "Red"}, {"duplicate_of": 1, "group": "Red"})

    def answers(client, endpoint, method, path):
        if method == "GET":
            queries = ("?watch=run&run=1&again=1", *["?queue_id=1"] * (endpoint == "new_run.page"))
            yield from (ask(client, method, path + query) for query in queries)
            return
        for slip in slips:
            for origin in origins if endpoint in ("new_run.start", "api.start_run") else ({},):
                body = {"json": {"sample": slip, **origin}} if "/api/" in path else {}
                yield ask(client, method, path, headers=JSON, **body or {"data": slip | origin})

    def telling(client, only=""):
        found = set()
        for endpoint, method, path in routes(lab.app):
            if endpoint.startswith(only) and not endpoint.startswith(("login.", "api.log_in")):
                for answer in answers(client, endpoint, method, path):
                    text = re.sub(r"data-chart='.*?'|\"(rows|readings)\":\[.*\]", "", answer.text)
                    numbers = {float(n) for n in re.findall(r"\d+\.?\d*", text)}
                    close = (abs(n / secret - 1) < 0.0003 for n in numbers for secret in secrets)
                    if ("readings" not in endpoint and any(close)) or str(certified) in answer.text:
                        found.add(endpoint)
        return found

    assert telling(lab.screen) == telling(phone) == set()
    teacher = lab.logged_in()
    assert telling(teacher, only=("new_run.", "working.page", "api.status")) == {
        "new_run.page", "new_run.start", "working.page", "api.status",
    }  # fmt: skip
