"""The import page: one file, a pasted table, and a whole lab day."""

import html
import subprocess
from dataclasses import replace
from datetime import date
from io import BytesIO

import openpyxl
import pytest
from web_bench import JSON, burn_rows

from bombcal_calc import Sample, read_trace
from bombcal_calc.batch.listing import entries_of
from bombcal_records import BombDetails, Inputs
from bombcal_records.runs.reading_child import Contents
from bombcal_records.storage import run_tables
from bombcal_webui import lab_days


def as_text(rise_k, seed=1, between=","):
    return "".join(f"{row[0]:g}{between}{row[1]:.4f}\n" for row in burn_rows(rise_k, seed))


def parr_line(name="Coal"):
    # Name, time, MJ/kg, heat capacity in cal/K, mass, rise and the instrument's own result.
    filled = {0: name, 1: "04/25/25 09:05:00", 5: "0", 8: "2500", 9: "1", 23: "2", 24: "20.934"}
    return ",".join(filled.get(place, "0") for place in range(36))


def upload(lab, files, **form):
    chosen = [(BytesIO(text.encode()), name) for name, text in files.items()]
    return lab.screen.post("/import", data={"file": chosen, **form}, headers=JSON).json


def refusal(lab, path, **form):
    return lab.screen.post(path, data=form, headers=JSON).json["error"]["message"]


def text_of(lab, path):
    return html.unescape(lab.screen.get(path).text)


def test_a_file_is_imported_and_its_periods_adjusted(lab):
    files = {"a.csv": as_text(2.5, between=";").replace(".", ",")}
    assert upload(lab, files, mass_g="1", heat_capacity_j_per_k="10000") == {"go_to": "/runs/1"}
    assert lab.store.runs.get(1).gross_j_per_g == pytest.approx(25_000, rel=0.001)
    lab.screen.post("/runs/1/periods", data={"fired_at_s": "5", "main_end_s": "13,6"})
    assert lab.store.runs.result(1).rise.main_end_s == 816
    assert refusal(lab, "/runs/1/periods", fired_at_s="99")
    assert lab.store.runs.result(1).rise.main_end_s == 816


def test_a_pasted_table_is_imported_with_its_day(lab):
    pasted = as_text(2.5, between="\t").replace("\n", "\r\n")
    upload(lab, {}, pasted=pasted, mass_g="1", heat_capacity_j_per_k="10000", day="2025-3-4")
    result = lab.store.runs.result(1).result
    assert result.gross_j_per_g == pytest.approx(25_000, rel=0.001)
    assert (result.conditions.day, result.conditions.day_is_of_import) == (date(2025, 3, 4), False)
    assert "still to come" in refusal(lab, "/import", pasted=pasted, day="2999-1-1")


def test_an_exported_run_is_imported_to_the_same_result(lab):
    lab.add_bomb()
    lab.add_run()
    upload(lab, {"run.csv": lab.screen.get("/runs/1/result.csv").text}, mass_g="")
    original, copy = (lab.store.runs.get(run_id) for run_id in (1, 2))
    assert copy.gross_j_per_g == pytest.approx(original.gross_j_per_g, abs=0.01)


def test_a_parr_result_file_becomes_a_record(lab):
    upload(lab, {"a.det.finl.csv": parr_line()}, kind="sample", name="", mass_g="")
    run = lab.store.runs.get(1)
    assert (run.name, run.corrected_rise_k) == ("Coal", 2)
    assert run.gross_j_per_g == pytest.approx(20_934, abs=1)
    assert "own result is 20934 J/g" in text_of(lab, "/runs/1")
    lab.store.change_preferences(hide_results=True)
    for path in ("/runs/1", "/api/v1/runs/1", "/api/v1/runs"):
        assert "20934" not in text_of(lab, path)


def test_a_file_that_is_imported_twice_is_not_its_own_duplicate(lab):
    for _ in range(2):
        upload(lab, {"a.det.finl.csv": parr_line()})
    assert lab.store.samples.of_run(2).run_ids == (2,)
    assert "the rise of run 1" in text_of(lab, "/runs/2")


def test_an_import_that_the_card_cuts_off_leaves_no_half_record(lab, mocker):
    mocker.patch.object(run_tables, "add_readings", side_effect=OSError("The card is full."))
    inputs = Inputs(sample=Sample(mass_g=1))
    with pytest.raises(OSError, match="full"):
        lab.store.runs.import_file(as_text(2.5).encode(), file_name="a.csv", inputs=inputs)
    assert lab.store.runs.search().total == 0


def test_what_holds_no_run_is_refused(lab):
    assert "No file" in refusal(lab, "/import", mass_g="1")
    assert upload(lab, {"a.csv": "hello"}, mass_g="1")["error"]["message"].startswith("a.csv: ")
    assert lab.store.runs.search().total == 0


def test_slips_are_named_before_the_list_is_worked_out_and_in_the_pages_words(lab):
    files = {
        "a.csv": as_text(2.5),
        "untimed.csv": "".join(f"{row[1]:.4f}\n" for row in burn_rows(2.5, 1)),
        "runs.csv": "file,mass,wire\na.csv,1,7\ngone.csv,1,",
        "other.csv": "file,mass,weight\na.csv,1,1",
    }
    listed = text_of(lab, upload(lab, files)["go_to"])
    assert "“With no times, every”" in listed and "--interval" not in listed
    assert "Line 1: 'wire' is '7'" in listed and "Line 2: gone.csv is not among" in listed
    assert "other.csv: The columns 'mass' and 'weight'" in listed
    assert "a list of runs" in upload(lab, {"runs.csv": files["runs.csv"]})["error"]["message"]


def test_runs_that_are_named_by_numbers_keep_their_own_masses():
    file = read_trace(as_text(2.5).encode())
    contents = {"day.xlsx": Contents((replace(file, name="2"), replace(file, name="1")))}
    day = lab_days.LabDay.of(contents, {}, bomb_id=None, mode="static", day=None)
    assert [entry.run_name for entry in entries_of(day.lines, day.runs_in)[0]] == ["2", "1"]


def test_a_reader_that_dies_is_reported_and_leaves_room_for_the_next(lab, mocker):
    mocker.patch("subprocess.run", side_effect=subprocess.CalledProcessError(-9, "reader"))
    for _ in range(3):
        assert "memory" in upload(lab, {"a.csv": "1,2"})["error"]["message"]


DAY = {
    "BA1.csv": as_text(2.6454, 1),
    "BA2.csv": as_text(2.6454 * 0.9, 2),
    "sugar_run1.csv": as_text(1.65, 3),
    "sugar_run2.csv": as_text(1.65 * 1.2, 4),
    "notes.txt": "We wore goggles.",
}
MASSES = {"1-mass_g": "1", "2-mass_g": "0,9", "3-mass_g": "1", "4-mass_g": "1.2"}
NAMES = {"1-name": "benzoic acid", "2-name": "BA", "3-name": "<b>sugar", "4-name": "<b>sugar"}


def test_a_lab_day_goes_from_its_files_to_records_that_stand_alone(lab):
    page = upload(lab, DAY)["go_to"]
    listed = text_of(lab, page)
    assert listed.count('value="benzoic acid"') == listed.count('value="sugar"') == 2
    assert "notes.txt: " in listed
    assert "sugar_run2.csv" in refusal(lab, page, **NAMES | MASSES | {"4-mass_g": "1200"})
    assert "not worked out" in refusal(lab, f"{page}/keep")

    lab.screen.post(page, data=NAMES | MASSES | {"3-formula": "C12H22O11"})
    results = lab.screen.get(f"{page}/results").text
    assert "from 2 runs of benzoic acid" in results and "kJ/mol" in results
    assert "<b>sugar" not in results and lab.store.runs.search().total == 0
    assert lab.screen.get(f"{page}/report.pdf").data.startswith(b"%PDF")

    for _ in range(2):
        lab.screen.post(f"{page}/keep")
    assert lab.store.runs.search().total == 4
    batch = lab.app.extensions["lab_days"].get(page.rpartition("/")[2]).batch
    for run_id, run in enumerate(batch.runs, 1):
        lab.screen.post(f"/runs/{run_id}/recalculate", data={"calibration": "own"})
        stored = lab.store.runs.result(run_id).result
        assert stored.rise_k == pytest.approx(run.rise_k, abs=1e-9)
        assert stored.uncertainty == pytest.approx(run.result.uncertainty)
    assert lab.store.runs.get(4).gross_j_per_g == pytest.approx(16_500, rel=0.001)
    assert lab.store.samples.of_run(3).run_ids == (3, 4)
    assert lab.screen.get("/runs/4/result.pdf").data.startswith(b"%PDF")

    runs, before = lab.store.runs, lab.store.runs.get(4)
    runs.edit(1, replace(runs.get(1).inputs, comment="No change to its value"))
    assert "old calibration" not in text_of(lab, "/runs/4")
    inputs = runs.get(1).inputs
    runs.edit(1, replace(inputs, sample=replace(inputs.sample, mass_g=1.01)))
    for run_id in (1, 4):
        assert "old calibration: #3, #4" in text_of(lab, f"/runs/{run_id}")
    assert runs.get(4).gross_j_per_g == before.gross_j_per_g
    lab.screen.post("/import/runs/1/recalibrate")
    assert runs.get(4).gross_j_per_g == pytest.approx(1.005 * before.gross_j_per_g, rel=1e-4)
    assert runs.get(4).corrected_rise_k == before.corrected_rise_k
    assert "acid was corrected" in runs.history(3)[-1].reason
    assert "old calibration" not in text_of(lab, "/runs/4")
    for run_id in (1, 2):
        runs.exclude(run_id, reason="Wet pellets")
    assert "no longer gives a calibration" in text_of(lab, "/runs/4")


def test_a_workbooks_sheet_of_masses_fills_in_its_list(lab):
    book, content = openpyxl.Workbook(), BytesIO()
    sheets = {name: [row[:2] for row in burn_rows(2.5, 1)[::10]] for name in ("Oil", "BA")}
    sheets["Masses"] = [("Sample", "Mass (mg)"), ("BA", 1001.2), ("Oil", 612.3)]
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    chosen = {"file": (BytesIO(content.getvalue()), "day.xlsx")}
    page = lab.screen.post("/import", data=chosen, headers=JSON).json["go_to"]
    day = lab.app.extensions["lab_days"].get(page.rpartition("/")[2])
    entries = entries_of(day.lines, day.runs_in)[0]
    assert [(e.run_name, e.sample.mass_g) for e in entries] == [("BA", 1.0012), ("Oil", 0.6123)]


def test_a_list_among_the_files_fills_in_the_masses_and_hidden_results_stay_hidden(lab):
    listed = "File;Sample;Mass (g)\nmonday\\ba1;benzoic acid;1,0\nsugar_run1.csv;Sugar;1,0\n"
    files = {name: DAY[name] for name in ("BA1.csv", "sugar_run1.csv", "sugar_run2.csv")}
    files |= {"runs.csv": listed, "a.det.finl.csv": parr_line()}
    page = upload(lab, files)["go_to"]
    assert text_of(lab, page).count('mass_g" type="text" value="1"') == 3  # Parr's too
    typed = {"1-name": "benzoic acid", "1-mass_g": "1", "2-name": "Sugar", "2-mass_g": "1"}
    lab.screen.post(page, data=typed | {"3-skip": "on"})
    assert "16500" in text_of(lab, f"{page}/results")

    lab.store.change_preferences(hide_results=True)
    lab.screen.post(f"{page}/keep")
    hidden = text_of(lab, f"{page}/results")
    assert "Sugar" in hidden and not any(word in hidden for word in ("J/g", "J/K", "1.65"))
    assert lab.screen.get(f"{page}/report.pdf").status_code == 403
    grosses = [lab.store.runs.get(run_id).gross_j_per_g for run_id in (2, 3)]
    assert grosses == pytest.approx([16_500, 20_934], rel=0.001)


def test_several_files_of_a_calibration_become_the_bombs_series(lab):
    bomb_id = lab.store.bombs.add(
        BombDetails(name="Ours", certified_on=date.today()), simulated=False
    )
    files = {"one.csv": DAY["BA1.csv"], "two.csv": DAY["BA2.csv"]}
    asked = {"kind": "calibration", "bomb_id": str(bomb_id), "mode": "static"}
    page = upload(lab, files, **asked)["go_to"]
    lab.screen.post(page, data=MASSES | {"certified_j_per_g": "26460"})
    lab.screen.post(f"{page}/keep")
    series = lab.store.calibrations.propose(bomb_id, "static", standard="iso1928")
    assert [run.sample.certified_j_per_g for run in series.runs] == [26_460] * 2
    assert series.heat_capacity_j_per_k == pytest.approx(10_000, rel=0.001)


def test_the_oldest_lab_day_makes_way():
    held = lab_days.LabDays()
    day = lab_days.LabDay.of({}, {}, bomb_id=None, mode="static", day=None)
    tokens = [held.hold(day) for _ in range(13)]
    assert held.get(tokens[1]) is day
    with pytest.raises(lab_days.NotFound, match="import the others again"):
        held.get(tokens[0])
