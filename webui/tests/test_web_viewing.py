"""The chart's data, the preview of other periods, the projector, the title and the theme."""

import re

import numpy as np
import pytest

from bombcal_calc import RISE_METHODS
from bombcal_control.messages import Mode, RunStatus, State
from bombcal_records import Periods


@pytest.fixture
def lab(lab):
    lab.add_bomb()
    lab.add_run()
    return lab


def test_the_construction_agrees_with_the_stored_rise_by_every_method(lab):
    for method in RISE_METHODS:
        lab.store.runs.set_periods(1, Periods(method=method, fired_at_s=300, main_end_s=900))
        rise = lab.store.runs.result(1).rise
        drawn = lab.screen.get("/runs/1/construction").json["construction"]
        fore, after, arrow = np.array(drawn["fore"]), np.array(drawn["after"]), drawn["rise"]
        assert arrow["to_c"] - arrow["from_c"] == pytest.approx(rise.rise_k)
        assert float(arrow["label"].split()[1]) == pytest.approx(rise.rise_k, abs=1e-3)
        assert [arrow["at_s"], arrow["from_c"]] == list(fore[-1])
        assert [arrow["at_s"], arrow["to_c"]] == pytest.approx(after[0], abs=0.005), method
        drifts = [60 * np.polyfit(*line.T, 1)[0] for line in (fore, after)]
        assert drifts == pytest.approx([rise.fore_drift_k_per_min, rise.after_drift_k_per_min])


def test_a_preview_stores_nothing_and_is_what_apply_then_stores(lab):
    before = lab.store.runs.get(1)
    dragged = {"fore_start_s": "1.07", "fired_at_s": "5.00", "main_end_s": "12.13"}
    preview = lab.visitor().get("/runs/1/periods/preview", query_string=dragged).json
    assert lab.store.runs.get(1) == before
    assert "Stored" in preview["html"] and "With these" in preview["html"]
    lab.screen.post("/runs/1/periods", data=dragged)
    after = lab.store.runs.get(1)
    assert (after.periods.fore_start_s, after.periods.main_end_s) == (64, 728)  # on readings
    assert after.corrected_rise_k != before.corrected_rise_k
    assert lab.screen.get("/runs/1/construction").json == preview["marks"]


def test_a_preview_of_impossible_periods_says_why_and_draws_nothing(lab):
    for typed, words in (("<b>", "not “&lt;b&gt;”"), ("99", "firing")):
        preview = lab.screen.get(f"/runs/1/periods/preview?fired_at_s={typed}").json
        assert words in preview["html"] and "Rise" not in preview["html"]
        assert preview["marks"] == {"construction": None}


def test_hidden_results_have_no_construction_not_even_on_the_teachers_projector(lab):
    teacher = lab.logged_in()
    lab.show(state=State.RESULT, run=RunStatus(1, Mode.ISOPERIBOL, 900, fired_at_s=300))
    projected = ("/projector", "/projector/live?watch=run", "/projector/runs/1/construction")

    def show_a_rise(client, paths):
        return [bool(re.search(r"[Rr]ise .{0,9}2\.48", client.get(path).text)) for path in paths]

    lab.store.change_preferences(watching_needs_login=True)
    assert show_a_rise(teacher, projected) == [True] * 3
    lab.store.change_preferences(hide_results=True)
    assert show_a_rise(teacher, projected) == [False] * 3
    own = ("/runs/1", "/runs/1/construction", "/runs/1/periods", "/runs/1/periods/preview")
    assert show_a_rise(teacher, own) == [True] * 4
    assert show_a_rise(lab.screen, own) == [False] * 4


def test_the_title_has_the_state_and_the_name_but_not_for_a_stranger(lab, mocker):
    mocker.patch("socket.gethostname", return_value="bench-2.example.org")
    assert "<title>Idle · bench-2 · More<" in lab.visitor().get("/menu").text
    lab.store.change_preferences(watching_needs_login=True)
    assert "<title>bombcal · Log in<" in lab.visitor().get("/login").text


def test_a_browser_keeps_its_own_theme_and_the_records_keep_the_kiosks(lab):
    def light(client):
        return re.search('id="light-theme" media="(.*?)"', client.get("/menu").text)[1]

    phone = lab.visitor()
    assert light(lab.screen) == "not all"
    lab.screen.post("/theme?light")
    assert light(lab.app.test_client()) == "all"  # after a restart, with no cookies
    assert light(phone) == "(prefers-color-scheme: light)"
    phone.set_cookie("bombcal-theme", "dark")
    assert light(phone) == "not all"


def test_a_browser_may_keep_the_scripts_but_no_page(lab):
    page = lab.screen.get("/menu")
    with lab.screen.get(re.search('src="(.*?main.js)"', page.text)[1]) as script:
        assert "immutable" in script.headers["Cache-Control"]
    assert page.headers["Cache-Control"] == "no-store"


def test_the_menu_holds_what_had_pages_of_its_own(lab):
    for path, words in (("/watch", "QR code"), ("/settings/shut-down", "Shut down now")):
        assert words in lab.screen.get(path, follow_redirects=True).text
    assert "Shut down now" not in lab.visitor().get("/menu").text


def test_a_whole_number_fills_a_field_without_a_decimal(lab):
    bomb_id = lab.add_bomb(name="No. 2.0", max_energy_j=33_000.0, max_oxygen_mpa=3.05)
    page = lab.screen.get(f"/bombs/{bomb_id}").text
    assert all(f'value="{text}"' in page for text in ("No. 2.0", "33000", "3.05"))


def test_a_hidden_runs_chart_has_all_its_periods(lab):
    lab.store.change_preferences(hide_results=True)
    page = lab.visitor().get("/runs/1").text
    assert '"main_end_s": 900' in page and "construction" not in page
