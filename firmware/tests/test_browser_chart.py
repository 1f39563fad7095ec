"""The chart by mouse and by finger, and what a watching browser tells someone who looks away."""

import re

import pytest
from browser_screen import Screen, api, demo
from playwright.sync_api import expect

_NOTE_THE_TONES = """window.tones = [];
    const { start } = OscillatorNode.prototype;
    OscillatorNode.prototype.start = function (when) {
        tones.push(this.frequency.value);
        start.call(this, when);
    };"""


class Plot:
    """The browser hands a move on with its next frame, so each gesture waits for that."""

    def __init__(self, page):
        self.page, self._touchscreen = page, page.context.new_cdp_session(page)

    def edge(self, name):
        script = "(selector) => document.querySelector(selector)?.getBoundingClientRect().toJSON()"
        box = self.page.wait_for_function(script, arg=f"[data-edge={name}] rect").json_value()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def ticks(self, axis="x"):
        self.page.evaluate("new Promise(requestAnimationFrame)")
        return [float(text) for text in self.page.locator(f".{axis}-tick").all_text_contents()]

    def span(self, axis="x"):
        ticks = self.ticks(axis)
        return ticks[-1] - ticks[0]

    def drag(self, y, start_x, end_x):
        self.page.mouse.move(start_x, y)
        self.page.mouse.down()
        self.page.mouse.move(end_x, y, steps=2)
        self.page.mouse.up()

    def touch(self, y, *fingers):
        """Each finger goes from one x to another."""
        for kind, part in (("Start", 0), ("Move", 0.5), ("Move", 1), ("End", None)):
            points = [
                {"id": index, "x": start + part * (end - start), "y": y}
                for index, (start, end) in enumerate(fingers if part is not None else ())
            ]
            event = {"type": f"touch{kind}", "touchPoints": points}
            self._touchscreen.send("Input.dispatchTouchEvent", event)


def zoom_and_read_off(screen, plot):
    (start_x, y), (fired_x, _) = plot.edge("fore_start_s"), plot.edge("fired_at_s")
    page, whole_min = screen.page, plot.span()
    fore_x, readout = round((start_x + fired_x) / 2), page.locator(".readout")
    page.mouse.move(fore_x, y)
    expect(readout).to_be_visible()
    minutes, bucket_c = re.search(r"(?s)(\S+) min.*Bucket (\S+)", readout.inner_text()).groups()
    readings = api(screen.address, "runs/1/readings")["readings"]
    at_cursor = min(readings, key=lambda row: abs(row["time_s"] - 60 * float(minutes)))
    assert float(bucket_c) == pytest.approx(at_cursor["bucket_c"], abs=1e-4)
    for _ in range(6):
        page.mouse.wheel(0, -100)
    expect(page.locator(".chart .edge")).to_have_count(0)
    assert plot.span() < whole_min / 5 and plot.span("y") < 0.05  # the drift fills the chart
    first_min = plot.ticks()[0]
    plot.drag(y, 500, 350)
    assert plot.ticks()[0] > first_min

    screen.tap("All")
    assert plot.span() == whole_min and readout.is_hidden()
    plot.touch(y, (fore_x - 20, fore_x - 50), (fore_x + 20, fore_x + 230))
    pinched = plot.ticks()
    assert plot.span() < whole_min / 4
    plot.touch(y, (450, 300))
    assert plot.ticks()[0] > pinched[0]
    screen.tap("All")
    assert plot.span() == whole_min
    page.touchscreen.tap(fore_x, y)
    expect(readout).to_contain_text(f"{minutes} min")
    screen.tap("+", "+", "−")
    assert plot.span() <= whole_min * 0.6 and plot.ticks()[0] < float(minutes) < plot.ticks()[-1]
    screen.tap("All")


def drag_the_periods(screen, plot):
    stored = api(screen.address, "runs/1")
    outcome, arrow = screen.page.locator("#outcome"), screen.page.locator(".rise-label")
    assert float(arrow.text_content().split()[1]) == pytest.approx(stored["corrected_rise_k"], 1e-4)
    x, y = plot.edge("main_end_s")
    plot.touch(y, (x + 15, x - 40))
    x, y = plot.edge("fore_start_s")
    plot.drag(y, x, x + 40)
    expect(screen.page.locator("#outcome:not([aria-busy])")).to_contain_text("With these")
    previewed_k = outcome.locator("p", has_text="With these").locator("b").first.inner_text()
    expect(arrow).to_have_text(f"rise {previewed_k} K")
    assert api(screen.address, "runs/1") == stored
    screen.inspect(may_scroll=False)
    screen.control("Apply").tap()
    screen.field("Your name").fill("Ada")
    screen.field("Reason for the change").fill("To see")
    with screen.page.expect_navigation():
        screen.field("Reason for the change").press("Enter")
    applied = api(screen.address, "runs/1")
    assert applied["corrected_rise_k"] == pytest.approx(float(previewed_k), abs=1e-4)
    assert applied["periods"]["main_end_s"] < stored["periods"]["main_end_s"] - 30
    assert applied["periods"]["fore_start_s"] > stored["periods"]["fore_start_s"] + 30


def be_told_of_a_run(screen):
    page = screen.page
    screen.tap("History")
    expect(page.locator(".tag.final").first).to_have_text("Final")
    screen.tap("Run", "Sound off")
    page.wait_for_function("() => tones.splice(0).length")  # the one to set the volume by
    api(screen.address, "runs", {"substance": "sucrose"})
    expect(page).to_have_title(re.compile(r"Settling · \S+ · Run 6"))
    assert page.evaluate("tones") == []
    api(screen.address, "abort", {})
    expect(page).to_have_title(re.compile("Aborted · "))
    assert page.evaluate("tones.length") == 4


def test_a_student_explores_a_curve_and_hears_a_run_stop(chromium, demo_folder):
    with demo(demo_folder, speed=1) as address, Screen(chromium, address, "bench") as screen:
        screen.page.add_init_script(_NOTE_THE_TONES)
        screen.tap("More", "Dark theme")
        screen.page.goto(f"{address}/runs/1/periods")
        expect(screen.page.locator("html")).to_have_css("color-scheme", "dark")
        plot = Plot(screen.page)
        zoom_and_read_off(screen, plot)
        drag_the_periods(screen, plot)
        be_told_of_a_run(screen)
