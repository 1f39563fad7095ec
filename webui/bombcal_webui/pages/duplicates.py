"""A duplicate is set up as its first run was. Only what is weighed is new."""

from collections.abc import Mapping
from typing import Any

from bombcal_calc import InputError
from bombcal_records import Run
from bombcal_webui import hidden, sample_form
from bombcal_webui.forms import Field
from bombcal_webui.viewed import viewed

DUPLICATE_OF = Field("duplicate_of", "The run to repeat", kind="count")
_ADDITIONS = ("aid_g", "tape_g", "capsule_g")
_WEIGHED = ("mass_g", "bucket_water_g", *_ADDITIONS)
_TITRATION = ("titrant_mol_per_l", "nitric_acid_j_per_kj", "acid_recovery_percent")
_SET_UP = tuple(
    field.name
    for field in sample_form.group("sample", "additions", "bomb", "IS 1448-6", without=_WEIGHED)
)


def additions_in(first: Run) -> list[str]:
    return [name for name in _ADDITIONS if getattr(first.inputs.sample, name)]


def set_up(first: Run) -> dict[str, Any]:
    """As a `Sample` stores it."""
    kept = (*_SET_UP, *_TITRATION, "density_g_per_ml", "bomb_water_entered")
    return {name: value for name, value in first.inputs.sample.to_dict().items() if name in kept}


def form_values(first: Run) -> dict[str, str]:
    """A simulated rig loads whatever masses it is told, so those are kept too."""
    texts = first.inputs.sample.to_text()
    kept = (*_SET_UP, "density_g_per_ml", *(_WEIGHED if viewed().simulated else ()))
    values = {name: texts.get(name, "") for name in kept}
    values["oxygen_mpa"] = values["oxygen_mpa"] or sample_form.habits(first.kind)["oxygen_mpa"]
    values |= {"kind": first.kind, "standard": first.standard, "mode": first.mode}
    values["bomb_id"] = str(first.bomb_id)
    return values if first.kind == "calibration" else values | {"duplicate_of": str(first.run_id)}


def require_additions(first: Run, given: Mapping[str, object]) -> None:
    """A tape or an aid that was forgotten would count as sample, and not against the limit."""
    for field in sample_form.named(*additions_in(first)):
        if not str(given.get(field.name, "")).strip():
            raise InputError(
                f"{field.label} ({field.name}) is missing, and run {first.run_id} had some. "
                "Enter its mass, or 0.",
                field=field.name,
            )


def completed(typed: Mapping[str, str], first: Run) -> dict[str, str]:
    """The form, with the way of titrating and a hidden certificate, which it does not show."""
    require_additions(first, typed)
    hidden.require_same_kind(first.kind, typed.get("kind", ""))
    texts = first.inputs.sample.to_text()
    kept = (*_TITRATION, "certified_j_per_g")
    return {**{name: texts[name] for name in kept if name in texts}, **typed}
