"""For the text of every rule: how to meet it, how to fail it, and how to leave it unknown.

Each is a change to the laboratory of verdict_lab.py. A list holds several cases.
"""

from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np
from verdict_lab import FIRED_AT_S, TODAY

# Why a rule has no case of one kind.
ALWAYS_KNOWN = "every calculation has this figure"
ONLY_BY_OMISSION = "what was not entered may still have been done"
ONLY_A_BOUND = "only a bound is known, which can show that it is met"


@dataclass
class Cases:
    not_met: dict | list | str
    unknown: dict | list | str
    given: dict = field(default_factory=dict)  # for all three; by itself it meets the rule


def ago(days):
    return TODAY - timedelta(days=days)


def ramp(k_per_min, *, since_s=-np.inf):
    return lambda t: k_per_min * np.maximum(t, max(since_s, t[0])) / 60


def step(k, at_s):
    return lambda t: k * (t > at_s)


ADIABATIC, STATIC = {"mode": "adiabatic"}, {"mode": "static"}
ACID, EARLY = {"kind": "calibration"}, {"extrapolated": True, "after_period_s": 0}
TYPED_RISE, NO_TRACE, NO_JACKET = {"typed_rise": True}, {"no_trace": True}, {"jacket": None}
TYPED_CAPACITY, SPARSE = {"heat_capacity": 10_360}, {"every_s": 120}
IMPORTED = {"day_is_of_import": True}
AID = {"aid_g": 0.4, "aid_j_per_g": 26_454}
CALCULATED = {"titrant_ml": None, "nitric_acid_j_per_kj": 2.1}
D_T = {"dt_alpha": 1, "dt_beta": 1, "water_kg": 2, "steel_kg": 3}
DEFAULT_WATER, DEFAULT_WIRE = {"bomb_water_entered": False}, {"wire": "nickel-chromium"}
JOLT_BEFORE, JOLT_AFTER = {"bucket": step(0.01, -45)}, {"bucket": step(0.01, 700)}
CLIMBING = {"bucket": ramp(0.004, since_s=0)}
WIDE_G = [0.7, 0.7, 0.9, 0.9, 1.1, 1.1, 1.3, 1.3]


def main(minutes):
    return {"main_end_s": FIRED_AT_S + 60 * minutes, "after_period_s": 60 * (20 - minutes)}


def outside(name, *values, given=None, unknown=None):
    return Cases([{name: value} for value in values], unknown or {name: None}, given or {})


def unlike(name, value, unknown=None):
    """A run against its calibration. It is unknown if it is so for any one run."""
    unknown = unknown or {name: None}
    return Cases({name: value}, [unknown, {"series": unknown}, TYPED_CAPACITY])


def offset(change, given=None):
    return Cases(change, [TYPED_CAPACITY, {"series": TYPED_RISE}], given or {})


def resolves(limit_k):
    coarse = [{"resolution_k": 2 * limit_k}, {"noise_k": 1.5 * limit_k}]
    return Cases(coarse, [TYPED_RISE, NO_TRACE | {"noise_k": 2 * limit_k}])


def method(wrong):
    unsuited = [
        {"method": "adiabatic"},
        {"method": "adiabatic", "mode": None, "jacket": None},  # The curve shows heat exchange.
        {"method": "dickinson", **ADIABATIC},
    ]
    untold = {"mode": None, "jacket": None, "cooling_constant_per_min": 0}
    return Cases([{"method": wrong}, *unsuited], [TYPED_RISE, untold])


_MODE = Cases(STATIC, {"mode": None})
_OVERDUE = outside("bomb_in_service", False)
_RANGE = Cases([{"rise_k": 2.7}, {"rise_k": 3.1}], TYPED_CAPACITY)
_MOISTURE = Cases(ONLY_BY_OMISSION, {"moisture_percent": None})

RUNS = {
    # The jacket
    "Isoperibol or adiabatic jacket": _MODE,
    "Isothermal or adiabatic jacket": _MODE,
    "Isoperibol jacket": _MODE,
    "Jacket constant within ±0.1 K": Cases({"jacket": step(0.21, 0)}, NO_JACKET),
    "Jacket varies by at most 0.05 K": Cases({"jacket_span_k": 0.06}, NO_JACKET),
    "Jacket constant to 0.005 K": Cases({"jacket": step(0.006, 0)}, NO_JACKET),
    "Jacket within 0.1 K of the bucket": Cases({"peak_head_k": 0.11}, NO_JACKET, ADIABATIC),
    "Jacket at 28 °C": Cases({"jacket": step(-3, -1e4)}, NO_JACKET),
    "Jacket about 2.5 K above the bucket at firing": Cases({"jacket": step(-2, -1e4)}, NO_JACKET),
    "Jacket 0 to 0.005 K below the bucket at firing": Cases(
        [{"jacket": step(0.004, -1e4)}, {"jacket": step(-0.01, -1e4)}], NO_JACKET, ADIABATIC
    ),
    "Jacket 0 to 0.005 K below the bucket at the end": Cases(
        {"jacket": step(0.004, 0)}, [NO_JACKET, EARLY], ADIABATIC
    ),
    "Bucket no warmer than the jacket at the end": Cases({"jacket": step(-0.1, -1e4)}, NO_JACKET),
    "Jacket warms by under 0.16 K at G = 0.002/min, and less at a higher G": Cases(
        [{"jacket": step(0.17, 60)}, {"cooling_constant_per_min": 0.003}],
        NO_JACKET,
        STATIC | {"jacket": step(0.12, 60)},
    ),
    "Cooling constant the same in every run, within 3 %": offset(
        {"cooling_constant_per_min": 0.00208}
    ),
    # The thermometer
    "Thermometer resolves 0.001 K": resolves(0.001),
    "Thermometer resolves 0.0005 K": resolves(0.0005),
    "Thermometer resolves 0.0003 K": resolves(0.0003),
    "Thermometer resolves 0.0001 K": resolves(0.0001),
    # Periods
    "Fore-period of 5 min": outside("fore_period_s", 240, unknown=TYPED_RISE),
    "Fore-period of 6 min": outside("fore_period_s", 300, unknown=TYPED_RISE),
    "After-period of 5 min": outside("after_period_s", 240, unknown=TYPED_RISE),
    "After-period of 9 min": Cases([{"after_period_s": 480}, EARLY], TYPED_RISE),
    "After-period of 10 min": Cases([{"after_period_s": 540}, EARLY], TYPED_RISE),
    "Main period at most 10 min": Cases(main(11), TYPED_RISE),
    "Main period of about 12 min": Cases([main(9), main(15)], TYPED_RISE),
    "Main period as long as the calibration's": offset(main(9)),
    "Final temperature read at least 6 min after firing": Cases(main(5), TYPED_RISE, ADIABATIC),
    "15 min allowed for equilibrium": Cases(ONLY_A_BOUND, {"fired_at_s": 800}, ADIABATIC),
    "Drift measured over half the time that it corrects": Cases(
        {"after_period_s": 240}, TYPED_RISE | {"method": "adiabatic"}, ADIABATIC
    ),
    # Steadiness
    "Steady fore-period, within 0.001 K/min": Cases(
        JOLT_BEFORE, [NO_TRACE, SPARSE, {"fore_period_s": 240}]
    ),
    "Steady after-period, within 0.001 K/min": Cases(
        JOLT_AFTER, [NO_TRACE, SPARSE, {"after_period_s": 240}]
    ),
    "Rate before firing varies by at most 0.001 K/min": Cases(JOLT_BEFORE, NO_TRACE),
    "Rate in the after-period varies by at most 0.001 K/min": Cases(JOLT_AFTER, [NO_TRACE, EARLY]),
    "Drift before firing at most 0.001 K/s": Cases({"bucket": ramp(0.07)}, NO_TRACE),
    "Steady within 0.001 K for 30 s before firing": Cases(JOLT_BEFORE, NO_TRACE, ADIABATIC),
    "Constant rate before firing, within 0.001 K/min": Cases(JOLT_BEFORE, NO_TRACE, ADIABATIC),
    "Three readings before firing agree within 0.0005 K": Cases(
        {"bucket": ramp(0.0003)}, [NO_TRACE, {"fore_period_s": 60}], ADIABATIC
    ),
    "Four readings before firing step or creep by at most 0.001 K": Cases(
        [JOLT_BEFORE, {"bucket": ramp(0.0005)}], [NO_TRACE, {"fore_period_s": 150}], ADIABATIC
    ),
    "Drift at most 0.0005 K/min": outside(
        "after_drift_k_per_min", 0.0006, -0.0006, given=ADIABATIC, unknown=[TYPED_RISE, EARLY]
    ),
    "Constant rate at the end, within 0.001 K/min": Cases(JOLT_AFTER, NO_TRACE),
    ("iso1928", "Constant rate at the end, within 0.001 K/min"): Cases(
        JOLT_AFTER, NO_TRACE, ADIABATIC | CLIMBING
    ),
    "Three readings at the end agree within 0.001 K": Cases(
        [CLIMBING, {"bucket": ramp(-0.001)}, CLIMBING | {"after_period_s": 60}],
        [NO_TRACE, SPARSE],
        ADIABATIC,
    ),
    "Three readings at the end rise by at most 0.0005 K": Cases(
        CLIMBING, NO_TRACE, ADIABATIC | {"bucket": ramp(-0.001)}
    ),
    "Steady within 15 min of firing": Cases(
        CLIMBING, [NO_TRACE, CLIMBING | {"after_period_s": 120}], ADIABATIC
    ),
    "Extrapolated within 0.002 K": Cases({"uncertainty_k": 0.003}, ALWAYS_KNOWN, EARLY),
    # The method
    "Rise by a method of Annex A or B that suits the jacket": method("curve-fit"),
    "Rise by a method of Annex A1 that suits the jacket": method("dickinson-63"),
    "Rise by Dickinson at 63 %, or adiabatic, as suits the jacket": method("regnault-pfaundler"),
    "Rise by Dickinson at 60 %, or adiabatic, as suits the jacket": method("dickinson-63"),
    "Rise by Dickinson at 63 %, or an exact method": Cases(
        [{"method": "dickinson"}, EARLY], TYPED_RISE
    ),
    # Temperatures
    "Final temperature from 15 to 35 °C": outside(
        "final_c", 14, 36, unknown=[TYPED_RISE, {"final_c": 2.9}]
    ),
    "Start from 15 to 32 °C": outside("initial_c", 14, 33, unknown=[TYPED_RISE, {"final_c": 2.9}]),
    "Final temperature within 1 K of the calibration's": offset({"final_c": 26.9}),
    "Start within 0.5 K of the calibration's": offset({"initial_c": 25.6}),
    "Start within 0.3 K of the calibration's": offset({"initial_c": 25.4}),
    "Mean temperature within 0.3 K of the calibration's": offset({"initial_c": 25.7}),
    "Mean temperature within 0.5 K of the calibration's": offset({"initial_c": 26.1}, ADIABATIC),
    "Unless corrected, mean temperature within 3 K of the calibration's": offset({"initial_c": 18}),
    "Rise within 0.3 K of the calibration's": Cases({"rise_k": 2.5}, TYPED_CAPACITY, ADIABATIC),
    "Rise of about 3 K": Cases({"rise_k": 2.6}, ALWAYS_KNOWN, ACID),
    # The charge
    "Mass from 0.8 to 1.2 g": outside("mass_g", 0.7, 1.3, given=ACID, unknown=ALWAYS_KNOWN),
    "Mass from 0.8 to 1.2 g, unless varied by 12.6.3": Cases(
        {"mass_g": 0.5, "rise_k": 1.4}, {"mass_g": 0.7}
    ),
    "Charge of about 30 kJ": outside("rise_k", 2.5, 3.3, unknown=ALWAYS_KNOWN),
    "Charge at most 100 J/ml": outside("bomb_volume_ml", 290),
    "Charge at most 90 J/ml": outside("bomb_volume_ml", 330),
    "Aid gives at most half of the energy": Cases({"aid_g": 0.6}, ALWAYS_KNOWN, AID),
    "At least 0.4 g of combustion aid": Cases({"aid_g": 0.39}, ALWAYS_KNOWN, AID),
    "Gross value from 43 to 48 MJ/kg": Cases({"mass_g": 1}, ALWAYS_KNOWN, {"mass_g": 0.66}),
    "Sulfur at most 2 %": outside("sulfur_percent", 2.1),
    # The bomb
    "Oxygen at 2.8 to 3.2 MPa": outside("oxygen_mpa", 2.7, 3.3),
    "Oxygen at 2 to 3 MPa": outside("oxygen_mpa", 1.9, 3.1),
    "Oxygen at 2.5 to 3.55 MPa": outside("oxygen_mpa", 2.4, 3.6),
    "Oxygen at most 4 MPa": outside("oxygen_mpa", 4.1),
    "Oxygen at 30 bar": outside("oxygen_mpa", 2.5, 3.5),
    "Oxygen at about 30 atm": outside("oxygen_mpa", 2.6, 3.4),
    "Coke and its calibration burned at 3 MPa": Cases(
        [{"oxygen_mpa": 2.5}, {"series": {"oxygen_mpa": 2.5}}],
        [{"oxygen_mpa": None}, {"series": {"oxygen_mpa": None}}, TYPED_CAPACITY],
        {"material": "coke"},
    ),
    "Water in the bomb": outside("bomb_water_ml", 0, unknown=DEFAULT_WATER),
    "1 ml of water in the bomb": outside("bomb_water_ml", 0, 10, unknown=DEFAULT_WATER),
    "Platinum ignition wire": Cases(
        [{"wire": "iron"}, DEFAULT_WIRE | {"wire_burned_mm": 60}], DEFAULT_WIRE
    ),
    "100 mm of wire": outside("wire_fitted_mm", 70),
    "Bomb of 300 to 350 ml": outside("bomb_volume_ml", 250, 400),
    "Bomb's check and certificate are current": _OVERDUE,
    "Ignition at 6 to 24 V": outside("supply_v", 5, 25),
    "Ignition at 6 to 30 V": outside("supply_v", 5, 31),
    "Ignition at most 24 V": outside("supply_v", 25),
    "Ignition for at most 2 s": outside("pulse_s", 2.1),
    # Findings
    "No soot or unburned sample": outside("soot", True),
    "Washings titrated": Cases(CALCULATED, {"titrant_ml": None}),
    "At least 80 % of the acid recovered": outside("acid_recovery_percent", 79),
    "Corrected for wire, acid and any sulfur": Cases(
        ONLY_BY_OMISSION, [{"titrant_ml": None}, {"sulfur_percent": None}, DEFAULT_WIRE]
    ),
    "Moisture of the analysis sample determined": _MOISTURE,
    "Moisture reported with the result": _MOISTURE,
    "Nitrogen at most 2 % for a calculated acid correction": outside(
        "nitrogen_percent", 2.1, given=CALCULATED
    ),
    "Acid factor 1.5 times the calibration's, for acetanilide or tris": Cases(
        [{"nitric_acid_j_per_kj": 1.4}, {"nitric_acid_j_per_kj": 1.4, "formula": "C8H9NO"}],
        [TYPED_CAPACITY, {"series": {"titrant_ml": None}}],
        CALCULATED | {"kind": "check", "certified_j_per_g": 31_279},
    ),
    # The calibration
    "Calibration series is accepted": Cases(
        [{"series": {"count": 1}}, {"series": {"titrant_ml": None}}], TYPED_CAPACITY
    ),
    "Calibration runs at most 6 months old": Cases(
        [{"day": ago(-180)}, {"day": ago(200)}, {"day": ago(-190), "series": {"every": IMPORTED}}],
        [{"day": None}, {"series": {"day": None}}, IMPORTED, {"series": IMPORTED}, TYPED_CAPACITY],
    ),
    "A calibration run every 1 or 2 days of testing": Cases(
        ONLY_A_BOUND, [{"day": ago(-3)}, {"day": None}]
    ),
    "A check sample in control with every 20 samples": Cases(
        [{"samples_since_check": 21}, {"check_in_control": False}], {"check_in_control": None}
    ),
    "Same bomb, mode and method as the calibration": Cases(
        [{"bomb": "B"}, {"bomb": "", "bomb_volume_ml": 300}, {"method": "curve-fit"},
         {"series": {"every": STATIC}}],
        [{"bomb": ""}, {"mode": None}, TYPED_RISE, {"series": {"bomb": ""}}, TYPED_CAPACITY],
    ),
    "Rise within the calibrated range": _RANGE,
    "Rise about that of the calibration": _RANGE,
    "Heat capacity of about 10500 J/K": Cases({"heat_capacity": 8000}, ALWAYS_KNOWN),
    "Oxygen the same in every run, within 0.1 MPa": unlike("oxygen_mpa", 2.8),
    "Oxygen the same in every run, within 0.2 MPa": unlike("oxygen_mpa", 2.7),
    "Water in the bomb the same in every run, within 0.1 ml": unlike(
        "bomb_water_ml", 10, DEFAULT_WATER
    ),
    "Bucket water the same in every run, within 0.5 g": unlike("bucket_water_g", 2000.7),
    "Bucket water the same in every run, within 0.3 g": unlike("bucket_water_g", 2000.7),
    "Bucket water the same in every run, within 0.05 g": unlike("bucket_water_g", 2000.1),
    "Same kind and length of wire in every run": Cases(
        [{"wire": "iron"}, {"wire_fitted_mm": 70}],
        [DEFAULT_WIRE, {"wire_fitted_mm": None}, TYPED_CAPACITY],
    ),
    "Corrected for temperature in all runs, or none": Cases(
        [D_T, {"series": {"every": D_T}}], TYPED_CAPACITY
    ),
}  # fmt: skip

_ONE_RUN = {"count": 1}
_FEW = Cases(_ONE_RUN, ALWAYS_KNOWN)
_SCATTER = Cases({"rise_k": 2.93}, _ONE_RUN)

# A change is to the last run, unless it is one of the keywords of `verdict_lab.series`.
SERIES = {
    "At least 2 runs": _FEW,
    "At least 5 runs": Cases([{"count": 4}, {"soot": True}], ALWAYS_KNOWN),
    "At least 6 runs": Cases({"count": 5}, ALWAYS_KNOWN),
    "At least 10 runs": Cases({"count": 9}, ALWAYS_KNOWN),
    "At least 8 runs for a line": Cases(
        {"masses_g": WIDE_G[1:]}, ALWAYS_KNOWN, {"line": True, "masses_g": WIDE_G}
    ),
    "Standard deviation at most 0.2 %": _SCATTER,
    "Standard deviation at most 0.17 %": _SCATTER,
    "Standard deviation at most 0.1 %": _SCATTER,
    "The heat capacity is a mean, not a line": Cases(
        {"line": True, "masses_g": WIDE_G}, ALWAYS_KNOWN
    ),
    "Every run corrected for wire and acid": Cases(
        [{"titrant_ml": None}, DEFAULT_WIRE], ALWAYS_KNOWN
    ),
    "Runs span at least 3 days": Cases({"every": {"day": TODAY}}, [{"day": None}, IMPORTED]),
    "Runs left out only for incomplete combustion": Cases(
        [{"soot": None, "excluded": why} for why in ("looks high", "no soot, but high")],
        ALWAYS_KNOWN,
        {"count": 11, "soot": True},
    ),
    "No significant trend over ±25 % of the rise": Cases(
        {"every": {"rise_k": 2.8}},
        [{"masses_g": ()}, {"masses_g": WIDE_G[::2]}],
        {"masses_g": WIDE_G, "rise_k": 3.325},
    ),
    "Every mass from 0.8 to 1.2 g": Cases({"mass_g": 1.3}, ALWAYS_KNOWN),
    "Every mass the same, within 0.01 g": Cases({"mass_g": 1.16}, _ONE_RUN),
    "Every rise by the same method": Cases({"method": "curve-fit"}, TYPED_RISE),
    "Main periods differ by at most 2 min": Cases(main(7), TYPED_RISE, main(8)),
    "Within 0.25 % of the previous value": Cases(
        {"previous": 10_400}, {"previous": None}, {"previous": 10_350}
    ),
    "Cooling constant the same in every run, within 3 %": Cases(
        {"cooling_constant_per_min": 0.0021}, TYPED_RISE
    ),
    "Final temperature the same in every run, within 1 K": Cases({"final_c": 26}, TYPED_RISE),
    "Oxygen the same in every run, within 0.1 MPa": outside("oxygen_mpa", 2.8),
    "Oxygen the same in every run, within 0.2 MPa": outside("oxygen_mpa", 2.7),
    "Water in the bomb the same in every run, within 0.1 ml": outside(
        "bomb_water_ml", 10, unknown=DEFAULT_WATER
    ),
    "Bucket water the same in every run, within 0.5 g": outside("bucket_water_g", 2000.7),
    "Bucket water the same in every run, within 0.3 g": outside("bucket_water_g", 2000.7),
    "Bucket water the same in every run, within 0.05 g": outside("bucket_water_g", 2000.1),
    "Same kind and length of wire in every run": outside("wire_fitted_mm", 70),
    "Corrected for temperature in all runs, or none": Cases(D_T, _ONE_RUN),
}

# No input can tell these, and the list says so. Each has a run to which it applies.
UNTELLABLE = {
    "Reagents, apparatus and balances as specified": {},
    "Room, apparatus, balance and reagents as specified": {},
    "Room, apparatus, balances and reagents as specified": {},
    "Room, apparatus, stirrer and reagents as specified": {},
    "Apparatus as described, and the oxygen purified": {},
    "Thermometer true to 0.1 K, and stable to 0.05 K in 6 months": {},
    "Thermometer true to 0.1 K, and corrected by its certificate": {},
    "Thermometer true to 0.15 K, and corrected by its certificate": {},
    "Sample ground to pass 212 µm, and mixed": {},
    "Sample passes 250 µm; its moisture is found within 24 h": {},
    "Sample weighed to 0.01 mg, and sealed if volatile": {},
    "Sample weighed to 0.02 mg, and sealed if volatile": {},
    "Sample weighed to 0.1 mg; chilled and sealed if volatile": {},
    "Weighed to 0.01 %, started within 0.3 K as planned, and no leak": {},
    "Within the bomb maker's limits, inspected after each use, and no leak": {},
    "No leak, above the dew point, and vented over at least 1 min": {},
    "Bomb dried, not purged, and vented over at least 1 min": {},
    "Air flushed out unless there is sulfur; vented over at least 1 min": {},
    "Bucket water at most 2 K below the room": {},
    "No significant part changed since the calibration": {},
    "No part or step changed since the calibration": {},
    "Crucible lined with a quartz disk": {"material": "coke"},
    "Predicting the rise costs no significant accuracy": EARLY,
}
