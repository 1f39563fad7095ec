"""A lab for the tests: made-up burns, recorded through the calls that the controller makes."""

from datetime import date, timedelta

import numpy as np
from click.testing import CliRunner

from bombcal.cli import main
from bombcal_calc import Sample
from bombcal_records import BombDetails, Inputs

HEAT_CAPACITY_J_PER_K = 10_000.0
BENZOIC_ACID_J_PER_G = 26_454.0
FORE_START_S, FIRED_AT_S, MAIN_END_S, END_S = 60.0, 360.0, 840.0, 1140.0
NO_FINDINGS = {"titrant_ml": 0, "wire_burned_mm": 0, "sulfur_percent": 0, "moisture_percent": 0}


def bombcal(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def burn_rows(rise_k, *, seed=0, end_s=END_S, step_s=5.0):
    """Newton's law towards a 25 °C jacket, after a minute in which the bucket is still settling."""
    time_s = np.arange(0, end_s + 1, step_s)
    cooling, burning = 0.002 / 60, 1 / 45
    since_s = np.maximum(time_s - FIRED_AT_S, 0)
    burn = (np.exp(-cooling * since_s) - np.exp(-burning * since_s)) * burning / (burning - cooling)
    bucket_c = 25 - 2.5 * np.exp(-cooling * time_s) + rise_k * burn
    bucket_c -= 0.2 * np.maximum(1 - time_s / FORE_START_S, 0) ** 2
    bucket_c += np.random.default_rng(seed).normal(0, 1e-4, len(time_s))
    pairs = zip(time_s.tolist(), bucket_c.tolist(), strict=True)
    return [(t, c, 25.0, 2500.0, 2252.0, 0.25) for t, c in pairs]


def as_file(rows):
    return ("time (s),temperature (C)\n" + "".join(f"{r[0]},{r[1]:.5f}\n" for r in rows)).encode()


def inputs(name="coal", *, standard="iso1928", findings=True, **sample):
    fields = {"mass_g": 1.0, **(NO_FINDINGS if findings else {}), **sample}
    return Inputs(sample=Sample(name=name, **fields), standard=standard)


def add_bomb(store, name="A", *, simulated=False, **details):
    details.setdefault("certified_on", date.today() - timedelta(days=10))
    return store.bombs.add(BombDetails(name=name, **details), simulated=simulated)


class Lab:
    def __init__(self, store, *, simulated=False, name="A", mode="isoperibol"):
        self.store, self.simulated, self.mode = store, simulated, mode
        self.bomb_id = add_bomb(store, name, simulated=simulated)

    def create(self, run_inputs=None, **options):
        return self.store.runs.create(
            run_inputs or inputs(),
            bomb_id=self.bomb_id,
            mode=self.mode,
            simulated=self.simulated,
            **options,
        )

    def begin(self, run_inputs=None, **options):
        run_id = self.create(run_inputs, **options)
        self.store.begin_run(
            run_id, configuration={"mains_hz": 50}, simulated=self.simulated, software_version="9.9"
        )
        return run_id

    def record(self, run_id, rise_k=2.5, *, burns=None):
        end_s = END_S if burns is None else FIRED_AT_S + 240
        self.store.add_readings(run_id, burn_rows(rise_k, seed=run_id, end_s=end_s))
        self.store.mark_run(run_id, fore_start_s=FORE_START_S, fired_at_s=FIRED_AT_S)
        self.store.mark_run(run_id, main_end_s=MAIN_END_S if burns is None else None)
        self.store.finish_run(
            run_id,
            outcome="complete",
            reason="",
            method="regnault-pfaundler",
            notes=["No cooling valve is fitted."],
            facts={"supply_v": 12.1, "pulse_s": 0.4},
            burns=burns,
        )
        return run_id

    def burn(self, run_inputs=None, j_per_g=25_000.0, *, burns=None, **options):
        run_inputs = run_inputs or inputs()
        rise_k = run_inputs.sample.mass_g * j_per_g / HEAT_CAPACITY_J_PER_K
        return self.record(self.begin(run_inputs, **options), rise_k, burns=burns)

    def calibration_run(self, heat_capacity_j_per_k=HEAT_CAPACITY_J_PER_K, **sample):
        acid = inputs(
            "benzoic acid", kind="calibration", certified_j_per_g=BENZOIC_ACID_J_PER_G, **sample
        )
        rise_k = acid.sample.mass_g * BENZOIC_ACID_J_PER_G / heat_capacity_j_per_k
        return self.record(self.begin(acid), rise_k)

    def stop(self, run_id, outcome="aborted", reason="The operator pressed Abort."):
        self.store.finish_run(run_id, outcome=outcome, reason=reason)

    def enter(self, heat_capacity_j_per_k=HEAT_CAPACITY_J_PER_K):
        return self.store.calibrations.enter(
            self.bomb_id,
            self.mode,
            heat_capacity_j_per_k=heat_capacity_j_per_k,
            standard_uncertainty_j_per_k=4.0,
        )

    def propose(self, standard="iso1928", **options):
        return self.store.calibrations.propose(
            self.bomb_id, self.mode, standard=standard, **options
        )

    def adopt(self, standard="iso1928", **options):
        return self.store.calibrations.adopt(self.bomb_id, self.mode, standard=standard, **options)
