"""Reading back what the instrument has learned. A damaged part is set aside; the rest is kept."""

import json
import logging
import re
import typing
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import Path
from typing import Any

from bombcal import bomb_state
from bombcal.config import Config
from bombcal_calc import Burn
from bombcal_control.learned import FORMAT, Learned
from bombcal_control.notices import notice
from bombcal_hal.settings import ProbeKind
from bombcal_records import Store, health
from bombcal_records.backups.restoring import BOMB_STATE
from bombcal_records.storage.settings import salvage

_NAMES = ["format", *(each.name for each in fields(Learned))]
_UNREADABLE = "state-unreadable"
# Half of one of these parts would be worse than none.
_TOGETHER = {
    ("jacket", "tuned"): "The jacket's tuning is lost: tune it again, or restore a backup.",
    ("probes", "reference_points", "jacket_trim_k"): (
        "The probe calibration is lost: calibrate the probes again, or restore a backup."
    ),
}
_log = logging.getLogger(__name__)


@dataclass
class Recalled:
    values: dict[str, Any] = field(default_factory=dict)
    damaged: dict[str, tuple[str, str]] = field(default_factory=dict)  # its text, and what to say


def recall(store: Store, config: Config) -> Learned:
    """What the instrument has learned, less the calibration of probes that have been changed."""
    found = examine(store.data_dir, store.health.stored_memory())
    with suppress(OSError):  # It is found again at the next start.
        _put_right(store, found)
    return _learned(found, config)


def recall_without_records(data_dir: Path, config: Config) -> Learned:
    return _learned(examine(data_dir, None), config)


def examine(data_dir: Path, stored: str | None) -> Recalled:
    """It only reads. What cannot be read of the bomb's state is taken at its worst."""
    found = Recalled()
    if stored is not None:
        found.values, whole = salvage(stored, _NAMES, _check)
        if not whole:
            if re.search(r'"live_bomb":\w+,"latched_fault"', stored):  # from before that key
                found.values["under_pressure"] = False
            found.damaged["tuning"] = (stored, _drop_broken_parts(found.values))
    if (text := bomb_state.kept(data_dir)) is not None:
        state, whole = salvage(text, BOMB_STATE, _check)
        found.values |= bomb_state.told_by(state)
        if not (whole and bomb_state.told_by(state)):  # It had something to tell.
            found.values["live_bomb"] = True
            found.values["latched_fault"] = found.values.get("latched_fault") or _UNREADABLE
            words = "The stored state of the bomb was damaged, so the bomb was taken to be live."
            found.damaged["bomb-state"] = (text, words)
    return found


def _drop_broken_parts(values: dict[str, Any]) -> str:
    """Returns what to tell the operator."""
    words = ["Part of the stored tuning was damaged, and the rest is kept."]
    for names, loss in _TOGETHER.items():
        if not values.keys() >= {*names}:
            words.append(loss)
            for name in names:
                values.pop(name, None)
    if unread := {name: True for name in BOMB_STATE if name not in values}:
        words.append("The state of the bomb could not be read, so the worst was assumed.")
        values |= unread | {"latched_fault": values.get("latched_fault") or _UNREADABLE}
    if len(words) == 1:
        words.append("The next runs learn it again.")
    return " ".join(words)


def _put_right(store: Store, found: Recalled) -> None:
    for what, (text, words) in found.damaged.items():
        _log.warning("%s", words)
        health.set_aside(store.data_dir, what, text.encode(), words)
    bomb_state.keep(store.data_dir, found.values)  # The first release kept no such file.
    if "tuning" in found.damaged:
        store.save_instrument_memory(Learned.from_dict(found.values).to_dict())


def _learned(found: Recalled, config: Config) -> Learned:
    learned = Learned.from_dict(found.values)
    fitted = [
        [probe.kind, probe.reference_ohm, probe.nominal_ohm, probe.beta_k, probe.steinhart_hart]
        + [probe.protocol, probe.column, probe.unit, probe.zero_c] * (probe.kind == "serial")
        for probe in config.probes.values()
    ]
    if learned.probes != json.dumps(fitted):
        learned.forget_probe_calibration()
        learned.probes = json.dumps(fitted)
    return learned


@cache
def _adapter(name: str) -> Any:
    import pydantic

    rules = pydantic.ConfigDict(extra="forbid", allow_inf_nan=False, strict=True)
    kind = typing.get_type_hints(Learned)[name]
    return pydantic.TypeAdapter(tuple[kind], config=rules)  # type: ignore[valid-type]


def _check(name: str, value: Any) -> None:
    if name != "format":
        _adapter(name).validate_json(json.dumps([value]))
    if not _is_possible(name, value):
        raise ValueError(name)


def _is_possible(name: str, value: Any) -> bool:
    """Of a value that has the right type. It may raise instead."""
    match name:
        case "format":
            return bool(value == FORMAT)
        case "jacket" if value is not None:
            return all(0 < value[key] < 1e4 for key in ("rate_k_per_s", "delay_s", "lag_s"))
        case "shapes_k_per_kj":
            return len({len(shape) for shape in value}) <= 1
        case "burns":
            return all(Burn.from_dict(burn) for burns in value.values() for burn in burns)
        case "probes" if value:
            return all(probe[0] in typing.get_args(ProbeKind) for probe in json.loads(value))
        case "reference_points":
            return all(len(point) == 3 and max(map(abs, point)) < 200 for point in value)
        case "latched_fault" if value is not None:
            return bool(notice(value))
    return True
