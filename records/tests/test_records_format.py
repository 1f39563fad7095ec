"""Records that an earlier version stored must open for ever."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bombcal_records import (
    RecordsError,
    Store,
    report_pdf,
    restore,
    results_csv,
    run_csv,
    run_document,
)
from bombcal_records.storage import schema


def query(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def holds(now, stored):
    """Whether all that was stored is still there. Keys may have been added since."""
    if isinstance(stored, dict):
        return all(key in now and holds(now[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(now) == len(stored) and all(map(holds, now, stored))
    return now == stored


def stored_as(number, folder):
    path, frozen = folder / "records.sqlite3", Path(__file__).with_name(f"format-{number}.sql")
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(frozen.read_text("utf-8"))
    return path


@pytest.fixture
def format_1(tmp_path):
    return stored_as(1, tmp_path)


def test_format_3_opens_whole_and_is_restored_whole(tmp_path):
    ((text,),) = query(stored_as(3, tmp_path), "SELECT determination FROM results")
    restore(tmp_path / "other", tmp_path / "records.sqlite3")
    for folder in (tmp_path, tmp_path / "other"):
        with Store(folder) as store:
            assert holds(store.runs.result(1).result.to_dict(), json.loads(text)["result"])
            on = store.classes.current()
            (run,) = store.class_work.runs(on.class_id)
            assert (on.title, on.codes[run.class_group]) == ("Year 2", "492047")
            (attempt,) = store.class_work.attempts(1)
            assert (attempt.figures, store.class_work.misses_left(1)) == ({"fore": 0.3}, 4)


def test_format_2_opens_whole(tmp_path):
    results = dict(query(stored_as(2, tmp_path), "SELECT * FROM results"))
    with Store(tmp_path) as store:
        for run_id, text in results.items():
            assert holds(store.runs.result(run_id).result.to_dict(), json.loads(text)["result"])
        run = store.runs.get(2)
        assert (run.class_id, run.class_group, store.classes.recent()) == (0, "", [])
        assert (run.inputs.rise_k, run.given_conditions.final_c) == (2.5, 25)
        assert store.samples.of_run(2).run_ids == (1, 2)
        store.samples.separate(2)
        assert [store.runs.get(n).inputs.sample.moisture_percent for n in (1, 2)] == [2, None]


def test_an_old_result_changes_only_when_it_is_recalculated(format_1):
    documents = "SELECT * FROM run_details LEFT JOIN results USING (run_id)"
    before = query(format_1, documents)
    with Store(format_1.parent) as store:
        effect = store.runs.outdated(3)
        assert query(format_1, documents) == before
        store.runs.recalculate(3, calibration_id=store.runs.get(3).calibration_id)
        gross = store.runs.result(3).result.values["gross"]
        (foretold,) = (one.today for one in effect.values if one.label == gross.label)
        assert foretold == f"{gross.value:.0f} ± {gross.uncertainty:.0f} J/g"
        assert store.runs.outdated(3) is None


def test_format_1_opens_whole(format_1):
    details = dict(query(format_1, "SELECT * FROM run_details WHERE run_id < 7"))
    results = dict(query(format_1, "SELECT * FROM results"))
    ((series,),) = query(format_1, "SELECT series FROM calibrations WHERE calibration_id = 2")
    with Store(format_1.parent) as store:
        assert [(run.name, run.status) for run in store.runs.search().runs] == [
            ("stopped", "stopped"),
            ("file", "excluded"),
            ("early", "preliminary"),
            ("萘", "final"),
            ("benzoic acid", "final"),
            ("benzoic acid", "final"),
        ]
        for run_id, text in details.items():
            assert holds(run_document(store, run_id) | {"begun": run_id != 5}, json.loads(text))
            assert report_pdf(store, run_id).startswith(b"%PDF")
        for run_id, text in results.items():
            stored = json.loads(text)
            stored["result_software_version"] = stored.pop("software_version")
            assert holds(run_document(store, run_id), stored)
            assert run_csv(store, run_id)
            before = store.runs.get(run_id).corrected_rise_k
            store.runs.recalculate(run_id)
            assert store.runs.get(run_id).corrected_rise_k == pytest.approx(before, abs=0.002)
        assert holds(run_document(store, 3)["calibration"]["series"], json.loads(series))
        assert store.runs.result(3, standard="astm-d4809").rise.method == "dickinson-63"
        assert store.runs.history(3)[0].reason == "Findings"
        assert len(results_csv(store).splitlines()) == 7
        assert [one.run_ids for one in store.calibrations.all(1, "isoperibol")] == [(1, 2), ()]
        assert (store.bombs.get(1).firings, store.bombs.get(1).details.serial) == (44, "S-1")
        assert (store.bombs.services(1)[0].work, len(store.bombs.history(1))) == ("New seals", 1)
        assert store.queue.all()[0].inputs.sample.name == "waiting"
        assert store.operators.verify("operator", "format one")
        assert (store.preferences().unit, store.instrument_memory()) == ("MJ/kg", {"gain": 2.5})


@pytest.mark.parametrize(
    ("statement", "cause"),
    [("PRAGMA user_version = 99", "newer bombcal"), ("PRAGMA application_id = 1", "another")],
)
def test_a_newer_or_foreign_database_is_refused_untouched(format_1, statement, cause):
    query(format_1, statement)
    before = format_1.read_bytes()
    with pytest.raises(RecordsError, match=cause):
        Store(format_1.parent)
    assert format_1.read_bytes() == before


def test_an_upgrade_keeps_a_copy_and_reaches_old_backups_too(format_1, monkeypatch):
    step = ("ALTER TABLE runs ADD COLUMN project TEXT DEFAULT 'none'",)
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, step))
    Store(format_1.parent).close()
    copy = format_1.with_name("records-format-1.sqlite3")
    assert query(copy, "PRAGMA user_version") == [(1,)]
    assert query(format_1, "PRAGMA user_version") == [(len(schema.MIGRATIONS),)]
    query(format_1, "UPDATE runs SET project = 'coal'")
    restore(format_1.parent, copy)
    assert query(format_1, "SELECT project FROM runs") == [("none",)] * 7


def test_an_upgrade_that_fails_leaves_the_old_format(format_1, monkeypatch):
    step = ("DELETE FROM readings", "DROP TABLE nothing_of_the_kind")
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, step))
    with pytest.raises(OSError, match="nothing_of_the_kind"):
        Store(format_1.parent)
    assert query(format_1, "PRAGMA user_version") == [(1,)]
    assert query(format_1, "SELECT count(*) > 0 FROM readings") == [(1,)]
