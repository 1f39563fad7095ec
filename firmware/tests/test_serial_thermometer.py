"""Finding and reading a serial thermometer. Every port here is a pseudo-terminal of our own."""

import os
import select
import socket
from contextlib import ExitStack, closing, suppress
from datetime import date
from urllib.error import HTTPError

import pytest
from browser_screen import api, running
from click.testing import CliRunner
from live_processes import wait_for

from bombcal import port_scan
from bombcal.cli import main
from bombcal.config import load_config
from bombcal.port_scan import Found, Listener, PortScan
from bombcal.processes.claims import SUPERVISOR, claim
from bombcal_hal.pi import RaspberryPi
from bombcal_records import BombDetails, Store

termios = pytest.importorskip("termios")
GARBAGE = b"\x80\xf8\x00\x9e\xe6\x86\x18\xfe" * 3


class Wire:
    """The thermometer's end of a cable, which always comes back under the same name."""

    def __init__(self, link):
        self._link, self.name = link, str(link)
        self.plug_in()

    def plug_in(self):
        self._ours, self._theirs = os.openpty()
        self._link.symlink_to(os.ttyname(self._theirs))

    def unplug(self):
        self._link.unlink()
        os.close(self._ours)
        os.close(self._theirs)

    def send(self, data):
        os.write(self._ours, data)
        select.select([self._theirs], [], [], 0.1)  # The kernel passes it on a moment later.

    def is_at(self, baud):
        return termios.tcgetattr(self._theirs)[4] == getattr(termios, f"B{baud}")

    def was_written_to(self):
        return bool(select.select([self._ours], [], [], 0)[0])

    def is_free(self):
        with suppress(OSError), closing(RaspberryPi().serial(self.name, 9600, "8N1")):
            return True
        return False


@pytest.fixture
def wire(tmp_path):
    yield (wire := Wire(tmp_path / "thermometer"))
    wire.unplug()


def listen(wire, baud, data, usb_maker=None):
    """What the page offers once a thermometer at this rate has sent for a while."""
    with closing(Listener(Found(wire.name, "", usb_maker))) as listener:
        for now_s in range(0, 90, 2):
            listener.step(now_s)
            wire.send(data if wire.is_at(baud) else GARBAGE)
            listener.step(now_s + 1)
            if listener.report().readings:
                break
        return listener.report()


@pytest.mark.parametrize(
    ("baud", "data", "offers"),
    [
        (9600, "T = 22,431 °C\r\n".encode(), [("22.431 °C", "lines", "")]),
        (115200, b"1500;22.43\n", [("1500", "lines", "1"), ("22.43", "lines", "2")]),
        (1200, bytes([0xFF, 0, 0xB, 1, 2, 3, 4]), [("-1.234 °C", "swc-iid", "")]),
    ],
)
def test_the_scan_finds_the_rate_and_offers_each_reading(wire, baud, data, offers):
    readings = listen(wire, baud, data).readings
    keys = ("bucket_probe.protocol", "bucket_probe.column")
    assert [(text, *map(settings.get, keys)) for text, settings in readings] == offers
    assert readings[0][1]["bucket_probe.baud"] == str(baud)


def test_an_arduinos_own_usb_port_is_never_opened_at_1200_baud(wire):
    assert listen(wire, 1200, b"22.43\n", usb_maker=0x2341).readings == []


def test_the_scan_only_listens_and_lets_go(wire, mocker):
    taken = []
    mocker.patch.object(port_scan, "LET_GO_AFTER_S", 1e9)
    scan = PortScan(lambda: taken, lambda: [Found(wire.name)])
    assert [port.name for port in scan.heard()] == [wire.name] and not wire.is_free()
    wire.send(b"22.43\n22.44\n")
    wait_for(lambda: scan.heard()[0].readings, "a reading")
    assert not wire.was_written_to()

    taken.append(os.path.realpath(wire.name))  # by another of its names
    scan.let_go()
    scan.step(0)
    assert scan.heard() == [] and wire.is_free()

    taken.clear()
    wait_for(scan.heard, "the port to be found again")
    mocker.patch.object(port_scan, "LET_GO_AFTER_S", 0)
    wait_for(wire.is_free, "the scan to let go")


def test_serve_reads_a_thermometer_that_is_unplugged_and_comes_back(wire, tmp_path):
    (config := tmp_path / "config.toml").write_text(
        "build = 'probe'\ndata_dir = '.'\nrun_dir = 'run'\nweb = {host = '127.0.0.1', port = 0}\n"
        f"bucket_probe = {{kind = 'serial', port = '{wire.name}'}}"
    )
    with Store(tmp_path) as store:
        store.bombs.add(BombDetails(name="1108", certified_on=date.today()), simulated=False)
    run = {"sample": {"mass_g": 1.0, "oxygen_mpa": 3.0, "expected_j_per_g": 26000}}
    with running("serve", "--config", config) as address:

        def reads(celsius):
            wire.send(f"{celsius} C\r\n".replace(".", ",").encode())
            return api(address, "status")["bucket_c"] == pytest.approx(celsius)

        def problem():
            return (api(address, "status")["probe_problem"] or {}).get("code")

        with pytest.raises(HTTPError, match="409") as refusal:
            api(address, "runs", run)
        refusal.value.close()
        wait_for(lambda: reads(22.431), "a reading")
        readings = f"runs/{api(address, 'runs', run)['run_id']}/readings"
        wire.unplug()
        wait_for(lambda: problem() == "thermometer-unplugged", "it to be missed")
        wire.plug_in()
        wait_for(lambda: reads(22.456), "it to come back")
        wait_for(lambda: reads(22.456) and api(address, readings)["readings"], "the record")
        status = api(address, "status")
    assert (status["state"], status["simulated"]) == ("equilibrate", False)
    assert status["probe_line"] == "22,456 C"
    started = {path.stem for path in (tmp_path / "run").glob("*.pid")}
    assert started == {"controller", "web", "supervisor"}


def test_start_copes_with_a_taken_port_and_with_being_started_twice(tmp_path, mocker):
    supervisor = mocker.patch("bombcal.processes.supervisor.run", return_value=0)
    browser = mocker.patch("webbrowser.open")

    def start(*options):
        return CliRunner().invoke(main, ["start", "--data-dir", str(tmp_path), *options])

    assert start("--port", "0", "--serial-port", "COM3").exit_code == 0
    config = load_config(tmp_path / "config.toml")
    assert (config.build, config.bucket_probe.port, config.own_computer) == ("probe", "COM3", False)
    assert (config.web.host, config.data_dir) == ("127.0.0.1", tmp_path)
    with ExitStack() as held:
        held.enter_context(socket.create_server(("127.0.0.1", config.web.port)))
        assert "Choose another port" in start("--port", str(config.web.port)).output
        assert start().exit_code == 0
        port = supervisor.call_args.args[1].web.port
        assert port != config.web.port

        held.enter_context(claim(config, SUPERVISOR))
        assert "already running" in start().output and supervisor.call_count == 2
        browser.assert_called_once_with(f"http://127.0.0.1:{port}/")
    (tmp_path / "config.toml").write_text("mains_hz = 60")
    assert "bombcal serve" in start().output
