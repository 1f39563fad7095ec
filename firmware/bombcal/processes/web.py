"""The web server's process, and the server that the demo shares."""

import contextlib
import socket
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bombcal.config import Config, SimulationSettings, interpreter, salvage_config
from bombcal.device import ThisComputer
from bombcal.forgotten_password import obey_the_card
from bombcal.processes.command_link import RemoteInstrument
from bombcal.processes.http_server import create_server
from bombcal.processes.keeper import Keeper
from bombcal.processes.listening import beside, listen
from bombcal.processes.service import Service
from bombcal.processes.support_child import support_bundle
from bombcal.system import announce_port
from bombcal.usb_sticks import UsbSticks
from bombcal_control.messages import Instrument
from bombcal_records import Store
from bombcal_records.backups.restoring import begin_again, needs_setting_aside
from bombcal_webui import Station, create_app
from bombcal_webui.proxies import Proxy

PRACTICE_SPEED = 20.0


def serve(
    service: Service,
    listener: socket.socket,
    station: Station,
    device: ThisComputer,
    on_ready: Callable[[], None],
) -> None:
    def practice_config() -> Config:
        return Config(build=device.build(), simulation=SimulationSettings(speed=PRACTICE_SPEED))

    web, sticks = salvage_config(device.config_path).web, UsbSticks()
    with contextlib.ExitStack() as started:

        def practice() -> Station:
            from bombcal.simulated.paced import paced_station

            folder = station.store.data_dir / "practice"
            if needs_setting_aside(folder):  # Practice has no backup, and needs none.
                begin_again(folder)
            store = started.enter_context(Store(folder))
            # Two calibration runs, since a Raspberry Pi takes a while to simulate each.
            return started.enter_context(paced_station(store, practice_config, calibration_runs=2))

        app = create_app(
            station,
            device,
            practice=practice,
            own_computer=device.own_computer,
            appliance=device.appliance,
            ports=None if station.stand_ins else device.ports.heard,  # A rig has no real port.
            sticks=sticks if sticks.installed else None,
            support_bundle=partial(support_bundle, device.config_path),
            proxy=Proxy(web.proxy_url, web.proxy_port, web.proxy_address),
        )
        others = [started.enter_context(each) for each in beside(listener, web.proxy_port)]
        server = create_server(app, [listener, *others], station.store.data_dir)
        thread = threading.Thread(target=server.run, name="server", daemon=True)
        thread.start()
        on_ready()
        while thread.is_alive() and service.keep_going():
            time.sleep(0.2)


def run(config_path: Path) -> None:
    """It starts even with a wrong configuration, so as to show the error."""
    service, config = Service(), salvage_config(config_path)
    listener = listen(config.web.host, config.web.port)
    remote = RemoteInstrument(config.run_dir)
    instrument: Instrument = remote
    stand_ins = None
    if config.simulation is not None:
        from bombcal.simulated.attended import AttendedInstrument
        from bombcal.simulated.rig_client import call_rig
        from bombcal.simulated.stand_ins import RigStandIns

        stand_ins = RigStandIns(
            partial(call_rig, config.run_dir), lambda: salvage_config(config_path)
        )
        instrument = AttendedInstrument(instrument, stand_ins)
    device = ThisComputer(config_path, instrument, listener.getsockname()[:2], owns_computer=True)

    def on_ready() -> None:
        print(f"bombcal is at {device.address()}", flush=True)
        announce_port(listener.getsockname()[1])
        service.ready(config.run_dir, "web")

    with Store(config.data_dir, patient=True) as store, Keeper(store, config_path, remote):
        if device.appliance:
            obey_the_card(store)
        station = Station(instrument, store, stand_ins, remote.latest_run, interpreter(config_path))
        serve(service, listener, station, device, on_ready)
