"""Records that are lost or damaged, a card that fails, and the automatic backups."""

import errno
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from records_lab import inputs

from bombcal_records import RecordsError, Store, backup, health, restore
from bombcal_records.backups import automatic, restoring
from bombcal_records.storage import files


def execute(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


@pytest.fixture
def live(store):
    """The file of an instrument that has been running, and is now off."""
    store.queue.add(inputs("kept"))
    Store(store.data_dir, patient=True).close()
    store.close()
    return store.data_dir / files.DATABASE_NAME


@pytest.mark.parametrize("lose", [lambda path: path.write_bytes(b""), lambda path: path.unlink()])
def test_lost_records_are_no_new_instrument_and_their_log_is_not_deleted(live, lose, tmp_path):
    backup(live.parent, good := tmp_path / "good")
    before, log = good.read_bytes(), files.with_companions(live)[1]
    lose(live)
    log.write_bytes(b"the last runs")
    for attempt in (lambda: Store(live.parent), lambda: backup(live.parent, good)):
        with pytest.raises(RecordsError, match=r"emptied|missing"):
            attempt()
    assert good.read_bytes() == before
    restore(live.parent, good)
    assert [path.read_bytes() for path in live.parent.glob("replaced-*-wal")] == [b"the last runs"]


def test_a_log_is_read_even_if_the_card_has_no_room_for_its_index(store, tmp_path):
    store.queue.add(inputs("only in the log"))
    card = shutil.copytree(
        store.data_dir, tmp_path / "card", ignore=shutil.ignore_patterns("*-shm")
    )
    live, log, index = files.with_companions(card / files.DATABASE_NAME)
    index.symlink_to(tmp_path / "nowhere" / "index")
    before = log.read_bytes()
    with Store(card, patient=True) as failing:
        assert len(failing.queue.all()) == 1 and failing.health.trouble()
        backup(card, tmp_path / "saved")
        assert health.damage_in(live) is None and log.read_bytes() == before
        index.unlink()
        assert failing.queue.add(inputs()) == 2 and failing.health.trouble() is None


def test_a_document_that_cannot_be_read_is_damage_and_is_never_backed_up(live):
    execute(live, "UPDATE queue SET inputs = replace(inputs, ':', ';')")
    with pytest.raises(RecordsError, match="queue cannot be read"):
        automatic.back_up_if_changed(live.parent)
    assert automatic.listed(live.parent) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [("hide_results", "hide_resultz"), (":true", ":trxe"), (":true", ":[]"), ('"hide', "\udcff")],
)
def test_damaged_preferences_keep_the_rest_and_show_no_hidden_result(store, old, new, mocker):
    mocker.patch("bombcal_records.lab.operators._COST", (16, 1, 1))
    store.operators.set_password("Ada", "correct horse")
    store.change_preferences(hide_results=True, standard="astm-d5865")
    ((text,),) = store._database.rows("SELECT value FROM settings")
    spoilt = text.replace(old, new).encode(errors="surrogateescape")
    store._database.write("UPDATE settings SET value = CAST(? AS TEXT)", spoilt)
    assert (store.preferences().hide_results, store.preferences().standard) == (True, "astm-d5865")
    (note,) = health.unread_notes(store.data_dir)
    assert "hide results" in note and "standard" not in note


def test_automatic_backups_follow_changes_and_are_bounded(lab, store, move_clock):
    def back_up():
        automatic.back_up_if_changed(store.data_dir)
        return [one.number for one in automatic.listed(store.data_dir)]

    assert back_up() == back_up() == [1]
    (store.data_dir / "config.toml").write_text("mains_hz = 60")
    assert back_up() == [2, 1]
    for days in (1, 1, 1, 0, 1, 0, 0, -400):  # The last is a clock that has gone wrong.
        move_clock(days)
        store.queue.add(inputs())
        kept = back_up()
    assert kept == [10, 9, 8, 6, 4, 3]


def test_backups_of_emptied_records_never_push_out_the_fullest(lab, store):
    lab.stop(lab.begin(inputs()))
    automatic.back_up_if_changed(store.data_dir)
    store.close()
    (store.data_dir / files.DATABASE_NAME).write_bytes(b"")
    restoring.begin_again(store.data_dir)
    automatic.back_up_if_changed(store.data_dir)
    assert len(automatic.listed(store.data_dir)) == 1
    with Store(store.data_dir) as new:
        for _ in range(5):
            new.queue.add(inputs())
            automatic.back_up_if_changed(store.data_dir)
    assert [one.runs for one in automatic.listed(store.data_dir)] == [0, 0, 0, 1]
    with pytest.raises(RecordsError, match="sound"):
        restoring.begin_again(store.data_dir)


def test_automatic_backups_spare_the_card(lab, store, mocker):
    automatic.back_up_if_changed(store.data_dir)
    (last,) = automatic.listed(store.data_dir)
    assert automatic.must_wait(store.data_dir)
    an_hour_ago_s = last.path.stat().st_mtime - 3600
    for size_bytes, waits in ((30_000_000, True), (10_000_000, False)):
        os.truncate(last.path, size_bytes)
        os.utime(last.path, (an_hour_ago_s, an_hour_ago_s))
        assert automatic.must_wait(store.data_dir) == waits
    mocker.patch("shutil.disk_usage").return_value.free = 90_000_000
    assert automatic.must_wait(store.data_dir)


def test_a_restore_that_fails_at_the_last_step_puts_the_configuration_back(live, tmp_path, mocker):
    (config := live.with_name("config.toml")).write_text("mains_hz = 60")
    backup(live.parent, saved := tmp_path / "saved")
    config.write_text("mains_hz = 50")
    live.write_bytes(b"")
    rename = Path.replace

    def failing(path, target):
        if path == live:
            raise OSError(errno.EIO, "Input/output error")
        return rename(path, target)

    mocker.patch.object(Path, "replace", failing)
    with pytest.raises(OSError, match="card does not work"):
        restore(live.parent, saved)
    assert config.read_text() == "mains_hz = 50"
