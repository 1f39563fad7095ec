"""What one full run teaches about a calorimeter, for the early result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from bombcal_calc.curve.analysis import RISE_METHODS
from bombcal_calc.curve.fit import lag_model as model
from bombcal_calc.errors import InputError

_FORMAT_VERSION = 1
_SEQUENCES = ("shape", "covariance", "misfit_times_s", "misfit_fractions")
# The parameters that carry over from one run to the next, in the order of `Burn.shape`.
LEARNED = [model.COOLING, *range(model.PROBE_LAG, model.PARAMETER_COUNT)]


@dataclass(frozen=True, kw_only=True)
class Burn:
    """Made by `learn_burn` and kept with `to_dict`. Its fields are private to calc."""

    method: str
    jacket_follows: bool
    quick_s: float
    shape: tuple[float, ...]
    covariance: tuple[float, ...]
    misfit_times_s: tuple[float, ...]
    misfit_fractions: tuple[float, ...]
    misfit_size_fraction: float
    method_bias_fraction: float
    noise_k: float
    scatter_k: float
    rapid_bias_fraction: float = 0.0  # on top of the method's

    def to_dict(self) -> dict[str, Any]:
        lists = {name: list(getattr(self, name)) for name in _SEQUENCES}
        return {"version": _FORMAT_VERSION, **vars(self), **lists}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Burn":
        try:
            fields = dict(stored)
            if fields.pop("version") != _FORMAT_VERSION:
                raise ValueError("it comes from another version of bombcal")
            for name in _SEQUENCES:
                fields[name] = tuple(map(float, fields[name]))
            burn = cls(**fields)
            burn._check()
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"A learned burn cannot be read ({error}). Learn it again.") from error
        return burn

    def _check(self) -> None:
        numbers = np.hstack([value for name, value in vars(self).items() if name != "method"])
        if not (
            np.all(np.abs(numbers) < 1e6)
            and min(self.quick_s, self.noise_k) > 0
            and len(self.shape) == len(LEARNED)
            and len(self.misfit_times_s) == len(self.misfit_fractions)
            and self.method in RISE_METHODS
        ):
            raise ValueError("a value is out of range")
        np.linalg.cholesky(np.reshape(self.covariance, (len(LEARNED), len(LEARNED))))
