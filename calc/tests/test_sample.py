import json
import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bombcal_calc import (
    SAMPLE_FIELDS,
    STANDARDS,
    Conditions,
    InputError,
    Sample,
    determine,
    molar_energies,
)

NUMBERS = [field for field in SAMPLE_FIELDS if field.type == "number"]
FULL = Sample(
    name=' =1+1, "萘" ',
    kind="check",
    mass_g=0.1 + 0.2,
    certified_j_per_g=26_454,
    total_mass_basis=True,
    crucible_g=10,
    soot=False,
    sulfur_percent=0,
)


def test_round_trips():
    assert Sample.from_dict(json.loads(json.dumps(FULL.to_dict()))) == FULL
    assert Sample.from_text(FULL.to_text()) == FULL


def test_a_stored_sample_of_format_1_still_reads():
    stored = {"version": 1, "mass_g": 1, "wire": "iron", "soot": None}
    assert Sample.from_dict(stored) == Sample(mass_g=1, wire="iron")


def test_a_form_changes_only_its_own_fields():
    form = {"titrant_ml": " 7,5 ", "sulfur_percent": "", "soot": "on"}
    changed = replace(FULL, titrant_ml=7.5, sulfur_percent=None, soot=True)
    assert Sample.from_text(form, base=FULL) == changed


def test_fields_are_described_for_forms():
    assert len({field.label for field in SAMPLE_FIELDS}) == len(SAMPLE_FIELDS)
    assert all(field.unit and field.low < field.high for field in NUMBERS)
    assert [field.name for field in SAMPLE_FIELDS if field.required] == ["mass_g"]
    groups = {field.name: field.group for field in SAMPLE_FIELDS}
    assert (groups["tape_g"], groups["moisture_percent"]) == ("additions", "findings")


@pytest.mark.parametrize("wrong", [math.nan, math.inf, -1000, 10**400, "1", True])
def test_every_number_is_checked(wrong):
    for field in NUMBERS:
        with pytest.raises(InputError, match="Enter a number from") as refusal:
            Sample(**{"mass_g": 1, field.name: wrong})
        assert str(refusal.value).startswith(field.label)


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ({"mass_g": ""}, "Mass is missing"),
        ({"mass_g": "937"}, "Mass is 937 g"),
        ({"mass_g": "1_0"}, "Mass is '1_0'"),
        ({"mas_g": "1"}, "no field 'mas_g'"),
        ({"wire": "copper"}, "one of nickel-chromium"),
        ({"soot": "some"}, "yes or no"),
        ({"name": "x" * 201}, "at most 200"),
        ({"oxygen_mpa": "30"}, "30 MPa"),
        ({"expected_j_per_g": "26,454"}, "26.454 J/g"),
        ({"kind": "calibration"}, "Certified value"),
        ({"kind": "calibration", "certified_j_per_g": "6318"}, "not benzoic acid's"),
        ({"tape_g": "0.1"}, "Tape's value"),
        ({"total_mass_basis": "yes"}, "Crucible"),
        ({"titrant_ml": "5", "nitric_acid_j": "30"}, "only one"),
        ({"wire_burned_mm": "5", "wire_j": "30"}, "only one"),
        ({"wire_burned_mm": "120", "wire_fitted_mm": "100"}, "was fitted"),
        ({"barium_hydroxide_ml": "12"}, "Hydrochloric acid"),
        ({"barium_hydroxide_ml": "2", "hydrochloric_acid_ml": "2"}, "less than no sulfur"),
        ({"dt_alpha": "1"}, "D_T needs"),
        ({"carbon_percent": "80", "ash_percent": "30"}, "110 %"),
        ({"formula": "CH3Cl"}, "unexpected 'Cl'"),
    ],
)
def test_refusals_of_typed_text(texts, cause):
    with pytest.raises(InputError, match=cause):
        Sample.from_text({"mass_g": "1"} | texts)


@pytest.mark.parametrize(
    ("kind", "stored", "cause"),
    [
        (Sample, [], "must be an object"),
        (Sample, {}, "lacks mass_g"),
        (Sample, {"mass_g": "1"}, "must be a number"),
        (Sample, {"mass_g": 1, "version": 2}, "format 2"),
        (Sample, {"mass_g": 1, "sulphur_percent": 2}, "no sulphur_percent"),
        (Conditions, {"day": "6/1/25"}, "2025-01-31"),
        (Conditions, {"mode": "dynamic"}, "jacket mode"),
        (Conditions, {"final_c": math.nan}, "final_c is nan"),
    ],
)
def test_refusals_of_stored_forms(kind, stored, cause):
    with pytest.raises(InputError, match=cause):
        kind.from_dict(stored)


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.data(), st.sampled_from(list(STANDARDS)))
def test_any_sample_gives_finite_numbers_or_a_refusal(data, standard):
    fields = data.draw(st.lists(st.sampled_from(NUMBERS), max_size=6))
    entries = {f.name: data.draw(st.floats(f.low, f.high)) for f in fields}
    try:
        sample = Sample(**{"mass_g": 1, "hydrogen_percent": 5, "moisture_percent": 2} | entries)
        result = determine(sample, 2.6, heat_capacity=10_000, standard=standard)
    except InputError as refusal:
        assert str(refusal).endswith(".")
    else:
        assert 0 < result.uncertainty < math.inf
        json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("formula", "molar_mass", "gas_change"),
    [
        ("C6H5COOH", 122.123, -0.5),
        ("C₁₂H₂₂O₁₁", 342.297, 0),
        ("CO(NH2)2", 60.056, 0.5),
        ("C4H4S", 84.136, -1),
        ("(COOH)2·2H2O", 126.064, 1.5),
        ("C6H12O6.H2O", 198.171, 0),
    ],
)
def test_formulas(formula, molar_mass, gas_change):
    molar = molar_energies(formula, 10_000)
    assert (molar.molar_mass_g_per_mol, molar.gas_change_mol) == approx((molar_mass, gas_change))


def test_the_enthalpy_of_formation_of_benzoic_acid():
    molar = molar_energies("C7H6O2", 26_414)
    assert molar.energy_of_combustion_kj_per_mol == approx(-3225.76, abs=0.01)
    assert molar.enthalpy_of_combustion_kj_per_mol == approx(-3225.76 - 1.24, abs=0.01)
    assert molar.enthalpy_of_formation_kj_per_mol == approx(-385.06, abs=0.01)


@pytest.mark.parametrize("formula", ["", "c7h6", "C(H2", "CH2)", "C0", "CH1.8O", "CH1.8", "C6·"])
def test_unreadable_formulas(formula):
    with pytest.raises(InputError, match="formula"):
        molar_energies(formula, 10_000)
