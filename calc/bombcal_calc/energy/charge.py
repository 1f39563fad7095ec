"""What goes into the bomb, worked out before it is closed."""

import math

from bombcal_calc.energy.ancillary import fuse_and_additions_j
from bombcal_calc.energy.energy_balance import HEAT_CAPACITY_RANGE_J_PER_K, RISE_RANGE_K
from bombcal_calc.errors import InputError
from bombcal_calc.inputs.sample import BOMB_RANGE_ML, ENERGY_RANGE_J_PER_G, Sample
from bombcal_calc.inputs.sample_field import checked_number
from bombcal_calc.propagation import Worksheet, plain
from bombcal_calc.standards import standard_named
from bombcal_calc.standards.nbs7 import NBS_7


def added_energy_j(sample: Sample) -> float:
    """The energy of the aid, tape, capsule, cotton and wire."""
    # The standards differ only on the wire, by a few joules; this one's figure is the highest.
    return plain(sum(fuse_and_additions_j(Worksheet(), sample, NBS_7)))


def expected_energy_j(sample: Sample) -> float:
    """The energy of the whole charge, to hold against a bomb's limit.

    >>> expected_energy_j(Sample(mass_g=0.5, expected_j_per_g=30_000, cotton_g=0.004))
    15070.0
    """
    j_per_g = max(sample.expected_j_per_g or 0, sample.certified_j_per_g or 0)
    if not j_per_g:
        raise InputError(
            "The sample has no expected value, so the charge cannot be shown to be safe. Enter "
            "one in J/g, and guess high: 35000 covers coal, and 48000 liquid fuels.",
            field="expected_j_per_g",
        )
    return sample.mass_g * j_per_g + added_energy_j(sample)


def mass_to_weigh_g(
    expected_j_per_g: float,
    *,
    bomb_volume_ml: float,
    standard: str = "iso1928",
    heat_capacity_j_per_k: float | None = None,
    rise_k: float | None = None,
    added_j: float = 0.0,
) -> float:
    """The mass that gives `rise_k`, or else the standard's usual charge, down to a milligram.

    It never takes the charge, with `added_j` of aid, tape and fuse, past the standard's limit.

    >>> mass_to_weigh_g(26_500, bomb_volume_ml=300, standard="is1448-6")
    1.018
    """
    rules = standard_named(standard)
    checked_number("The expected value", expected_j_per_g, *ENERGY_RANGE_J_PER_G, "J/g")
    checked_number("The added energy", added_j, 0, 1e6, "J")
    limit_j = rules.max_charge_j(checked_number("The bomb", bomb_volume_ml, *BOMB_RANGE_ML, "ml"))
    wanted_j = rules.usual_charge_j or limit_j
    if rise_k is not None:
        if heat_capacity_j_per_k is None:
            raise InputError("A wanted rise needs the heat capacity too. Give both, or neither.")
        wanted_j = checked_number("The rise", rise_k, *RISE_RANGE_K, "K") * checked_number(
            "The heat capacity", heat_capacity_j_per_k, *HEAT_CAPACITY_RANGE_J_PER_K, "J/K"
        )
    charge_j = min(wanted_j, limit_j)
    milligrams = math.floor(round(1000 * (charge_j - added_j) / expected_j_per_g, 9))
    if milligrams < 1:
        raise InputError(
            f"A charge of {charge_j:.0f} J, with {added_j:.0f} J of aid, tape and fuse, leaves "
            "no room for a sample. Use less of them."
        )
    return milligrams / 1000
