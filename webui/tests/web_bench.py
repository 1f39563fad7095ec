"""A station for the pages' tests: a real store, and a controller that does what the test says."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
from jinja2 import BytecodeCache

from bombcal_calc import Sample
from bombcal_control.messages import Abort, RunStatus, Snapshot, StartRun, State
from bombcal_records import BombDetails, Inputs, Store
from bombcal_webui import Setting, Station, create_app

PASSWORD = "correct horse"
HEAT_CAPACITY_J_PER_K = 10_131.0
FIRED_AT_S, MAIN_END_S = 300.0, 900.0
ROWS = 301
JSON = {"Accept": "application/json"}


class ScriptedInstrument:
    def __init__(self, simulated):
        self.now = Snapshot(
            State.IDLE, simulated, 24.012, 25.001, lid_closed=True, estop_clear=True
        )
        self.commands = []
        self.refusal = None
        self.gone = False

    def show(self, **changes):
        self.now = replace(self.now, **changes)

    def snapshot(self):
        if self.gone:
            raise ConnectionError("gone")
        return self.now

    def send(self, command):
        self.snapshot()
        if self.refusal:
            return self.refusal
        self.commands.append(command)
        if isinstance(command, StartRun):
            self.show(state=State.EQUILIBRATE, run=RunStatus(command.run_id, command.mode, 0))
        elif isinstance(command, Abort):
            self.show(state=State.ABORTED)
        return None


class NotedStandIns:
    def __init__(self):
        self.moves = []

    def substances(self):
        return {"benzoic acid": 26_454.0, "sucrose": 16_476.0, "naphthalene": 40_203.0}

    def mishaps(self):
        return ["misfire", "short-circuit"]

    def load(self, **charge):
        self.moves.append(("load", charge))

    def set_lid(self, closed):
        self.moves.append(("lid", closed))

    def set_key(self, armed):
        self.moves.append(("key", armed))

    def set_estop(self, pressed):
        self.moves.append(("estop", pressed))

    def press_button(self):
        self.moves.append(("button", True))


class NotedDevice:
    def __init__(self):
        self.needs_first_start = False
        self.trouble = None
        self.mass_g = 0.9372
        self.actions = []
        self.values = {"bucket_probe.kind": "ntc", "mains_hz": "50", "jacket.mode": "isoperibol"}

    def settings(self):
        choices = {
            "bucket_probe.kind": ("ntc", "pt100"),
            "mains_hz": ("50", "60"),
            "jacket.mode": ("isoperibol", "adiabatic", "static"),
        }
        return [Setting(key, key, text, choices.get(key, ())) for key, text in self.values.items()]

    def change_settings(self, changes):
        if changes.get("mains_hz", "50") not in ("50", "60"):
            raise ValueError("mains_hz must be 50 or 60.")
        self.actions.append(dict(changes))
        self.values |= changes

    def problem(self):
        return self.trouble

    def host_names(self):
        return ["bombcal.local", "192.0.2.10"]

    def address(self):
        return "http://bombcal.local:8080"

    def has_balance(self):
        return True

    def read_balance_g(self):
        if self.mass_g is None:
            raise OSError("The balance does not answer. Check its cable.")
        return self.mass_g

    def set_clock(self, now):
        self.actions.append(now)

    def shut_down(self):
        self.actions.append("shut down")


def burn_rows(rise_k, seed):
    """Twenty minutes of a first-order burn in a bucket that leaks to a 25 °C jacket."""
    noise = np.random.default_rng(seed).normal(0, 0.0003, 1201)
    rows, bucket_c = [], 23.0
    for time_s in range(1201):
        burned = [1 - np.exp(-max(0, t - FIRED_AT_S - 8) / 45) for t in (time_s - 1, time_s)]
        bucket_c += rise_k * (burned[1] - burned[0]) + (25 - bucket_c) * 0.002 / 60
        rows.append((float(time_s), float(bucket_c + noise[time_s]), 25.0, 2252.0, 2252.0, 0.3))
    return rows[::4]


def agreed(client, path, data=(), **options):
    """Post a form, and say yes if it asks whether to change a final result."""
    answer = client.post(path, data=dict(data), **options)
    if asked := re.search(r"agreed_to\W+value\W+(\w+)", answer.text):
        consent = {"changed_by": "Ada", "reason": "A slip", "agreed_to": asked[1]}
        return client.post(path, data=consent | dict(data), **options)
    return answer


class _CompiledOnce(BytecodeCache):
    """Each test builds its own app, and compiling the templates would be most of its time."""

    def __init__(self):
        self._kept = {}

    def load_bytecode(self, bucket):
        bucket.code = self._kept.get(bucket.key)

    def dump_bytecode(self, bucket):
        self._kept[bucket.key] = bucket.code


_TEMPLATES = _CompiledOnce()


class Lab:
    """`screen` is the device's own browser; `visitor()` is someone on the network."""

    def __init__(self, folder, *, simulated=False, **abilities):
        self.simulated = simulated
        self.store = Store(folder / "records")
        self.instrument = ScriptedInstrument(simulated)
        self.stand_ins = NotedStandIns() if simulated else None
        self.device = NotedDevice()
        self.practice = None
        self._folder = folder
        station = Station(self.instrument, self.store, self.stand_ins)
        self.app = create_app(station, self.device, practice=self._start_practice, **abilities)
        for app in (self.app, *self.app.wsgi_app.mounts.values()):
            app.jinja_env.bytecode_cache = _TEMPLATES
        self.screen = self.app.test_client()

    def _start_practice(self):
        store = Store(self._folder / "practice")
        self.practice = Station(ScriptedInstrument(True), store, NotedStandIns())
        return self.practice

    def close(self):
        self.store.close()
        if self.practice:
            self.practice.store.close()

    def visitor(self, address="192.0.2.77"):
        client = self.app.test_client()
        client.environ_base["REMOTE_ADDR"] = address
        return client

    def logged_in(self):
        self.store.operators.set_password("Ada", PASSWORD)
        client = self.visitor("192.0.2.78")
        assert client.post("/login", data={"name": "Ada", "password": PASSWORD}).status_code == 303
        return client

    def start_class(self, method="dickinson"):
        """Returns a phone of each group."""
        self.store.change_preferences(hide_results=True)
        groups = ("Red", "Blue")
        on = self.store.classes.start(title="Year 2", groups=groups, method=method, teacher="Ada")
        phones = [self.visitor() for _ in groups]
        for phone, code in zip(phones, on.codes.values(), strict=True):
            assert phone.post("/join", data={"code": code}).status_code == 303
        return phones

    def show(self, **changes):
        """As if the controller had moved on and the shared snapshot had run out."""
        self.instrument.show(**changes)
        self.app.extensions["viewed"].forget_snapshot()

    def add_bomb(self, *, calibrated=True, **details):
        details = BombDetails(**{"name": "Bomb A", "certified_on": date.today(), **details})
        bomb_id = self.store.bombs.add(details, simulated=self.simulated)
        if calibrated:
            self.store.calibrations.enter(
                bomb_id, "isoperibol", heat_capacity_j_per_k=HEAT_CAPACITY_J_PER_K
            )
        return bomb_id

    def add_run(self, *, j_per_g=31_415.9, outcome="complete", reason="", group="", **sample):
        sample = Sample(**{"name": "Coal 7", "mass_g": 0.8, "oxygen_mpa": 3.0, **sample})
        whose = {"class_id": self.store.classes.current().class_id} if group else {}
        run_id = self.store.runs.create(
            Inputs(sample=sample),
            bomb_id=1,
            mode="isoperibol",
            simulated=self.simulated,
            class_group=group,
            **whose,
        )
        rise_k = j_per_g * sample.mass_g / HEAT_CAPACITY_J_PER_K
        self.store.begin_run(
            run_id, configuration={}, simulated=self.simulated, software_version="0.1.0"
        )
        self.store.add_readings(run_id, burn_rows(rise_k, run_id))
        self.store.mark_run(run_id, fore_start_s=0, fired_at_s=FIRED_AT_S, main_end_s=MAIN_END_S)
        self.store.finish_run(
            run_id,
            outcome=outcome,
            reason=reason,
            method="regnault-pfaundler",
            notes=(),
            facts={"pulse_s": 0.4, "head_area_k_min": 0.0123, "leaked_heat_j": 0.31},
            burns=None,
        )
        return run_id

    def add_calibration_run(self, **more):
        benzoic_acid = {"name": "Benzoic acid", "mass_g": 1.0, "certified_j_per_g": 26_454.0}
        return self.add_run(j_per_g=26_454.0, kind="calibration", **benzoic_acid | more)
