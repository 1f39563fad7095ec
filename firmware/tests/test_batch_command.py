"""`bombcal batch`, from a folder to its report."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from pypdf import PdfReader

from bombcal.cli import main
from bombcal.commands import _batch_records
from bombcal_records import Store

EXAMPLES = Path(__file__).parents[2] / "examples"
PARR = (
    "M1,06/05/25 14:15:31,1,1,2,2,,1,2400,1,0,0.01,1,10,1,0,1,0,0,0,1,30,26,2.5,5976.003,"
    ",,,0,0,0,0,0,1,,N5"
)


def bombcal(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture(autouse=True)
def users_records(tmp_path_factory, monkeypatch):
    """A computer that is no instrument, and on which bombcal has never run."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setattr(_batch_records, "DEFAULT_CONFIG", home / "instrument" / "config.toml")
    monkeypatch.setattr("click.get_app_dir", lambda name: str(home / "config" / name))
    return home / "config" / "bombcal"


@pytest.fixture
def folder(tmp_path):
    shutil.copy(EXAMPLES / "benzoic-acid.csv", tmp_path / "BA1.csv")
    shutil.copy(EXAMPLES / "coal.csv", tmp_path / "=coal2.csv")
    (tmp_path / "M1.det.finl.csv").write_text(PARR)
    (tmp_path / "notes.txt").write_text("The stirrer rattles.")
    return tmp_path


def test_from_a_folder_to_its_report(folder):
    assert "notes.txt is not in the list" in bombcal("batch", folder).stdout
    listed = folder / "runs.csv"
    rows = list(csv.reader(listed.read_text(encoding="utf-8-sig").splitlines()))
    assert [row[:3] for row in rows[1:]] == [
        ["./=coal2.csv", "coal", ""],
        ["BA1.csv", "benzoic acid", ""],
        ["M1.det.finl.csv", "M1", "1"],
    ]
    rows[1][2], rows[2][2] = "0.9874", "1.0012"
    filled = "\n".join(map(",".join, rows))
    listed.write_text(filled)
    again = bombcal("batch", folder)
    assert (again.exit_code, listed.read_text()) == (2, filled)
    assert "there already" in again.stderr

    outcome = bombcal("batch", listed, "--json", "--working")
    answer = json.loads(outcome.stdout)
    assert (outcome.exit_code, "Fitting" in outcome.stderr) == (0, True)
    assert answer["heat_capacity_j_per_k"] == pytest.approx(10131, rel=0.001)
    alone = bombcal(
        "analyze", EXAMPLES / "coal.csv", "--mass=0.9874", "--heat-capacity=10131", "--json"
    )
    alone = json.loads(alone.stdout)
    assert all(alone.keys() <= run.keys() for run in answer["runs"])
    assert answer["samples"]["coal"]["gross_j_per_g"] == pytest.approx(
        alone["gross_j_per_g"], rel=0.001
    )
    parr = answer["runs"][2]
    assert parr["gross_j_per_g"] == pytest.approx(parr["instrument_j_per_g"], rel=0.001)
    report = " ".join(page.extract_text() for page in PdfReader(answer["report"]).pages)
    assert f"own result is {parr['instrument_j_per_g']:.0f} J/g" in " ".join(report.split())


def test_parr_results_are_kept_once_and_a_later_duplicate_joins_them(folder, users_records):
    listed = folder / "runs.csv"

    def batch(lines, *options):
        listed.write_text("\n".join(["file,mass", *lines]))
        return bombcal("batch", listed, "--no-report", *options)

    assert batch(["M1.det.finl.csv"], "--no-records").exit_code == 0
    assert not users_records.exists()
    assert f"{users_records}, as run 1 (1 new)" in batch(["M1.det.finl.csv"]).stdout
    assert "as run 1 (0 new)" in batch(["M1.det.finl.csv"]).stdout

    (folder / "M1.det.finl.csv").rename(folder / "renamed.det.csv")
    (folder / "M2.det.finl.csv").write_text(PARR.replace(",26,2.5,", ",26.1,2.501,"))
    answer = json.loads(batch(["M2.det.finl.csv", "renamed.det.csv,1.01"], "--json").stdout)
    assert [run["run_id"] for run in answer["runs"]] == [2, 1]
    assert "as run 1, with other inputs" in answer["warnings"][-1]
    with Store(users_records) as store:
        assert store.runs.search().total == 2
        assert store.runs.get(1).mass_g == 1
        assert store.samples.of_run(2).run_ids == (1, 2)
        assert store.runs.get(2).gross_j_per_g == pytest.approx(answer["runs"][0]["gross_j_per_g"])

    blocked = batch(["M2.det.finl.csv"], "--data-dir", listed / "records")
    assert (blocked.exit_code, "M1: one run" in blocked.stdout) == (2, True)
    assert "cannot be kept" in blocked.stderr


def test_slips_are_named_and_the_rest_is_worked_out(folder):
    lines = ["file,name,mass", "ba1,BA,1.0012", "=coal2.csv,coal,0.9874", "BA2.csv,BA,1"]
    (folder / "day.txt").write_text("\n".join([*lines, "notes.txt,tea,1", "BA1.csv,BA,1"]))
    outcome = bombcal("batch", folder / "day.txt", "--report", folder / "no" / "day.pdf")
    assert outcome.exit_code == 2
    assert "coal: one run" in outcome.stdout
    for words in ("Did you mean BA1.csv", "notes.txt: Line 5", "copy of ba1", "cannot be written"):
        assert words in outcome.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("absent.csv", "absent.csv"),
        ("BA1.csv", "not a list of runs"),
        ("BA1.csv --report BA1.csv", ".pdf"),
        ("BA1.csv --heat-capacity nan", "J/K"),
    ],
)
def test_bad_input_exits_with_2(folder, monkeypatch, arguments, words):
    monkeypatch.chdir(folder)
    outcome = bombcal("batch", *arguments.split(), "--json")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert words in outcome.stderr
