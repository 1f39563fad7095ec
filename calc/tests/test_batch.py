"""A day's runs, fitted together and worked out."""

import functools
import json
from dataclasses import replace

import numpy as np
import pytest
from measured_runs import TRACES, needs_traces
from synthetic_days import Calorimeter

from bombcal_calc import (
    BatchEntry,
    Calibration,
    InputError,
    Sample,
    SharedCurve,
    Trace,
    corrected_rise,
    determine,
    read_trace,
    rise_with,
    work_out_batch,
)
from bombcal_calc.batch.outliers import departures
from bombcal_calc.curve.learned.full_runs import completed_rise, full_run

RIG = Calorimeter(roughness=0.3)
J_PER_K, ACID, SUGAR = 10_000, 26_454, 16_500


@functools.cache
def entry(seed, name, mass_g, length_s=900, rig=RIG):
    acid = name == "acid"
    rise_k = mass_g * (ACID if acid else SUGAR) / J_PER_K
    trace = rig.burn(np.random.default_rng(seed), rise_k, length_s=length_s)
    about = {"kind": "calibration", "certified_j_per_g": ACID} if acid else {"formula": "C12H22O11"}
    sample = Sample(name=name, mass_g=mass_g, wire_j=0, nitric_acid_j=0, **about)
    return BatchEntry(label=f"run {seed}", trace=trace, sample=sample)


def day():
    acids = [entry(1, "acid", 1.0), entry(2, "acid", 0.95, 400)]
    return [*acids, entry(3, "Sugar", 1.5, 250), entry(4, "sugar ", 1.4, 400)]


@functools.cache
def worked_out():
    steps = []
    return work_out_batch(day(), progress=lambda *step: steps.append(step)), steps


def test_short_runs_lean_on_a_full_one():
    batch, _ = worked_out()
    assert batch.heat_capacity_j_per_k == pytest.approx(J_PER_K, rel=0.002)
    (sugar,) = batch.samples
    assert (sugar.name, sugar.places, sugar.summary.count) == ("Sugar", (2, 3), 2)
    for key, true in (("gross", SUGAR), ("enthalpy_of_combustion", -5648)):
        assert sugar.summary.values[key].value == pytest.approx(true, rel=0.003)
    assert {run.rise.method for run in batch.runs} == {"curve-fit"}
    (cooling_per_min,) = {run.rise.cooling_constant_per_min for run in batch.runs}
    assert cooling_per_min == pytest.approx(RIG.cooling_per_min, rel=0.1)
    assert [batch.runs[n].rise.extrapolated for n in (0, 2)] == [False, True]
    assert not any(run.doubt or run.problem for run in batch.runs)


def test_what_a_days_runs_share_cancels_only_against_that_days_acid():
    batch, _ = worked_out()
    run = batch.runs[3]

    def shared_j_per_g(curve):
        rise = replace(run.rise, shared_errors=replace(run.rise.shared_errors, curve=curve))
        stored = Calibration.from_dict(json.loads(json.dumps(batch.calibration.to_dict())))
        budget = determine(run.entry.sample, rise, heat_capacity=stored).budget
        return next(term.standard_uncertainty for term in budget if "share" in term.name)

    assert shared_j_per_g(batch.shared.fingerprint) < 0.5 * shared_j_per_g("another day")


def test_a_shared_cooling_constant_is_no_proof_that_the_runs_agree():
    conditions = worked_out()[0].calibration.runs[0].conditions
    assert conditions.main_period_min
    assert conditions.cooling_constant_per_min is None


def test_progress_counts_every_step_to_the_end():
    _, steps = worked_out()
    assert [done for done, _, _ in steps] == list(range(steps[0][1] + 1))


def test_one_trace_and_the_stored_curve_give_the_same_rise():
    batch, _ = worked_out()
    stored = json.loads(json.dumps(batch.shared.to_dict()))
    for run in batch.runs:
        assert rise_with(run.entry.trace, SharedCurve.from_dict(stored)) == run.rise
    for damage in ({"shape": [1.0]}, {"scatter": [0.0] * 49}, {"method": "guess"}):
        with pytest.raises(InputError, match="damaged"):
            SharedCurve.from_dict(stored | damage)


@pytest.mark.parametrize("change", [{"cooling_per_min": 0.009}, {"wall_s": 80, "head_s": 200}])
def test_a_run_with_another_curve_changes_nothing_in_the_others(change):
    stranger = entry(5, "acid", 1.0, 1200, replace(RIG, **change))
    batch, clean = work_out_batch([stranger, *day()]), worked_out()[0]
    assert "curve does not belong" in batch.runs[0].doubt
    assert [run.left_out for run in batch.runs] == [True, False, False, False, False]
    assert [run.rise for run in batch.runs[1:]] == [run.rise for run in clean.runs]
    assert batch.heat_capacity_j_per_k == clean.heat_capacity_j_per_k


def test_a_heater_is_not_fitted_as_a_burn():
    def heater(rise_k):
        time_s = np.arange(0, 900, 10)
        bucket_c = 22 + rise_k * np.clip((time_s - 300) / 180, 0, 1) + 1e-5 * time_s
        return BatchEntry(label="heater", trace=Trace(time_s, bucket_c.round(3)))

    among_burns = work_out_batch([heater(2.0), *day()[:2]]).runs[0]
    assert "not shaped like" in among_burns.doubt
    alone = work_out_batch([heater(2.0), heater(2.5)]).runs
    assert [run.doubt for run in alone] == ["", ""]
    for run, rise_k in zip((among_burns, *alone), (2.0, 2.0, 2.5), strict=True):
        assert (run.rise.method, run.shared) == ("regnault-pfaundler", None)
        assert run.rise_k == pytest.approx(rise_k, abs=0.005)


def test_a_mistyped_mass_is_left_out_unless_all_are_kept():
    slip = entry(6, "acid", 1.01)
    entries = [*day()[:2], replace(slip, sample=replace(slip.sample, mass_g=1.1))]
    batch, kept = work_out_batch(entries), work_out_batch(entries, keep_all=True)
    assert "heat capacity is 8.9 % above" in batch.runs[2].doubt
    assert batch.heat_capacity_j_per_k == pytest.approx(J_PER_K, rel=0.002)
    assert kept.runs[2].doubt
    assert kept.heat_capacity_j_per_k == pytest.approx(1.03 * J_PER_K, rel=0.003)


@pytest.mark.parametrize(
    ("values", "others", "odd"),
    [
        ([100, 101.1, 102.2], [], set()),
        ([100, 100.01, 101.5], [], set()),
        ([100, 100.1, 101.5], [[50, 50.03, 50.05, 49.98, 50.02]] * 4, {2}),
        ([100, 104, 97, 93], [[50, 50.03, 50.05]] * 3, set()),
        ([100, 10, 100.2, 100.1, 90], [], {1, 4}),
        ([100, 110], [], {0, 1}),
        ([100], [], set()),
    ],
)
def test_which_values_do_not_belong(values, others, odd):
    assert set(departures(dict(enumerate(values)), others)) == odd


def test_a_run_that_fails_keeps_its_place():
    acid, sugar = day()[0], day()[3]
    flat = BatchEntry(label="flat", sample=sugar.sample, trace=Trace(range(600), [22.0] * 600))
    copy = replace(acid, label="copy")
    batch = work_out_batch([flat, acid, copy, replace(day()[1], sample=None), sugar])
    assert [bool(run.result) for run in batch.runs] == [False, True, False, False, True]
    assert "burn" in batch.runs[0].problem
    assert "copy of run 1" in batch.runs[2].problem
    assert "mass" in batch.runs[3].problem
    assert batch.runs[3].rise_k == pytest.approx(0.95 * ACID / J_PER_K, rel=0.003)


def test_with_no_benzoic_acid_a_heat_capacity_must_be_given():
    sugars = [entry(7, "sugar", 1.3), day()[3]]
    batch = work_out_batch(sugars)
    assert "benzoic acid" in batch.problem
    assert (batch.samples, batch.heat_capacity_j_per_k) == ((), None)
    given = work_out_batch(sugars[:1], heat_capacity=J_PER_K, method="dickinson")
    assert given.runs[0].rise == corrected_rise(sugars[0].trace, method="dickinson")
    assert given.runs[0].result.gross_j_per_g == pytest.approx(SUGAR, rel=0.003)


def test_a_short_run_is_completed_from_a_full_one():
    full, whole = [full_run(day()[0].trace)], entry(7, "sugar", 1.3).trace
    rise = completed_rise(whole.between(0, 550), full)
    assert (rise.method, rise.extrapolated, rise.warnings) == ("regnault-pfaundler", True, ())
    assert abs(rise.rise_k - corrected_rise(whole).rise_k) < rise.uncertainty_k < 0.015
    slower = entry(5, "acid", 1.0, 1200, replace(RIG, wall_s=80, head_s=200)).trace
    assert "does not match" in completed_rise(slower.between(0, 750), full).warnings[0]
    with pytest.raises(InputError, match="too early"):
        completed_rise(whole.between(0, 345), full)
    with pytest.raises(InputError, match="Learn from a full run"):
        full_run(whole.between(0, 550))


@needs_traces
def test_measured_runs_from_another_lab_do_not_belong():
    paths = [*sorted(TRACES.glob("boise-short/*")), *sorted(TRACES.glob("ustc/*"))]
    batch = work_out_batch([BatchEntry.of(path.name, read_trace(path)) for path in paths])
    assert [bool(run.doubt) for run in batch.runs] == [False] * 5 + [True] * 2
