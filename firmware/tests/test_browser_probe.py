"""A lab with its own calorimeter, by touch, from the first start to a report."""

from datetime import date

import pytest
from browser_screen import CHECKLIST, Screen, api, demo

from bombcal_records import BombDetails, Store


def test_a_probe_run_from_first_start_to_its_report(chromium, tmp_path):
    with Store(tmp_path) as store:  # or the demo would spend its time on calibrating
        bomb_id = store.bombs.add(BombDetails(name="A", certified_on=date.today()), simulated=True)
        for mode in ("isoperibol", "static"):
            store.calibrations.enter(bomb_id, mode, heat_capacity_j_per_k=10_000)
    with demo(tmp_path) as address, Screen(chromium, address, "bench") as screen:
        screen.tap("More", "First start", "My own calorimeter", "Save and go on")
        screen.tap("Skip", "Skip", "Skip", "Skip")  # mains, clock, bomb and password
        screen.sees("Put the probe in stirred water")
        screen.tap("Next", "Finish", "Run benzoic acid", "Start", *CHECKLIST)
        screen.sees("Fire now")
        screen.sees("bombcal interlocks nothing here")
        screen.inspect(may_scroll=False)
        screen.tap("Fire", "No soot")
        screen.sees("Heat capacity")  # Soot is asked about while the record is still being saved.
        screen.tap("Details", "Files")
        with screen.page.expect_download() as report:
            screen.control("Report,").tap()
        assert report.value.path().read_bytes().startswith(b"%PDF")
        record = api(address, "runs/1")
    assert (record["mode"], record["configuration"]["build"]) == ("static", "probe")
    assert record["heat_capacity_j_per_k"] == pytest.approx(10_131, rel=0.005)
