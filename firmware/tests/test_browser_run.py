"""Whole runs by touch, against `bombcal demo`."""

import re
import shutil
import time
from itertools import pairwise

import pytest
from browser_screen import CHECKLIST, PATIENCE_MS, SIZES, Screen, api, demo
from playwright.sync_api import expect

SUCROSE_J_PER_G = 16_490


def headline(screen):
    return float(screen.page.locator(".big").first.inner_text().split()[0].replace("−", "-"))


@pytest.mark.parametrize("size", SIZES)
def test_a_calibration_and_a_sample_give_a_result_that_outlasts_a_restart(
    chromium, demo_folder, size
):
    with demo(demo_folder) as address, Screen(chromium, address, size) as screen:
        screen.sees("Simulated")
        screen.inspect(may_scroll=size == "phone")
        screen.tap("Run benzoic acid,", "Start")
        screen.burn()
        screen.tap("No soot")
        assert screen.taps <= 6 + 3  # Three stand in for the key, the button and the key again.
        screen.sees("Heat capacity")
        screen.sees("1 of 5")
        screen.tap("Findings", "Save")
        screen.sees("Final")
        screen.tap("Done")
        screen.sees("Ready for a run")
        screen.tap("Calibrate", "Series")
        screen.type("From run number", "1")
        screen.tap("Work out the series this way", "Adopt")
        screen.sees("6 runs")
        screen.inspect()

        screen.tap("Run")
        screen.taps = 2  # The list of presets, and its entry.
        screen.tap("Run a sample")
        screen.choose("Preset", "Sucrose")
        screen.type("Name", "Lump")
        screen.type("Mass", "1,5")
        screen.inspect(may_scroll=size == "phone")
        screen.tap("Start")
        screen.inspect(may_scroll=False)
        screen.burn()
        screen.sees("Any soot?")
        screen.inspect(may_scroll=False)
        screen.tap("No soot")
        screen.sees("Enthalpy of combustion")
        assert screen.taps <= 12  # with the three for the key and the button
        screen.tap("Findings")
        screen.inspect(may_scroll=size == "phone")
        screen.tap("Save")
        screen.sees("Final")
        result_kj_per_mol = headline(screen)
        gross_j_per_g = float(screen.page.locator(".key-values b").first.text_content())
        assert gross_j_per_g == pytest.approx(SUCROSE_J_PER_G, rel=0.002)
        expect(screen.page.locator("#live-curve .line")).to_have_count(2)
        expect(screen.page.locator("#live-curve")).to_contain_text("main")

    with demo(demo_folder) as address, Screen(chromium, address, size) as screen:
        screen.tap("History", "Lump")
        screen.sees("Final")
        assert headline(screen) == result_kj_per_mol
        assert api(address, "runs/7")["inputs"]["sample"]["mass_g"] == 1.5


def test_a_rapid_run_says_which_times_it_cut_and_its_record_agrees(chromium, demo_folder):
    with demo(demo_folder) as address, Screen(chromium, address, "bench") as screen:
        screen.tap("Run a sample")
        screen.choose("Simulated substance", "Sucrose")
        screen.type("Mass", "1.5")
        screen.tap("Options", "Rapid:")
        screen.inspect(may_scroll=False)
        screen.tap("Start")
        screen.burn()
        screen.tap("No soot")
        screen.sees("this run cut its standard's times")
        screen.inspect(may_scroll=False)
        screen.tap("Findings", "Save")
        screen.sees("Final")
        assert headline(screen) == pytest.approx(SUCROSE_J_PER_G, rel=0.003)
        assert api(address, "runs/6")["rapid"]


def test_a_script_does_a_whole_run_with_no_browser(new_demo_folder, tmp_path):
    with demo(shutil.copytree(new_demo_folder, tmp_path / "demo")) as address:

        def wait_until(path, **wanted):
            deadline_s = time.monotonic() + PATIENCE_MS / 1000
            while not (answer := api(address, path)).items() >= wanted.items():
                assert time.monotonic() < deadline_s, answer
                time.sleep(0.1)

        run = f"runs/{api(address, 'runs', {'substance': 'sucrose'})['run_id']}"
        api(address, "checklist", {"submerged": True, "no_leak": True, "not_dropped": True})
        api(address, "stand-ins", {"key_armed": True})
        wait_until("status", state="ready", blockers=[], simulated=True)
        api(address, "stand-ins", {"press_button": True})
        wait_until(run, outcome="complete")
        record = api(address, run, {"sample": {"soot": False, "titrant_ml": 0}}, "PATCH")
    assert record["gross_j_per_g"] == pytest.approx(SUCROSE_J_PER_G, rel=0.002)


def test_refusals_say_what_to_do_and_abort_is_one_tap_from_anywhere(demo_screen):
    screen = demo_screen
    screen.tap("Run a sample")
    screen.type("Mass", "3")
    screen.tap("Options")
    screen.tap_and_be_refused("Start", "g of this sample. Weigh out less", 409)
    expect(screen.field("Mass")).to_have_value("3")
    expect(screen.field("Mass")).to_have_attribute("aria-invalid", "true")
    screen.type("Mass", "0.6")
    expect(screen.field("Mass")).not_to_have_attribute("aria-invalid", "true")
    screen.tap("Start", "Lid")
    screen.sees("Close the lid.")
    screen.inspect(may_scroll=False)
    screen.tap(*CHECKLIST[:-1])
    screen.tap_and_be_refused(CHECKLIST[-1], "The lid is open", 409)
    api(screen.address, "stand-ins", {"lid_closed": True})  # by hand, with no touch
    expect(screen.page.locator("#toast")).to_be_empty()
    screen.sees("Touch each line")
    screen.tap(CHECKLIST[-1])
    screen.sees("Turn the key")
    screen.inspect(may_scroll=False)
    screen.tap("History", "Abort")
    screen.sees("Aborted")
    screen.tap("Run")
    screen.sees("Stopped by the operator.")
    screen.tap("I have read this", "Last run:")
    screen.sees("The run stopped: aborted.")


def test_a_misfire_is_explained_and_practice_is_kept_apart(demo_screen):
    screen = demo_screen
    screen.tap("Run a sample")
    screen.choose("Simulated mishap", "Misfire")
    screen.tap("Start")
    screen.fire()
    screen.sees("Treat the bomb as live")
    screen.inspect(may_scroll=False)
    screen.tap("More", "Practice mode", "Run a sample", "Start")
    screen.sees("Simulated practice")
    screen.tap("Abort", "More", "Leave practice")
    screen.sees("Treat the bomb as live")
    screen.tap("Key", "I have unplugged the leads")
    screen.inspect(may_scroll=False)
    screen.tap("I have vented it slowly")
    screen.sees("Ready for a run")
    assert api(screen.address, "runs")["total"] == 6


def test_a_phone_that_loses_contact_says_so_and_fills_the_gap(chromium, demo_folder):
    with (
        demo(demo_folder) as address,
        Screen(chromium, address, "bench") as bench,
        Screen(chromium, address, "phone") as phone,
    ):
        bench.tap("Run a sample", "Start")
        curve = phone.page.locator("#live-curve .line.bucket")
        expect(curve).to_have_count(1)
        phone.expect_in_console("ERR_INTERNET_DISCONNECTED")
        phone.context.set_offline(True)
        phone.sees("No contact with the instrument")
        bench.burn()
        bench.sees("Any soot?")
        phone.context.set_offline(False)
        phone.sees("Gross at constant volume")
        expect(phone.page.locator("#lost")).to_be_hidden()
        # An unbroken line whose points are a few pixels apart at most, from edge to edge.
        drawn = curve.get_attribute("d")
        xs = [float(x) for x in re.findall(r"[ML]([0-9.]+)", drawn)]
        assert drawn.count("M") == 1 and xs[-1] - xs[0] > 250
        assert max(b - a for a, b in pairwise(xs)) < 2
