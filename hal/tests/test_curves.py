import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bombcal_hal.curves import Platinum, Thermistor, curve_of
from bombcal_hal.settings import ProbeSettings


@pytest.mark.parametrize(
    ("celsius", "ohm"), [(-200, 18.52), (-100, 60.26), (0, 100), (20, 107.79), (850, 390.48)]
)
def test_platinum_follows_the_iec_60751_table(celsius, ohm):
    assert Platinum(100).ohm(celsius) == pytest.approx(ohm, abs=0.005)
    assert Platinum(1000).celsius(10 * ohm) == pytest.approx(celsius, abs=0.02)


@pytest.mark.parametrize(
    ("kind", "celsius", "ohm"),
    [("ntc", 0, 7355), ("ntc", 25, 2252), ("ntc", 50, 811.3), ("ads122c04", 25, 10_000)],
)
def test_stock_thermistors_follow_their_makers_tables(kind, celsius, ohm):
    assert curve_of(ProbeSettings(kind)).celsius(ohm) == pytest.approx(celsius, abs=0.05)


def test_an_owners_coefficients_replace_the_stock_ones():
    by_beta = curve_of(ProbeSettings(nominal_ohm=3000, beta_k=3900))
    assert by_beta.ohm(25) == pytest.approx(3000)
    assert by_beta.ohm(35) == pytest.approx(1962.3, abs=0.1)
    assert curve_of(ProbeSettings(steinhart_hart=(1e-3, 2e-4, 1e-7))) == Thermistor(
        1e-3, 2e-4, 1e-7
    )


@settings(derandomize=True, deadline=None, database=None)
@given(st.sampled_from(["ntc", "pt100", "pt1000", "ads122c04"]), st.floats(-40, 120))
def test_every_curve_inverts_to_a_microkelvin(kind, celsius):
    curve = curve_of(ProbeSettings(kind))
    assert curve.celsius(curve.ohm(celsius)) == pytest.approx(celsius, abs=1e-6)
