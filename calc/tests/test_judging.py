"""Runs that are not a textbook's: what is made of each kind, and what is said of it."""

import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from measured_runs import TRACES, needs_traces
from synthetic_days import Calorimeter
from synthetic_runs import KINDS, Run

from bombcal_calc import InputError, Known, Trace, corrected_rise, plot_rise, read_trace

QUIET = Run(noise_k=0.0003, spacing_s=5)
CUP = replace(QUIET, cooling_per_min=0.02, jacket_above_start_k=0, delay_s=1, slow_fraction=0)
CUP = replace(CUP, mixing_lag_s=3, fast_lag_s=1, spacing_s=1, fired_at_s=90, after_s=60)
TIME = np.arange(0.0, 901, 10)


def readings(run=QUIET, **changes):
    return replace(run, **changes).trace(np.random.default_rng(0))


def step(at_s, lag_s, time_s=TIME):
    return 1 - np.exp(-np.maximum(time_s - at_s, 0) / lag_s)


def said(rise):
    return " ".join(rise.warnings)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_near_its_true_rise(kind):
    """The coverage needs hundreds of runs, and is measured in benchmarks/bench_rise.py."""
    random = np.random.default_rng(15)
    for _ in range(5):
        run = KINDS[kind](random)
        rise = corrected_rise(run.trace(random))
        assert abs(rise.rise_k - run.rise_k) < 1.7 * rise.uncertainty_k
        assert rise.uncertainty_k < max(0.025 * run.rise_k, 3 * run.step_k, 6 * run.noise_k)
        assert rise.main_end_s > run.fired_at_s + run.delay_s + run.releasing_s
        assert "--" not in said(rise)


def test_a_rough_run_allows_for_a_slower_tail_unless_its_firing_is_marked():
    trace = Calorimeter(head_s=120).burn(np.random.default_rng(2), 2.5, length_s=420)
    found = corrected_rise(trace)
    assert abs(found.rise_k - 2.5) < found.uncertainty_k
    others = [corrected_rise(trace, fired_at_s=300), corrected_rise(trace, known=Known())]
    for rise in (found, *others, corrected_rise(readings(main_s=420, after_s=0))):
        assert any("slower tail" in term.name for term in rise.budget) == (rise is found)


@pytest.mark.parametrize(
    "release",
    [{}, {"releasing_s": 200}, {"releasing_s": 280, "portions": 9}],
    ids=["at once", "a heater", "in portions"],
)
def test_the_after_period_begins_after_the_rise(release):
    ends_s = 90 + release.get("releasing_s", 0)
    rise = corrected_rise(readings(CUP, main_s=ends_s - 70, **release))
    assert rise.rise_k == pytest.approx(CUP.rise_k, abs=0.003)
    assert rise.main_end_s > ends_s + 10
    assert not re.search("curved|extrapolated|K low", said(rise))


def test_the_fit_of_a_heater_says_that_it_misses():
    rise = corrected_rise(readings(CUP, releasing_s=200, main_s=220), method="curve-fit")
    assert "not shaped like a burn" in said(rise)
    assert abs(rise.rise_k - CUP.rise_k) < rise.uncertainty_k


@pytest.mark.parametrize("settling_k", [-0.4, 0.4])
def test_a_settling_probe_is_not_drift(settling_k):
    steady = corrected_rise(readings(fired_at_s=150))
    rise = corrected_rise(readings(fired_at_s=150, settling_k=settling_k, settling_lag_s=45))
    assert rise.rise_k == pytest.approx(QUIET.rise_k, abs=0.004)
    assert rise.fore_drift_k_per_min == pytest.approx(steady.fore_drift_k_per_min, abs=0.002)
    assert ["settling" in warning for warning in rise.warnings] == [True]


@pytest.mark.parametrize("steps_at_s", [780, 820, 860])
def test_one_step_of_a_coarse_probe_is_no_slope(steps_at_s):
    time_s = np.arange(0.0, 901, 2)
    bucket_c = 22 + np.round(2 * step(300, 45, time_s) / 0.0625) * 0.0625
    rise = corrected_rise(Trace(time_s, bucket_c - 0.0625 * (time_s > steps_at_s)))
    assert rise.rise_k == pytest.approx(2.03, abs=0.04)
    assert ["coarse" in warning for warning in rise.warnings] == [True]


@pytest.mark.parametrize(("spacing_s", "delay_s"), [(1, 20), (30, 5), (30, 24), (60, 0), (60, 40)])
def test_a_table_may_start_at_the_firing(spacing_s, delay_s):
    quick = replace(QUIET, mixing_lag_s=8, slow_fraction=0.1, jacket_above_start_k=1)
    rise = corrected_rise(readings(quick, fired_at_s=0, spacing_s=spacing_s, delay_s=delay_s))
    assert rise.fired_at_s == 0
    assert abs(rise.rise_k - QUIET.rise_k) < rise.uncertainty_k < 0.03
    assert ["no fore-period" in warning for warning in rise.warnings] == [True]


def test_a_dip_at_the_firing_does_not_cost_the_fore_period():
    trace = readings(spacing_s=1)
    dip_k = 0.03 * np.exp(-(((trace.time_s - 310) / 3) ** 2))
    rise = corrected_rise(Trace(trace.time_s, trace.temperature_c - dip_k))
    assert rise.fore_period_s > 280
    assert rise.rise_k == pytest.approx(QUIET.rise_k, abs=0.001)


def test_a_run_that_stops_in_its_tail_is_fitted_and_warned_of_once():
    rise = corrected_rise(readings(main_s=330, after_s=0))
    assert (rise.method, len(rise.warnings)) == ("curve-fit", 1)
    assert abs(rise.rise_k - QUIET.rise_k) < rise.uncertainty_k < 0.03


@pytest.mark.parametrize(
    ("bucket_c", "words"),
    [
        (22 - 1.5 * step(300, 20), "falls by 1.5 K from about 30"),
        (22 - 2 * step(0, 40), "falls by 2 K"),
        (22 - 3 * step(300, 10) * (1 - step(300, 2000)), "falls by 2.9"),
        (22 + 45 * step(300, 50), "rise by 45 K, which no bomb calorimeter gives"),
        (22 + 3 * step(0, 8), "no readings before the rise"),
    ],
)
def test_what_is_no_burn_is_refused_by_its_name(bucket_c, words):
    noise_k = np.random.default_rng(0).normal(0, 0.0003, len(TIME))
    with pytest.raises(InputError, match=words):
        corrected_rise(Trace(TIME, bucket_c + noise_k))


def test_an_earlier_fall_is_left_out_and_named_once():
    rise = corrected_rise(Trace(TIME, (22 - 1.5 * step(100, 15) + step(450, 20)).round(3)))
    assert rise.rise_k == pytest.approx(1, abs=0.002)
    assert ["fall of about 1.5 K" in warning for warning in rise.warnings] == [True]


@pytest.mark.parametrize("main_s", [330, 900], ids=["fitted", "by lines"])
def test_the_plots_drift_lines_are_those_of_its_panels(main_s, mocker):
    saved = mocker.patch.object(Figure, "savefig", autospec=True)
    trace = readings(main_s=main_s, after_s=0)
    rise = corrected_rise(trace)
    plot_rise(trace, rise, "unsaved.png")
    whole, *panels = saved.call_args.args[0].axes
    drawn = [line.get_xydata() for line in whole.lines if line.get_linestyle() == "--"]
    for ends, panel in zip(drawn, panels, strict=True):
        close_up = np.polyfit(*panel.lines[-1].get_xydata().T, 1)
        assert np.polyfit(*ends.T, 1) == pytest.approx(close_up)
        assert f"{close_up[0]:+.5f} K/min" in panel.get_title()
    assert drawn[1][0, 1] - drawn[0][1, 1] == pytest.approx(rise.rise_k, rel=0.002)


@needs_traces
def test_one_labs_short_runs_of_one_acid_agree_by_one_method():
    masses_g = {"BA1": 1.0119, "BA2": 1.0172, "BA3": 1.0002}
    rises = [corrected_rise(read_trace(TRACES / f"boise-short/{n}.txt").trace) for n in masses_g]
    per_g = np.array([rise.rise_k for rise in rises]) / list(masses_g.values())
    assert {rise.method for rise in rises} == {"curve-fit"}
    assert per_g.std(ddof=1) / per_g.mean() < 0.011
