"""A USB disk with one FAT partition, which run.sh plugs in."""

import json
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from guest_tools import CHECKOUT, api, form, page, sh, wait_for, wait_for_state


@contextmanager
def on_another_computer() -> Iterator[Path]:
    """As the owner would see the stick once it is pulled out."""
    sh("! findmnt --source /dev/sda1 && mount /dev/sda1 /mnt")
    try:
        yield Path("/mnt")
    finally:
        sh("umount /mnt")


def a_run_is_imported_from_the_stick() -> None:
    wait_for_state("idle", seconds=300)
    (stick,) = wait_for("the stick", lambda: json.loads(page("/stick"))["sticks"])
    assert (stick["name"], stick["problem"]) == ("sda1", ""), stick
    with on_another_computer() as top:
        shutil.copyfile(CHECKOUT / "calc/bombcal_calc/example.csv", top / "Übung 1.csv")
    (file,) = json.loads(page("/stick/files?stick=sda1"))["files"]
    assert file["name"] == "Übung 1.csv"
    answer = form("/import", from_stick=file["ref"], name="Benzoic acid", mass_g="1")
    assert "error" not in answer and api("runs")["total"] == 1, answer


def what_is_saved_is_whole_and_the_stick_is_let_go() -> None:
    backup, bundle = (
        form("/stick/save", stick="sda1", path=path)["saved"]
        for path in ("/backup/download", "/support.zip")
    )
    with on_another_computer() as top:
        sh(f"python3 -m zipfile --test '{top / bundle}'")
        with closing(sqlite3.connect(f"file:{top / backup}?immutable=1", uri=True)) as database:
            assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
            assert database.execute("SELECT count(*) FROM runs").fetchone() == (1,)


def the_backup_on_the_stick_is_restored() -> None:
    files = {file["name"]: file["ref"] for file in json.loads(page("/stick/files"))["files"]}
    (backup,) = (ref for name, ref in files.items() if name.endswith(".sqlite3"))
    api("runs", {})
    api("abort", {})
    wait_for("the record", lambda: api("runs")["runs"][0]["outcome"] == "aborted")
    assert api("runs")["total"] == 2
    answer = form("/backup/restore", from_stick=backup)
    assert "error" not in answer, answer
    assert [run["name"] for run in api("runs")["runs"]] == ["Benzoic acid"]
    sh("! findmnt --source /dev/sda1")


def nothing_on_the_stick_can_be_run() -> None:
    sh("systemctl start bombcal-stick@sda1")
    options = sh("findmnt --noheadings --output OPTIONS --source /dev/sda1")
    sh("systemctl stop bombcal-stick@sda1")
    assert {"noexec", "nosuid", "nodev"} <= set(options.split(","))
