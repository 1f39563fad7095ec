"""The real guard and controller processes, against a rig process that outlives them."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlsplit

from bombcal.processes.command_link import RemoteInstrument
from bombcal.processes.service import pid_file
from bombcal.simulated.rig_client import RigClient
from bombcal_calc import Sample
from bombcal_control.messages import Charge, ConfirmChecklist, MarkFiring, Mode, StartRun, State
from bombcal_hal.sim.rough_spec import rough_rig
from bombcal_records import BombDetails, Inputs, Store

PATIENCE_S = 240.0  # for a loaded computer; nothing is timed by it
BENZOIC_ACID_J_PER_G = 26454.0


def wait_for(condition: Callable[[], object], what: str) -> None:
    deadline_s = time.monotonic() + PATIENCE_S
    while not condition():
        if time.monotonic() > deadline_s:
            raise TimeoutError(f"Gave up waiting for {what}")
        time.sleep(0.05)


def rough_toml(seed: int) -> str:
    """For `extra_toml`: that rough rig, with what its owner would know of it."""
    spec = rough_rig(seed)
    return (
        f"rough = true\nseed = {seed}\n[jacket]\nheater_w = {spec.jacket.heater_w}\n"
        f"[parts]\ncooling_valve = {str(spec.has_valve).lower()}\n"
    )


class LiveProcesses:
    def __init__(
        self, folder: Path, *, speed: float, build: str = "full", extra_toml: str = ""
    ) -> None:
        """`extra_toml` continues the [simulation] table."""
        self.config_path, self.run_dir = folder / "config.toml", folder / "run"
        self.config_path.write_text(
            f'build = "{build}"\n'
            'data_dir = "data"\nrun_dir = "run"\n[web]\nhost = "127.0.0.1"\nport = 0\n'
            f"[simulation]\nspeed = {speed}\n{extra_toml}"
        )
        self.store = Store(folder / "data")
        self.instrument = RemoteInstrument(self.run_dir)
        self.processes: dict[str, subprocess.Popen[str]] = {}
        self.start("rig")
        self.rig = RigClient(self.run_dir)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in reversed(self.processes.values()):
            process.kill()
            process.communicate()
        self.rig.close()
        self.store.close()

    def start(self, role: str, command: Sequence[str] = (), **environment: str) -> None:
        if old := self.processes.get(role):
            old.kill()
            old.communicate()
        marker = pid_file(self.run_dir, role)
        marker.unlink(missing_ok=True)
        usual = ["-m", "bombcal", "serve", "--config", str(self.config_path), "--only", role]
        self.processes[role] = process = subprocess.Popen(
            [sys.executable, *(command or usual)],
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            text=True,
        )
        wait_for(lambda: marker.exists() or process.poll() is not None, f"the {role} to start")

    def web_address(self) -> str:
        """The host and port that the web process printed. It can be read once for each start."""
        printed = self.processes["web"].stdout
        assert printed is not None
        return urlsplit(printed.readline().split()[-1]).netloc

    def terminals(self) -> dict[str, Any]:
        return dict(self.rig.call("terminals"))

    def await_ready(self) -> None:
        waiting = (State.EQUILIBRATE, State.FORE_PERIOD)
        wait_for(lambda: self.instrument.snapshot().state not in waiting, "the fore-period")
        if (snapshot := self.instrument.snapshot()).state is not State.READY:
            raise AssertionError(snapshot.stop_reason)

    def start_run(self, mode: Mode, *, early: bool = False) -> int:
        """A gram of benzoic acid, armed, with the checklist confirmed."""
        bombs = self.store.bombs
        known = bombs.all(simulated=True)
        details = BombDetails(name="Bomb", certified_on=date.today())
        bomb_id = known[0].bomb_id if known else bombs.add(details, simulated=True)
        sample = Sample(kind="calibration", mass_g=1.0, certified_j_per_g=BENZOIC_ACID_J_PER_G)
        run_id = self.store.runs.create(
            Inputs(sample=sample), bomb_id=bomb_id, mode=mode, simulated=True
        )
        self.rig.call("set_switch", "key_armed", False)
        self.rig.call("load", "benzoic acid", 1.0, 0.0, None)
        charge = Charge(BENZOIC_ACID_J_PER_G, 3.0, "iso1928", 340.0, 34000.0, 4.0, False)
        request = StartRun(run_id, mode, charge, early=early)
        wait_for(lambda: self.instrument.send(request) is None, "the run to be accepted")
        self.instrument.send(ConfirmChecklist(submerged=True, no_leak=True, not_dropped=True))
        wait_for(lambda: (run := self.instrument.snapshot().run) and run.elapsed_s > 1, "a second")
        self.rig.call("set_switch", "key_armed", True)
        return run_id


def signal_mid_pulse(
    live: LiveProcesses, victim: str, signal_number: int, into_pulse_s: float
) -> tuple[float, float]:
    """Signal a process during a pulse that only the software can end, with the heater stuck on
    if the controller is the victim. Returns the pulse's length, and how long the heater went on.

    This joins the rig's lockstep, so the signal lands at the chosen instant of rig time.
    """
    live.start_run(live.instrument.snapshot().default_mode)
    live.await_ready()
    clock = RigClient(live.run_dir)

    def pass_s(span_s: float) -> dict[str, Any]:
        clock.sleep_until(clock.now_s() + span_s)
        return live.terminals()

    pass_s(0.1)
    live.rig.call("fit_dummy_load")
    live.rig.call("hold_button", 10.0)
    if victim == "controller":  # the worst case: it stops just as it has switched the heater on
        live.rig.call("inject", "heater-stuck-on")
    for _ in range(100):
        if pass_s(0.02)["live"]:
            break
    signalled = pass_s(into_pulse_s)
    if not signalled["live"]:
        raise AssertionError("The line was not live when the signal was due")
    live.processes[victim].send_signal(signal_number)
    seen, heater_s = signalled, 0.0
    while seen["now_s"] - signalled["now_s"] < 3.5:
        seen = pass_s(0.02)
        if seen["heater_powered"]:
            heater_s = seen["now_s"] - signalled["now_s"]
    clock.close()
    (pulse_s,) = seen["pulses_s"]
    return pulse_s, heater_s


def forgets_a_watched_firing(live: LiveProcesses, signal_number: int) -> bool:
    """The `probe` build has no line to cut. Signalled after a misfire, it must still warn of it."""
    live.start_run(Mode.STATIC)
    live.instrument.send(MarkFiring())
    wait_for(lambda: live.store.instrument_memory().get("live_bomb"), "the firing to be stored")
    live.processes["controller"].send_signal(signal_number)
    with suppress(subprocess.TimeoutExpired):  # A stopped one never ends by itself.
        live.processes["controller"].wait(5)
    live.start("controller")
    return live.instrument.snapshot().live_bomb is None
