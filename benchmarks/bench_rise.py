"""The coverage of the rise's interval, the methods on real runs, and the early result."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean, stdev

import numpy as np
from synthetic_days import any_rough_run
from synthetic_runs import KINDS, Run, any_run

from bombcal_calc import (
    Burn,
    InputError,
    Prediction,
    Trace,
    corrected_rise,
    learn_burn,
    predict_rise,
    read_trace,
)
from figure import Figure

_TRACES = Path(__file__).parents[2] / "shared" / "traces"
_COVERAGE_RUNS, _SEED = 400, 20261221
_BENZOIC_ACID_J_PER_G, _NAPHTHALENE_J_PER_G = 26434, 40220
_EARLY_RUNS = 100
_EARLY_WITHIN_K = 0.002
_RIGS = (
    Run(),
    Run(delay_s=13, mixing_lag_s=8.5, fast_lag_s=26, slow_lag_s=64, slow_fraction=0.43),
    Run(rise_k=2.35, delay_s=25, mixing_lag_s=15, fast_lag_s=15.1, noise_k=0.0005),
)


def measure() -> Iterable[Figure]:
    yield from _coverage()
    yield from _coverage_of_kinds()
    for minutes in (15, 10, 7):
        yield from _coverage_when_rough(minutes)
    for learned in (1, 3):
        yield from _early_result(learned)
    if not _TRACES.is_dir():
        print(f"The figures on real runs are left out: {_TRACES} is absent.")
        return
    with (_TRACES / "expected.csv").open(encoding="utf-8") as file:
        runs = [(row, read_trace(_TRACES / row["file"]).trace) for row in csv.DictReader(file)]
    yield from _methods_on_real_runs(runs)
    yield from _physical_truth({row["file"]: trace for row, trace in runs})


def _coverage() -> Iterable[Figure]:
    random = np.random.default_rng(_SEED)
    held: dict[str, list[bool]] = {}
    for _ in range(_COVERAGE_RUNS):
        run = any_run(random)
        trace = run.trace(random)
        given = corrected_rise(trace, fired_at_s=run.fired_at_s, main_end_s=run.main_end_s)
        for name, rise in (
            ("periods found", corrected_rise(trace)),
            ("periods given", given),
            ("curve fit", corrected_rise(trace, method="curve-fit")),
        ):
            held.setdefault(name, []).append(abs(rise.rise_k - run.rise_k) <= rise.uncertainty_k)
    for name, hits in held.items():
        yield _coverage_figure(name, hits)


def _coverage_of_kinds() -> Iterable[Figure]:
    for number, (name, kind) in enumerate(KINDS.items()):
        random = np.random.default_rng([_SEED, number])
        runs = (kind(random) for _ in range(_COVERAGE_RUNS))
        yield from _scored(name, ((run.rise_k, run.trace(random)) for run in runs))


def _coverage_when_rough(minutes: int) -> Iterable[Figure]:
    """The lab days' calorimeters, with each run analysed alone."""
    random = np.random.default_rng([_SEED, len(KINDS), minutes])
    runs = (any_rough_run(random, 60 * minutes) for _ in range(_COVERAGE_RUNS))
    return _scored(f"a rough calorimeter, stopped at {minutes} min", runs)


def _scored(name: str, runs: Iterable[tuple[float, Trace]]) -> Iterable[Figure]:
    """With no options. A run that is refused counts as a miss."""
    hits, ratios = [], []
    for true_k, trace in runs:
        try:
            rise = corrected_rise(trace)
        except InputError:
            hits.append(False)
            continue
        hits.append(abs(rise.rise_k - true_k) <= rise.uncertainty_k)
        ratios.append(rise.rise_k / true_k)
    yield _coverage_figure(name, hits)
    yield Figure(f"Error of the rise, synthetic runs, {name}", _rms_percent(ratios), "% rms")


def _coverage_figure(name: str, hits: Sequence[bool]) -> Figure:
    title = f"Synthetic runs whose 95 % interval holds the true rise, {name}"
    return Figure(title, 100 * float(np.mean(hits)), "%", target=98, at_least=92)


def _early_result(learned: int) -> Iterable[Figure]:
    """On the three rigs in both modes, with 75 to 125 % of the energy."""
    random = np.random.default_rng(5865 + learned)
    minutes, errors_k = [], []
    for number in range(_EARLY_RUNS):
        adiabatic = number % 2 == 1
        rig = replace(_RIGS[number % 3], jacket_above_start_k=None if adiabatic else 2.9)
        method = "adiabatic" if adiabatic else "regnault-pfaundler"
        *earlier, trace = (
            rig.again(random, random.uniform(0.75, 1.25)).trace(random) for _ in range(learned + 1)
        )
        burns = [learn_burn(t, fired_at_s=300, main_end_s=900, method=method) for t in earlier]
        full = corrected_rise(trace, fired_at_s=300, main_end_s=900, method=method)
        early = _first_good_prediction(trace, burns)
        minutes.append(((early.rise.main_end_s if early else trace.time_s[-1]) - 300) / 60)
        errors_k += [abs(early.rise.rise_k - full.rise_k)] if early else []
    after = f"synthetic runs, {learned} learned"
    late_min, close = np.quantile(minutes, 0.95), np.mean(np.array(errors_k) <= _EARLY_WITHIN_K)
    yield Figure(f"Firing to early result, p95, {after}", float(late_min), "min", 4, 3, baseline=15)
    yield Figure(f"Runs that end early, {after}", 100 * len(errors_k) / len(minutes), "%")
    yield Figure(f"Early results within 0.002 K, {after}", 100 * float(close), "%", at_least=95)


def _first_good_prediction(trace: Trace, burns: Sequence[Burn]) -> Prediction | None:
    for since_firing_s in range(100, 600, 10):
        try:
            early = predict_rise(trace.between(0, 300 + since_firing_s), burns, fired_at_s=300)
        except InputError:
            continue
        if early.matches and early.rise.uncertainty_k <= _EARLY_WITHIN_K:
            return early
    return None


def _methods_on_real_runs(runs: Sequence[tuple[dict[str, str], Trace]]) -> Iterable[Figure]:
    full = [(row, trace) for row, trace in runs if not row["must_warn"]]
    for method in (None, "regnault-pfaundler", "dickinson", "curve-fit"):
        inside = sum(
            float(row["low_k"]) <= corrected_rise(t, method=method).rise_k <= float(row["high_k"])
            for row, t in runs
        )
        name = f"Real runs in their expected range, of {len(runs)}, {method or 'by default'}"
        yield Figure(name, inside, "", at_least=None if method else len(runs))
    for minutes in (6, 10):
        for method in ("regnault-pfaundler", "curve-fit"):
            ratios = [
                corrected_rise(
                    t, method=method, after_end_s=float(row["onset_s"]) + 60 * minutes
                ).rise_k
                / corrected_rise(t, method=method).rise_k
                for row, t in full
            ]
            name = f"Change when a real run is cut {minutes} min into the rise, {method}"
            yield Figure(name, _rms_percent(ratios), "% rms")


def _physical_truth(traces: Mapping[str, Trace]) -> Iterable[Figure]:
    """The ranges were made by one of the methods, so only the masses can choose between them."""
    with (_TRACES / "masses.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for method in (None, "regnault-pfaundler", "curve-fit"):
        burns: dict[tuple[str, str], list[tuple[float, float, float]]] = {}
        for row in rows:
            rise_k = corrected_rise(traces[row["file"]], method=method).rise_k
            burn = (rise_k, float(row["mass_g"]), float(row["wire_j"] or 0))
            burns.setdefault((row["file"].split("/")[0], row["substance"]), []).append(burn)
        how = method or "by default"
        for (_, substance), repeats in burns.items():
            if len(per_g := [rise_k / mass_g for rise_k, mass_g, _ in repeats]) > 1:
                name = f"Scatter of the rise per gram, {len(per_g)} short runs of {substance}"
                yield Figure(f"{name}, {how}", 100 * stdev(per_g) / fmean(per_g), "%")
        rise_k, mass_g, wire_j = burns["ustc", "benzoic acid"][0]
        capacity_j_per_k = (_BENZOIC_ACID_J_PER_G * mass_g + wire_j) / rise_k
        rise_k, mass_g, wire_j = burns["ustc", "naphthalene"][0]
        ratio = (capacity_j_per_k * rise_k - wire_j) / mass_g / _NAPHTHALENE_J_PER_G
        yield Figure(f"Error of one real run of naphthalene, {how}", _rms_percent([ratio]), "%")


def _rms_percent(ratios: Sequence[float]) -> float:
    return 100 * float(np.sqrt(np.mean((np.array(ratios) - 1) ** 2)))
