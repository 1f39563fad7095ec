"""The answer key, on a curve of three straight lines whose every step can be done on paper."""

import numpy as np
import pytest

from bombcal_calc import Sample, Trace
from bombcal_calc.results.handout import answer_key, first_difference, read_curve

# 0.01 K/min for 5 min, 2.5 K in the next 5, then −0.002 K/min.
TIME_S = np.arange(0, 901, 1.0)
TRACE = Trace(TIME_S, np.interp(TIME_S, (0, 300, 600, 900), (21.95, 22, 24.5, 24.49)))
NAPHTHALENE = Sample(mass_g=0.62, formula="C10H8", wire_j=60)
GIVEN = {"standard": "iso1928", "heat_capacity_j_per_k": 10_100}
# θ = 2.5 − 0.01 × 3 + 0.002 × 2, q = (10100 θ − 60) / 0.62, M = 128.174 and Δn = −2.
ON_PAPER = {
    "fore": 0.01, "after": -0.002, "at_a": 22, "at_c": 24.5, "b": 480, "rise": 2.474, "fuse": 60,
    "capacity": 10_100, "gross": 40_205.5, "energy": -5153.3, "enthalpy": -5158.26,
    "formation": 79.84,
}  # fmt: skip


def curve(method="dickinson"):
    return read_curve(TRACE, method, a_s=300, c_s=600)


def test_dickinsons_key_is_what_paper_gives():
    key = {step.name: step.value for step in answer_key(curve(), NAPHTHALENE, **GIVEN)}
    assert key == pytest.approx(ON_PAPER, rel=1e-4)


def test_regnault_pfaundlers_key_is_newtons_law():
    acid = Sample(kind="calibration", mass_g=1, certified_j_per_g=26_454, wire_j=60)
    key = {s.name: s.value for s in answer_key(curve("regnault-pfaundler"), acid, **GIVEN)}
    cooling_per_min = (0.01 + 0.002) / (24.495 - 21.975)
    rise_k = 2.5 - (-0.002 + cooling_per_min * (24.495 - 23.25)) * 5
    assert (key["rise"], key["capacity"]) == pytest.approx((rise_k, 26_514 / rise_k))


@pytest.mark.parametrize(
    ("slip", "step"),
    [
        ({}, None),
        ({"rise": 2.4755, "gross": 40_260, "energy": -5160, "enthalpy": -5165}, None),
        ({"fore": 0.01 / 60, "rise": 2.5}, "fore"),  # a second for a minute
        ({"b": 180}, "b"),  # counted from the firing
        ({"rise": 2.5, "gross": 40_629}, "rise"),  # not corrected
        ({"gross": 40_302}, "gross"),  # the wire forgotten
        ({"energy": -5154.4, "enthalpy": -5159.4, "formation": 81}, None),  # 128.2 g/mol
        ({"energy": 5153.3}, "energy"),
        ({"enthalpy": -5153.3}, "enthalpy"),  # Δn RT forgotten
    ],
)  # fmt: skip
def test_the_first_slip_is_named_and_rounding_is_carried_forward(slip, step):
    found = first_difference(ON_PAPER | slip, curve(), NAPHTHALENE, **GIVEN)
    assert (found and found.name) == step


def by_hand(time_s, bucket_c, method, pick):
    """The handout's steps as a spreadsheet does them, on the rows that `pick` takes of a period."""
    periods = (time_s <= 300, (time_s >= 300) & (time_s <= 780), time_s >= 780)
    fore, after = (np.polyfit(time_s[p][pick], bucket_c[p][pick], 1) for p in periods[::2])
    at_a, at_c = np.polyval(fore, 300), np.polyval(after, 780)
    first, middle, last = (bucket_c[period].mean() for period in periods)
    b = 300 + 480 * (last - middle) / (last - first)
    if method == "dickinson":
        b = time_s[np.argmax(bucket_c > 0.4 * at_a + 0.6 * at_c)]
    return {
        "fore": 60 * fore[0], "after": 60 * after[0], "at_a": at_a, "at_c": at_c, "b": b,
        "fore_mean": first, "main_mean": middle, "after_mean": last,
        "rise": at_c - at_a - fore[0] * (b - 300) - after[0] * (780 - b),
    }  # fmt: skip


@pytest.mark.parametrize("method", ["dickinson", "regnault-pfaundler"])
@pytest.mark.parametrize(("interval_s", "step_k"), [(1, 0.0001), (10, 0.01), (30, 0.001)])
def test_any_sensible_choice_of_points_agrees_and_a_slip_does_not(method, interval_s, step_k):
    time_s = np.arange(0, 1081.0, interval_s)
    burning_s = np.maximum(time_s - 308, 0)
    bucket_c = 22 + 0.0002 * (time_s - burning_s) + 2.6 * (1 - np.exp(-burning_s / 45))
    bucket_c += np.random.default_rng(1).normal(0, 0.001, len(time_s))
    bucket_c = step_k * np.round(bucket_c / step_k)
    read = read_curve(Trace(time_s, bucket_c), method, a_s=300, c_s=780)

    def differs(own):
        found = first_difference(own, read, NAPHTHALENE, **GIVEN)
        return found and found.name

    minute = 60 // interval_s
    for pick in (slice(None), slice(None, None, minute), slice(minute, None), [0, -1]):
        own = by_hand(time_s, bucket_c, method, pick)
        assert differs(own) is None
        assert differs(own | {"fore": own["fore"] / 60}) == "fore"
        assert differs(own | {"b": 540}) == "b"  # halfway in time
        assert differs(own | {"rise": own["at_c"] - own["at_a"]}) == "rise"
