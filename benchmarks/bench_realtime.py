"""A whole run in real time, with all three processes and 30 viewers. It takes about 15 minutes.

The rig's own process is left out of the CPU and memory; the calls to it are counted.
"""

import gc
import http.client
import json
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import quantiles

from figure import Figure

VIEWERS = 30
SCREEN_POLLS_S, VIEWER_POLLS_S = 0.5, 2.0  # as the pages do


def _timed_controller(config_path: Path, lateness_path: Path) -> None:
    """The controller's process as it is, on a clock that notes how late each wake-up comes."""
    from array import array

    from bombcal.processes.config_child import load_config_in_child
    from bombcal.processes.controller import control
    from bombcal.processes.service import Service, open_board
    from bombcal_hal.hardware import open_hardware
    from bombcal_records import Store

    service, config = Service(), load_config_in_child(config_path)
    board, clock = open_board(config)
    due_s, late_s = array("f"), array("f")

    class Timed:
        now_s = staticmethod(clock.now_s)

        def sleep_until(self, time_s: float) -> None:
            clock.sleep_until(time_s)
            late_s.append(clock.now_s() - time_s)
            due_s.append(time_s)

    with Store(config.data_dir) as store:
        control(service, config, store, open_hardware(board, config), Timed())
    lateness_path.write_text(json.dumps(list(zip(due_s, late_s, strict=True))))


def _view(address: str, every_s: float, done: threading.Event, failures: list[int]) -> None:
    """Poll as the run page does."""
    connection, query = http.client.HTTPConnection(address), ""
    # The header makes this a viewer on the network, where loopback would be the operator.
    headers = {"X-Real-IP": "192.0.2.1"} if every_s == VIEWER_POLLS_S else {}
    while not done.wait(every_s):
        connection.request("GET", f"/live?watch=run{query}", headers=headers)
        response = connection.getresponse()
        body = response.read()
        if response.status != 200:
            failures.append(response.status)
        elif rows := json.loads(body)["curve"]["rows"]:
            query = f"&after_s={rows[-1][0]}"


def _real_time_run(folder: Path) -> Iterator[Figure]:
    import psutil
    from live_processes import LiveProcesses

    from bombcal.config import load_config
    from bombcal.simulated.seed import seed_calibrated_bomb
    from bombcal_control.messages import Mode, State

    lateness_path, done = folder / "lateness.json", threading.Event()
    failures: list[int] = []
    with LiveProcesses(folder, speed=1) as live:
        seed_calibrated_bomb(live.store, load_config(live.config_path), runs=2)
        live.start("guard")
        live.start("controller", [__file__, str(live.config_path), str(lateness_path)])
        live.start("web")
        address = live.web_address()
        ours = [psutil.Process(live.processes[r].pid) for r in ("guard", "controller", "web")]
        live.start_run(Mode.ISOPERIBOL, early=True)

        def add_viewer(every_s: float) -> None:
            threading.Thread(target=_view, args=(address, every_s, done, failures)).start()

        def core_percent_until(end: State) -> float:
            started_s, before_s = time.monotonic(), [sum(p.cpu_times()[:2]) for p in ours]
            while (state := live.instrument.snapshot().state) is not end:
                if state in (State.FAULTED, State.ABORTED) or failures:
                    done.set()
                    raise AssertionError(f"The run is {state}; viewers were answered {failures}")
                if state is State.READY:
                    live.rig.call("hold_button", 3.0)
                time.sleep(5)
            used_s = sum(sum(p.cpu_times()[:2]) for p in ours) - sum(before_s)
            return 100 * used_s / (time.monotonic() - started_s)

        add_viewer(SCREEN_POLLS_S)
        alone_percent = core_percent_until(State.FORE_PERIOD)
        watched_from_s = live.terminals()["now_s"]
        for _ in range(VIEWERS):
            add_viewer(VIEWER_POLLS_S)
            time.sleep(VIEWER_POLLS_S / VIEWERS)
        watched_percent = core_percent_until(State.RESULT)
        memory = [process.memory_full_info() for process in ours]
        done.set()
        time.sleep(1)  # for the polls that are on their way
        live.processes["controller"].terminate()
        live.processes["controller"].wait()
    late_s = [s for due_s, s in json.loads(lateness_path.read_text()) if due_s > watched_from_s]
    late_ms = 1000 * quantiles(late_s, n=100)[98]
    yield Figure(f"Lateness of the loop, p99, {VIEWERS} viewers", late_ms, "ms", 10, 2)
    name = "CPU of the three processes in a run"
    yield Figure(f"{name}, touchscreen only", alone_percent, "% of a core", 10, 5)
    yield Figure(f"{name}, and {VIEWERS} viewers", watched_percent, "% of a core", 10, 5)
    shared_once_mb = sum(getattr(each, "pss", each.uss) for each in memory) / 1e6
    yield Figure("Their memory at the result, shared pages once", shared_once_mb, "MB", 150, 100)
    each_time_mb = sum(each.rss for each in memory) / 1e6
    yield Figure("The same, shared pages counted in every process (RSS)", each_time_mb, "MB")


def _idle_day(folder: Path) -> Figure:
    """The controller's history fills in the first hour, so growth counts from the second."""
    import psutil

    from bombcal.config import Config
    from bombcal.device import ThisComputer
    from bombcal.simulated.virtual import VirtualInstrument
    from bombcal_control.messages import Command, Notice, Snapshot
    from bombcal_hal.sim.spec import RigSpec
    from bombcal_records import Store
    from bombcal_webui import Station, create_app

    virtual = VirtualInstrument(Config(), RigSpec(), seed=0, emit=lambda _: None)

    class Direct:
        def snapshot(self) -> Snapshot:
            return virtual.controller.snapshot()

        def send(self, command: Command) -> Notice | None:
            return virtual.controller.handle(command)

    (folder / "idle.toml").touch()
    device = ThisComputer(folder / "idle.toml", Direct(), ("127.0.0.1", 80), owns_computer=False)
    sizes_mb = []
    with Store(folder / "idle") as store:
        screen = create_app(Station(Direct(), store, None), device).test_client()
        for _ in range(26):
            for _ in range(720):
                virtual.run_for(5)
                if screen.get("/live").status_code != 200:
                    raise AssertionError("The live view failed")
            gc.collect()
            sizes_mb.append(psutil.Process().memory_info().rss / 1e6)
    return Figure("Memory growth over an idle day", sizes_mb[-1] - sizes_mb[1], "MB", 1)


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        yield _idle_day(Path(folder))
        yield from _real_time_run(Path(folder))


if __name__ == "__main__":
    _timed_controller(Path(sys.argv[1]), Path(sys.argv[2]))
