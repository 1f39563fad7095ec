"""The fields of a run's inputs, shared by the new run, the queue, the findings and the import."""

from collections.abc import Mapping
from dataclasses import replace

from bombcal_calc import SAMPLE_FIELDS, Sample, SampleField
from bombcal_records import Inputs
from bombcal_webui import hidden
from bombcal_webui.access import preferences, results_hidden
from bombcal_webui.forms import Field, blaming, choice
from bombcal_webui.units import PRESSURE
from bombcal_webui.viewed import store, viewed
from bombcal_webui.words import KINDS, MODES, STANDARD_TITLES, phrase

KIND = choice("kind", "The kind of run", KINDS)
MODE = choice("mode", "Mode", MODES)
BOMB_ID = Field("bomb_id", "Bomb", kind="count")
STANDARD = choice("standard", "Standard", STANDARD_TITLES)
COMMENT = Field("comment", "Comment", kind="text", wide=True)
HEAT_CAPACITY = Field("heat_capacity_j_per_k", "Heat capacity", "J/K", hint="the bomb's")
RISE = Field("rise_k", "Corrected rise", "K", required=True)

_HINTS = {"expected_j_per_g": "guess high", "formula": "such as C10H8"}
# What seldom changes from one run to the next. The mass and the expected value always may.
_habits = (
    "aid_j_per_g", "tape_j_per_g", "capsule_j_per_g", "cotton_g", "cotton_j_per_g", "wire",
    "wire_fitted_mm", "oxygen_mpa", "bomb_water_ml", "total_mass_basis", "crucible_g", "crucible",
    "dt_alpha", "dt_beta", "water_kg", "steel_kg", "brass_kg",
)  # fmt: skip
_USUAL_OXYGEN_MPA = "3"  # ISO 1928 8.2.1


def _field(spec: SampleField) -> Field:
    if spec.name == "soot":
        return choice("soot", spec.label, {"": "Not looked yet", "no": "None", "yes": "Yes"})
    if spec.name == "total_mass_basis":
        return choice(spec.name, "Bucket is filled by", {"no": "Water's mass", "yes": "Total mass"})
    if spec.type == "choice":
        return choice(spec.name, spec.label, {value: phrase(value) for value in spec.choices})
    if spec.type == "flag":
        return choice(spec.name, spec.label, {"no": "No", "yes": "Yes"})
    if spec.type == "text":
        hint = _HINTS.get(spec.name, "")
        return Field(spec.name, spec.label, kind="text", hint=hint, wide=spec.name == "name")
    usual = f"{spec.default:g}" if spec.default else ""
    units = PRESSURE if spec.unit == "MPa" else {}
    return Field(spec.name, spec.label, spec.unit, hint=_HINTS.get(spec.name, usual), units=units)


_FIELDS = {spec.name: _field(spec) for spec in SAMPLE_FIELDS}


def named(*names: str) -> list[Field]:
    return [_FIELDS[name] for name in names]


def group(*groups: str, without: tuple[str, ...] = ()) -> list[Field]:
    """The volume is left out: it comes from the bomb's own record."""
    skipped = (*without, "bomb_volume_ml")
    return named(*(f.name for f in SAMPLE_FIELDS if f.group in groups and f.name not in skipped))


def vessel_tabs(
    values: Mapping[str, object], *, without: tuple[str, ...] = ()
) -> dict[str, list[Field]]:
    """What only IS 1448-6 asks for is shown under that standard, or where it has been entered."""
    own = group("IS 1448-6")
    wanted = values.get("standard") == "is1448-6" or any(values.get(field.name) for field in own)
    return {"Vessel": group("bomb", without=without)} | ({"IS 1448": own} if wanted else {})


def essentials(kind: str) -> list[Field]:
    certified = kind in ("calibration", "check")
    value = ("certified_j_per_g", "certified_basis") if certified else ("expected_j_per_g",)
    return named("name", "mass_g", *value)


def particulars(kind: str) -> list[Field]:
    if kind == "calibration":
        return named("certified_uncertainty_j_per_g")
    if kind == "check":
        return named("certified_uncertainty_j_per_g", "density_g_per_ml")
    return named("material", "formula")


def habits(kind: str) -> dict[str, str]:
    """Values to offer for a new run: the lab's habits, from the latest runs."""
    runs = store().runs
    latest = runs.latest()
    earlier = latest.inputs.sample.to_text() if latest else {}
    values = {"oxygen_mpa": _USUAL_OXYGEN_MPA, "kind": kind, "standard": preferences().standard}
    values |= {name: earlier[name] for name in _habits if name in earlier}
    if kind == "calibration":
        values["name"] = "Benzoic acid"
        for summary in runs.search(kind=kind, per_page=1).runs:
            lot = runs.get(summary.run_id).inputs.sample.to_text()
            values |= {name: text for name, text in lot.items() if name.startswith("certified_")}
    return values


def additions(*, without: tuple[str, ...] = ()) -> list[Field]:
    """The value of a tape, capsule or aid can be picked from its blank runs."""
    fields = group("additions", without=without)
    blanks = [] if results_hidden() else store().quality.blanks(simulated=viewed().simulated)
    fills = {
        f"{blank.name} as {use}": {f"{use}_j_per_g": f"{blank.replicates.mean_j_per_g:.0f}"}
        for blank in blanks
        for use in ("tape", "capsule", "aid")
    }
    if fills:
        choices = {"": "Choose…"} | {label: label for label in fills}
        fields.append(replace(choice("blank", "Value from blank runs", choices), fills=fills))
    return fields


def values_of(inputs: Inputs) -> dict[str, str]:
    typed_in = inputs.heat_capacity_j_per_k
    return inputs.sample.to_text() | {
        "kind": inputs.sample.kind,
        "standard": inputs.standard,
        "comment": inputs.comment,
        RISE.name: str(inputs.rise_k or ""),
        HEAT_CAPACITY.name: "" if typed_in is None else str(typed_in),
    }


def read_sample(typed: Mapping[str, str], base: Sample | None = None) -> Sample:
    if base:
        hidden.require_same_kind(base.kind, typed.get("kind", base.kind))
    texts = {name: field.text_in(typed) for name, field in _FIELDS.items() if name in typed}
    return Sample.from_text(texts, base=base)


def read_inputs(typed: Mapping[str, str], base: Inputs | None = None) -> Inputs:
    """Whatever the form does not hold is kept from `base`."""
    sample = read_sample(typed, base.sample if base else None)
    inputs = replace(base or Inputs(sample=sample, standard=preferences().standard), sample=sample)
    if standard := typed.get("standard"):
        inputs = replace(inputs, standard=standard)
    if "comment" in typed:
        inputs = replace(inputs, comment=typed["comment"])
    if RISE.name in typed and inputs.rise_k is not None and not results_hidden():
        with blaming(RISE.name):
            inputs = replace(inputs, rise_k=RISE.number(typed))
    if HEAT_CAPACITY.name in typed and not results_hidden():
        typed_in = HEAT_CAPACITY.number(typed)
        if typed_in != inputs.heat_capacity_j_per_k:  # the old one's uncertainty goes with it
            with blaming(HEAT_CAPACITY.name):
                inputs = replace(
                    inputs,
                    heat_capacity_j_per_k=typed_in,
                    heat_capacity_standard_uncertainty_j_per_k=None,
                )
    return inputs


def described(sample: Sample) -> list[tuple[str, str]]:
    """The label and the value of everything that was entered."""
    return [
        (_FIELDS[name].label, f"{_FIELDS[name].choices.get(text, text)} {_FIELDS[name].unit}")
        for name, text in sample.to_text().items()
        if name not in hidden.names(sample.kind)
    ]
