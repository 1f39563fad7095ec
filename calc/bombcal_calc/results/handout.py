"""The steps of docs/lab-exercise.md, as a student works them: an answer key, and a check on one.

It is simpler than a standard's result. Acids, the ignition's electrical energy, buoyancy and
standard states are left out, as the handout leaves them out.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bombcal_calc.curve.heat_exchange import CLASSICAL, construct
from bombcal_calc.curve.outline.drift_lines import Line, time_average
from bombcal_calc.energy.ancillary import fuse_and_additions_j
from bombcal_calc.inputs.sample import Sample
from bombcal_calc.inputs.thermochemistry import molar_energies
from bombcal_calc.propagation import Worksheet, plain
from bombcal_calc.standards import standard_named
from bombcal_calc.trace import Trace

METHODS = ("dickinson", "regnault-pfaundler")

# How far a careful student's figure may lie from the key's: less than the step's usual slip.
_DRIFT_K_PER_MIN, _TEMPERATURE_K, _TIME_S, _RISE_K = 0.0003, 0.003, 3.0, 0.002
_MEAN_TEMPERATURE_K, _FUSE_J, _ENERGY_FRACTION, _MOLAR_KJ = 0.02, 3.0, 0.001, 1.0
_MOLAR_MASS_FRACTION = 0.0005  # as from rounding it to four digits
_DEVIATIONS = 2.5  # by which a reading that a student picks may lie off its line
_BY_HAND_S = 60.0  # between the readings that a textbook takes


@dataclass(frozen=True, kw_only=True)
class Curve:
    """What the handout reads off a plot. It calls the firing *a*, and the main period's end *c*.

    `leeway` says, by step, how far another sensible choice of these readings could move it.
    """

    method: str
    a_s: float
    c_s: float
    b_s: float
    fore_k_per_min: float
    after_k_per_min: float
    at_a_c: float
    at_c_c: float
    fore_mean_c: float
    main_mean_c: float
    after_mean_c: float
    leeway: Mapping[str, float]


@dataclass(frozen=True)
class KeyStep:
    name: str
    label: str
    unit: str
    value: float
    decimals: int
    tolerance: float
    formula: str


def read_curve(trace: Trace, method: str, *, a_s: float, c_s: float) -> Curve:
    """The trace holds the readings of the student's file, and the lines go through all of them."""
    run = construct(trace, a_s, c_s, trace.time_s[-1])
    interval_s = float(np.median(np.diff(trace.time_s)))
    # A plain mean weighs the reading at each end twice as much as the integral does, or not at all.
    ends_k = abs(run.observed_k) / 2 * max(interval_s, _BY_HAND_S) / (c_s - a_s)
    leeway = {"main_mean": _MEAN_TEMPERATURE_K + ends_k}
    leeway["b"] = interval_s if method == "dickinson" else 0.0
    leeway["fore"], leeway["at_a"] = _leeway_of(run.fore, interval_s)
    leeway["after"], leeway["at_c"] = _leeway_of(run.after, interval_s)
    return Curve(
        method=method,
        a_s=a_s,
        c_s=c_s,
        b_s=a_s + 60 * CLASSICAL["dickinson"](run).fore_drift_min,
        fore_k_per_min=run.fore.drift_k_per_min,
        after_k_per_min=run.after.drift_k_per_min,
        at_a_c=run.initial_c,
        at_c_c=run.final_c,
        fore_mean_c=run.fore.mean_c,
        main_mean_c=time_average(trace.time_s, trace.temperature_c, a_s, c_s),
        after_mean_c=run.after.mean_c,
        leeway=leeway,
    )


def _leeway_of(line: Line, interval_s: float) -> tuple[float, float]:
    """Of a slope through the period's two ends, and of the nearest reading taken for the line."""
    off_k = _DEVIATIONS * float(line.residuals_k.std())
    slope_k_per_min = 60 * math.sqrt(2) * off_k / max(line.length_s, interval_s)
    return slope_k_per_min, off_k + abs(line.drift_k_per_min) * interval_s / 60


class _Sheet:
    """Each step goes on from the student's own figure, where there is one."""

    def __init__(self, own: Mapping[str, float]) -> None:
        self.own = own
        self.steps: list[KeyStep] = []

    def add(self, step: KeyStep) -> float:
        self.steps.append(step)
        return self.own.get(step.name, step.value)


def answer_key(
    curve: Curve,
    sample: Sample,
    *,
    standard: str,
    heat_capacity_j_per_k: float | None,
    own: Mapping[str, float] | None = None,
) -> tuple[KeyStep, ...]:
    """A sample's key stops short if there is no heat capacity."""
    sheet, mass_g = _Sheet(own or {}), sample.mass_g
    rise_k = _rise_k(sheet, curve)
    fuse_j = plain(sum(fuse_and_additions_j(Worksheet(), sample, standard_named(standard))))
    fuse_j = sheet.add(
        KeyStep("fuse", "Wire’s heat Q", "J", fuse_j, 1, _FUSE_J, "the wire burned, and any aid")
    )

    def energy(name: str, label: str, unit: str, value: float, formula: str) -> float:
        return sheet.add(
            KeyStep(name, label, unit, value, 1, _ENERGY_FRACTION * abs(value), formula)
        )

    if sample.kind == "calibration" and (j_per_g := sample.certified_j_per_g):
        formula = f"({mass_g:g} × {j_per_g:g} + {fuse_j:.1f}) / {rise_k:.4f}"
        energy("capacity", "Heat capacity ε", "J/K", (mass_g * j_per_g + fuse_j) / rise_k, formula)
    elif heat_capacity_j_per_k is not None:
        formula = "from the group’s own benzoic acid"
        capacity = energy("capacity", "Heat capacity ε", "J/K", heat_capacity_j_per_k, formula)
        formula = f"({capacity:.1f} × {rise_k:.4f} − {fuse_j:.1f}) / {mass_g:g}"
        gross = energy("gross", "Value q", "J/g", (capacity * rise_k - fuse_j) / mass_g, formula)
        if sample.formula.strip() and gross > 0:
            _molar_steps(sheet, sample.formula, gross)
    return tuple(sheet.steps)


def _rise_k(sheet: _Sheet, curve: Curve) -> float:
    def drift(name: str, label: str, value: float, formula: str) -> float:
        within = max(_DRIFT_K_PER_MIN, curve.leeway[name])
        return sheet.add(KeyStep(name, label, "K/min", value, 5, within, formula))

    def level(name: str, label: str, value: float, within_k: float, formula: str) -> float:
        within_k = max(within_k, curve.leeway.get(name, 0.0))
        return sheet.add(KeyStep(name, label, "°C", value, 4, within_k, formula))

    a_s, c_s = curve.a_s, curve.c_s
    fore = drift("fore", "Slope r₁", curve.fore_k_per_min, f"the line up to a = {a_s:g} s")
    after = drift("after", "Slope r₂", curve.after_k_per_min, f"the line from c = {c_s:g} s on")
    at_a = level("at_a", "T(a)", curve.at_a_c, _TEMPERATURE_K, "on the first line")
    at_c = level("at_c", "T(c)", curve.at_c_c, _TEMPERATURE_K, "on the second line")
    if curve.method == "dickinson":
        formula = f"at 60 % of the rise, {0.4 * at_a + 0.6 * at_c:.4f} °C"
        b_s = curve.b_s
    else:
        first, middle, last = (
            level(name, label, value, _MEAN_TEMPERATURE_K, f"of the readings {which}")
            for name, label, value, which in (
                ("fore_mean", "Mean T₁", curve.fore_mean_c, "up to a"),
                ("main_mean", "Mean Tₘ", curve.main_mean_c, "from a to c"),
                ("after_mean", "Mean T₂", curve.after_mean_c, "from c on"),
            )
        )
        b_s = a_s + (c_s - a_s) * (last - middle) / (last - first)
        formula = (
            f"{a_s:g} + {c_s - a_s:g} × ({last:.4f} − {middle:.4f}) / ({last:.4f} − {first:.4f})"
        )
    b_s = sheet.add(KeyStep("b", "Time b", "s", b_s, 1, _TIME_S + curve.leeway["b"], formula))
    fore_min, after_min = (b_s - a_s) / 60, (c_s - b_s) / 60
    rise_k = at_c - at_a - fore * fore_min - after * after_min
    formula = (
        f"{at_c:.4f} − {at_a:.4f} − ({fore:.5f}) × {fore_min:.3f} − ({after:.5f}) × {after_min:.3f}"
    )
    return sheet.add(KeyStep("rise", "Corrected rise θ", "K", rise_k, 4, _RISE_K, formula))


def _molar_steps(sheet: _Sheet, chemical: str, gross_j_per_g: float) -> None:
    def molar(name: str, label: str, value: float, formula: str, fraction: float = 0) -> float:
        within_kj = max(_MOLAR_KJ, fraction * abs(value))
        return sheet.add(KeyStep(name, label, "kJ/mol", value, 1, within_kj, formula))

    exact = molar_energies(chemical, gross_j_per_g, as_measured=False)
    work = exact.enthalpy_of_combustion_kj_per_mol - exact.energy_of_combustion_kj_per_mol
    products = exact.enthalpy_of_formation_kj_per_mol + exact.enthalpy_of_combustion_kj_per_mol
    formula = f"−{gross_j_per_g:.1f} × {exact.molar_mass_g_per_mol:.3f} / 1000"
    energy = molar(
        "energy", "ΔcU", exact.energy_of_combustion_kj_per_mol, formula, _MOLAR_MASS_FRACTION
    )
    formula = f"{energy:.1f} + ({exact.gas_change_mol:g}) × RT, at 25 °C"
    enthalpy = molar("enthalpy", "ΔcH", energy + work, formula)
    molar("formation", "ΔfH", products - enthalpy, f"{products:.1f} − ({enthalpy:.1f})")


def first_difference(
    own: Mapping[str, float],
    curve: Curve,
    sample: Sample,
    *,
    standard: str,
    heat_capacity_j_per_k: float | None,
    own_heat_capacity_j_per_k: float | None = None,
) -> KeyStep | None:
    """A figure is right if it is the key's, or follows from the student's own earlier ones.

    Those include the heat capacity that their working of the benzoic acid came to.
    """

    def key(given: Mapping[str, float], capacity: float | None) -> tuple[KeyStep, ...]:
        return answer_key(
            curve, sample, standard=standard, heat_capacity_j_per_k=capacity, own=given
        )

    agreed: dict[str, float] = {}
    for index, step in enumerate(key({}, heat_capacity_j_per_k)):
        if (figure := own.get(step.name)) is not None:
            following = key(agreed, own_heat_capacity_j_per_k or heat_capacity_j_per_k)[index]
            if min(abs(figure - step.value), abs(figure - following.value)) > step.tolerance:
                return step
            agreed[step.name] = figure
    return None
