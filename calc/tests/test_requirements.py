from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from bombcal_calc import (
    STANDARDS,
    CalibrationRun,
    Conditions,
    Rise,
    Sample,
    Trace,
    calibrate,
    corrected_rise,
    determine,
)

BOMB = {"oxygen_mpa": 3.0, "bomb_volume_ml": 340, "wire": "platinum", "soot": False}
BENZOIC = Sample(kind="calibration", mass_g=1, certified_j_per_g=26_454, titrant_ml=7, **BOMB)
COAL = Sample(mass_g=1, titrant_ml=9, sulfur_percent=0.3, moisture_percent=2, **BOMB)
RISE = Rise(
    rise_k=2.6,
    uncertainty_k=0.001,
    standard_uncertainty_k=0.0005,
    method="regnault-pfaundler",
    fired_at_s=300,
    main_end_s=900,
    initial_c=22.4,
    final_c=25.0,
    fore_drift_k_per_min=0.006,
    after_drift_k_per_min=0.0004,
    cooling_constant_per_min=0.002,
    fore_period_s=300,
    after_period_s=300,
    noise_k=0.0002,
    resolution_k=0.0,
)
CONDITIONS = Conditions(
    mode="isoperibol",
    bomb="A",
    day=date(2025, 3, 1),
    supply_v=18,
    pulse_s=0.6,
    bomb_in_service=True,
    duplicate_j_per_g=26_400,
)
RUNS = [CalibrationRun(label="1", sample=BENZOIC, rise=RISE, conditions=CONDITIONS)] * 5
CALIBRATION = calibrate(RUNS)
TIME_S = np.arange(1201.0)
BUCKET_C = 22.37 + 1e-4 * TIME_S - 2.6 * np.expm1(-np.maximum(TIME_S - 300, 0) / 50)
TRACE = Trace(TIME_S, BUCKET_C, np.full_like(TIME_S, 25.3))


def requirements(sample=COAL, rise=RISE, **changes):
    arguments = {"heat_capacity": CALIBRATION, "conditions": CONDITIONS, "trace": TRACE}
    return determine(sample, rise, **arguments | changes).requirements


def having(status, listed):
    return [requirement.clause for requirement in listed if requirement.status == status]


def test_a_good_run_meets_all_of_iso_that_an_instrument_can_check():
    assert having("not met", requirements()) == []
    assert having("not checked", requirements()) == ["7", "8.3"]


@pytest.mark.parametrize(
    ("change", "clause"),
    [
        ({"sample": replace(COAL, oxygen_mpa=3.25)}, "8.2.1"),
        ({"sample": replace(COAL, bomb_volume_ml=250)}, "F.7.2"),
        ({"sample": replace(COAL, mass_g=0.4, aid_g=0.6, aid_j_per_g=26_400)}, "8.1"),
        ({"rise": replace(RISE, resolution_k=0.01)}, "6.2.5"),
        ({"rise": replace(RISE, fore_period_s=200)}, "B.4.1"),
        ({"rise": replace(RISE, after_period_s=200)}, "B.4.2"),
        ({"rise": replace(RISE, final_c=26.2)}, "C.2"),
        ({"rise": replace(RISE, method="dickinson")}, "10.1"),
        ({"rise": replace(RISE, rise_k=1.3), "sample": replace(COAL, mass_g=0.5)}, "10.2"),
        ({"conditions": replace(CONDITIONS, bomb="B")}, "10.1"),
        ({"conditions": replace(CONDITIONS, day=date(2025, 9, 2))}, "9.8"),
        ({"conditions": replace(CONDITIONS, duplicate_j_per_g=26_250)}, "11"),
        ({"conditions": replace(CONDITIONS, supply_v=24.5)}, "6.2.6, F.7.3"),
        ({"conditions": replace(CONDITIONS, bomb_in_service=False)}, "F.4"),
        ({"heat_capacity": calibrate(RUNS[:4])}, "9.7"),
        ({"trace": Trace(TIME_S, BUCKET_C, 25.3 + TIME_S / 4000)}, "6.2.4"),
        ({"trace": Trace(TIME_S, BUCKET_C - 0.05 * np.exp(-TIME_S / 60))}, "B.4.1"),
        ({"trace": Trace(TIME_S[::60], (BUCKET_C + 0.01 * (TIME_S > 1000))[::60])}, "B.4.2"),
    ],
)
def test_one_fault_fails_its_own_clause_and_no_other(change, clause):
    assert having("not met", requirements(**change)) == [clause]


def test_noise_on_frequent_readings_is_not_taken_for_unsteadiness():
    noise_k = np.random.default_rng(1).normal(0, 0.003, TIME_S.size)
    assert having("not met", requirements(trace=Trace(TIME_S, BUCKET_C + noise_k))) == []


@pytest.mark.parametrize("standard", STANDARDS)
def test_what_is_not_known_is_never_called_met(standard):
    listed = determine(Sample(mass_g=1), 2.6, heat_capacity=10_000, standard=standard).requirements
    from_the_sample = {"astm-d5865": ["10.1, 12.1"]}
    assert having("met", listed) == from_the_sample.get(standard, [])
    assert len(having("not checked", listed)) >= 10


@pytest.mark.parametrize("standard", STANDARDS)
def test_every_rule_applies_to_some_run_and_can_be_judged(standard):
    fuel = replace(
        COAL, aid_g=0.1, aid_j_per_g=26_454, acid_recovery_percent=95, nitrogen_percent=1
    )
    calculated = replace(fuel, titrant_ml=None, nitric_acid_j_per_kj=1.6)
    judged = {
        (requirement.clause, requirement.text)
        for sample in (BENZOIC, fuel, calculated)
        for mode in ("isoperibol", "adiabatic")
        for rise in (RISE, replace(RISE, extrapolated=True))
        for requirement in requirements(
            sample, rise, standard=standard, conditions=replace(CONDITIONS, mode=mode)
        )
        if requirement.status != "not checked"
    }
    assert {(r.clause, r.text) for r in STANDARDS[standard].rules if r.quantity} <= judged


@pytest.mark.parametrize(("head_k", "failures"), [(-0.003, 0), (0.003, 2), (-0.02, 2)])
def test_d4809_wants_the_jacket_just_below_the_bucket(head_k, failures):
    listed = requirements(
        standard="astm-d4809",
        conditions=replace(CONDITIONS, mode="adiabatic"),
        trace=Trace(TIME_S, BUCKET_C, BUCKET_C + head_k),
    )
    assert having("not met", listed).count("10.9.1") == failures


@pytest.mark.parametrize("standard", STANDARDS)
def test_a_standards_own_method_satisfies_it_and_leads_the_working(standard):
    method = STANDARDS[standard].rise_method("isoperibol")
    rise = corrected_rise(TRACE, method=method, fired_at_s=300, main_end_s=900)
    result = determine(BENZOIC, rise, standard=standard, trace=TRACE)
    assert [r.status for r in result.requirements if r.found == method] == ["met"]
    assert result.working[: len(rise.working)] == rise.working
