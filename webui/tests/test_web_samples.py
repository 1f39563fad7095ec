"""Presets, duplicates, and results that today's rules would alter."""

import html
import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from web_bench import JSON

from bombcal_calc import Sample
from bombcal_control.messages import State
from bombcal_records import Inputs

COAL = {"sulfur_percent": "0.5", "moisture_percent": "2", "hydrogen_percent": "4.2"}


def text_of(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", response.text)).split())


def form_of(response):
    """What a browser would send, untouched."""
    inputs = re.findall(
        r'<input (?![^>]*checkbox)[^>]*name="(\w+)"[^>]* value="([^"]*)"', response.text
    )
    fields = {name: html.unescape(value) for name, value in inputs if name != "held"}
    for name, options in re.findall(r'(?s)<select [^>]*name="(\w+)">(.*?)</select>', response.text):
        chosen = re.search(r'value="([^"]*)" selected', options)
        fields[name] = (chosen or re.search(r'value="([^"]*)"', options))[1]
    return fields | {"held": [value for name, value in inputs if name == "held"]}


def save_findings(lab, run_id, **typed):
    path = f"/runs/{run_id}/findings"
    sent = form_of(lab.screen.get(path)) | typed
    return text_of(lab.screen.post(path, data=sent, follow_redirects=True))


def sample_of(lab, run_id):
    return lab.store.runs.get(run_id).inputs.sample


def given(lab, rise_k=2.5, **sample):
    sample = Sample(**{"name": "Coal 7", "mass_g": 1.0, "oxygen_mpa": 3.0, **sample})
    return lab.store.runs.enter(Inputs(sample=sample, rise_k=rise_k), bomb_id=1)


@pytest.fixture
def bench(lab):
    lab.add_bomb()
    return lab


def test_a_preset_suggests_a_mass_for_the_bomb_but_never_stands_in_for_weighing(bench):
    small = bench.add_bomb(name="Small", max_energy_j=10_000)
    advice = [
        bench.screen.get(f"/new/advice?preset=coal&{query}").json["advice"]
        for query in ("bomb_id=1", f"bomb_id={small}", "bomb_id=1&aid_g=.3&aid_j_per_g=46000")
    ]
    assert advice == ["about 0.86", "about 0.26", "about 0.46"]
    listed = bench.screen.get(f"/api/v1/presets?bomb_id={small}").json["presets"]
    assert [each["suggested_mass_g"] for each in listed if each["preset"] == "coal"] == [0.26]
    for path in ("/new", "/queue/new"):
        sent = form_of(bench.screen.get(path)) | {"preset": "sucrose"}
        assert "Mass is missing" in bench.screen.post(path, data=sent, headers=JSON).text
        bench.screen.post(path, data=sent | {"mass_g": "1.5012"})
    for sample in (sample_of(bench, 1), bench.store.queue.get(1).inputs.sample):
        assert (sample.name, sample.mass_g, sample.formula) == ("Sucrose", 1.5012, "C12H22O11")
        assert (sample.expected_j_per_g, sample.density_g_per_ml) == (17_000, 1.59)


def test_a_script_starts_from_a_preset_and_then_a_duplicate(bench):
    def start(**body):
        bench.show(state=State.IDLE)
        return bench.screen.post("/api/v1/runs", json=body)

    assert start(preset="oil", sample={"oxygen_mpa": 3}).status_code == 400
    tape = {"tape_g": 0.05, "tape_j_per_g": 26_000, "oxygen_mpa": 3, "hydrogen_percent": 13}
    assert (
        start(preset="oil", standard="astm-d4809", sample={"mass_g": 0.6, **tape}).status_code
        == 201
    )
    assert "tape_g" in start(duplicate_of=1, sample={"mass_g": 0.61}).text
    start(duplicate_of=1, sample={"mass_g": 0.61, "tape_g": 0.04, "sulfur_percent": 0.1})
    first, second = sample_of(bench, 1), sample_of(bench, 2)
    assert second == replace(first, mass_g=0.61, tape_g=0.04)
    assert (first.sulfur_percent, bench.store.runs.get(2).standard) == (0.1, "astm-d4809")


def test_a_duplicate_needs_only_its_mass(bench):
    set_up = {"name": "", "expected_j_per_g": 30_000, "cotton_g": 0.004, "titrant_mol_per_l": 0.07}
    first = bench.add_run(
        titrant_ml=5, soot=False, moisture_percent=2, bucket_water_g=2e3, **set_up
    )
    bench.add_run(name="Other", wire="iron", bomb_water_ml=5, outcome="aborted")
    assert "/new?again=1" in bench.screen.get("/runs/1").text
    sent = form_of(bench.screen.get("/new?again=1"))
    assert sent["mass_g"] == ""
    assert "about 0.80" in bench.screen.get("/new?again=1").text
    bench.screen.post("/new", data=sent | {"mass_g": "0.81"})
    anew = {"mass_g": 0.81, "titrant_ml": None, "soot": None, "bucket_water_g": None}
    assert sample_of(bench, 3) == replace(sample_of(bench, first), **anew)


def test_the_findings_form_says_whom_it_serves_and_can_keep_a_run_apart(bench):
    given(bench), given(bench)
    assert "Also for #1" in text_of(bench.screen.get("/runs/2/findings"))
    assert "Saved, for #1 too." in save_findings(bench, 2, **COAL)
    save_findings(bench, 1, hydrogen_percent="")
    assert sample_of(bench, 2).hydrogen_percent is None
    assert "no longer shares" in save_findings(bench, 1, apart="yes", moisture_percent="9")
    assert [sample_of(bench, n).moisture_percent for n in (1, 2)] == [9, 2]
    bench.screen.post("/runs/1/join", data={"other_id": "2"})
    assert "differ in: Sulfur; Moisture" in text_of(bench.screen.get("/runs/1"))
    bench.screen.post("/runs/2/share")
    assert [sample_of(bench, n).moisture_percent for n in (1, 2)] == [2, 2]
    bench.screen.post("/runs/1/separate")
    assert bench.screen.get("/api/v1/runs/2").json["sample_run_ids"] == [2]


@pytest.mark.parametrize(("rise_k", "status"), [(2.505, "met"), (2.55, "not met")])
def test_duplicates_have_one_verdict_wherever_it_is_shown(bench, rise_k, status):
    given(bench), given(bench, rise_k)
    for run_id in (1, 2):
        page = text_of(bench.screen.get(f"/runs/{run_id}"))
        shown = re.findall(r"Duplicates agree.*? (not checked|not met|met)\b", page)
        assert shown[0] == shown[-1] == status and len(shown) > 1
        record = bench.screen.get(f"/api/v1/runs/{run_id}").json
        listed = record["result"]["requirements"] + record["summary"]["agreement"]
        assert [r["status"] for r in listed if r["text"].startswith("Dupl")] == [status] * 2


def test_a_run_with_no_readings_has_its_page_and_its_rise_can_be_corrected(bench):
    given(bench)
    assert "data-chart" not in bench.screen.get("/runs/1").text
    assert "2.6000 K, as given" in save_findings(bench, 1, rise_k="2,6")
    assert bench.screen.get("/runs/1/periods").status_code == 400
    for path in ("/history/overlay?run=1", "/runs/1/result.csv", "/runs/1/result.pdf"):
        assert bench.screen.get(path).status_code == 200


@pytest.mark.parametrize(
    ("path", "stored", "effect"),
    [("values.gross.value", 12_345.0, "12345 ±"), ("requirements[0].status", "wrong", "wrong")],
)
def test_a_result_that_todays_rules_would_alter_says_so_and_waits(bench, path, stored, effect):
    given(bench), given(bench)
    today = bench.store.runs.result(1)
    assert "Today's rules" not in text_of(bench.screen.get("/runs/1"))
    with closing(sqlite3.connect(bench.store.data_dir / "records.sqlite3")) as database, database:
        change = "UPDATE results SET determination = json_set(determination, ?, ?) WHERE run_id = 1"
        database.execute(change, (f"$.result.{path}", stored))
        database.execute("UPDATE runs SET paired_by_name = 1")
    bench.store.calibrations.enter(1, "isoperibol", heat_capacity_j_per_k=9000)
    page = text_of(bench.screen.get("/runs/1"))
    assert effect in page[page.index("Today's rules") : page.index("95 % intervals")]
    assert bench.screen.get("/api/v1/runs/1").json["outdated"]
    assert "would alter #1" in text_of(bench.screen.get("/runs/2"))
    assert bench.store.runs.result(1) != today
    bench.screen.post("/runs/1/recalculate", data={"calibration": "own"})
    assert bench.store.runs.result(1) == today
    assert bench.store.runs.history(1)[-1].action == "recalculated"
    assert bench.screen.get("/api/v1/runs/1").json["outdated"] is None


def test_the_history_marks_an_unmet_clause_and_claims_nothing_else(bench):
    findings = {"titrant_ml": 0, "wire_j": 0, "sulfur_percent": 0, "moisture_percent": 2}
    given(bench, **findings), given(bench, name="Starved", oxygen_mpa=2, **findings)

    def tags():
        return re.findall(
            r'class="tag ?([\w-]*)"[^>]*>(Final[^<]*)', bench.screen.get("/history").text
        )

    assert tags() == [("not-met", "Final, unmet"), ("", "Final")]
    bench.store.change_preferences(hide_results=True)
    assert tags() == [("", "Final")] * 2


def test_recalculating_by_script_takes_no_later_calibration(lab):
    bomb_id = lab.add_bomb(calibrated=False)
    run_id = given(lab)
    lab.store.calibrations.enter(bomb_id, "isoperibol", heat_capacity_j_per_k=9000)
    record = lab.screen.post(f"/api/v1/runs/{run_id}/recalculate", json={}).json
    assert (record["calibration_id"], record["result"]) == (None, None)
