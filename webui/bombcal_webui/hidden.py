"""The inputs that give a hidden result away: a close expected value, and a check's certificate."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from bombcal_calc import Sample
from bombcal_webui.access import results_hidden
from bombcal_webui.forms import Field

_ROUGH_J_PER_G = 1000  # as rough as the presets
_EXPECTED, _CERTIFIED = "expected_j_per_g", "certified_j_per_g"


def names(kind: str) -> tuple[str, ...]:
    """Those that this viewer must not see. Benzoic acid's certificate is where students start."""
    return (_EXPECTED, _CERTIFIED) if kind != "calibration" and results_hidden() else ()


def fields_left(fields: Iterable[Field], kind: str) -> list[Field]:
    return [field for field in fields if field.name not in names(kind)]


def require_same_kind(stored: str, asked: str) -> None:
    """As a calibration, a check would show its certificate."""
    if stored == "check" and asked != stored and results_hidden():
        raise ValueError(
            "While results are hidden, a check stays a check. Leave its kind as it is."
        )


def _rough(j_per_g: float) -> int:
    """Upwards, since it keeps the charge safe."""
    return _ROUGH_J_PER_G * math.ceil(j_per_g / _ROUGH_J_PER_G)


def stored_values(values: Mapping[str, Any]) -> dict[str, Any]:
    """For a form that is filled in from a queued sample or an earlier run."""
    secret = names(values.get("kind", "sample"))
    shown = {name: text for name, text in values.items() if name not in secret}
    if secret and values.get(_EXPECTED):
        shown[_EXPECTED] = str(_rough(float(values[_EXPECTED])))
    return shown


def for_the_charge(sample: Sample) -> Sample:
    """A refusal quotes the charge's energy, and dividing that by the mass is easy."""
    j_per_g = max(sample.expected_j_per_g or 0, sample.certified_j_per_g or 0)
    if not (j_per_g and names(sample.kind)):
        return sample
    return replace(sample, expected_j_per_g=_rough(j_per_g))
