"""What would give a hidden result away: a close expected value, a certificate, or a refusal."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from bombcal_calc import Sample
from bombcal_records import Determination
from bombcal_records.errors import WouldLoseResult
from bombcal_records.runs.revising.revision import Effect
from bombcal_webui.access import results_hidden
from bombcal_webui.forms import Field

_ROUGH_J_PER_G = 1000  # as rough as the presets
_ROUGH_J = 1000
NO_RESULT = (
    "With those figures the run would have no result. "
    "Check the masses, the aid, the fuse, the acid and the bucket's water."
)
_EXPECTED, _CERTIFIED = "expected_j_per_g", "certified_j_per_g"


def names(kind: str) -> tuple[str, ...]:
    """Those that this viewer must not see. Benzoic acid's certificate is where students start."""
    if not results_hidden():
        return ()
    return (_EXPECTED,) if kind == "calibration" else (_EXPECTED, _CERTIFIED)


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
    j_per_g = max((getattr(sample, name) or 0 for name in names(sample.kind)), default=0)
    return replace(sample, expected_j_per_g=_rough(j_per_g)) if j_per_g else sample


def require_no_sounding(effects: Iterable[Effect]) -> None:
    """Corrections over the released energy are refused, so false ones could close in on it.

    Refusing from the round figure below it leaves only that figure to be found.
    """
    for effect in effects if results_hidden() else ():
        if _nearly_all_corrections(effect.after) and not _nearly_all_corrections(effect.before):
            raise WouldLoseResult(NO_RESULT)


def _nearly_all_corrections(found: Determination | None) -> bool:
    result = found.result if found else None
    if result is None or result.gross_j_per_g is None:
        return False
    released_j = result.heat_capacity_j_per_k * result.rise_k
    return result.gross_j_per_g * result.sample.mass_g < released_j % _ROUGH_J
