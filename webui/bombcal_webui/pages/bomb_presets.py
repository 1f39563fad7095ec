"""Makers' limits for common bombs, each in the maker's own unit and with its source."""

from dataclasses import replace
from typing import NamedTuple

from bombcal_webui.forms import choice


class _Model(NamedTuple):
    name: str
    volume_ml: str  # empty where the source gives none
    energy: tuple[str, str]
    oxygen: tuple[str, str]
    source: str


_PARR = "Parr's manual 205M and its description of the 1108"
_IKA = "IKA's C 6000 manual, page 5"
_MODELS = (
    _Model("Parr 1108", "350", ("8000", "cal"), ("40", "atm"), _PARR),
    _Model("IKA C 6010", "", ("40000", "J"), ("40", "bar"), _IKA),
    _Model("IKA C 6012", "", ("40000", "J"), ("40", "bar"), _IKA),
)

FIELD = replace(
    choice("model", "Preset", {"": "None"} | {model.name: model.name for model in _MODELS}),
    fills={
        model.name: {
            "name": model.name,
            "volume_ml": model.volume_ml,
            **dict(zip(("max_energy_j", "max_energy_j_unit"), model.energy, strict=True)),
            **dict(zip(("max_oxygen_mpa", "max_oxygen_mpa_unit"), model.oxygen, strict=True)),
        }
        for model in _MODELS
    },
)
ABOUT = (
    "No run starts beyond these limits. Check each against your own bomb's manual. "
    f"The presets are from {', and '.join(dict.fromkeys(model.source for model in _MODELS))}."
)
