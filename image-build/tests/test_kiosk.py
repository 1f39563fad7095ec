"""The kiosk's choice of display, and how it and the installer find the instrument."""

import importlib
import socket
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from bombcal.config import Config
from bombcal.system import announce_port
from bombcal_control.messages import State

SCRIPTS = Path(__file__).parents[1] / "files/usr/local/lib/bombcal"


@pytest.fixture
def kiosk(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    return importlib.import_module("kiosk")


@pytest.fixture
def instrument(kiosk, monkeypatch, tmp_path):
    """With the default port moved to one that is this test's own, and closed."""
    ask, usual_port = kiosk.local_instrument._status, Config().web.port
    monkeypatch.setattr(kiosk.local_instrument, "ANNOUNCED_PORT", tmp_path / "port")
    monkeypatch.setattr(
        kiosk.local_instrument, "_status", lambda h, p: None if p == usual_port else ask(h, p)
    )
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


@pytest.mark.parametrize(
    ("text", "encoding", "newline"),
    [
        ("[web]\nport = {port}", "utf-16", "\r\n"),
        ("# Labor für Chemie\n[web]\nport = {port}", "cp1252", "\r\n"),
        ("[web]\nport = {port}\n", "utf-8", "\r"),
        ("web = {{ host = '::', port = {port} }}", "utf-8", "\n"),
        ("mains_hz = 55\nweb.port = {port}", "utf-8", "\n"),
    ],
)
def test_whatever_bombcal_reads_the_kiosk_reads(instrument, web, tmp_path, text, encoding, newline):
    config = tmp_path / "config.toml"
    text = "data_dir = 'données'\n" + text.format(port=web.server_port)
    config.write_text(text, encoding=encoding, newline=newline)
    assert instrument.address(config) == f"http://127.0.0.1:{web.server_port}/"
    assert instrument.data_dir(config) == str(tmp_path / "données")


def test_any_free_port_is_found_too(instrument, web, tmp_path, monkeypatch):
    (tmp_path / "config.toml").write_text("[web]\nport = 0")
    monkeypatch.setenv("RUNTIME_DIRECTORY", str(tmp_path))
    announce_port(web.server_port)
    assert instrument.address(tmp_path / "config.toml") == f"http://127.0.0.1:{web.server_port}/"


def test_the_installer_manages_without_the_release(instrument, web, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "bombcal.config", None)
    (config := tmp_path / "config.toml").write_text(f"data_dir='d'\nweb.port={web.server_port}")
    web.answer = b'{"state": "ready"}'
    assert (instrument.activity(config), instrument.data_dir(config)) == (
        "ready",
        str(tmp_path / "d"),
    )


@pytest.mark.parametrize(("chip", "pixman"), [("2837", True), ("2711", False), ("2712", False)])
def test_only_a_pi_3_draws_without_its_gpu(kiosk, tmp_path, monkeypatch, chip, pixman):
    monkeypatch.setattr(kiosk, "HOME", tmp_path)
    monkeypatch.setattr(kiosk, "CHIP", tmp_path / "compatible")
    kiosk.CHIP.write_text(f"raspberrypi,model-b\0brcm,bcm{chip}\0")
    kiosk.prepare()
    assert [f.read_text() for f in tmp_path.glob("environment")] == [
        "WLR_RENDERER=pixman\n"
    ] * pixman
