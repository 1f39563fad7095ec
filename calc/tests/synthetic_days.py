"""Seeded lab days with known rises, from a network of heat capacities that calc's model is not.

A charge burns for a while, into a bomb whose wall conducts in layers and whose head lags behind.
The bomb is still settling, the room drifts, the lid sits differently each time, and eddies carry
warm water past the probe.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bombcal_calc import Trace

_LAYERS = 4
_HEAD, _WATER, _PROBE = _LAYERS, _LAYERS + 1, _LAYERS + 2


@dataclass(frozen=True)
class Calorimeter:
    """`roughness` is 0 for an instrument that repeats itself, and 1 for a teaching rig."""

    wall_s: float = 35.0
    head_s: float = 80.0
    head_share: float = 0.25
    probe_s: float = 8.0
    cooling_per_min: float = 0.003
    room_above_k: float = 1.0
    roughness: float = 0.5
    noise_k: float = 0.001
    step_k: float = 0.001
    spacing_s: int = 10

    def burn(
        self, random: np.random.Generator, rise_k: float, *, fore_s: int = 300, length_s: int = 900
    ) -> Trace:
        """The readings from `fore_s` before the firing to `length_s` after it."""

        def varied(value: float, scatter: float) -> float:
            return value * math.exp(scatter * (0.1 + 0.9 * self.roughness) * random.normal())

        time_s = np.arange(fore_s + length_s + 1.0)
        burning = np.clip((time_s - fore_s - random.uniform(3, 10)) / varied(12, 0.5), 0, 1)
        released_k = rise_k * np.diff(burning**2 * (3 - 2 * burning), prepend=0)
        capacities = np.array([*[0.15 / _LAYERS] * _LAYERS, 0.04, 0.81, 1e-9])
        links = np.zeros((7, 7))
        stirring = varied(1, 0.05)
        links[range(_LAYERS - 1), range(1, _LAYERS)] = 4 * 0.15 / self.wall_s
        links[_LAYERS - 1, _WATER] = 1.2 * 0.15 / self.wall_s * stirring
        links[_HEAD, _WATER] = 0.04 / self.head_s * stirring
        links[_WATER, _PROBE] = 1e-9 / varied(self.probe_s, 0.3)
        links += links.T
        flows = links - np.diag(links.sum(axis=1))
        cooling_per_s = varied(self.cooling_per_min, 0.07) / 60
        flows[_WATER, _WATER] -= cooling_per_s
        step = np.linalg.matrix_power(np.eye(7) + flows / capacities[:, None] / 64, 64)

        start_k = self.room_above_k + self.roughness * random.normal(0, 0.5)
        room_k = start_k + self.roughness * random.normal(0, 0.3) * time_s / 3600
        gains = np.zeros((len(time_s), 7))
        share = varied(self.head_share, 0.08)
        gains[:, 0], gains[:, _HEAD] = (1 - share) * released_k, share * released_k
        gains[:, _WATER] = cooling_per_s * room_k + 0.0005 / 60
        state, probe_k = np.zeros(7), np.empty(len(time_s))
        state[:_WATER] = -gains[0, _WATER] * self.wall_s  # the drift is already under way
        for second, gain in enumerate(gains / capacities):
            state = step @ state + gain
            probe_k[second] = state[_PROBE]

        eddies = np.convolve(random.normal(size=len(time_s)), np.hanning(15), "same") / 2.3
        probe_k += 2.5 * self.roughness * eddies * np.gradient(probe_k)
        settling_k = random.normal(0, 0.05 * self.roughness)
        probe_k += settling_k * np.exp(-(time_s - fore_s + 360) / random.uniform(40, 110))
        bucket_c = 22 + random.uniform() + probe_k + random.normal(0, self.noise_k, len(time_s))
        bucket_c = np.round(bucket_c / self.step_k) * self.step_k
        return Trace(time_s[:: self.spacing_s], bucket_c[:: self.spacing_s])


def any_calorimeter(random: np.random.Generator, **fixed: float) -> Calorimeter:
    drawn: dict[str, Any] = {
        "wall_s": random.uniform(20, 45),
        "head_s": random.uniform(55, 130),
        "head_share": random.uniform(0.1, 0.35),
        "probe_s": random.uniform(3, 15),
        "cooling_per_min": np.exp(random.uniform(np.log(0.001), np.log(0.006))),
        "room_above_k": random.uniform(-0.5, 3),
        "roughness": random.uniform(0, 1),
        "noise_k": np.exp(random.uniform(np.log(0.0002), np.log(0.004))),
        "spacing_s": int(random.choice([1, 5, 10, 15, 30])),
    }
    return Calorimeter(**drawn | fixed)


# Each kind's calorimeter, and the seconds that each of its runs goes on after the firing.
KINDS: dict[str, tuple[dict[str, float], list[int]]] = {
    "full runs": ({}, [900] * 4),
    "every run stopped near its maximum": ({}, [480, 420, 390, 360]),
    "one full run, the others cut at 4 min": ({}, [900, 250, 250, 250]),
    "a probe that steps by 0.06 K": ({"step_k": 0.0625, "noise_k": 0.01}, [900, 900, 600, 600]),
}


def any_day(random: np.random.Generator, kind: str) -> list[tuple[float, Trace]]:
    """The true rise and the readings of each run."""
    fixed, lengths_s = KINDS[kind]
    calorimeter = any_calorimeter(random, **fixed)
    return [_any_burn(random, calorimeter, length_s) for length_s in lengths_s]


def any_rough_run(random: np.random.Generator, length_s: int) -> tuple[float, Trace]:
    return _any_burn(random, any_calorimeter(random), length_s)


def _any_burn(
    random: np.random.Generator, calorimeter: Calorimeter, length_s: int
) -> tuple[float, Trace]:
    rise_k, fore_s = random.uniform(1.5, 3), int(random.choice([120, 180, 300, 360]))
    return rise_k, calorimeter.burn(random, rise_k, fore_s=fore_s, length_s=length_s)
