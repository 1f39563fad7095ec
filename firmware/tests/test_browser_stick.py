"""The kiosk's stick panel, by touch. A folder stands in for the stick."""

import threading
from contextlib import closing, contextmanager

from browser_screen import Screen
from playwright.sync_api import expect
from web_bench import Lab
from web_sticks import A_RUN, FolderSticks
from werkzeug.serving import make_server


@contextmanager
def served(lab):
    server = make_server("127.0.0.1", 0, lab.app, threaded=True)
    thread = threading.Thread(target=server.serve_forever)
    thread.start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
        thread.join()


def pick(screen, *names):
    for name in names:
        screen.page.locator(".stick button", has_text=name).tap()


def test_a_backup_goes_to_the_stick_and_comes_back_and_a_run_is_imported(chromium, tmp_path):
    sticks = FolderSticks(tmp_path / "sticks")
    with (
        closing(Lab(tmp_path, sticks=sticks)) as lab,
        served(lab) as address,
        Screen(chromium, f"{address}/backup", "bench") as screen,
    ):
        lab.add_bomb()
        lab.add_run()
        screen.control("Save a backup").tap()
        screen.sees("Plug a USB stick into the instrument.")
        top = sticks.plug_in()
        screen.sees("It is safe to pull the stick out.")
        screen.inspect(may_scroll=False)
        (backup,) = top.glob("*.sqlite3")
        screen.tap("Done")

        (top / "Week 2").mkdir()
        (top / "Week 2" / "<b>Übung.csv").write_text(A_RUN)
        screen.page.goto(f"{address}/import")
        screen.page.locator(".from-stick").tap()
        pick(screen, "Week 2", "<b>Übung.csv", "Use 1")
        expect(screen.page.locator(".from-stick")).to_have_text("<b>Übung.csv")
        screen.field("Name").fill("Sugar")
        screen.field("Mass").fill("1")
        screen.tap("Import")
        assert lab.store.runs.search().total == 2

        screen.page.goto(f"{address}/backup")
        screen.page.locator(".from-stick").tap()
        pick(screen, backup.name)
        screen.tap("See what it would change", "Restore")
        assert lab.store.runs.search().total == 1
    assert not sticks.is_mounted
