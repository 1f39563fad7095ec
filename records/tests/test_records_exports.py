"""Reports, run files, tables and JSON."""

import csv
import io
import json
from dataclasses import replace

import openpyxl
import pypdf
import pytest
from records_lab import FIRED_AT_S, MAIN_END_S, Lab, as_file, bombcal, burn_rows, inputs

from bombcal_calc import STANDARDS, Trace, learn_burn
from bombcal_records import (
    Periods,
    Reading,
    RecordsError,
    Store,
    UnsavedRun,
    readings_csv,
    report_pdf,
    results_csv,
    results_xlsx,
    run_csv,
    run_json,
    unsaved_csv,
)

AWKWARD_NAMES = ["=1+1", "<b>", "萘", '-2, "a"; &amp;', "'@x"]


def pdf_text(content):
    pages = pypdf.PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def table(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def analyze(tmp_path, content, *options):
    (tmp_path / "run.csv").write_bytes(content)
    finished = bombcal("analyze", tmp_path / "run.csv", "--json", *options)
    assert finished.exit_code == 0, finished.output
    return json.loads(finished.stdout)


def assert_reads_back(store, tmp_path, run_id, standard=None):
    stored = store.runs.result(run_id, standard=standard)
    again = analyze(tmp_path, run_csv(store, run_id, standard=standard))
    assert again["corrected_rise_k"] == pytest.approx(stored.rise.rise_k, rel=1e-9)
    assert again["gross_j_per_g"] == pytest.approx(stored.result.gross_j_per_g, rel=1e-9)


def test_analyze_reads_a_run_back_to_the_same_result_under_every_standard(lab, store, tmp_path):
    crucible = {"total_mass_basis": True, "crucible_g": 9.86, "oxygen_mpa": 2.8}
    calibration = lab.calibration_run(**crucible)
    lab.adopt()
    run_id = lab.burn(inputs(titrant_ml=7, sulfur_percent=0.3, cotton_g=0.003, **crucible))
    for standard in STANDARDS:
        assert_reads_back(store, tmp_path, run_id, standard)
    again = analyze(tmp_path, run_csv(store, calibration))["result"]["heat_capacity_j_per_k"]
    assert again == pytest.approx(store.runs.get(calibration).heat_capacity_j_per_k, rel=1e-9)


def test_an_early_result_reads_back_too_and_says_that_it_is_one(calibrated, store, tmp_path):
    time_s, bucket_c, jacket_c, *_ = zip(*burn_rows(2.6)[12:], strict=True)
    burn = learn_burn(
        Trace(time_s, bucket_c, jacket_c), fired_at_s=FIRED_AT_S, main_end_s=MAIN_END_S
    )
    run_id = calibrated.burn(burns=[burn.to_dict()])
    run = store.runs.get(run_id)
    assert run.early and run.gross_j_per_g == pytest.approx(25_000, abs=25)
    assert_reads_back(store, tmp_path, run_id)
    assert_reads_back(store, tmp_path, run_id, "astm-d4809")
    imported = store.runs.import_file(run_csv(store, run_id), file_name="early.csv")
    result, original = store.runs.result(imported).result, store.runs.result(run_id).result
    assert result.gross_j_per_g == pytest.approx(original.gross_j_per_g, rel=1e-9)
    assert result.standard_uncertainty == pytest.approx(original.standard_uncertainty, rel=1e-3)
    assert "EXTRAPOLATED" in pdf_text(report_pdf(store, run_id))
    with pytest.raises(RecordsError, match="ended early"):
        store.runs.set_periods(run_id, replace(run.periods, method="dickinson"))


def test_an_import_whose_periods_were_found_reads_back(store, tmp_path):
    typed = replace(inputs(), heat_capacity_j_per_k=10_000)
    run_id = store.runs.import_file(as_file(burn_rows(2.5)), file_name="a.csv", inputs=typed)
    assert_reads_back(store, tmp_path, run_id)
    original = analyze(tmp_path, as_file(burn_rows(2.5)), "--standard", "nbs7")
    assert store.runs.result(run_id, standard="nbs7").rise.rise_k == original["corrected_rise_k"]
    store.runs.set_periods(run_id, Periods(fore_start_s=120, main_end_s=800, after_end_s=1050))
    assert store.runs.result(run_id).rise.after_period_s == 250
    assert_reads_back(store, tmp_path, run_id)


def test_an_exported_simulation_stays_one_when_imported(lab, store):
    model = Lab(store, name="Model", simulated=True)
    model.enter()
    original = store.runs.get(model.burn())
    options = {"file_name": "run.csv"}
    content = run_csv(store, original.run_id)
    with pytest.raises(RecordsError, match="simulated"):
        store.runs.import_file(content, bomb_id=lab.bomb_id, **options)
    imported = store.runs.get(store.runs.import_file(content, **options))
    assert imported.simulated
    example = b"Simulated: 1 g of coal\n" + as_file(burn_rows(2.5))
    assert store.runs.get(store.runs.import_file(example, inputs=inputs(), **options)).simulated
    assert imported.gross_j_per_g == pytest.approx(original.gross_j_per_g, rel=1e-9)


def test_students_get_the_readings_but_no_answer(lab, store, tmp_path):
    lab.enter(9876.5)
    check = inputs(kind="check", mass_g=0.9372, certified_j_per_g=31_234, expected_j_per_g=31_234)
    content = readings_csv(store, lab.burn(check))
    assert b"0.9372" in content
    assert not any(word in content for word in (b"9876.5", b'"31234', b"capacity", b"main_end"))
    worked = analyze(tmp_path, content, "--heat-capacity", 10_000)
    assert worked["gross_j_per_g"] == pytest.approx(25_000, abs=25)


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_a_name_stays_text_everywhere(calibrated, store, tmp_path, name):
    run_id = calibrated.burn(replace(inputs(name), comment=name), operator=name)
    assert f"Sample {name} Run" in pdf_text(report_pdf(store, run_id))
    assert json.loads(run_json(store, run_id))["name"] == name

    (row,) = table(results_csv(store))
    assert row["name"].removeprefix("'") == name
    cell = openpyxl.load_workbook(io.BytesIO(results_xlsx(store))).active["C2"]
    assert (cell.value, cell.data_type) == (name, "s")

    for content in (results_csv(store), run_csv(store, run_id), readings_csv(store, run_id)):
        lines = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
        assert not [cell for line in lines for cell in line if cell.startswith(tuple("=+-@"))]
        assert any(cell in (name, f"'{name}") for line in lines for cell in line)
    assert analyze(tmp_path, run_csv(store, run_id))["result"]["sample"]["name"] == name


def test_the_report_has_what_iso_1928_asks_for(calibrated, store):
    first = calibrated.burn(inputs(cotton_g=0.0032, moisture_percent=1.79))
    run_id = calibrated.burn(inputs(findings=False))
    store.runs.edit(
        run_id, store.runs.get(first).inputs, operator="Ada", reason="From the lab book"
    )
    result, text = store.runs.result(run_id).result, pdf_text(report_pdf(store, run_id))
    for expected in (
        "Sample coal",
        "ISO 1928:2009",
        f"as determined {result.reported}",
        f"dry {result.values['gross_dry'].reported}",
        f"θ {result.rise_k:.4f}",
        "ε 10000.0 J/K",
        "0.0032 × 17500",
        "Reference temperature 25.0 °C",
        "main period",
        "the mean of 2 runs",
        "No cooling valve",
        "From the lab book",
    ):
        assert expected in text
    assert "120 J/g not checked" not in text
    assert "SIMULATED" not in text and "PRELIMINARY" not in text
    assert "D5865" in pdf_text(report_pdf(store, run_id, standard="astm-d5865"))[:100]


def test_a_simulated_run_is_marked_in_every_export(store):
    run_id = Lab(store, simulated=True).burn()
    pages = pypdf.PdfReader(io.BytesIO(report_pdf(store, run_id))).pages
    assert all("SIMULATED" in page.extract_text() for page in pages)
    assert json.loads(run_json(store, run_id))["simulated"] is True
    assert table(results_csv(store))[0]["simulated"] == "yes"
    assert b'"simulated","yes"' in run_csv(store, run_id)
    assert b'"simulated","yes"' in readings_csv(store, run_id)


def test_runs_that_went_wrong_export_as_such_and_give_a_lims_no_value(calibrated, store):
    calibrated.stop(calibrated.begin(replace(inputs("\0\x1b ก 🔥"), comment="long\n" * 400)))
    calibrated.burn(inputs(soot=True))
    store.runs.exclude(calibrated.burn(), reason="Spilt")
    calibrated.burn(inputs(findings=False))
    store.add_readings(calibrated.begin(), burn_rows(0)[20:22])
    for run_id, caution in enumerate(
        ("STOPPED (aborted)", "REJECTED", "EXCLUDED. Spilt", "PRELIMINARY", "in progress"), start=1
    ):
        assert caution in pdf_text(report_pdf(store, run_id))
    rows = table(results_csv(store))
    assert [(row["status"], bool(row["gross_j_per_g"])) for row in rows] == [
        ("stopped", False),
        ("rejected", False),
        ("excluded", False),
        ("preliminary", True),
        ("running", False),
    ]
    assert openpyxl.load_workbook(io.BytesIO(results_xlsx(store))).active.max_row == 6
    assert json.loads(run_json(store, 1))["result"] is None
    assert b'"outcome","running"' in run_csv(store, 5)
    with pytest.raises(RecordsError, match="no readings"):
        run_csv(store, 1)


def test_the_export_command_picks_the_format_from_the_name(calibrated, store, tmp_path):
    def export(name, *options):
        finished = bombcal("export", tmp_path / name, "--data-dir", store.data_dir, *options)
        assert finished.exit_code == 0, finished.output
        return (tmp_path / name).read_bytes()

    calibrated.burn()
    calibrated.stop(calibrated.begin(inputs("oak")))
    assert export("r.PDF", "--run", 1).startswith(b"%PDF")
    assert export("r.json", "--run", 1, "--standard", "nbs7") == run_json(store, 1, standard="nbs7")
    assert export("r.csv", "--run", 1) == run_csv(store, 1)
    assert export("r.csv", "--run", 1, "--readings-only") == readings_csv(store, 1)
    assert [row["name"] for row in table(export("t.csv", "--search", "oak"))] == ["oak"]
    assert table(export("t.csv", "--until", "2001-01-01")) == []
    assert export("t.xlsx").startswith(b"PK")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["r.pdf"], "--run"),
        (["r.doc", "--run", 1], ".pdf"),
        (["r.pdf", "--run", 9], "no run 9"),
        (["r.pdf", "--run", 1, "--standard", "din"], "iso1928"),
        (["r.pdf", "--run", 1, "--readings-only"], ".csv"),
        (["r.csv", "--run", 1, "--search", "oak"], "table"),
        (["nowhere/r.json", "--run", 1], "nowhere"),
        (["t.csv", "--data-dir", "typo"], "no records"),
    ],
)
def test_a_wrong_export_names_its_cause(lab, store, tmp_path, monkeypatch, arguments, cause):
    lab.create()
    monkeypatch.chdir(tmp_path)
    finished = bombcal("export", "--data-dir", store.data_dir, *arguments)
    assert (finished.exit_code, cause in finished.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["data"]


def test_readings_from_memory_have_no_tail_on_their_times(tmp_path):
    rows = [Reading(331.61000000000035 + n, 22.1 + 0.2, None, None, None, 0.0) for n in range(3)]
    held = UnsavedRun(run_id=1, readings=rows, marks={"fired_at_s": rows[1].time_s}, ending=None)
    with Store(tmp_path) as store:
        text = unsaved_csv(store, held).decode()
    assert "331.61,22.3\r" in text and '"332.61"' in text
