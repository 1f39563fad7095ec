"""The screen always comes up and names the cause, and a backup brings the instrument back."""

import gzip
import json
import os
import re
import shutil
import sqlite3
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import date
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from web_bench import _TEMPLATES, JSON, NotedDevice, ScriptedInstrument
from web_sticks import FolderSticks

from bombcal import bomb_state
from bombcal.cli import main
from bombcal.config import Config, interpreter, load_config
from bombcal.memory import recall
from bombcal.processes import controller
from bombcal.processes.addresses import problem_file
from bombcal.processes.claims import SUPERVISOR, claim
from bombcal.processes.keeper import Keeper
from bombcal.processes.records_watch import RecordsWatch
from bombcal.recorder import Recorder
from bombcal_calc import Sample
from bombcal_control.events import Remembered
from bombcal_control.messages import Abort, State
from bombcal_control.thermal.jacket_model import JacketModel
from bombcal_records import BombDetails, Inputs, Store, backup, health, restore
from bombcal_records.backups import automatic
from bombcal_webui import Station, create_app

RELEASED = Path(__file__).parent / "released" / "6e614d5"
HERE = 'data_dir = "."\nrun_dir = "run"\n'
TAILORED = '[ignition]\nmax_pulse_s = 1.5  # for our wire\n[jacket_probe]\nkind = "pt100"\n'
POINTS = [[25.0, 25.02, 24.97]]


class Card:
    """A data folder, with the pages as the web process sets them up."""

    def __init__(self, folder, held, text=HERE):
        folder.mkdir()
        self.folder, self.live, self._held = folder, folder / "records.sqlite3", held
        self.config_path, self.instrument = folder / "config.toml", ScriptedInstrument(False)
        self.config_path.write_text(text)
        self.config = load_config(self.config_path)
        self.start()

    def start(self):
        self.store = self._held.enter_context(Store(self.folder, patient=True))
        self.keeper = Keeper(self.store, self.config_path, self.instrument)

    def screen(self, **abilities):
        station = Station(self.instrument, self.store, None, None, interpreter(self.config_path))
        app = create_app(station, NotedDevice(), **abilities)
        app.jinja_env.bytecode_cache = _TEMPLATES
        return app.test_client()

    def doctor(self):
        answer = CliRunner().invoke(main, ["doctor", "--config", str(self.config_path), "--json"])
        failed = (one for one in json.loads(answer.stdout)["checks"] if one["status"] == "failed")
        return {one["name"]: one["detail"] for one in failed}

    def restore(self, source, *options, **how):
        words = ["restore", "--data-dir", str(self.folder), str(source), *options]
        return CliRunner().invoke(main, words, **how)

    def remember(self, **changes):
        learned = replace(recall(self.store, self.config), **changes).to_dict()
        bomb_state.keep(self.folder, learned)
        self.store.save_instrument_memory(learned)

    def spoil_memory(self, spoil):
        spoilt = spoil(self.store.health.stored_memory())
        assert spoilt != self.store.health.stored_memory()
        self.store._database.write(
            "UPDATE settings SET value = ? WHERE name = 'instrument'", spoilt
        )
        return spoilt


@pytest.fixture
def held():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def card(tmp_path, held):
    card = Card(tmp_path / "card", held, HERE + TAILORED)
    card.store.bombs.add(BombDetails(name="Ours", certified_on=date.today()), simulated=False)
    card.remember(jacket=JacketModel(0.07, 4.0, 9.0), tuned=True, reference_points=POINTS)
    card.keeper.look()
    return card


def execute(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)


def overwrite(path, at):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(b"\xff" * 4096)


def confirmed(screen, preview):
    name = re.search(r'name="name" value="([^"]+)"', preview)[1]
    assert screen.post("/backup/restore", data={"name": name}).status_code == 303


def link(page, label=""):
    return re.search(rf'href="(/backup/restore\?[^"]+)">{label}', page)[1]


LOSSES = {
    "truncated": ("are damaged", lambda path: os.truncate(path, 9000)),
    "header": ("are damaged", lambda path: overwrite(path, 0)),
    "one page": ("are damaged", lambda path: overwrite(path, 4096)),
    "foreign": ("are not bombcal", lambda path: execute(path, "PRAGMA application_id = 7")),
    "too new": ("from a newer bombcal", lambda path: execute(path, "PRAGMA user_version = 99")),
    "0 bytes": ("have been emptied", lambda path: os.truncate(path, 0)),
    "vanished": ("are missing", Path.unlink),
}


@pytest.mark.parametrize(
    ("loss", "when"),
    [*((loss, "off") for loss in LOSSES), ("0 bytes", "on"), ("vanished", "on")],
)
def test_lost_records_are_named_and_the_latest_backup_brings_them_back(card, loss, when):
    cause, lose = LOSSES[loss]
    card.remember(latched_fault="welded-relay")
    if when == "off":
        card.store.close()
    lose(card.live)
    found = [path.read_bytes() for path in card.folder.glob(card.live.name)]
    if when == "off":
        card.start()
    card.keeper.look()
    screen, watch = card.screen(), RecordsWatch(card.store, card.config)
    assert (watch.problem, watch.learned.latched_fault) == ("records-damaged", "welded-relay")
    assert cause in card.doctor()["Records"] and "Card" not in card.doctor()
    for path in ("/", "/live?watch=home", "/history", "/settings"):
        assert cause in screen.get(path).text, path
    assert screen.get("/api/v1/status").json["bucket_c"] == 24.012
    assert screen.post("/api/v1/abort").status_code == 200 and card.instrument.commands == [Abort()]
    assert screen.get("/backup", environ_base={"REMOTE_ADDR": "192.0.2.77"}).status_code == 401

    confirmed(screen, screen.get(link(screen.get("/backup").text)).text)
    assert [bomb.details.name for bomb in card.store.bombs.all()] == ["Ours"]
    assert cause not in screen.get("/").text and card.doctor() == {}
    assert [path.read_bytes() for path in card.folder.glob("replaced-*3")] == found
    watch.look()
    assert watch.outdated and recall(card.store, card.config).latched_fault == "welded-relay"


@pytest.mark.parametrize(
    ("table", "column"), [("classes", "details"), ("queue", "inputs"), ("bombs", "details")]
)
def test_a_wrong_letter_in_a_stored_entry_is_named_as_damage(card, table, column):
    card.store.classes.start(title="Lab", groups=["Red"], method="dickinson", teacher="")
    card.store.classes.end()
    card.store.queue.add(Inputs(sample=Sample(mass_g=1.0)))
    execute(card.live, f"UPDATE {table} SET {column} = replace({column}, ':', ';')")
    card.start()
    card.keeper.look()
    screen = card.screen()
    for path in ("/", "/live?watch=home", "/backup"):
        page = screen.get(path)
        assert page.status_code == 200 and "are damaged" in page.text, path
    if table == "classes":  # It may be on, so the screen can restore, and do no more.
        assert screen.get("/backup/download").status_code == 503
        assert screen.post("/settings/operators").status_code == 503
    confirmed(screen, screen.get(link(screen.get("/backup").text)).text)
    assert card.doctor() == {}


def test_the_screen_makes_room_and_spares_what_it_must(card, mocker):
    def offered():
        page = screen.get("/backup/copies").text
        return dict(re.findall(r'name="name" value="([^"]+)" (checked)?', page))

    card.remember(tuned=False)
    automatic.back_up_if_changed(card.folder)
    latest, older = (one.path for one in automatic.listed(card.folder))
    replaced = restore(card.folder, older)
    for scratch in (".bombcal-in-use", ".bombcal-left"):
        (card.folder / scratch).mkdir()
    os.utime(card.folder / scratch, (0, 0))
    fill(mocker, card)
    screen = card.screen()
    assert offered() == {replaced.name: "", older.name: "checked", scratch: "checked"}
    card.store.classes.start(title="Lab", groups=["Red"], method="dickinson", teacher="")
    ticked = {"name": [older.name, scratch, latest.name, card.live.name]}
    assert screen.post("/backup/copies", data=ticked).status_code == 403 and older.exists()
    card.store.classes.end()
    assert screen.post("/backup/copies", data=ticked).status_code == 303
    assert offered() == {replaced.name: ""} and latest.exists() and card.live.exists()


def fill(mocker, _):
    mocker.patch("shutil.disk_usage", return_value=SimpleNamespace(free=0))


def deny(mocker, card, right):
    allowed = os.access

    def access(path, mode):
        return allowed(path, mode) and not (mode & right and Path(path) == card.live)

    mocker.patch("os.access", access)


def write_protect(mocker, card):
    deny(mocker, card, os.W_OK)
    mocker.patch("os.statvfs", return_value=mocker.Mock(f_flag=os.ST_RDONLY))
    mocker.patch("shutil.disk_usage", return_value=SimpleNamespace(free=10**10))


@pytest.mark.parametrize("when", ["off", "on"])
@pytest.mark.parametrize(
    ("cause", "fail"),
    [
        ("The card is full", fill),
        ("The card is read-only", write_protect),
        ("The records cannot be read", lambda *given: deny(*given, os.R_OK | os.W_OK)),
    ],
)
def test_a_failing_card_is_not_taken_for_damaged_records(card, mocker, cause, fail, when):
    fail(mocker, card)
    if when == "off":
        card.store.close()
        card.start()
    screen, watch = card.screen(), RecordsWatch(card.store, card.config)
    assert (watch.problem, watch.learned.tuned) == ("card-unwritable", True)
    assert cause in screen.get("/").text and cause in card.doctor()["Card"]
    assert "Records" not in card.doctor()
    with screen.get("/backup/download") as saved:
        assert b"max_pulse_s = 1.5" in saved.data
    mocker.stopall()
    watch.look()
    assert (watch.problem, watch.outdated) == (None, False) and cause not in screen.get("/").text
    card.remember(tuned=False)


def test_a_dying_card_still_gives_up_its_automatic_backup(card, mocker, tmp_path):
    os.truncate(card.live, 0)
    sticks, save = FolderSticks(tmp_path), {"path": "/backup/automatic/download"}
    top, screen = sticks.plug_in(), card.screen(sticks=sticks)
    assert screen.post("/stick/save", data=save).status_code == 503  # It can be restored here.
    write_protect(mocker, card)
    assert save["path"] in screen.get("/backup").text
    saved = top / screen.post("/stick/save", data=save).json["saved"]
    assert saved.read_bytes() == automatic.listed(card.folder)[0].path.read_bytes()


def test_a_folder_that_is_gone_or_cannot_be_made_is_named(card, tmp_path):
    screen = card.screen()
    shutil.rmtree(card.folder)
    assert "The records are missing" in screen.get("/").text and not card.folder.exists()
    card.folder.symlink_to(tmp_path / "a disk that is not there")
    card.start()
    assert "folder is missing" in card.screen().get("/").text
    card.config_path = tmp_path / "config.toml"
    card.config_path.write_text('data_dir = "card"')
    assert "folder is missing" in card.doctor()["Records"]


def swap(old, new):
    return lambda text: text.replace(old, new)


@pytest.mark.parametrize(
    ("spoil", "tuned", "calibrated"),
    [
        (swap("delay_s", "delay_x"), False, True),
        (swap('"jacket"', '"jackex"'), False, True),
        (swap("0.07", "0.o7"), False, True),
        (swap("0.07", '"0.07"'), False, True),
        (swap("0.07", "0"), False, True),
        (swap("0.07", "NaN"), False, True),
        (swap("25.02,", ""), True, False),
        (swap("pt100", "pt10o"), True, False),
        (swap('"burns":{}', '"burns":{"static":[{}]}'), True, True),
        (swap('"format":1', '"format":7'), True, True),
    ],
)
def test_a_damaged_part_of_the_tuning_is_set_aside_and_told(card, spoil, tuned, calibrated):
    card.remember(latched_fault="welded-relay")
    (card.folder / bomb_state.FILE_NAME).unlink()  # as in the first release
    spoilt = card.spoil_memory(spoil)
    assert "tuning was damaged" in card.doctor()["Tuning"]
    for _ in range(2):
        learned = recall(card.store, card.config)
        assert (learned.tuned, bool(learned.jacket)) == (tuned, tuned)
        assert learned.reference_points == POINTS * calibrated
        assert (learned.latched_fault, learned.live_bomb) == ("welded-relay", False)
    assert [path.read_text() for path in card.folder.glob("set-aside/*.txt")] == [spoilt]
    (note,) = health.unread_notes(card.folder)
    assert ("tune it again" not in note, "calibrate the probes" not in note) == (tuned, calibrated)


def test_what_was_set_aside_shows_until_it_has_been_read(card):
    card.spoil_memory(swap("delay_s", "delay_x"))
    recall(card.store, card.config)
    screen = card.screen()
    assert "were set aside" in screen.get("/").text and "Tuning" in card.doctor()
    assert "tune it again" in screen.get("/backup").text
    screen.post("/backup/notes-read")
    assert "were set aside" not in screen.get("/").text and card.doctor() == {}


@pytest.mark.parametrize(
    "spoil",
    [
        swap("live_bomb", "live_bomc"),
        swap('"live_bomb":false', '"live_bomb":0'),
        lambda text: text[: text.index("live_bomb")],
        lambda _: "",
        lambda _: "[]",
    ],
)
def test_a_bomb_whose_state_cannot_be_read_is_live(card, spoil):
    card.spoil_memory(spoil)
    for _ in range(2):
        learned = recall(card.store, card.config)
        assert (learned.live_bomb, learned.latched_fault) == (True, "state-unreadable")


@pytest.mark.parametrize(
    "text",
    ["", "{}", "[]", '{"live_bomc": true}', '{"latched_fault": "estoq"}', '{"live_bomb": tr'],
)
def test_a_damaged_state_file_means_a_live_bomb_and_costs_no_tuning(card, text):
    (card.folder / bomb_state.FILE_NAME).write_text(text)
    assert "state of the bomb" in card.doctor()["Tuning"]
    learned = recall(card.store, card.config)
    assert (learned.live_bomb, learned.tuned) == (True, True) and learned.latched_fault


def test_released_tuning_with_a_wrong_letter_raises_no_false_alarm(card):
    stored = json.dumps(json.loads((RELEASED / "learned.json").read_text()), separators=(",", ":"))
    card.spoil_memory(lambda _: stored.replace("lag_s", "lag_z"))
    learned = recall(card.store, Config())
    assert learned.burns and learned.reference_points and not learned.jacket
    assert bomb_state.told_by(learned.to_dict()) == {}


def test_whatever_stops_the_controller_reaches_the_screen(card, mocker):
    mocker.patch.object(controller, "Service")
    mocker.patch.object(controller, "open_board", side_effect=ZeroDivisionError("of a bug"))
    with pytest.raises(ZeroDivisionError):
        controller.run(card.config)
    assert "of a bug" in problem_file(card.config.run_dir).read_text()


def test_an_idle_instrument_writes_nothing_and_a_busy_one_makes_no_backup(card, mocker):
    def written():
        return {p: p.stat().st_mtime_ns for p in card.folder.rglob("*") if "-shm" not in p.name}

    mocker.patch.object(automatic, "must_wait", return_value=False)
    before = written()
    card.start()
    card.keeper.look()
    assert written() == before
    card.remember(tuned=False)
    for state, backups in ((State.MAIN_PERIOD, 1), (State.RESULT, 2)):
        card.instrument.show(state=state)
        card.keeper.look()
        assert len(automatic.listed(card.folder)) == backups


def test_a_new_card_goes_on_to_what_a_backup_lacks(card, mocker):
    card.store.change_preferences(first_start_done=True)
    automatic.back_up_if_changed(card.folder)
    card.store.change_preferences(first_start_done=False)
    screen = card.screen(appliance=mocker.Mock())
    latest = {"name": automatic.listed(card.folder)[0].path.name}
    for onward in ("/settings/clock", "/"):
        assert screen.post("/backup/restore", data=latest).location == onward


def test_a_blank_card_becomes_the_same_instrument_once_asked_and_can_go_back(card, tmp_path, held):
    sticks = FolderSticks(tmp_path)
    with card.screen().get("/backup/download") as saved:
        (sticks.plug_in() / "old card.sqlite3").write_bytes(saved.data)
    blank = Card(tmp_path / "blank", held, HERE + "web.port = 8123\n")
    screen = blank.screen(sticks=sticks)
    offered = re.search(r'name="from_stick" value="([^"]+)"', screen.get("/first-start").text)[1]
    chosen = {"from_stick": offered, "ask": "yes"}
    preview = screen.post("/backup/restore", data=chosen, follow_redirects=True).text
    assert re.search(r"ignition.max_pulse_s\D+2.0\D+1.5", preview) and "web.port" in preview
    assert "Probe calibration" in preview and blank.store.bombs.all() == []
    blank.instrument.show(state=State.EQUILIBRATE)
    screen.application.extensions["viewed"].forget_snapshot()
    name = re.search(r'name="name" value="([^"]+)"', preview)[1]
    refused = screen.post("/backup/restore", data={"name": name}, headers=JSON)
    assert refused.json["error"]["code"] == "busy" and blank.store.bombs.all() == []
    blank.instrument.show(state=State.IDLE)
    screen.application.extensions["viewed"].forget_snapshot()
    confirmed(screen, preview)

    config = load_config(blank.config_path)
    local = {name: getattr(blank.config, name) for name in ("data_dir", "run_dir", "web")}
    assert config == replace(card.config, **local) and "our wire" in blank.config_path.read_text()
    assert recall(blank.store, config) == recall(card.store, card.config)
    confirmed(screen, screen.get(link(screen.get("/backup").text, "Undo")).text)
    assert load_config(blank.config_path) == blank.config and blank.store.bombs.all() == []
    assert not any(blank.folder.glob("waiting-*"))


def test_the_command_asks_at_a_terminal_and_not_in_a_script(card, tmp_path, mocker):
    backup(card.folder, saved := tmp_path / "saved")
    card.config_path.write_text(HERE)
    assert "max_pulse_s: 2.0 -> 1.5" in card.restore(saved, "--dry-run").output
    asking = mocker.patch("bombcal.commands.restore._someone_can_answer", return_value=True)
    assert card.restore(saved, input="n\n").exit_code == 1
    mocker.stop(asking)
    remote = mocker.patch("bombcal.processes.command_link.RemoteInstrument").return_value
    remote.snapshot.return_value.state = State.READY
    assert card.restore(saved, "--instrument-is-off").exit_code == 2
    assert card.config_path.read_text() == HERE
    remote.snapshot.return_value.state = State.IDLE
    assert card.restore(saved).exit_code == 0 and card.config_path.read_text() == HERE + TAILORED


def test_a_configuration_elsewhere_is_carried_and_a_wrong_one_is_left_out(card, tmp_path):
    elsewhere = tmp_path / "lab.toml"
    elsewhere.write_text('data_dir = "card"\nmains_hz = 60\n')
    Keeper(card.store, elsewhere, card.instrument)
    backup(card.folder, saved := tmp_path / "saved")
    restore(tmp_path / "new", saved)
    new = load_config(tmp_path / "new" / "config.toml")
    assert (new.mains_hz, new.data_dir) == (60, tmp_path / "new")
    elsewhere.write_text("mains_hz = 55")
    backup(card.folder, saved)
    elsewhere.write_text(right := 'data_dir = "card"')
    assert "mains_hz is 55" in card.restore(saved).output and elsewhere.read_text() == right


def test_a_released_backup_says_what_it_lacks(card, tmp_path):
    (old := tmp_path / "old").write_bytes(
        gzip.decompress((RELEASED / "backup.sqlite3.gz").read_bytes())
    )
    screen = card.screen()
    for set_up in (False, True):
        card.store.change_preferences(first_start_done=set_up)
        upload = {"file": (BytesIO(old.read_bytes()), "old"), "ask": "yes"}
        preview = screen.post("/backup/restore", data=upload, follow_redirects=True).text
        assert ('name="settings_of_last_run" checked' in preview) != set_up
    done = card.restore(old)
    assert done.exit_code == 0 and "holds no configuration" in done.output
    assert "max_pulse_s: 1.5 -> 2.0" in done.output
    assert card.config_path.read_text() == HERE + TAILORED and card.store.runs.search().total == 3
    assert card.restore(old, "--settings-of-last-run").exit_code == 0
    config = load_config(card.config_path)
    assert (config.ignition.max_pulse_s, config.data_dir) == (2.0, card.folder)
    assert recall(card.store, config).reference_points


@pytest.mark.parametrize("damage", [[], ["UPDATE bombs SET details = '{'"]])
def test_a_restore_neither_revives_nor_clears_the_state_of_the_bomb(card, tmp_path, damage):
    card.remember(live_bomb=True, latched_fault="misfire")
    backup(card.folder, saved := tmp_path / "saved")
    card.remember(live_bomb=False, latched_fault="estop")
    (card.folder / bomb_state.FILE_NAME).unlink()
    execute(card.live, *damage)
    assert "That is not restored" in card.restore(saved).output
    learned = recall(card.store, card.config)
    assert (learned.live_bomb, learned.latched_fault) == (False, "estop")


def test_a_live_bomb_in_released_records_outlives_them(card):
    card.remember(live_bomb=True)
    (card.folder / bomb_state.FILE_NAME).unlink()  # as in the first release
    RecordsWatch(card.store, card.config)
    os.truncate(card.live, 0)
    assert card.screen().post("/backup/begin-again").status_code == 303
    assert recall(card.store, card.config).live_bomb


def test_a_live_bomb_outlives_the_whole_folder(card, tmp_path):
    backup(card.folder, saved := tmp_path / "saved")
    card.remember(live_bomb=True)
    watch = RecordsWatch(card.store, card.config)
    shutil.rmtree(card.folder)
    restore(card.folder, saved)
    watch.stop()
    assert recall(card.store, card.config).live_bomb


def test_a_running_controller_never_overwrites_restored_tuning(card, tmp_path):
    backup(card.folder, saved := tmp_path / "saved")
    card.remember(tuned=False)
    watch = RecordsWatch(card.store, card.config)
    restore(card.folder, saved)
    recorder = Recorder(card.store, card.config, watch.require_same)
    assert recorder._try(Remembered(watch.learned.to_dict())) and watch.outdated
    recorder.close()
    assert recall(card.store, card.config).tuned


@pytest.mark.parametrize(
    ("first", "second", "run_dir"),
    [
        (SUPERVISOR, (), "run"),
        ("guard", (), "run"),
        ("controller", ("--only", "controller"), "another"),
        ("web", ("--only", "web"), "run"),
    ],
)
def test_a_second_serve_is_refused_and_touches_nothing(card, mocker, first, second, run_dir):
    mocker.patch("bombcal.commands.serve.load_config_in_child", load_config)
    started = [
        mocker.patch(f"bombcal.processes.{m}.run") for m in ("supervisor", "controller", "web")
    ]
    card.config_path.write_text(HERE.replace('"run"', f'"{run_dir}"'))
    with claim(card.config, first):
        refused = CliRunner().invoke(main, ["serve", "--config", str(card.config_path), *second])
    assert refused.exit_code == 2 and "already running" in refused.output
    assert not any(run.called for run in started)
    with claim(card.config, SUPERVISOR), claim(card.config, "controller"):
        assert card.doctor() == {}
