"""IS 1448 (Part 6), the draft of its second revision, for liquid hydrocarbon fuels."""

from decimal import ROUND_HALF_EVEN

from bombcal_calc.inputs.sample import Sample
from bombcal_calc.propagation import Uncertain, Worksheet
from bombcal_calc.standards import common
from bombcal_calc.standards import shared_rules as shared
from bombcal_calc.standards.requirements import Rule
from bombcal_calc.standards.shared_rules import ADIABATIC, DRIFTING, FUEL, ISOPERIBOL, MEASURED
from bombcal_calc.standards.standard import Conversion, Precision, Series, Standard


class _Is1448(Standard):
    def benzoic_acid_shift(
        self, sheet: Worksheet, sample: Sample, final_c: float | None
    ) -> Uncertain:
        if final_c is None:
            return 0.0
        return sheet.line(
            "Benzoic acid: shift to the final temperature",
            "1.2 × (25 − {})",
            final_c,
            value=1.2 * (25 - final_c),
            unit="J/g",
            clause="11.4",
        )

    def heat_capacity_shift(
        self, sheet: Worksheet, sample: Sample, *, from_series: bool
    ) -> Uncertain:
        alpha, beta, water, steel = (
            sample.dt_alpha,
            sample.dt_beta,
            sample.water_kg,
            sample.steel_kg,
        )
        if alpha is None or beta is None or water is None or steel is None:
            return 0.0
        return sheet.line(
            "Correction for the test temperature, in whole numbers",
            "round({} × {} − {} × ({} + {} / 4))",
            *(alpha, water, beta, steel, sample.brass_kg),
            value=float(round(alpha * water - beta * (steel + sample.brass_kg / 4))),
            unit="J/K",
            clause="11.4",
        )


# fmt: off
_ALIKE = (
    shared.same_wire("6.3"),
    shared.same_bomb_water("9.1.1, 10.2"),
    shared.same_oxygen("9.1.3, 10.3"),
    shared.same_bucket_water("9.1.4", 0.5),
    Rule("11.4, 11.5", "Corrected for temperature in all runs, or none", "same_d_t",
         when=MEASURED),
)
_RULES = (
    Rule("5, 6, A", "Room, apparatus, stirrer and reagents as specified", None),
    Rule("5.3.2", "Isothermal or adiabatic jacket", "mode", allowed=("isoperibol", "adiabatic")),
    Rule("5.3.2.1", "Jacket varies by at most 0.05 K", "jacket_span_k", high=0.05, unit="K",
         when=ISOPERIBOL),
    Rule("5.5", "Ignition at most 24 V", "supply_v", high=24, unit="V"),
    Rule("5.5", "Ignition for at most 2 s", "pulse_s", high=2, unit="s"),
    Rule("5.6.2.1", "Thermometer resolves 0.001 K", "resolution_k", high=0.001, unit="K"),
    Rule("5.6.2, 11.1", "Thermometer true to 0.15 K, and corrected by its certificate", None),
    Rule("6.3", "Platinum ignition wire", "wire", allowed=("platinum",)),
    Rule("7.1", "Charge at most 90 J/ml", "charge_j_per_ml", high=90, unit="J/ml"),
    Rule("7.2", "Oxygen at most 4 MPa", "oxygen_mpa", high=4, unit="MPa"),
    Rule("7.3, 10.4, 10.6", "No leak, above the dew point, and vented over at least 1 min", None),
    Rule("8.1, 10.1", "Sample weighed to 0.1 mg; chilled and sealed if volatile", None, when=FUEL),
    shared.one_ml_of_water("9.1.1, 10.2"),
    Rule("9.1.1, 10.2", "100 mm of wire", "wire_fitted_mm", 95, 105, "mm"),  # †
    Rule("9.1.3, 10.3", "Oxygen at 30 bar", "oxygen_mpa", 2.9, 3.1, "MPa"),  # a division, A-3.1
    shared.accepted_calibration("9.1.4"),
    Rule("9.1.4", "Heat capacity of about 10500 J/K", "heat_capacity_j_per_k", 9450, 11_550,
         "J/K"),  # †
    shared.like_calibration("9.1.5"),
    *_ALIKE,
    Rule("10.4, 10.5", "Start from 15 to 32 °C", "initial_c", 15, 32, "°C"),
    Rule("10.4", "Jacket about 2.5 K above the bucket at firing", "initial_head_k", 2, 3, "K",
         when=ISOPERIBOL),  # †
    Rule("10.4.2", "Fore-period of 5 min", "fore_period_min", low=5, unit="min", when=DRIFTING),
    Rule("10.4.2", "Rate before firing varies by at most 0.001 K/min", "fore_spread_k_per_min",
         high=0.001, unit="K/min", when=DRIFTING),
    Rule("10.5.2", "Four readings before firing step or creep by at most 0.001 K", "firing_creep_k",
         high=0.001, unit="K", when=ADIABATIC),
    Rule("10.5.3", "Three readings at the end agree within 0.001 K", "end_spread_k", high=0.001,
         unit="K", when=ADIABATIC),
    Rule("10.5.3", "Steady within 15 min of firing", "steady_after_min", high=15, unit="min",
         when=ADIABATIC),
    shared.burned_clean("10.6"),
    Rule("10.6.1", "Washings titrated", "titrated"),
    shared.corrected("10.7, 11.5"),
    Rule("11.2", "After-period of 5 min", "after_period_min", low=5, unit="min", when=DRIFTING),
    Rule("11.2", "Rate in the after-period varies by at most 0.001 K/min", "after_spread_k_per_min",
         high=0.001, unit="K/min", when=DRIFTING),
    Rule("11.2, 11.3", "Rise by Dickinson at 60 %, or adiabatic, as suits the jacket", "method",
         allowed=("dickinson", "adiabatic", "adiabatic-no-drift")),
    Rule("11.4", "Unless corrected, mean temperature within 3 K of the calibration's",
         "mean_offset_k", -3, 3, "K", when=(*MEASURED, "no D_T")),
    Rule("A-1.2", "Bomb of 300 to 350 ml", "bomb_volume_ml", 300, 350, "ml"),
)
# fmt: on

IS_1448_6 = _Is1448(
    key="is1448-6",
    title="IS 1448 (Part 6), draft",
    resolution_k=0.001,  # 5.6.2.1
    isoperibol_method="dickinson",  # 11.2
    adiabatic_method="adiabatic-no-drift",  # 11.3
    min_oxygen_mpa=None,
    max_oxygen_mpa=4.0,
    oxygen_clause="IS 1448-6 7.2",
    charge_j_per_ml=90.0,
    charge_clause="IS 1448-6 7.1",
    usual_charge_j=None,  # 9.1 and 10.2.2 weigh out the limit itself
    upkeep=common.ISO_UPKEEP,
    acid_j_per_mmol=59.0,
    sulfur_titrated_j=58.6,
    sulfur_untitrated_j=None,
    wire_j_per_mm=common.ASTM_WIRE_J_PER_MM,
    wire_j_per_mg=common.ASTM_WIRE_J_PER_MG,
    conversions={
        "gross_p": common.ISO_GROSS_P,
        "net_p": Conversion(-212.19, 0, 0, common.ISO_MOISTURE_J_PER_G, "11.6"),
        "net_v": common.ISO_NET_V,
    },
    net_without_hydrogen=(10_023, 0.7195, "11.6.1"),
    clauses={
        "acid": "11.4, 11.5",
        "sulfur": "11.5",
        "wire": "ASTM D5865 10.6.2",
        "additions": "11.5",
        "heat_capacity": "11.4",
        "gross": "11.5",
        "bases": "8.2",
    },
    unit="J/g",
    steps={"J/g": "20", "MJ/kg": "0.02", "cal_IT/g": "5", "cal_th/g": "5"},  # 11.8
    rounding=ROUND_HALF_EVEN,  # IS 2
    series=Series(
        runs=5, max_rsd_percent=None, clause="9.1.4", vetoes=(shared.one_method("9.1.5"), *_ALIKE)
    ),
    range_checks=common.ASTM_CHECKS,
    accuracy_checks=common.ASTM_CHECKS,
    precision={"any": Precision(276, 773, "12")},
    rules=_RULES,
)
