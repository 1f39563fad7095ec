"""A change to a final result shows its effect first, and its log says who made it and why."""

import re

import pytest
from web_bench import JSON, agreed

FINDINGS = {"titrant_ml": 0, "wire_burned_mm": 0, "sulfur_percent": 0, "moisture_percent": 0}


@pytest.fixture
def final(lab):
    lab.add_bomb()
    lab.add_run(**FINDINGS)
    assert lab.store.runs.get(1).status == "final"
    return lab


def test_the_question_foretells_the_result_and_stores_nothing(final):
    before, slip = final.store.runs.get(1), {"mass_g": "0.9"}
    question = final.screen.post("/runs/1/findings", data=slip, headers=JSON).json["ask"]
    assert final.store.runs.get(1) == before
    agreed(final.screen, "/runs/1/findings", slip)
    after = final.store.runs.get(1)
    assert after.mass_g == 0.9
    for run in (before, after):
        assert f"{run.gross_j_per_g:.0f} J/g" in question
    page = final.screen.get("/runs/1").text
    assert "Edited by Ada: A slip" in page and "Mass: 0.9 g, was 0.8 g" in page


def test_every_page_that_changes_a_final_run_asks_and_logs_who_and_why(final):
    final.add_run(name="Other", **FINDINGS | {"moisture_percent": 3, "ash_percent": 9})
    final.store.calibrations.enter(1, "isoperibol", heat_capacity_j_per_k=10_200)
    for action, form in {
        "periods": {"fired_at_s": "5.00", "main_end_s": "14", "method": "dickinson"},
        "recalculate": {},
        "join": {"other_id": "2"},
        "exclude": {"reason": "A slip"},
    }.items():
        before = final.store.runs.get(1)
        assert "Change a final result?" in final.screen.post(f"/runs/1/{action}", data=form).text
        assert final.store.runs.get(1) == before
        assert agreed(final.screen, f"/runs/1/{action}", form).status_code == 303
        change = final.store.runs.history(1)[-1]
        assert change.operator == "Ada" and change.reason.endswith("A slip"), action
    log = final.screen.get("/runs/1").text.partition("<h2>Changes</h2>")[2].partition("</table>")[0]
    assert "Method: Dickinson 60 %" in log
    assert not re.search(r"_|→|False|None|[a-z]\.[a-z]", log)


@pytest.mark.parametrize("left_out", ["changed_by", "reason"])
def test_it_needs_a_name_and_a_reason(final, left_out):
    answer = agreed(final.screen, "/runs/1/findings", {"mass_g": "0.9", left_out: " "})
    assert answer.status_code == 400 and final.store.runs.get(1).mass_g == 0.8


def test_it_asks_again_if_the_run_has_changed_meanwhile(final):
    slip = {"mass_g": "0.9", "changed_by": "Ada", "reason": "A slip"}
    question = final.screen.post("/runs/1/findings", data=slip).text
    slip["agreed_to"] = re.search(r'"agreed_to" value="(\w+)', question)[1]
    final.screen.patch("/api/v1/runs/1", json={"sample": {"titrant_ml": 9}})
    assert "Change a final result?" in final.screen.post("/runs/1/findings", data=slip).text


def test_a_comment_and_first_findings_need_no_consent_unless_they_reach_a_final_run(final):
    final.add_run()
    for path, form in (("1", {"comment": "Fine"}), ("2", {"wire_burned_mm": "40"})):
        assert final.screen.post(f"/runs/{path}/findings", data=form).status_code == 303
    assert "#1 Coal 7" in final.screen.post("/runs/2/findings", data={"moisture_percent": "4"}).text


def asks(lab, action, **form):
    return "Change a final result?" in lab.screen.post(f"/runs/1/{action}", data=form).text


def test_an_adopted_run_takes_its_findings_unasked_but_no_other_change(lab):
    lab.add_bomb(calibrated=False)
    lab.add_calibration_run()
    assert not asks(lab, "findings", mass_g="1.001")
    lab.store.calibrations.adopt(1, "isoperibol", standard="iso1928")
    assert not asks(lab, "findings", wire_burned_mm="60", bomb_water_ml="1")
    assert lab.store.runs.get(1).status == "preliminary"
    for form in (
        {"mass_g": "1.1"},
        {"wire_burned_mm": "9"},
        {"aid_g": ".1", "aid_j_per_g": "9000"},
    ):
        assert asks(lab, "findings", **form)
    assert asks(lab, "periods", method="dickinson") and asks(lab, "exclude", reason="Odd")


def test_setting_a_final_run_aside_is_no_way_round_the_question(final):
    agreed(final.screen, "/runs/1/exclude", {"reason": "Odd"})
    assert asks(final, "findings", mass_g="0.9") and asks(final, "include")
    agreed(final.screen, "/runs/1/include")
    agreed(final.screen, "/runs/1/findings", {"soot": "yes"})
    assert asks(final, "findings", soot="no", mass_g="0.9")


def test_starting_a_duplicate_leaves_a_final_run_as_it_is(final):
    before = final.store.runs.get(1)
    order = {"name": "Coal 7", "mass_g": "0.8", "expected_j_per_g": "32000", "oxygen_mpa": "3"}
    assert final.screen.post("/new", data=order | {"formula": "C10H8"}).status_code == 303
    assert final.store.runs.get(1) == before
