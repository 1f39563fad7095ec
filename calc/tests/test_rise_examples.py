"""The standards' worked examples of the corrected rise."""

import numpy as np
import pytest

from bombcal_calc import Platinum, Sample, Thermometer, Trace, corrected_rise, determine


def published(minutes, readings):
    return Trace(60 * np.array(minutes.split(), float), np.array(readings.split(), float))


ISO_E1 = published(
    """
    0 1 2 3 4 5 5.5 6 6.5 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23
    """,
    """
    22.3843 22.3907 22.3967 22.4028 22.4092 22.4151 22.8288 23.6557 24.2220 24.4962 24.7488
    24.8424 24.8689 24.8791 24.8830 24.8846 24.8855 24.8860 24.8867 24.8872 24.8878 24.8883
    24.8890 24.8897 24.8904 24.8911
    """,
)
D5865_A1 = published(
    """
    0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20
    """,
    """
    22.4132 22.4207 22.4284 22.4361 22.4436 22.4512 23.8350 24.4234 24.5763 24.6300 24.6515
    24.6612 24.6664 24.6698 24.6725 24.6750 24.6773 24.6795 24.6816 24.6839 24.6860
    """,
)
NBS_TABLE_1_OHM = published(
    """
    0 1 2 3 5 6 6.528 6.621 6.682 6.754 6.82 6.894 6.97 7.066 7.17 7.32 7.399 7.496 7.614
    7.747 7.922 9 10 11 12 13 14 15 16 17 18 19 20 21 22 25 26 27 28
    """,
    """
    27.97015 27.97078 27.97142 27.97206 27.97334 27.97397 27.99000 28.01000 28.03000
    28.05000 28.07000 28.09000 28.11000 28.13000 28.15000 28.17000 28.18000 28.19000
    28.20000 28.21000 28.22000 28.25050 28.25920 28.26270 28.26410 28.26470 28.26499
    28.26515 28.26525 28.26534 28.26540 28.26546 28.26553 28.26560 28.26566 28.26586
    28.26592 28.26599 28.26606
    """,
)
GIVEN = {"fired_at_s": 300, "main_end_s": 900}


def step(rise, label):
    return next(step.value for step in rise.working if step.label.startswith(label))


def test_iso_e1_by_regnault_pfaundler():
    rise = corrected_rise(ISO_E1, method="regnault-pfaundler", **GIVEN)
    assert rise.fore_drift_k_per_min == pytest.approx(0.00616, abs=5e-6)
    assert rise.after_drift_k_per_min == pytest.approx(0.00063, abs=5e-6)
    assert rise.cooling_constant_per_min == pytest.approx(0.00222, abs=5e-6)
    assert (rise.initial_c, rise.final_c) == pytest.approx((22.4152, 24.8860), abs=5e-5)
    assert step(rise, "Mean temperature") == pytest.approx(24.5764, abs=5e-5)
    assert rise.rise_k == pytest.approx(2.4576, abs=1e-4)
    assert rise.warnings == ()


def test_iso_e1_from_its_whole_minutes_as_printed():
    whole = ISO_E1.time_s % 60 == 0
    rise = corrected_rise(Trace(ISO_E1.time_s[whole], ISO_E1.temperature_c[whole]), **GIVEN)
    assert step(rise, "Mean temperature") == pytest.approx(24.5795, abs=5e-5)
    assert step(rise, "Heat exchange") == pytest.approx(0.0132, abs=5e-5)
    assert rise.rise_k == pytest.approx(2.4576, abs=5e-5)


def test_iso_e1_by_dickinson():
    rise = corrected_rise(ISO_E1, method="dickinson", **GIVEN)
    assert 5 + step(rise, "Time from firing") == pytest.approx(6.21, abs=0.005)
    assert rise.rise_k == pytest.approx(2.4576, abs=3e-4)


@pytest.mark.parametrize("method", [None, "curve-fit"])
def test_iso_e1_with_its_periods_found(method):
    rise = corrected_rise(ISO_E1, method=method)
    assert rise.fired_at_s == 300
    assert rise.rise_k == pytest.approx(2.4576, abs=1.5e-3)


def test_iso_e1_from_readings_to_heat_capacity():
    benzoic_acid = Sample(
        kind="calibration", mass_g=0.9372, certified_j_per_g=26465, wire_j=60, nitric_acid_j=35.7
    )
    result = determine(benzoic_acid, corrected_rise(ISO_E1, **GIVEN))
    assert result.heat_capacity_j_per_k == pytest.approx(10131, abs=1)


@pytest.mark.parametrize("end_points", [False, True])
@pytest.mark.parametrize(
    ("method", "rise_k", "within_k"),
    # The table rounds Dickinson's time to 6.0 min; unrounded, its 2.1964 K is 2.1966 K.
    [
        ("regnault-pfaundler", 2.1959, 5e-5),
        ("dickinson", 2.1966, 5e-5),
        ("dickinson", 2.1964, 3e-4),
    ],
)
def test_d5865_table_a1(method, rise_k, within_k, end_points):
    rise = corrected_rise(D5865_A1, method=method, end_points=end_points, **GIVEN)
    assert rise.rise_k == pytest.approx(rise_k, abs=within_k)
    assert rise.cooling_constant_per_min == pytest.approx(0.0024, abs=5e-5)


def test_nbs_table_1_in_ohms():
    marks = {"fired_at_s": 360, "main_end_s": 1080}
    rise = corrected_rise(NBS_TABLE_1_OHM, method="dickinson-63", end_points=True, **marks)
    assert 6 + step(rise, "Time from firing") == pytest.approx(7.227, abs=5e-4)
    assert rise.rise_k == pytest.approx(0.289937, abs=1e-6)
    assert rise.cooling_constant_per_min == pytest.approx(0.001944, abs=1e-6)


def test_nbs_equation_3_converts_a_whole_rise_at_its_mean_temperature():
    probe = Platinum(25.5, 0.003925, 1.49)
    low_c, high_c = probe.celsius(np.array([27.974752, 28.264689]))
    assert 0.289937 * probe.kelvin_per_ohm((low_c + high_c) / 2) == pytest.approx(high_c - low_c)


def test_d5865_stem_corrections():
    (total,) = Thermometer(stem_c=26, immersed_to_c=16).corrections(24.127, 27.876)
    (partial,) = Thermometer(stem_c=22, calibrated_stem_c=28).corrections(27, 30)
    assert (total.value, partial.value) == pytest.approx((0.029, 0.014), abs=5e-4)


def test_a_stem_warmer_than_at_calibration_reads_high():
    # Eq. A1.7 says so. Its example, A1.8, puts the same two temperatures in the other way round.
    (correction,) = Thermometer(stem_c=28, calibrated_stem_c=22).corrections(27, 30)
    assert correction.value == pytest.approx(-0.014, abs=5e-4)
