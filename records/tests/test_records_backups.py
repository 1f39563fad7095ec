"""Backup and restore, as library calls and as commands."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from records_lab import bombcal, burn_rows, inputs

from bombcal_records import RecordsError, Store, backup, restore, run_document


def names(store):
    return [run.name for run in store.runs.search().runs]


def execute(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


@pytest.fixture
def saved(lab, store, tmp_path):
    """A backup that holds the run "old", after which the run "new" was made."""
    for name in ("old", "new"):
        run_id = lab.begin(inputs(name))
        store.add_readings(run_id, burn_rows(2.5))
        store.mark_run(run_id, fired_at_s=360)
        lab.stop(run_id)
        if name == "old":
            backup(store.data_dir, tmp_path / "backup #%.sqlite3")
    return tmp_path / "backup #%.sqlite3"


def test_a_backup_carries_everything_to_a_new_instrument(calibrated, store, tmp_path):
    run_id = calibrated.burn()
    store.runs.edit(run_id, inputs("萘"))
    store.queue.add(inputs())
    store.change_preferences(lab_name="Room 4")
    store.save_instrument_memory({"gain": 2.5})
    assert bombcal("backup", "--data-dir", store.data_dir, tmp_path / "b").exit_code == 0
    assert bombcal("restore", "--data-dir", tmp_path / "new", tmp_path / "b").exit_code == 0
    with Store(tmp_path / "new") as new:
        assert run_document(new, run_id) == run_document(store, run_id)
        assert (new.bombs.all(), new.queue.all()) == (store.bombs.all(), store.queue.all())
        assert (new.preferences().lab_name, new.instrument_memory()) == ("Room 4", {"gain": 2.5})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["b", "data", "new"]


def test_an_open_store_sees_a_restore_and_what_it_replaced_is_kept(lab, store, saved):
    kept = restore(store.data_dir, saved)
    assert names(store) == ["old"]
    assert restore(store.data_dir, kept) != kept
    assert names(store) == ["new", "old"]


def test_run_numbers_and_firings_never_go_back(lab, store, saved):
    restore(store.data_dir, saved)
    assert store.bombs.get(lab.bomb_id).firings == 2
    assert lab.create() == 3


def test_restore_is_refused_during_a_run_but_backup_is_not(lab, store, saved, tmp_path):
    run_id = lab.begin(inputs("live"))
    refused = bombcal("restore", "--data-dir", store.data_dir, saved)
    assert (refused.exit_code, names(store)) == (2, ["live", "new", "old"])
    assert "Run 3 is in progress" in refused.output

    backup(store.data_dir, saved)
    done = bombcal("restore", "--data-dir", store.data_dir, saved, "--instrument-is-off")
    assert (done.exit_code, store.runs.get(run_id).outcome) == (0, "interrupted")


SPOILERS = {
    "not a backup": lambda path: path.write_text("time,temperature\n"),
    "is not a backup": lambda path: path.write_bytes(b""),
    "damaged": lambda path: path.write_bytes(path.read_bytes()[:-9000]),
    "is damaged": lambda path: path.write_bytes(path.read_bytes()[:100]),
    "cannot be read": lambda path: path.write_bytes(
        path.read_bytes().replace(b'"mass_g":1', b'"mass_g":x')
    ),
    "changed since": lambda path: path.write_bytes(
        path.read_bytes().replace(b'"mass_g":1', b'"mass_g":2')
    ),
    "another program": lambda path: execute(path, "PRAGMA application_id = 7"),
    "newer bombcal": lambda path: execute(path, "PRAGMA user_version = 99"),
    "tables": lambda path: execute(path, "DROP TABLE queue"),
    "lacks": lambda path: execute(path, "DELETE FROM bombs"),
}


@pytest.mark.parametrize("cause", SPOILERS)
def test_a_bad_backup_changes_nothing(store, saved, cause):
    SPOILERS[cause](saved)
    before = set(store.data_dir.iterdir())
    with pytest.raises(RecordsError, match=cause):
        restore(store.data_dir, saved)
    assert (names(store), set(store.data_dir.iterdir())) == (["new", "old"], before)


@pytest.mark.parametrize("start", [0, 3 * 4096])
def test_damaged_records_can_be_restored_and_are_kept(store, saved, start):
    store.close()
    live = store.data_dir / "records.sqlite3"
    spoilt = live.read_bytes()[:start] + b"\xff" * 80_000
    live.write_bytes(spoilt)
    with pytest.raises(RecordsError, match="bombcal restore"), Store(store.data_dir) as damaged:
        names(damaged)
    with pytest.raises(RecordsError, match="damaged"):
        backup(store.data_dir, saved)
    assert restore(store.data_dir, saved).read_bytes() == spoilt
    with Store(store.data_dir) as mended:
        assert names(mended) == ["old"]


def test_a_folder_copied_by_hand_gives_up_its_latest_runs(store, saved, tmp_path):
    card = tmp_path / "card"
    shutil.copytree(store.data_dir, card, ignore=shutil.ignore_patterns("*-shm"))
    restore(tmp_path / "new", card / "records.sqlite3")
    with Store(tmp_path / "new") as new:
        assert names(new) == ["new", "old"]


@pytest.mark.parametrize(
    "target", ["data/records.sqlite3", "data/records.sqlite3-wal", "thesis.txt", "nowhere/b"]
)
def test_a_backup_overwrites_only_a_backup(store, saved, tmp_path, target):
    (tmp_path / "thesis.txt").write_text("Chapter 1")
    assert bombcal("backup", "--data-dir", store.data_dir, tmp_path / target).exit_code == 2
    assert ((tmp_path / "thesis.txt").read_text(), names(store)) == ("Chapter 1", ["new", "old"])


def test_backing_up_before_the_first_start_is_no_error_but_a_wrong_folder_is(tmp_path):
    assert bombcal("backup", "--data-dir", tmp_path, tmp_path / "b").exit_code == 0
    assert bombcal("backup", "--data-dir", tmp_path / "typo", tmp_path / "b").exit_code == 2
    assert list(tmp_path.iterdir()) == []
