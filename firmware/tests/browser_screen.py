"""A real bombcal process, and a finger on its pages in Chromium."""

import json
import re
import subprocess
import sys
import urllib.request
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import Error, expect

PATIENCE_MS = 120_000  # A loaded machine slows the simulated rig; a quiet one never waits this.
SIZES = {"bench": {"width": 800, "height": 480}, "phone": {"width": 375, "height": 667}}
CHECKLIST = ("It is under water", "No bubbles rise", "It was not dropped")

expect.set_options(timeout=PATIENCE_MS)

_SMALL_TARGETS = """() => [...document.querySelectorAll("a, button, input, select, summary")]
    .filter((control) => control.checkVisibility())
    .map((control) => control.closest("label") ?? control)
    .filter((control) => {
        const box = control.getBoundingClientRect();
        return Math.min(box.width, box.height) < 47.9;
    })
    .map((control) => control.outerHTML.slice(0, 100))"""
# Only a long name may be cut, by an ellipsis, and not on a page that must fit whole.
_MISFITS = """(whole) => document.readyState === "complete" && [
    ...document.querySelectorAll("html, body, .bar, main, main :not(svg *, input, textarea)")]
    .filter((box) => box.checkVisibility() && !box.matches(".unseen"))
    .flatMap((box) => {
        const { overflowY, textOverflow } = getComputedStyle(box);
        const holds = box.matches("html, .bar, .card, button, .button");
        if (overflowY === "visible" && !holds) return [];
        if (!whole && (textOverflow === "ellipsis" || box.matches("select"))) return [];
        const words = box.textContent.trim().replace(/\\s+/g, " ").slice(0, 50);
        return (whole ? ["Width", "Height"] : ["Width"])
            .map((side) => [side, box[`scroll${side}`] - box[`client${side}`]])
            .filter(([, over]) => over > 1)
            .map(([side, over]) => `${side} +${over} px: ${box.tagName}.${box.className} ${words}`);
    })"""
_SCROLLING = """() => [...document.querySelectorAll("html, main, .bar, .card, .step")]
    .filter((box) => box.scrollHeight > box.clientHeight + 1)
    .map((box) => `${box.tagName}.${box.className}`)"""
_DAILY_FLOW = re.compile(r"(/practice)?/(new|runs/\d+/findings)?")
# Axe gives a finding its rule's impact, so the milder rules need not run.
_SERIOUS_FINDINGS = """async () => {
    const mild = axe._audit.rules.filter(({ impact }) => ["minor", "moderate"].includes(impact));
    const rules = Object.fromEntries(mild.map(({ id }) => [id, { enabled: false }]));
    const { violations } = await axe.run({ rules, resultTypes: ["violations"], selectors: false });
    return violations.map(({ id, nodes }) => [id, nodes[0].html]);
}"""
_KEY_CENTRES = """() => [...document.querySelectorAll(".keypad [data-key]")].map((key) => {
    const { x, y, width, height } = key.getBoundingClientRect();
    return [key.dataset.key, [x + width / 2, y + height / 2]];
})"""
_LEAVES_THE_PAGE = "a, :is(form button, button[form]):not([type=button], [type=reset], [data-post])"


@contextmanager
def running(*arguments):
    """Yields the address that the command prints."""
    command = [sys.executable, "-m", "bombcal", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            line = process.stdout.readline()
            address = re.search(r"http://127\.0\.0\.1:\d+", line)
            assert address, f"{command} printed {line!r}"
            yield address[0]
        finally:
            process.terminate()


def demo(folder, *, speed=1000):
    return running("demo", "--port", 0, "--speed", speed, "--data-dir", folder, "--no-browser")


def api(address, path, body=None, method=None):
    sent = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(f"{address}/api/v1/{path}", sent, method=method)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(request) as response:
        return json.load(response)


def is_daily(page):
    return bool(_DAILY_FLOW.fullmatch(urlsplit(page.url).path))


def misfits(page, *, whole):
    """What is too wide for its box, once the page has loaded. With `whole`, too high as well."""
    with suppress(Error):  # The page has just been replaced. Waiting is safe from that, but slow.
        if (found := page.evaluate(_MISFITS, whole)) is not False:
            return found
    return page.wait_for_function(_MISFITS, arg=whole).json_value()


class Screen:
    """Leaving the `with` block fails on any console error that the test did not expect."""

    def __init__(self, browser, address, size):
        self.size, self.address, self.taps = size, address, 0
        self.context = browser.new_context(viewport=SIZES[size], has_touch=True)
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = self.context.new_page()
        self._errors, self._expected = [], []
        self.page.on("pageerror", lambda error: self._errors.append(str(error)))
        self.page.on("console", lambda m: m.type == "error" and self._errors.append(m.text))

    def __enter__(self):
        self.page.goto(self.address)
        return self

    def __exit__(self, failure, *_):
        self.context.close()
        unexpected = [e for e in self._errors if not any(words in e for words in self._expected)]
        assert failure or unexpected == []

    def expect_in_console(self, words):
        """Chromium logs every refused or failed request, also those that a test provokes."""
        self._expected.append(words)

    def control(self, name):
        starts = re.compile(rf"^\s*{re.escape(name)}(\s|$)")
        controls = self.page.locator("a, button, summary, label.check")
        visible = controls.filter(visible=True)
        return visible.filter(has_text=starts).first

    def tap(self, *names):
        for name in names:
            control = self.control(name)
            control.wait_for()
            self.page.wait_for_load_state()  # its script is in place
            self._daily_flow_fits()
            if control.and_(self.page.locator(_LEAVES_THE_PAGE)).count():
                with self.page.expect_navigation():
                    control.tap()
            else:
                control.tap()
            self.taps += 1

    def tap_and_be_refused(self, name, words, status):
        self.expect_in_console(f"status of {status}")
        self.control(name).tap()
        expect(self.page.locator("#toast")).to_contain_text(words)

    def field(self, label):
        starts = re.compile(rf"^{re.escape(label)}(,|$)")
        return self.page.get_by_label(starts).filter(visible=True)

    def type(self, label, text):
        """On the drawn keys at the bench. A phone has its own."""
        if self.size == "phone":
            self.field(label).fill(text)
            return
        self.field(label).tap()
        centres = {}
        for key in text or "⌫":
            name = {" ": "Space"}.get(key, key)
            centres = centres if name in centres else self._layer_with(name)
            self.page.touchscreen.tap(*centres[name])
        self.page.locator("[data-key=Done]").tap()

    def _layer_with(self, name):
        """Where each of its keys lies: to find them one by one takes twice as long."""
        centres = dict(self.page.evaluate(_KEY_CENTRES))
        for switch in ("abc", "shift", "Shift", "123"):
            if name not in centres and switch in centres:
                self.page.locator(f'[data-key="{switch}"]').tap()
                centres = dict(self.page.evaluate(_KEY_CENTRES))
        return centres

    def choose(self, label, option):
        self.field(label).tap()
        self.field(label).get_by_role("option", name=option, exact=True).tap()

    def sees(self, words):
        found = self.page.get_by_text(words).filter(visible=True).first
        expect(found).to_be_visible()
        self._daily_flow_fits()

    def _daily_flow_fits(self):
        """Each screen of it that a test reads or touches at 800x480."""
        if self.size == "bench" and is_daily(self.page):
            found = misfits(self.page, whole=True)
            assert found == [] or not is_daily(self.page), (found, self.page.url)

    def inspect(self, *, may_scroll=True):
        """What holds on every page: big targets, no sideways scroll, nothing serious from axe."""
        self.page.wait_for_load_state()
        assert self.page.evaluate(_SMALL_TARGETS) == [], self.page.url
        assert misfits(self.page, whole=False) == [], self.page.url
        self._daily_flow_fits()
        assert may_scroll or self.page.evaluate(_SCROLLING) == [], self.page.url
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(f"{AXE_SCRIPT};0")
        assert self.page.evaluate(_SERIOUS_FINDINGS) == [], self.page.url

    def fire(self):
        self.tap(*CHECKLIST)
        self.sees("Turn the key")
        self.tap("Key")
        self.sees("Ready to fire")
        self.tap("Fire")

    def burn(self):
        self.fire()
        expect(self.page.get_by_text("Turn the key off.", exact=True)).to_be_visible()
        self.tap("Key")
