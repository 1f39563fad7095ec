import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bombcal_calc import ENERGY_UNITS, STANDARDS, InputError, convert_energy

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)
units = st.sampled_from(list(ENERGY_UNITS))
energies = st.floats(0.001, 100_000)


@seeded
@given(energies, units, units, units)
def test_the_route_between_units_does_not_matter(value, first, second, third):
    halfway = convert_energy(value, first, second)
    assert convert_energy(halfway, second, first) == approx(value, rel=1e-14)
    assert convert_energy(halfway, second, third) == approx(
        convert_energy(value, first, third), rel=1e-14
    )


@seeded
@given(energies)
def test_the_defined_ratios_hold(value):
    assert convert_energy(value, "cal_IT/g", "Btu/lb") == approx(1.8 * value)
    assert convert_energy(value, "cal_IT/g", "J/g") == approx(4.1868 * value)
    assert convert_energy(value, "cal_th/g", "MJ/kg") == approx(0.004184 * value)
    assert convert_energy(value, "kcal_th/100g", "cal_th/g") == approx(10 * value)
    assert convert_energy(value, "kcal_IT/100g", "cal_IT/g") == approx(10 * value)


@seeded
@given(energies, units, st.sampled_from(list(STANDARDS)))
def test_rounding_keeps_order_and_moves_a_value_by_half_a_step(j_per_g, unit, key):
    standard = STANDARDS[key]
    rounded = standard.rounded(j_per_g, unit)
    furthest_j_per_g = {"iso1928": 5 + 2.1, "is1448-6": 10.5}.get(key, 2.1)
    assert convert_energy(float(rounded), unit, "J/g") == approx(j_per_g, abs=furthest_j_per_g)
    assert standard.rounded(j_per_g + 1, unit) >= rounded


@pytest.mark.parametrize(
    ("standard", "j_per_g", "unit", "reported"),
    [
        ("iso1928", 24_985, None, "24990 J/g"),
        ("iso1928", 25_451, "MJ/kg", "25.45 MJ/kg"),
        ("iso1928", -2, None, "0 J/g"),
        ("astm-d5865", 20_490.6, None, "20491 J/g"),
        ("astm-d4809", 46_000.2, None, "46.000 MJ/kg"),
        ("is1448-6", 46_010, None, "46000 J/g"),  # IS 2: halves go to the even multiple
        ("is1448-6", 46_030, None, "46040 J/g"),
        ("is1448-6", 46_011, "cal_IT/g", "10990 cal_IT/g"),
        ("nbs7", 16_490, "kcal_th/100g", "394.1 kcal_th/100g"),
    ],
)
def test_reported(standard, j_per_g, unit, reported):
    assert STANDARDS[standard].reported(j_per_g, unit) == reported


def test_a_calorie_must_say_which():
    with pytest.raises(InputError, match="cal_IT/g, cal_th/g"):
        convert_energy(1, "cal/g", "J/g")
