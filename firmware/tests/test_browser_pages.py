"""Everything around a run, by touch, against `bombcal demo`."""

import os
import select
from datetime import date
from pathlib import Path

import pytest
from browser_screen import PATIENCE_MS, SIZES, Screen, api, demo, running
from playwright.sync_api import expect

EXAMPLE = Path(__file__).parents[2] / "examples" / "iso1928-e1.csv"
PASSWORD = "crucible"


def download(screen, name):
    with screen.page.expect_download() as started:
        screen.control(name).tap()
    return started.value.path()


def weigh_ahead(screen):
    screen.tap("Queue", "Weigh a sample")
    screen.type("Name", "=1+1")
    screen.type("Mass", "0,9")
    screen.choose("Preset", "Sucrose")
    screen.sees("about 1.58")
    screen.choose("Preset", "Coal")
    screen.sees("about 0.86")
    expect(screen.field("Chemical formula")).to_have_value("")
    screen.field("Expected value").tap()
    screen.inspect()  # at the bench, with the number pad open
    screen.type("Expected value", "28000")
    screen.tap("Save")
    screen.inspect()
    screen.tap("Run it")
    expect(screen.field("Name")).to_have_value("=1+1")
    expect(screen.field("Mass")).to_have_value("0.9")


def import_a_file_and_open_its_result(screen):
    screen.tap("More")
    screen.inspect()
    screen.tap("Import")
    screen.type("Mass", "1")
    screen.type("Heat capacity", "10000")
    screen.page.locator("#file").set_input_files(EXAMPLE)
    screen.inspect()
    screen.tap("Import", "Periods and method")
    screen.type("Fired", "5")
    screen.type("Main ends", "15")
    screen.tap("Apply")
    screen.sees("2.457")
    screen.inspect()
    screen.tap("To the result")
    for tab, words in (
        ("Result", "Still to enter"),
        ("Working", "Cooling constant"),
        ("Budget", "Standard uncertainty"),
        ("Standard", "not checked"),
        ("Record", "Main period ends"),
    ):
        screen.tap(tab)
        screen.sees(words)
        screen.inspect()
    screen.tap("Files")
    assert download(screen, "Report,").read_bytes().startswith(b"%PDF")


def search_and_overlay(screen):
    screen.tap("History")
    screen.type("Search", "acid")
    screen.tap("Search", "Filter")
    screen.sees("5 runs")
    screen.inspect()
    for run_id in (5, 4):
        screen.page.get_by_label(f"Overlay run {run_id}").tap()
    screen.tap("Overlay")
    expect(screen.page.locator(".chart .line")).to_have_count(2)
    screen.inspect()


def service_the_bomb_and_calculate(screen):
    screen.tap("More", "Bombs", "Simulated bomb")
    screen.type("Work done", "seals")
    screen.tap("Log the service")
    screen.sees("seals")
    screen.inspect()
    screen.tap("More", "Calculators", "Units")
    screen.type("Value", "2326")
    screen.tap("Work it out")
    screen.sees("1000 Btu/lb")
    screen.inspect()


def test_the_records_are_kept_by_touch(unhurried_screen):
    screen = unhurried_screen
    screen.tap("More", "Backup")
    screen.inspect()
    backup = download(screen, "Save a backup")
    weigh_ahead(screen)
    import_a_file_and_open_its_result(screen)
    search_and_overlay(screen)
    service_the_bomb_and_calculate(screen)
    assert api(screen.address, "runs")["total"] == 6
    screen.tap("More", "Backup")
    screen.page.locator("#file").set_input_files(backup)
    screen.tap("See what it would change")
    screen.sees("Run 6 is not in the backup")
    screen.inspect()
    screen.tap("Restore", "History")
    screen.sees("5 runs")


def set_up_step_by_step(screen):
    screen.tap("More", "First start")
    screen.inspect()
    screen.tap("The whole instrument", "Save and go on")
    screen.choose("Mains frequency", "60")
    screen.tap("Save and go on", "Save and go on")
    screen.tap_and_be_refused("Save and go on", "leaves this computer's clock alone", 409)
    screen.tap("Skip")
    for label, text in (
        ("Name", "b"),
        ("Volume", "350"),
        ("Greatest charge", "33000"),
        ("Greatest oxygen", "3,3"),
        ("Last certified", str(date.today())),
    ):
        screen.type(label, text)
    screen.tap("Save and go on")
    for label, text in (("Name", "ada"), ("Password", PASSWORD), ("Password again", PASSWORD)):
        screen.type(label, text)
    screen.tap("Save and go on", "Start self-test", "Abort", "Next", "Next", "Finish")
    screen.sees("Run benzoic acid")


def test_self_test_tuning_and_probe_calibration_run_to_their_end(demo_screen):
    screen = demo_screen
    for page, start in (
        ("Self-test", "Start self-test"),
        ("Tuning", "Start tuning"),
        ("Probes", "Calibrate the probes"),
    ):
        screen.tap("More", "Upkeep", page, start)
        screen.sees("passed")
        screen.sees("Idle")
        screen.inspect()
    assert api(screen.address, "status")["tuned"]


def test_an_owner_sets_it_up_and_a_teacher_hides_results(unhurried_screen):
    screen = unhurried_screen
    set_up_step_by_step(screen)
    screen.tap("More")
    screen.sees(screen.address)
    screen.tap("Shut down")
    screen.tap_and_be_refused("Shut down now", "Stop it with Ctrl+C", 409)

    screen.tap("More", "Settings", "Hardware")
    expect(screen.field("Mains frequency")).to_have_value("60")
    screen.inspect()
    screen.tap("More", "Class")
    screen.type("Name of the class", "a")
    screen.type("Groups", "2")
    screen.inspect()
    screen.tap("Start the class", "History", "Benzoic acid")
    screen.sees("Results are hidden")
    screen.inspect()
    assert b"J/K" not in download(screen, "Download the readings").read_bytes()
    screen.tap("More", "Log in")
    screen.type("Name", "ada")
    screen.type("Password", PASSWORD)
    screen.inspect()
    screen.tap("Log in", "History")
    screen.sees("J/K")


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="It needs a pseudo-terminal.")
def test_a_mass_comes_from_the_balance(chromium, demo_folder):
    balance, port = os.openpty()
    settings = f"[balance]\nmaker = 'mettler'\nport = '{os.ttyname(port)}'\n"
    (demo_folder / "demo.toml").write_text(settings, encoding="utf-8")
    with (
        os.fdopen(balance, "r+b", buffering=0) as wire,
        os.fdopen(port, "rb"),
        demo(demo_folder, speed=1) as address,
        Screen(chromium, address, "bench") as screen,
    ):
        screen.tap("Run a sample", "Weigh")
        assert select.select([wire], [], [], PATIENCE_MS / 1000)[0]
        assert wire.readline() == b"S\r\n"
        wire.write(b"S S     0.6172 g\r\n")
        expect(screen.field("Mass")).to_have_value("0.6172")


@pytest.mark.parametrize("size", SIZES)
def test_a_wrong_configuration_shows_its_error_on_the_first_screen(chromium, tmp_path, size):
    config = tmp_path / "config.toml"
    config.write_text(
        f"data_dir = '{tmp_path}'\nrun_dir = '{tmp_path}'\nmains_hertz = 50\n"
        "[web]\nhost = '127.0.0.1'\nport = 0\n[simulation]\n",
        encoding="utf-8",
    )
    with (
        running("serve", "--config", config, "--only", "web") as address,
        Screen(chromium, address, size) as screen,
    ):
        screen.sees("What do you have?")
        screen.sees("mains_hertz")
        screen.inspect()
