"""The headline figures: every target on rough rigs, through the drivers and the whole controller.

A thermometer's own scale cancels in a calibration. So a run's error is that of its heat capacity,
electrical ignition counted, against the mean of the same rig's other full runs of the usual charge.
"""

import math
import os
from collections.abc import Iterator, Sequence
from statistics import fmean, median, stdev
from typing import NamedTuple

import numpy as np
from rigs import Checkpoint, in_parallel, operator_on

from bombcal.simulated.operator import Operator
from bombcal_control.messages import Mode, Tune
from bombcal_hal.settings import ProbeKind
from figure import Figure

# Nothing was tuned on these. For development, choose others: ROUGH_SEEDS=1001:1009.
SEEDS = range(*map(int, os.environ.get("ROUGH_SEEDS", "8000:8040").split(":")))
QUICKEST, SLOWEST = 0.0, math.inf  # The rig holds a burn to its 2 to 30 s.
CORNERS = [(scale, slowness) for scale in (0.6, 1.2) for slowness in (QUICKEST, SLOWEST)]
SPARE_POWER = 1.3  # "Large enough" is this many times what the steepest rise needs.


class Outcome(NamedTuple):
    kind: str  # full, corner N, early, rapid or tuned
    ended: str
    j_per_k: float = math.nan
    rise_k: float = math.nan
    interval_k: float = math.nan
    extrapolated: bool = False
    minutes: float = math.nan  # from the lid
    head_k: float = math.nan
    heater_suffices: bool = False


class Series(NamedTuple):
    outcomes: list[Outcome]
    went_static: bool
    tuned: bool | None = None

    def of(self, kind: str) -> list[Outcome]:
        return [each for each in self.outcomes if each.kind == kind and each.ended == "complete"]

    def error(self, outcome: Outcome) -> tuple[float, float]:
        """Relative, and how much the calibration's own scatter widens it."""
        others = [each.j_per_k for each in self.of("full") if each is not outcome]
        return fmean(others) / outcome.j_per_k - 1, math.sqrt(1 + 1 / len(others))


def _run(operator: Operator, mode: Mode, kind: str, scale: float = 1, slow: float = 1) -> Outcome:
    spec = operator.instrument.rig.spec
    energy_j = spec.burn.energy_j * scale
    request = operator.request(
        mode, declared_scale=scale, early=kind == "early", rapid=kind == "rapid"
    )
    run = operator.run(request, energy_j=energy_j, slowness=slow)
    if run.rise is None or run.trace is None or run.lid_to_result_s is None:
        return Outcome(kind, run.outcome)
    bucket_c = run.trace.temperature_c
    needed_w = (
        float(np.max(bucket_c[10:] - bucket_c[:-10])) / 10 * spec.jacket.heat_capacity_j_per_k
    )
    return Outcome(
        kind,
        run.outcome,
        (energy_j + run.facts["ignition_energy_j"]) / run.rise.rise_k,
        run.rise.rise_k,
        run.rise.uncertainty_k,
        run.rise.extrapolated,
        run.lid_to_result_s / 60,
        run.truth.peak_head_k,
        spec.jacket.heater_w >= SPARE_POWER * needed_w,
    )


def _series(seed: int, mode: Mode, sensor: ProbeKind) -> Series:
    operator = operator_on("rough", sensor, seed=seed)
    outcomes = [_run(operator, mode, "full") for _ in range(4 if mode is Mode.ADIABATIC else 3)]
    for _ in range(0 if mode is Mode.ADIABATIC else 3 if sensor == "ntc" else 2):
        checkpoint = Checkpoint(operator)  # so that the run is made twice, with the very same noise
        outcomes.append(_run(checkpoint.resume(), mode, "early"))
        operator = checkpoint.resume()
        outcomes.append(_run(operator, mode, "full"))
    if sensor != "ntc":
        return Series(outcomes, bool(operator.advice))
    tuned = None
    if mode is Mode.ADIABATIC:
        checkpoint = Checkpoint(operator)
        operator = checkpoint.resume()
        operator.follow(Tune())
        tuned = operator.instrument.controller.snapshot().tuned
        outcomes.append(_run(operator, mode, "tuned"))
        operator = checkpoint.resume()
    else:
        outcomes += [_run(operator, mode, "rapid") for _ in range(5)]
    outcomes += [_run(operator, mode, f"corner {n}", *corner) for n, corner in enumerate(CORNERS)]
    return Series(outcomes, bool(operator.advice), tuned)


def _spread(
    name: str, values: Sequence[float], unit: str, *limits: tuple[float | None, float | None]
) -> Iterator[Figure]:
    """`limits` are the target and the stretch: of the median, then of the worst if they differ."""
    yield Figure(f"{name}, median of {len(values)}", median(values), unit, *limits[0])
    yield Figure(f"{name}, worst", max(values), unit, *limits[-1])


def _rsds_percent(rigs: Sequence[Series], kind: str) -> list[float]:
    capacities = ([each.j_per_k for each in rig.of(kind)] for rig in rigs)
    return [100 * stdev(values) / fmean(values) for values in capacities if len(values) > 2]


def _bias(mode: Mode, rigs: Sequence[Series]) -> Iterator[Figure]:
    """A rig has one run in each corner, so its own figure holds that run's scatter too."""
    corners = [(rig, [o for n in range(4) for o in rig.of(f"corner {n}")]) for rig in rigs]
    errors = np.array([[rig.error(o)[0] for o in runs] for rig, runs in corners if len(runs) == 4])
    name = f"Bias at 60 and 120 % energy, quick and slow burns, {mode}"
    worst_corner = 100 * float(np.abs(errors.mean(axis=0)).max())
    yield Figure(f"{name}, worst corner's mean over the rigs", worst_corner, "%", 0.05, 0.02)
    by_rig = 100 * np.abs(errors.reshape(-1, 2, 2).mean(axis=2)).max(axis=1)
    yield from _spread(f"{name}, a rig's worse energy", by_rig.tolist(), "%", (0.05, 0.02))


def _early(sensor: str, rigs: Sequence[Series]) -> Iterator[Figure]:
    pairs = [
        pair for rig in rigs for pair in zip(rig.of("early"), rig.of("full")[3:], strict=False)
    ]
    # A run that went on to its end is no early result, and must not flatter the agreement.
    close = [abs(cut.rise_k - full.rise_k) <= 0.002 for cut, full in pairs if cut.extrapolated]
    yield Figure(
        f"Of {len(pairs)} runs asked to end early, those that did, {sensor}", len(close), ""
    )
    name = f"Of those, within 2 mK of the full run, {sensor}"
    yield Figure(name, 100 * fmean(close), "%", stretch=99, at_least=95)


def _coverage(name: str, rigs: Sequence[Series], *kinds: str) -> Figure:
    held = []
    for rig in rigs:
        for outcome in (each for kind in kinds for each in rig.of(kind)):
            error, widening = rig.error(outcome)
            held.append(abs(error) * outcome.rise_k <= widening * outcome.interval_k)
    name = f"95 % intervals that hold the truth, {len(held)} {name}"
    return Figure(name, 100 * fmean(held), "%", 98, at_least=92)


def figures(
    isoperibol: list[Series], adiabatic: list[Series], quiet: list[Series]
) -> Iterator[Figure]:
    every = [*isoperibol, *adiabatic, *quiet]
    ends = [outcome.ended for rig in every for outcome in rig.outcomes]
    failures = [end for end in ends if end != "complete"]
    yield Figure(
        f"Of {len(ends)} healthy runs, those that trip or never steady {failures}",
        len(failures),
        "",
        0,
    )
    for mode, rigs in (("isoperibol", isoperibol), ("adiabatic", adiabatic)):
        name = f"Rigs with no valve that were told to leave the {mode} mode, and ran static"
        yield Figure(name, sum(rig.went_static for rig in rigs), "")
    tuned = 100 * fmean(bool(rig.tuned) for rig in adiabatic)
    yield Figure("Tunings that give a usable model", tuned, "%", stretch=100, at_least=95)
    rsds = _rsds_percent(isoperibol, "full")
    yield from _spread("RSD of 6 runs, thermistor", rsds, "%", (0.04, 0.02), (0.10, 0.05))
    rsds = _rsds_percent(quiet, "full")
    yield from _spread("RSD of 5 runs, ADS122C04", rsds, "%", (0.02, 0.01), (None, None))
    followed = [rig for rig in adiabatic if not rig.went_static]
    yield from _bias(Mode.ISOPERIBOL, isoperibol)
    yield from _bias(Mode.ADIABATIC, followed)
    for name, kind, skipped in (("never tuned", "full", 2), ("tuned", "tuned", 0)):
        runs = [rig.of(kind)[skipped:] for rig in followed]
        heads_k = [max(o.head_k for o in some) for some in runs if some and some[0].heater_suffices]
        yield from _spread(f"Adiabatic head of a rig, {name}", heads_k, "K", (0.1, 0.05))

    yield from _early("thermistor", isoperibol)
    yield from _early("ADS122C04", quiet)

    minutes = [outcome.minutes for rig in isoperibol for outcome in rig.of("rapid")]
    yield from _spread("Rapid: lid to result", minutes, "min", (9, 7))
    yield from _spread(
        "Rapid: RSD of 5 runs", _rsds_percent(isoperibol, "rapid"), "%", (0.10, 0.05)
    )
    offsets = [
        100 * abs(fmean(rig.error(o)[0] for o in rig.of("rapid")))
        for rig in isoperibol
        if rig.of("rapid")
    ]
    yield from _spread("Rapid: a rig's difference from its full runs", offsets, "%", (0.05, 0.02))
    yield _coverage("full runs of the usual charge", every, "full", "tuned")
    yield _coverage("full runs at the corners", every, *(f"corner {n}" for n in range(4)))
    yield _coverage("runs asked to end early", every, "early")
    yield _coverage("rapid runs", every, "rapid")


def series() -> list[list[Series]]:
    plans = ((Mode.ISOPERIBOL, "ntc"), (Mode.ADIABATIC, "ntc"), (Mode.ISOPERIBOL, "ads122c04"))
    found = in_parallel(
        _series, [(seed, *plan) for seed in SEEDS for plan in plans], progress="Rough rigs"
    )
    return [found[at :: len(plans)] for at in range(len(plans))]


def measure() -> Iterator[Figure]:
    yield from figures(*series())
