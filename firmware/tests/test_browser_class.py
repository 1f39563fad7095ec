"""Two groups and their teacher go through docs/lab-exercise.md. Only the bench is on loopback."""

import csv
import io
import re
import zipfile
from contextlib import ExitStack

import numpy as np
import pytest
from browser_screen import Screen, demo
from playwright.sync_api import expect

from bombcal_records import Store

PASSWORD = "correct horse"
NAPHTHALENE_J_PER_G = 40_210  # as the simulated rig burns it


def from_the_network(chromium, address, number):
    """As a proxy would forward it, from an address that is kept for documentation."""
    phone = Screen(chromium, address, "phone")
    phone.context.set_extra_http_headers(
        dict.fromkeys(("X-Forwarded-For", "X-Real-IP"), f"192.0.2.{number}")
    )
    return phone


def downloaded(screen, name):
    with screen.page.expect_download() as download:
        screen.control(name).tap()
    return download.value.path().read_bytes()


def put_away(*screens):
    """An open page keeps asking the instrument, which slows the test."""
    for screen in screens:
        screen.page.goto("about:blank")


def burn(bench, group, mass_g):
    """Returns the group's code."""
    expect(bench.field("Group")).to_have_value("")
    bench.field("Mass").fill(mass_g)
    bench.choose("Group", group)
    bench.tap("Start")
    bench.burn()
    bench.tap("No soot", "Findings")
    expect(bench.field("Wire burned")).to_have_value("100")
    bench.tap("Save")
    code = bench.page.locator(".code").inner_text()
    bench.tap("Done")
    return code


def by_the_handout(readings, given, heat_capacity_j_per_k):
    """With nothing but the student's file, the page's figures and the handout's formulas."""
    lines = [line for line in readings.decode("utf-8-sig").splitlines() if line[:1].isdigit()]
    time_s, bucket_c = np.loadtxt(lines, delimiter=",", usecols=(0, 1), unpack=True)
    a, c, m = (float(re.search(rf"\b{name}\s=\s([\d.]+)", given)[1]) for name in "acm")
    fore, after = (
        np.polyfit(time_s[part], bucket_c[part], 1) for part in (time_s <= a, time_s >= c)
    )
    at_a, at_c = np.polyval(fore, a), np.polyval(after, c)
    b = time_s[np.argmax(bucket_c > at_a + 0.6 * (at_c - at_a))]
    rise = at_c - at_a - fore[0] * (b - a) - after[0] * (c - b)
    burned_mm, j_per_mm = re.search(r"([\d.]+) mm of wire burned, at ([\d.]+)", given).groups()
    wire = float(burned_mm) * float(j_per_mm)
    steps = {"Slope r₁": 60 * fore[0], "Slope r₂": 60 * after[0], "T(a)": at_a, "T(c)": at_c}
    steps |= {"Time b": b, "Corrected rise θ": rise, "Wire’s heat Q": wire}
    if certified := re.search(r"q\s=\s([\d.]+)", given):
        return steps | {"Heat capacity ε": (m * float(certified[1]) + wire) / rise}
    q = (heat_capacity_j_per_k * rise - wire) / m
    energy = -q * 128.17 / 1000
    enthalpy = energy - 2 * 8.314 * 298.15 / 1000
    steps |= {"Heat capacity ε": heat_capacity_j_per_k, "Value q": q, "ΔcU": energy}
    return steps | {"ΔcH": enthalpy, "ΔfH": -10 * 393.5 - 4 * 285.8 - enthalpy}


def check(phone, steps, verdict):
    for label, figure in steps.items():
        phone.type(label, f"{figure:.6g}")
    phone.tap("Check")
    expect(phone.page.locator("#verdict")).to_contain_text(verdict)


def work_out(phone, run_id, *, code=None, heat_capacity_j_per_k=None):
    phone.page.goto(f"{phone.address}/runs/{run_id}")
    readings = downloaded(phone, "Download the readings")
    phone.tap("Check our working")
    if code:
        phone.expect_in_console("status of 401")
        phone.type("Your group’s code", code)
        phone.tap("Join the group")
    return by_the_handout(
        readings, phone.page.locator("#given").inner_text(), heat_capacity_j_per_k
    )


def test_two_groups_and_their_teacher_go_through_the_handout(chromium, demo_folder):
    with Store(demo_folder) as store:
        store.operators.set_password("Ada", PASSWORD)
    with demo(demo_folder) as address, ExitStack() as screens:
        bench = screens.enter_context(Screen(chromium, address, "bench"))
        teacher, red, blue = (
            screens.enter_context(from_the_network(chromium, address, n)) for n in (1, 2, 3)
        )
        red.sees("The run will show here")  # and it cannot start one
        teacher.tap("More", "Log in")
        teacher.type("Name", "Ada")
        teacher.type("Password", PASSWORD)
        teacher.tap("Log in", "More", "Class")
        teacher.type("Name of the class", "Year 2")
        teacher.type("Groups", "Red, Blue")
        teacher.choose("Method of the handout", "Dickinson 60 %")
        teacher.tap("Start the class")
        put_away(teacher, red, blue)

        values_j_per_g = []
        for phone, group, first, masses_g in (
            (red, "Red", 6, ("0.9812", "0.6588")),
            (blue, "Blue", 8, ("1.0190", "0.6411")),
        ):
            bench.tap("Run benzoic acid,")
            code = burn(bench, group, masses_g[0])
            bench.tap("Run a sample")
            bench.choose("Preset", "Naphthalene")
            burn(bench, group, masses_g[1])

            steps = work_out(phone, first, code=code)
            check(phone, steps, "Every step agrees")
            steps = work_out(phone, first + 1, heat_capacity_j_per_k=steps["Heat capacity ε"])
            if group == "Blue":
                check(phone, steps | {"ΔcH": steps["ΔcU"]}, "First differs at ΔcH")
            else:
                check(phone, steps, "Every step agrees")
            values_j_per_g.append(steps["Value q"])
            put_away(phone)
        assert values_j_per_g == pytest.approx([NAPHTHALENE_J_PER_G] * 2, rel=0.002)

        blue.page.goto(f"{address}/runs/7/working")
        blue.sees("This is for the run's own group")
        red.page.goto(f"{address}/runs/6/findings")
        red.sees("only the teacher can change it")

        put_away(bench, red, blue)
        teacher.page.goto(f"{address}/class")
        teacher.sees("First differs at ΔcH")
        with zipfile.ZipFile(io.BytesIO(downloaded(teacher, "Download all"))) as archive:
            text = archive.read("instrument/answer-key.csv").decode("utf-8-sig")
        rows = [row for row in csv.DictReader(io.StringIO(text)) if row["step"] == "Value q"]
        keys = {row["group"]: float(row["key"]) for row in rows}
        assert [keys["Red"], keys["Blue"]] == pytest.approx(values_j_per_g, rel=1e-4)
        assert [row["remarks"] for row in rows] == ["", ""]  # Both are in the calibrated range.

        teacher.tap("#9", "The run", "Findings")
        teacher.type("Wire burned", "60")
        teacher.control("Save").tap()
        teacher.sees("Change a final result?")
        teacher.type("Reason for the change", "40 mm was left")
        teacher.tap("Change it", "Record")
        teacher.sees("Wire burned: 60 mm, was 100 mm")
        teacher.tap("More", "Class", "Show results")
        blue.page.goto(f"{address}/runs/9/working")
        blue.sees("from the group’s own benzoic acid")
        teacher.tap("Change or end", "End the class")
        teacher.sees("Ended")
