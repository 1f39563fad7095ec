"""The kiosk's choice of display, and how it and the installer find the instrument."""

import importlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from bombcal.config import Config
from bombcal_control.messages import State

SCRIPTS = Path(__file__).parents[1] / "files/usr/local/lib/bombcal"


@pytest.fixture
def kiosk(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    return importlib.import_module("kiosk")


@pytest.fixture
def instrument(kiosk, monkeypatch):
    """With the default port moved to one that is this test's own, and closed."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setattr(kiosk.local_instrument, "DEFAULT_PORT", closed.getsockname()[1])
        yield kiosk.local_instrument


@pytest.fixture
def web():
    class Status(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(self.server.answer)

    with HTTPServer(("127.0.0.1", 0), Status) as server:
        server.answer = b"{}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def display(name, width, height):
    other = {"width": 640, "height": 480, "current": False, "preferred": False}
    native = {"width": width, "height": height, "current": True, "preferred": True}
    return {"name": name, "modes": [other, native]}


@pytest.mark.parametrize(
    ("size", "rotation", "transform"),
    [((800, 480), None, "normal"), ((720, 1280), None, "90"), ((720, 1280), "270", "270")],
)
def test_both_official_displays_end_in_landscape(kiosk, size, rotation, transform):
    arguments = ["--output", "DSI-1", "--on", "--transform", transform]
    assert kiosk.arrange([display("DSI-1", *size)], rotation) == ("DSI-1", arguments)


def test_the_touchscreen_wins_over_a_monitor(kiosk):
    displays = [display("HDMI-A-1", 1920, 1080), display("DSI-2", 800, 480)]
    name, arguments = kiosk.arrange(displays, None)
    assert (name, arguments[-3:]) == ("DSI-2", ["--output", "HDMI-A-1", "--off"])


def test_the_defaults_are_the_programs(kiosk):
    assert Config().web.port == kiosk.local_instrument.DEFAULT_PORT
    assert Config().data_dir == Path(kiosk.local_instrument.DEFAULT_DATA_DIR)


def test_the_configured_port_is_used_once_it_answers(instrument, web, tmp_path):
    config = tmp_path / "config.toml"
    assert instrument.address(config) is None
    config.write_text(f"[web]\nport = {web.server_port}", encoding="utf-8-sig")
    assert instrument.address(config) == f"http://127.0.0.1:{web.server_port}/"


@pytest.mark.parametrize("wrong", ["[web", "web = 1", "[web]\nport = 'x'", "[web]\nport = 99999"])
def test_a_wrong_configuration_still_reaches_the_screen(instrument, web, tmp_path, wrong):
    instrument.DEFAULT_PORT = web.server_port
    (tmp_path / "config.toml").write_text(wrong)
    assert instrument.address(tmp_path / "config.toml") == f"http://127.0.0.1:{web.server_port}/"


def test_an_upgrade_waits_for_every_state_but_those_at_rest(instrument, web, tmp_path):
    instrument.DEFAULT_PORT = web.server_port
    free = set()
    for state in State:
        web.answer = f'{{"state": "{state}"}}'.encode()
        if not instrument.activity(tmp_path / "config.toml"):
            free.add(state)
    assert free == {State.IDLE, State.RESULT, State.ABORTED, State.FAULTED}
