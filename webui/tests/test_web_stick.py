"""Saving any download to a USB stick, and filling any file field from one."""

import errno
import os
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from web_bench import JSON, PASSWORD, Lab
from web_routes import ask, every_route
from web_sticks import A_RUN, FolderSticks

from bombcal_records import Store
from bombcal_webui import Station, create_app
from bombcal_webui.stick import backups_on_sticks, files

READINGS = "/runs/1/readings.csv"


@pytest.fixture
def sticks(tmp_path):
    return FolderSticks(tmp_path / "sticks")


@pytest.fixture
def stick(sticks):
    return sticks.plug_in()


@pytest.fixture
def lab(tmp_path, sticks):
    with closing(Lab(tmp_path, sticks=sticks, support_bundle=lambda: b"zipped")) as lab:
        lab.add_bomb()
        lab.add_run()
        yield lab
    assert not sticks.is_mounted


def save(client, path, root="", **form):
    return client.post(f"{root}/stick/save", data={"path": path, **form}, headers=JSON).json


def code_of(answer):
    return answer["error"]["code"]


def names_on(stick):
    return sorted(path.name for path in stick.iterdir())


def test_every_download_is_saved_as_a_browser_would_get_it(lab, stick):
    saved = set()
    for endpoint, method, path in every_route(lab):
        if method != "GET" or "/practice" in path:
            continue
        direct = ask(lab.screen, method, path)
        if "attachment" in direct.headers.get("Content-Disposition", ""):
            assert re.search(r"\.\w+$|/download$", path), "stick.js would not know it"
            answer = save(lab.screen, path)
            assert "safe to pull" in answer["message"]
            content = (stick / answer["saved"]).read_bytes()
            assert (len(content), content[:16]) == (len(direct.data), direct.data[:16]), path
            saved.add(endpoint)
    assert saved >= {
        "record.export", "record.readings", "history.table", "backup.download", "support.bundle",
    }  # fmt: skip
    assert len(names_on(stick)) == len(saved)


def test_the_links_query_is_heeded_and_only_downloads_are_saved(lab, stick):
    table = stick / save(lab.screen, "/history/results.csv?text=caf%C3%A9")["saved"]
    assert "Coal 7" not in table.read_text()
    for path in ("/history", "", "/abort", "/runs/9/readings.csv", "/static/main.js", "/stick"):
        assert "error" in save(lab.screen, path), path
    assert names_on(stick) == [table.name]
    assert lab.instrument.commands == []


def test_practice_saves_its_own_records(lab, stick):
    lab.screen.post("/start-practice")
    name = save(lab.screen, "/practice/history/results.csv", root="/practice")["saved"]
    assert "Coal 7" not in (stick / name).read_text()


def test_hidden_results_stay_off_the_stick_until_an_operator_logs_in(lab, stick):
    lab.store.operators.set_password("Ada", PASSWORD)
    lab.store.change_preferences(hide_results=True)
    for path in ("/runs/1/result.json", "/history/results.csv", "/backup/download"):
        assert code_of(save(lab.screen, path)) == "forbidden"
    assert [save(lab.screen, READINGS)["saved"]] == names_on(stick)
    lab.screen.post("/login", data={"name": "Ada", "password": PASSWORD})
    assert save(lab.screen, "/runs/1/result.json")["saved"] == "run-1.json"


def test_a_class_takes_its_readings_away_on_a_stick_and_nothing_more(lab, stick):
    lab.start_class()
    assert lab.screen.get("/stick").json["sticks"]
    for path in ("/runs/1/result.json", "/backup/download"):
        assert code_of(save(lab.screen, path)) == "forbidden"
    assert [save(lab.screen, READINGS)["saved"]] == names_on(stick)


def test_only_the_screen_is_offered_the_stick_and_no_visitor_reaches_it(lab, stick):
    assert "stick.js" in lab.screen.get("/import").text
    assert "stick.js" not in lab.logged_in().get("/import").text
    (stick / "a.csv").write_text(A_RUN)
    for path in ("/import", "/login"):
        answer = lab.visitor().post(path, data={"from_stick": "sda1/a.csv"}, headers=JSON)
        assert answer.status_code == 401 and "operator" in answer.text


def test_nothing_is_overwritten_whatever_its_case(lab, stick):
    (stick / "RUN-1-readings.CSV").write_text("mine")
    saved = [save(lab.screen, READINGS)["saved"] for _ in range(2)]
    assert saved == ["run-1-readings (2).csv", "run-1-readings (3).csv"]
    assert (stick / "RUN-1-readings.CSV").read_text() == "mine"


@pytest.mark.parametrize("name", ["../a.csv", "a\\b:c?.csv", "NUL.txt", "萘" * 300 + ".csv", ". ."])
def test_a_name_is_made_fit_for_fat(stick, name):
    saved = files.save(stick, name, [b"x"])
    assert names_on(stick) == [saved]
    assert re.fullmatch(r'(?!NUL|\.)[^\\/:*?"<>|]*[^. ]', saved) and len(saved.encode()) < 250


@pytest.mark.parametrize(
    ("number", "code"),
    [(errno.ENOSPC, "stick-full"), (errno.EROFS, "stick-read-only"), (errno.EIO, "stick-failed")],
)
def test_a_failed_save_leaves_the_stick_as_it_was(lab, stick, mocker, number, code):
    (stick / "run-1-readings.csv").write_text("mine")
    mocker.patch("os.fsync", side_effect=OSError(number, os.strerror(number)))
    assert code_of(save(lab.screen, READINGS)) == code
    assert {path.name: path.read_text() for path in stick.iterdir()} == {
        "run-1-readings.csv": "mine"
    }


def test_a_stick_pulled_out_gets_no_half_file_and_is_tidied_next_time(lab, sticks, stick, mocker):
    def pull(_descriptor):
        stick.rename(stick.with_name("in a pocket"))
        sticks.sticks.clear()
        raise OSError(errno.EIO, "Input/output error")

    mocker.patch("os.fsync", pull)
    assert "pulled out" in save(lab.screen, READINGS)["error"]["message"]
    mocker.stopall()
    stick.with_name("in a pocket").rename(stick)
    sticks.plug_in()
    assert names_on(stick) == ["bombcal-unfinished.part"]
    assert lab.screen.get("/stick/files").json["files"] == []
    assert [save(lab.screen, READINGS)["saved"]] == names_on(stick)


def test_no_stick_an_unknown_file_system_and_two_sticks(lab, sticks):
    assert code_of(save(lab.screen, READINGS)) == "no-stick"
    sticks.plug_in("sda1", "MAC", "It is formatted as apfs.")
    assert "apfs" in save(lab.screen, READINGS)["error"]["advice"]
    first, second = sticks.plug_in("sdb1"), sticks.plug_in("sdc1", "OTHER")
    assert code_of(save(lab.screen, READINGS)) == "which-stick"
    assert code_of(save(lab.screen, READINGS, stick="mmcblk0p1")) == "no-stick"
    assert "OTHER" in save(lab.screen, READINGS, stick="sdc1")["message"]
    assert (names_on(first), names_on(second)) == ([], ["run-1-readings.csv"])


def test_a_hung_stick_holds_one_thread_and_never_delays_abort(lab, stick, mocker):
    stuck, freed = threading.Event(), threading.Event()
    mocker.patch("os.fsync", lambda _: (stuck.set(), freed.wait(60)))
    with ThreadPoolExecutor(1) as thread:
        saving = thread.submit(save, lab.app.test_client(), READINGS)
        try:
            assert stuck.wait(30)
            assert code_of(save(lab.screen, READINGS)) == "stick-busy"
            assert lab.screen.post("/api/v1/abort").status_code == 200
            assert lab.visitor().get("/live").status_code == 200
        finally:
            freed.set()
        assert saving.result()["saved"]


def test_one_file_or_a_days_is_imported_from_the_stick(lab, stick, mocker):
    (stick / "día 1").mkdir()
    for name in ("día 1/b.csv", "día 1/A.csv", "día 1/._A.csv"):
        (stick / name).write_text(A_RUN)
    refs = [f["ref"] for f in lab.screen.get("/stick/files?folder=día 1").json["files"]]
    assert refs == ["sda1/día 1/A.csv", "sda1/día 1/b.csv"]
    form = {"from_stick": refs[0], "mass_g": "1", "heat_capacity_j_per_k": "10000"}
    assert lab.screen.post("/import", data=form).location == "/runs/2"
    assert "Imported. It is safe to pull" in lab.screen.get("/import").text
    assert lab.store.runs.get(2).gross_j_per_g == pytest.approx(25_000, rel=0.001)
    read = mocker.patch.object(lab.store.imports, "read", side_effect=ValueError("read"))
    lab.screen.post("/import", data={"from_stick": refs})
    assert read.call_args.args[0] == {"A.csv": A_RUN.encode(), "b.csv": A_RUN.encode()}


def test_nothing_off_the_stick_is_read_or_written(lab, stick, tmp_path):
    outside = tmp_path / "outside.csv"
    outside.write_text(A_RUN)
    (stick / "link.csv").symlink_to(outside)
    (stick / "bombcal-unfinished.part").symlink_to(outside)
    (stick / "folder").symlink_to(tmp_path)
    (stick / "ring").symlink_to(stick / "ring")
    os.mkfifo(stick / "pipe.csv")
    assert lab.screen.get("/stick/files").json["files"] == []
    for folder in ("folder", "..", "ring"):
        assert lab.screen.get(f"/stick/files?folder={folder}").status_code == 400
    paths = ("link.csv", "folder/outside.csv", "../../outside.csv", outside, "pipe.csv", "\0", "")
    for path in paths:
        answer = lab.screen.post("/import", data={"from_stick": f"sda1/{path}"}, headers=JSON)
        assert "not on the stick" in answer.json["error"]["message"], path
    assert save(lab.screen, READINGS)["saved"] and outside.read_text() == A_RUN


def test_a_file_on_the_stick_has_the_limit_of_an_upload(lab, stick):
    with (stick / "film.mp4").open("wb") as film:
        film.truncate(33 * 1024**2)
    assert lab.screen.post("/import", data={"from_stick": "sda1/film.mp4"}).status_code == 413


def test_backups_are_found_on_any_stick_newest_first(lab, sticks, stick):
    (stick / "old").mkdir()
    paths = (stick / "old/a.sqlite3", sticks.plug_in("sdb1") / "B.SQLITE3", stick / "c.csv")
    for day, path in enumerate(paths):
        path.touch()
        os.utime(path, (0, day * 86_400))
    sticks.plug_in("sdc1", problem="It is not formatted.")
    with lab.app.test_request_context(environ_base={"REMOTE_ADDR": "127.0.0.1"}):
        assert [f.ref for f in backups_on_sticks()] == ["sdb1/B.SQLITE3", "sda1/old/a.sqlite3"]
        sticks.sticks.clear()
        assert backups_on_sticks() == []


def test_damaged_records_are_restored_from_the_stick(lab, sticks, stick):
    backup = save(lab.screen, "/backup/download")["saved"]
    lab.store.close()
    os.truncate(lab.store.data_dir / "records.sqlite3", 3000)
    with Store(lab.store.data_dir, patient=True) as store:
        station = Station(lab.instrument, store, None)
        app = create_app(station, lab.device, sticks=sticks, support_bundle=lambda: b"zipped")
        app.jinja_env.bytecode_cache = lab.app.jinja_env.bytecode_cache
        screen = app.test_client()
        page = screen.get("/backup").text
        assert all(words in page for words in ("damaged", "stick.js", f"sda1/{backup}"))
        assert (stick / save(screen, "/support.zip")["saved"]).read_bytes() == b"zipped"
        assert len(screen.get("/stick/files").json["files"]) == 2
        restored = screen.post("/backup/restore", data={"from_stick": f"sda1/{backup}"})
        assert restored.status_code == 303
        assert "Coal 7" in screen.get("/history").text
