"""No page shows a green Final over an unmet clause."""

import io
import re
import sqlite3
from contextlib import closing

import pypdf

from bombcal_control.messages import Mode, RunStatus, State
from bombcal_records import report_pdf

CLEAN = {"titrant_ml": 0, "wire_burned_mm": 0, "sulfur_percent": 0, "moisture_percent": 2}
PAGES = ("/", "/runs/1")


def final_tags(lab):
    lab.show(state=State.RESULT, run=RunStatus(1, Mode.ISOPERIBOL, 900, fired_at_s=300))
    found = (
        re.findall(r'class="tag ([\w-]*)">(Final[^<]*)', lab.screen.get(p).text) for p in PAGES
    )
    found = [set(tags) for tags in found]
    in_history = lab.screen.get("/history/tags?run=1").json["1"]
    assert set(re.findall(r'class="tag ([\w-]*)">([^<]*)', in_history)) == found[0]
    return found


def test_a_duplicate_that_disagrees_takes_the_green_from_both_runs(lab):
    lab.add_bomb()
    lab.add_run(**CLEAN)
    assert final_tags(lab) == [{("not-checked", "Final, one run")}] * 2
    lab.add_run(**CLEAN)
    assert final_tags(lab) == [{("final", "Final")}] * 2
    lab.store.runs.exclude(2, reason="Only to show the green")
    lab.add_run(j_per_g=31_815.9, **CLEAN)
    assert final_tags(lab) == [{("not-met", "Final, 1 unmet")}] * 2
    assert "The mean of 2 runs" in lab.screen.get("/live?watch=run").json["regions"]["summary"]

    lab.store.change_preferences(hide_results=True)
    assert final_tags(lab) == [{("", "Final")}] * 2
    assert not lab.screen.get("/live?watch=run").json["regions"]["summary"].strip()


def test_a_stored_verdict_that_no_longer_holds_is_not_green(lab):
    lab.add_bomb()
    lab.add_run(oxygen_mpa=2, **CLEAN)
    with closing(sqlite3.connect(lab.store.data_dir / "records.sqlite3")) as records, records:
        records.execute(
            "UPDATE results SET determination = replace(determination, 'not met', 'met')"
        )
    assert final_tags(lab) == [{("preliminary", "Final, outdated")}] * 2
    assert (
        "OUTDATED" in pypdf.PdfReader(io.BytesIO(report_pdf(lab.store, 1))).pages[0].extract_text()
    )


def test_the_run_page_spells_out_a_lone_unmet_clause(lab):
    lab.add_bomb()
    lab.add_run(oxygen_mpa=2, **CLEAN)
    assert final_tags(lab) == [{("not-met", "Final, 1 unmet")}] * 2
    assert "8.2.1 Oxygen at" in lab.screen.get("/live?watch=run").json["regions"]["summary"]
