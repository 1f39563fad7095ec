"""The energy balance of one burn, solved for the heat capacity or for the gross value."""

import dataclasses
import math
from collections.abc import Sequence

from bombcal_calc.energy.ancillary import WEIGHING_G, acids_j, fuse_and_additions_j
from bombcal_calc.energy.bucket_water import WATER_J_PER_G_K, extra_water_j_per_k
from bombcal_calc.energy.certificate import certified_in_air
from bombcal_calc.errors import InputError
from bombcal_calc.inputs.conditions import Conditions
from bombcal_calc.inputs.sample import Sample
from bombcal_calc.inputs.sample_field import checked_number
from bombcal_calc.propagation import Uncertain, Worksheet, plain
from bombcal_calc.rise import Rise
from bombcal_calc.standards.standard import Standard

RISE_RANGE_K = (0.001, 50)
HEAT_CAPACITY_RANGE_J_PER_K = (20, 1e6)
STATED_RISE, ASSUMED_RISE = "Corrected rise", "Corrected rise, assumed"  # in the budget
_SHARED_RISE = "Curve that the runs share"

_TYPED_RISE_K = 0.001  # half of what ISO 1928 6.2.5 asks a thermometer to resolve in a rise
_IGNITION_J = 1.0  # the firing line is read once a mains cycle, at up to 150 W
# ISO 1928 9.6.2
_CRUCIBLE_J_PER_G_K = {"unknown": 0.0, "platinum": 0.133, "quartz": 0.74, "steel": 0.45}


def rise_and_conditions(rise: Rise | float, conditions: Conditions) -> tuple[float, Conditions]:
    """The rise as a number, with what else a `Rise` knows moved into the conditions."""
    if isinstance(rise, Rise):
        conditions = dataclasses.replace(
            conditions,
            method=rise.method,
            initial_c=rise.initial_c,
            final_c=rise.final_c,
            rise_standard_uncertainty_k=rise.standard_uncertainty_k,
            rise_shared_errors=rise.shared_errors,
        )
        rise = rise.rise_k
    return checked_number("The corrected rise", rise, *RISE_RANGE_K, "K"), conditions


def uncertain_rise(sheet: Worksheet, rise_k: float, conditions: Conditions) -> Uncertain:
    if conditions.rise_standard_uncertainty_k is None:
        return sheet.per_burn(ASSUMED_RISE, rise_k, _TYPED_RISE_K)
    whole_k = conditions.rise_standard_uncertainty_k
    if (shared := conditions.rise_shared_errors) is None:
        return sheet.per_burn(STATED_RISE, rise_k, whole_k)
    # Between runs of one day, most of these cancel.
    common = sum(
        math.copysign(1, part_k) * sheet.shared(_SHARED_RISE, 0, abs(part_k), f"{shared.curve} {n}")
        for n, part_k in enumerate(shared.parts_k)
    )
    own_k = math.sqrt(max(whole_k**2 - math.hypot(*shared.parts_k) ** 2, 0))
    return sheet.per_burn(STATED_RISE, rise_k, own_k) + common


def _ignition_j(sheet: Worksheet, conditions: Conditions) -> Uncertain:
    """ISO 1928 8.4 neglects it only while it is small."""
    if not conditions.ignition_j:
        return 0.0
    measured = sheet.per_burn("Electrical ignition", conditions.ignition_j, _IGNITION_J)
    return sheet.product("Electrical ignition", measured, unit="J", clause="ISO 1928 8.4")


def measured_heat_capacity(
    sheet: Worksheet, sample: Sample, standard: Standard, rise_k: Uncertain, conditions: Conditions
) -> tuple[Uncertain, Uncertain]:
    """From benzoic acid: the heat capacity as used, and that of the reference calorimeter."""
    value = certified_in_air(sheet, sample)
    if shift := standard.benzoic_acid_shift(sheet, sample, conditions.reference_c):
        value = sheet.total("Benzoic acid as burned", value, shift, unit="J/g", clause="")
    mass = sheet.per_burn("Mass", sample.mass_g, WEIGHING_G)
    clause = standard.clauses["heat_capacity"]
    burned = sheet.product("Energy of the benzoic acid", mass, value, unit="J", clause=clause)
    extras = [*fuse_and_additions_j(sheet, sample, standard), _ignition_j(sheet, conditions)]
    extras += acids_j(sheet, sample, standard, released_j=burned)
    listed = [extra for extra in extras if plain(extra)]
    as_used = sheet.line(
        "Heat capacity",
        f"({{}}{' + {}' * len(listed)}) / {{}}",
        *(burned, *listed, rise_k),
        value=(burned + sum(extras)) / rise_k,
        unit="J/K",
        clause=clause,
    )
    excess = _excess_over_reference(sheet, sample, standard, from_series=True)
    if not excess:
        return as_used, as_used
    label = "Heat capacity of the reference calorimeter"
    return as_used, sheet.total(label, as_used, -excess, unit="J/K", clause="")


def heat_capacity_in_series(
    sample: Sample,
    standard: Standard,
    rise_k: float,
    conditions: Conditions,
    series: Sequence[Sample],
) -> Uncertain:
    """One run's, for the series' bucket water, with the errors that more runs would not reduce."""
    sheet = Worksheet()
    _, reference = measured_heat_capacity(sheet, sample, standard, rise_k, conditions)
    return sheet.common(reference) - extra_water_j_per_k(sheet, sample, series)


def heat_capacity_as_used(
    sheet: Worksheet, sample: Sample, standard: Standard, reference: Uncertain, *, from_series: bool
) -> Uncertain:
    excess = _excess_over_reference(sheet, sample, standard, from_series=from_series)
    if not excess:
        return reference
    return sheet.total("Heat capacity as used", reference, excess, unit="J/K", clause="")


def _excess_over_reference(
    sheet: Worksheet, sample: Sample, standard: Standard, *, from_series: bool
) -> float:
    excess: float = standard.heat_capacity_shift(sheet, sample, from_series=from_series)
    if sample.total_mass_basis and sample.crucible_g:
        crucible = _CRUCIBLE_J_PER_G_K[sample.crucible]
        excess -= sheet.line(
            "Water that the crucible displaces",
            "{} × ({} − {})",
            *(sample.crucible_g, WATER_J_PER_G_K, crucible),
            value=sample.crucible_g * (WATER_J_PER_G_K - crucible),
            unit="J/K",
            clause="ISO 1928 eq. 7, 10, 15",
        )
    return excess


def gross_at_final_temperature(
    sheet: Worksheet,
    sample: Sample,
    standard: Standard,
    rise_k: Uncertain,
    as_used: Uncertain,
    conditions: Conditions,
) -> Uncertain:
    clause = standard.clauses["gross"]
    released = sheet.product("Energy released", as_used, rise_k, unit="J", clause=clause)
    extras = [*fuse_and_additions_j(sheet, sample, standard), _ignition_j(sheet, conditions)]
    extras += acids_j(sheet, sample, standard, released_j=released)
    if plain(released - sum(extras)) <= 0:
        raise InputError(
            f"The corrections come to {plain(sum(extras)):.0f} J, but the burn released only "
            f"{plain(released):.0f} J. Check the aid, the fuse and the heat capacity."
        )
    mass = sheet.per_burn("Mass", sample.mass_g, WEIGHING_G)
    listed = [extra for extra in extras if plain(extra)]
    return sheet.line(
        "Gross value at constant volume",
        f"({{}}{' − {}' * len(listed)}) / {{}}",
        *(released, *listed, mass),
        value=(released - sum(extras)) / mass,
        unit="J/g",
        clause=clause,
    )
