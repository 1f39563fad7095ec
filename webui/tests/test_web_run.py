"""Starting a run, and what the screen and the API say in each of its states."""

from datetime import date, timedelta

import pytest
from web_bench import JSON, ROWS

from bombcal_control.messages import ConfirmChecklist, Mode, Notice, RunStatus, State

COAL = {"name": "Coal 7", "mass_g": "0,9372", "expected_j_per_g": "28000", "oxygen_mpa": "3"}
FIRED = {"checklist_done": True, "fore_start_s": 0, "fired_at_s": 300}


def live(lab, query=""):
    return lab.screen.get(f"/live?watch=run{query}").json


def show_run(lab, state, run_id=1, status=FIRED, **snapshot):
    lab.show(state=state, run=RunStatus(run_id, Mode.ISOPERIBOL, 400, **status), **snapshot)


def test_the_controller_is_told_the_whole_charge_and_the_bombs_limits(lab):
    lab.add_bomb(volume_ml=300, max_energy_j=30_000, max_oxygen_mpa=3.1)
    extras = {"aid_g": "0.1", "aid_j_per_g": "46000", "tape_g": "0,05", "tape_j_per_g": "20000"}
    lab.store.calibrations.enter(1, "adiabatic", heat_capacity_j_per_k=10_000)
    assert lab.screen.post("/new", data=COAL | extras | {"mode": "adiabatic"}).status_code == 303
    (start,) = lab.instrument.commands
    assert start.mode is Mode.ADIABATIC
    assert start.charge.expected_energy_j == pytest.approx(0.9372 * 28_000 + 4600 + 1000)
    assert (start.charge.bomb_volume_ml, start.charge.bomb_max_energy_j) == (300, 30_000)
    assert (start.charge.bomb_max_oxygen_mpa, start.charge.bomb_service_overdue) == (3.1, False)
    assert lab.store.runs.get(start.run_id).simulated is False


def test_a_bomb_that_is_overdue_by_date_is_reported_to_the_controller(lab):
    lab.add_bomb(certified_on=date.today() - timedelta(days=400))
    assert "overdue for service" in lab.screen.get("/new").text
    lab.screen.post("/new", data=COAL)
    assert lab.instrument.commands[0].charge.bomb_service_overdue


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"mass_g": ""}, "Mass"),
        ({"mass_g": "nan"}, "Mass"),
        ({"mass_g": "-1"}, "Mass"),
        ({"expected_j_per_g": ""}, "xpected"),
        ({"oxygen_mpa": ""}, "oxygen"),
        ({"mode": "warp"}, "Mode"),
        ({"standard": "din"}, "standard"),
        ({"bomb_id": "7"}, "bomb 7"),
        ({"substance": "sucrose"}, "simulated"),
    ],
)
def test_bad_input_names_its_cause_and_starts_nothing(lab, change, cause):
    lab.add_bomb()
    assert (
        cause in lab.screen.post("/new", data=COAL | change, headers=JSON).json["error"]["message"]
    )
    assert lab.instrument.commands == [] and lab.store.runs.search().total == 0


def test_a_refused_run_leaves_no_record_and_stays_in_the_queue(lab):
    lab.add_bomb()
    lab.screen.post("/queue/new", data=COAL)
    lab.instrument.refusal = Notice("overcharged", "Too much.", "Weigh out less.")
    response = lab.screen.post("/new", data=COAL | {"queue_id": "1"}, headers=JSON)
    assert (response.status_code, response.json["error"]["advice"]) == (409, "Weigh out less.")
    assert lab.store.runs.search().total == 0 and len(lab.store.queue.all()) == 1


def test_a_queued_sample_fills_the_form_and_leaves_the_queue(lab):
    lab.add_bomb()
    lab.screen.post("/queue/new", data=COAL)
    assert 'value="0.9372"' in lab.screen.get("/new?queue_id=1").text
    assert lab.screen.post("/api/v1/runs", json={"queue_id": 1, "sample": {}}).status_code == 201
    assert lab.store.queue.all() == [] and lab.store.runs.get(1).name == "Coal 7"


def test_a_simulated_rig_burns_something_like_the_queued_sample(simulated_lab):
    simulated_lab.screen.post("/queue/new", data=COAL | {"expected_j_per_g": "18000"})
    assert '"sucrose" selected' in simulated_lab.screen.get("/new?queue_id=1").text


def test_a_new_sample_never_inherits_a_mass_or_an_expected_value(lab):
    lab.add_bomb()
    lab.add_run(expected_j_per_g=12_345, wire_fitted_mm=87)
    page = lab.screen.get("/new").text
    assert 'value="87"' in page and 'value="12345"' not in page and 'value="0.8"' not in page


def test_a_full_disk_is_warned_of_before_a_run(lab, mocker):
    lab.add_bomb()
    mocker.patch.object(lab.store, "disk_warning", return_value="The card is nearly full.")
    assert "The card is nearly full." in lab.screen.get("/new").text


def test_an_empty_request_starts_a_run_only_on_a_simulated_rig(simulated_lab):
    response = simulated_lab.screen.post("/api/v1/runs")
    assert (response.status_code, response.json) == (201, {"run_id": 1})
    run = simulated_lab.store.runs.get(1)
    assert (run.kind, run.simulated) == ("calibration", True)
    charge = {
        "substance": "benzoic acid",
        "mass_g": run.mass_g,
        "extra_energy_j": 0,
        "mishap": None,
    }
    assert simulated_lab.stand_ins.moves == [("key", False), ("lid", True), ("load", charge)]


def test_real_hardware_guesses_nothing(lab):
    lab.add_bomb()
    assert lab.screen.post("/api/v1/runs", json={}).status_code == 400


def test_a_second_start_does_not_touch_the_loaded_rig(simulated_lab):
    simulated_lab.screen.post("/api/v1/runs")
    simulated_lab.stand_ins.moves.clear()
    assert simulated_lab.screen.post("/api/v1/runs").status_code == 409
    assert simulated_lab.stand_ins.moves == []


@pytest.mark.parametrize(
    "body",
    [
        b"[1]", b"{", b"\xff", b'{"erly": true}', b'{"early": "yes"}', b'{"mode": "warp"}',
        b'{"sample": {"mass_g": NaN}}', b'{"sample": {"mass": 1}}', b'{"sample": {"name": []}}',
        b'{"substance": "tnt"}', b'{"mishap": "flood"}', b"[" * 5000,
    ],
    ids=lambda body: repr(body[:30]),
)  # fmt: skip
def test_a_bad_body_is_a_clear_error(simulated_lab, body):
    response = simulated_lab.screen.post("/api/v1/runs", data=body)
    assert (response.status_code, response.json["error"]["code"]) == (400, "bad-input")
    assert simulated_lab.instrument.commands == []


def test_the_checklist_needs_three_real_answers(lab):
    answers = {"submerged": True, "no_leak": True, "not_dropped": True}
    for wrong in ({}, answers | {"no_leak": "false"}):
        assert lab.screen.post("/api/v1/checklist", json=wrong).status_code == 400
    lab.screen.post("/api/v1/checklist", json=answers)
    assert lab.instrument.commands == [ConfirmChecklist(**answers)]


def test_the_status_has_its_promised_keys(lab):
    promised = {"state": "idle", "bucket_c": 24.012, "jacket_c": 25.001, "simulated": False}
    assert lab.visitor().get("/api/v1/status").json.items() >= promised.items()


def test_a_refusal_names_the_interlock_and_the_cure(lab):
    blockers = (Notice("lid-open", "The lid is open.", "Close the lid."), Notice("disarmed", "Off"))
    for checklist_done in (False, True):
        show_run(lab, State.READY, status={"checklist_done": checklist_done}, blockers=blockers)
        step = live(lab)["regions"]["step"]
        assert "The lid is open." in step and "Close the lid." in step and "Ready" not in step


@pytest.mark.parametrize("path", ["/", "/history", "/menu", "/settings", "/no-such-page"])
def test_abort_the_countdown_and_stand_clear_are_on_every_page(lab, path):
    show_run(lab, State.READY, countdown_s=2.2)
    assert "Firing in 3" in lab.screen.get(path).text
    show_run(lab, State.MAIN_PERIOD, countdown_s=None, stand_clear_s=12.0)
    page = lab.screen.get(path).text
    assert "Stand clear" in page and ">Abort<" in page
    assert ">Abort<" not in lab.visitor().get(path).text


def test_a_lost_probe_shows_no_number(lab):
    lab.show(bucket_c=None)
    assert "°C</small>—" in live(lab)["regions"]["status"]


def test_the_prediction_shows_with_its_interval(lab):
    predicted = {"predicted_rise_k": 2.481, "predicted_uncertainty_k": 0.012, "time_left_s": 95}
    show_run(lab, State.MAIN_PERIOD, status=FIRED | predicted)
    update = live(lab)
    assert all(text in update["regions"]["step"] for text in ("2.481", "± 0.0120", "1:35"))
    assert update["curve"]["predicted"] == {"rise_k": 2.481, "uncertainty_k": 0.012}


def test_curve_and_result_stay_and_a_page_can_fill_its_gap(lab):
    lab.add_bomb()
    show_run(lab, State.RESULT, lab.add_run(j_per_g=25_000))
    assert len(live(lab)["curve"]["rows"]) == ROWS
    assert "25000 <small>J/g" in live(lab)["regions"]["step"]
    assert [row[0] for row in live(lab, "&after_s=1188")["curve"]["rows"]] == [1192, 1196, 1200]


def test_an_aborted_run_is_never_shown_as_complete(lab):
    lab.add_bomb()
    lab.add_run(outcome="aborted", reason="Stopped by the operator.")
    assert "Stopped by the operator." in lab.screen.get("/runs/1").text
    for path in ("/runs/1", "/history"):
        page = lab.screen.get(path).text
        assert "Aborted" in page and "J/g" not in page


def test_a_complete_run_is_not_shown_as_stopped_by_what_came_after_it(lab):
    lab.add_bomb()
    show_run(lab, State.ABORTED, lab.add_run(), stop_reason=Notice("aborted", "Tuning stopped."))
    page = lab.screen.get("/").text
    assert "Tuning stopped." in page and "Run aborted" not in page


def test_a_wrong_configuration_shows_its_error(lab):
    lab.instrument.gone, lab.device.trouble = True, "Unknown key <mains_hertz> in config.toml"
    for path in ("/", "/first-start", "/settings", "/self-test"):
        assert "Unknown key &lt;mains_hertz&gt;" in lab.screen.get(path).text
    status = lab.screen.get("/api/v1/status")
    assert (status.status_code, status.json["error"]["advice"]) == (503, lab.device.trouble)


def test_practice_is_kept_apart(lab):
    assert lab.visitor().get("/practice/").location == "/menu" and lab.practice is None
    lab.screen.post("/start-practice")
    assert lab.screen.post("/practice/api/v1/runs", json={"mishap": "misfire"}).status_code == 201
    assert "Simulated practice" in lab.visitor().get("/practice/").text
    assert lab.practice.store.runs.search().total == 1
    assert lab.store.runs.search().total == 0 and lab.instrument.commands == []


def test_the_screen_leaves_practice_when_a_real_run_starts(lab):
    lab.screen.post("/start-practice")
    show_run(lab, State.EQUILIBRATE)
    assert lab.screen.get("/practice/live").json == {"leave_for": "/"}
    assert lab.screen.post("/start-practice").status_code == 409


@pytest.mark.parametrize(
    ("state", "asks"),
    [(State.READY, False), (State.FIRE, False), (State.MAIN_PERIOD, True)],
)
def test_abort_is_one_tap_until_the_pulse_is_over_and_then_asks(lab, state, asks):
    show_run(lab, state)
    assert ('data-reveal="confirm-abort">Abort<' in live(lab)["regions"]["abort"]) == asks
    assert lab.screen.post("/api/v1/abort").status_code == 200


@pytest.mark.parametrize("key_armed", [True, False])
def test_nobody_is_sent_to_open_the_bomb_while_the_key_is_armed(lab, key_armed):
    lab.add_bomb()
    show_run(lab, State.RESULT, lab.add_run(), key_armed=key_armed)
    actions = live(lab)["regions"]["actions"]
    assert ("Turn the key off" in actions, "Vent and" in actions) == (key_armed, not key_armed)
