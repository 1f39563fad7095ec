from datetime import date

import pytest
from pytest import approx

from bombcal_calc import (
    STANDARDS,
    InputError,
    Sample,
    added_energy_j,
    expected_energy_j,
    mass_to_weigh_g,
)


@pytest.mark.parametrize(
    ("standard", "oxygen_mpa", "charge_j"),
    [
        ("iso1928", 3.3, 34_000),
        ("astm-d5865", 3.0, 34_000),
        ("astm-d4809", 4.0, 33_000),
        ("is1448-6", 4.0, 30_600),
        ("nbs7", 3.3, 34_000),
    ],
)
def test_limits_for_a_340_ml_bomb(standard, oxygen_mpa, charge_j):
    assert STANDARDS[standard].max_oxygen_mpa == oxygen_mpa
    assert STANDARDS[standard].max_charge_j(340) == charge_j


@pytest.mark.parametrize(
    ("firings", "at_check", "certified_on", "cause"),
    [
        (999, None, date(2024, 6, 1), ""),
        (1000, None, date(2024, 6, 1), "1000 firings"),
        (1399, 900, date(2024, 6, 1), ""),
        (1400, 900, date(2024, 6, 1), "1400 firings"),
        (0, None, date(2024, 5, 31), "ran out on 2025-05-31"),
        (0, None, None, "no certificate"),
    ],
)
def test_bomb_upkeep(firings, at_check, certified_on, cause):
    why = STANDARDS["iso1928"].upkeep.overdue(
        firings=firings,
        firings_at_check=at_check,
        certified_on=certified_on,
        today=date(2025, 6, 1),
    )
    assert cause in why if cause else why is None


def test_the_expected_energy_counts_everything_that_burns():
    sample = Sample(
        mass_g=0.5,
        expected_j_per_g=20_000,
        aid_g=0.2,
        aid_j_per_g=46_000,
        tape_g=0.1,
        tape_j_per_g=26_000,
        capsule_g=0.1,
        capsule_j_per_g=19_000,
        cotton_g=0.004,
        wire="iron",
        wire_fitted_mm=100,
    )
    assert added_energy_j(sample) == approx(9200 + 2600 + 1900 + 70 + 113)
    assert expected_energy_j(sample) == approx(10_000 + added_energy_j(sample))


def test_a_low_guess_does_not_override_a_certificate_and_no_guess_is_refused():
    assert expected_energy_j(Sample(mass_g=1, expected_j_per_g=900, certified_j_per_g=9000)) == 9000
    with pytest.raises(InputError, match="no expected value"):
        expected_energy_j(Sample(mass_g=1))


def test_the_mass_to_weigh():
    assert mass_to_weigh_g(26_454, bomb_volume_ml=340) == 1.0
    assert mass_to_weigh_g(46_000, bomb_volume_ml=340, standard="astm-d4809") == 0.652
    aimed = {"heat_capacity_j_per_k": 10_000, "rise_k": 2.5, "added_j": 5000}
    assert mass_to_weigh_g(40_000, bomb_volume_ml=340, **aimed) == 0.5
    with pytest.raises(InputError, match="no room"):
        mass_to_weigh_g(40_000, bomb_volume_ml=340, added_j=30_000)


@pytest.mark.parametrize("standard", STANDARDS)
def test_the_mass_to_weigh_never_passes_the_limit(standard):
    too_much = {"heat_capacity_j_per_k": 10_000, "rise_k": 9, "added_j": 1300}
    mass_g = mass_to_weigh_g(46_123, bomb_volume_ml=250, standard=standard, **too_much)
    assert 0 <= STANDARDS[standard].max_charge_j(250) - (mass_g * 46_123 + 1300) < 47
