"""The calculations that need no stored run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from flask import Blueprint, render_template, request
from werkzeug.exceptions import NotFound

import bombcal_calc as calc
from bombcal_calc import Step
from bombcal_calc.units import as_printed, spelled_out
from bombcal_webui import sample_form
from bombcal_webui.access import Access, allow, preferences
from bombcal_webui.forms import Field, choice, parse_number, read
from bombcal_webui.viewed import store

blueprint = Blueprint("calculators", __name__, url_prefix="/calculators")

_Typed = Mapping[str, str]
_Answer = Sequence[Step] | calc.Result | calc.Replicates | calc.MolarEnergies


@dataclass(frozen=True)
class _Calculator:
    title: str
    about: str
    fields: Sequence[Field]
    work: Callable[[_Typed], _Answer]
    more: Sequence[Field] = ()
    ticked: Sequence[str] = ()  # on the empty form


def _needed(name: str, label: str, unit: str = "") -> Field:
    return Field(name, label, unit, required=True)


def _series(name: str, label: str, unit: str) -> Field:
    hint = "with spaces between"
    return Field(name, label, unit, "text", required=True, hint=hint, wide=True)


def _numbers(field: Field, typed: _Typed) -> list[float]:
    words = str(field.read(typed.get(field.name, ""))).replace(";", " ").split()
    return [parse_number(word.rstrip(","), field.label) for word in words]


_MASS = (
    _needed("expected_j_per_g", "Expected value", "J/g"),
    _needed("bomb_volume_ml", "Bomb volume", "ml"),
    Field("added_j", "Aid, tape and fuse", "J", hint="0"),
    sample_form.STANDARD,
    Field("heat_capacity_j_per_k", "Heat capacity", "J/K", hint="optional"),
    Field("rise_k", "Rise wanted", "K", hint="optional"),
)
_CONVERT = (
    _needed("value", "Value"),
    replace(
        choice("unit", "Unit", {unit: spelled_out(unit) for unit in calc.ENERGY_UNITS}),
        required=True,
    ),
)
_MOLAR = (
    Field("formula", "Chemical formula", kind="text", required=True, hint="such as C10H8"),
    _needed("gross_j_per_g", "Gross calorific value", "J/g"),
    Field("density_g_per_ml", "Density", "g/ml", hint="optional"),
    Field("as_measured", "As measured in the bomb: reduce it to standard states", kind="flag"),
)
_ENDS = (_needed("initial_c", "Reading at firing", "°C"), _needed("final_c", "Final reading", "°C"))
_STEM = (
    _needed("stem_c", "Stem", "°C"),
    Field("immersed_to_c", "Immersed to", "°C"),
    Field("calibrated_stem_c", "Or stem at calibration", "°C"),
    Field("expansion_per_k", "Expansion", "1/K", hint="mercury 0.00016"),
)
_CERTIFICATE = (
    _series("certified_at_c", "Certificate's readings", "°C"),
    _series("corrections_k", "Its corrections", "K"),
)
_TABLE_RUNS = _series("table_runs", "Full runs of other sizes", "by number")
_RISE = _needed("rise_k", "Corrected rise", "K")
_HEAT_CAPACITY = replace(sample_form.HEAT_CAPACITY, hint="")
_REPLICATES = _series("values", "Gross values", "J/g")
_REPLICATE_RULES = (
    sample_form.STANDARD,
    Field("certified_j_per_g", "Certified value", "J/g", hint="optional"),
    Field("moisture_percent", "Moisture, unless dry", "%", hint="optional"),
    Field("between_labs", "From different laboratories", kind="flag"),
)
_SULFUR = _series("sulfur_mg", "Sulfur burned in each run", "mg")
_TITRANT = _series("titrant_mmol", "Titrant used in each run", "mmol")
_BY_HAND = ("kind", "mass_g", "certified_j_per_g", "certified_basis")


def _mass(typed: _Typed) -> _Answer:
    return [Step("Mass to weigh out", "", calc.mass_to_weigh_g(**read(_MASS, typed)), "g")]


def _convert(typed: _Typed) -> _Answer:
    value, unit = read(_CONVERT, typed).values()
    return [
        Step(
            spelled_out(other),
            f"1 {as_printed(other)} = {j_per_g:g} J/g",
            calc.convert_energy(value, unit, other),
            as_printed(other),
        )
        for other, j_per_g in calc.ENERGY_UNITS.items()
    ]


def _molar(typed: _Typed) -> _Answer:
    return calc.molar_energies(**read(_MOLAR, typed))


def _stem(typed: _Typed) -> _Answer:
    return calc.Thermometer(**read(_STEM, typed)).corrections(**read(_ENDS, typed))


def _certificate(typed: _Typed) -> _Answer:
    readings_c, corrections_k = (_numbers(field, typed) for field in _CERTIFICATE)
    if len(readings_c) != len(corrections_k):
        raise ValueError("Give one correction for each of the certificate's readings.")
    points = tuple(zip(readings_c, corrections_k, strict=True))
    return calc.Thermometer(certificate=points).corrections(**read(_ENDS, typed))


def _table(typed: _Typed) -> _Answer:
    rises = []
    for number in _numbers(_TABLE_RUNS, typed):
        found = store().runs.result(int(number))
        if found is None or found.rise is None:
            raise ValueError(f"Run {number:g} has no rise. Leave it out.")
        rises.append(found.rise)
    return calc.bureau_of_mines_rise(**read(_ENDS, typed), table_runs=rises).working


def _result(typed: _Typed) -> _Answer:
    given = read((_RISE, _HEAT_CAPACITY, sample_form.STANDARD), typed)
    return calc.determine(
        sample_form.read_sample(typed),
        given["rise_k"],
        heat_capacity=given.get(_HEAT_CAPACITY.name),
        standard=given.get("standard", preferences().standard),
    )


def _replicates(typed: _Typed) -> _Answer:
    return calc.compare_replicates(_numbers(_REPLICATES, typed), **read(_REPLICATE_RULES, typed))


def _recovery(typed: _Typed) -> _Answer:
    percent = calc.acid_recovery_percent(_numbers(_SULFUR, typed), _numbers(_TITRANT, typed))
    return [Step("Acid recovery", "", percent, "%")]


_CALCULATORS = {
    "mass": _Calculator("Mass to weigh", "A safe charge for a good rise", _MASS, _mass),
    "units": _Calculator("Units", "J/g, calories, Btu/lb and more", _CONVERT, _convert),
    "molar": _Calculator(
        "Enthalpies", "Of combustion and of formation", _MOLAR, _molar, ticked=("as_measured",)
    ),
    "result": _Calculator(
        "Result by hand",
        "From a rise that you have",
        (*sample_form.named(*_BY_HAND), _RISE, _HEAT_CAPACITY, sample_form.STANDARD),
        _result,
        more=sample_form.group(*(spec.group for spec in calc.SAMPLE_FIELDS), without=_BY_HAND),
    ),
    "replicates": _Calculator(
        "Replicates", "Do they agree?", (_REPLICATES, *_REPLICATE_RULES), _replicates
    ),
    "recovery": _Calculator(
        "Acid recovery", "ASTM D5865's factor for sulfur", (_SULFUR, _TITRANT), _recovery
    ),
    "stem": _Calculator("Emergent stem", "For a glass thermometer", _ENDS + _STEM, _stem),
    "certificate": _Calculator(
        "Certificate", "A thermometer's own corrections", _ENDS + _CERTIFICATE, _certificate
    ),
    "table": _Calculator(
        "Bureau of Mines", "A rise from two readings", (*_ENDS, _TABLE_RUNS), _table
    ),
}


@blueprint.get("")
@allow(Access.WATCH)
def page() -> str:
    return render_template("calculators.html", calculators=_CALCULATORS)


@blueprint.get("/<key>")
@allow(Access.RESULTS)
def one(key: str) -> str:
    if key not in _CALCULATORS:
        raise NotFound("There is no such calculator.")
    answer, problem = None, ""
    try:
        answer = _CALCULATORS[key].work(request.args) if request.args else None
    except ValueError as error:
        problem = str(error)
    given = request.args or dict.fromkeys(_CALCULATORS[key].ticked, "on")
    return render_template(
        "calculator.html",
        calculator=_CALCULATORS[key],
        values={"standard": preferences().standard, **given},
        result=answer if isinstance(answer, calc.Result) else None,
        replicates=answer if isinstance(answer, calc.Replicates) else None,
        molar=answer if isinstance(answer, calc.MolarEnergies) else None,
        steps=answer if isinstance(answer, Sequence) else (),
        problem=problem,
    )
