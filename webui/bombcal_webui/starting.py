"""Starts a run, for the page and for the API alike."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from bombcal_calc import InputError, added_energy_j, expected_energy_j
from bombcal_control.messages import Charge, Mode, Notice, StartRun, State
from bombcal_records import Bomb, BombDetails, Inputs
from bombcal_webui import consent, hidden, refusals, students
from bombcal_webui.access import is_student
from bombcal_webui.interfaces import StandIns
from bombcal_webui.viewed import Refused, store, viewed

_USUAL_CHARGE_J = 26_000  # that of 1 g of benzoic acid, which the calibration rests on


@dataclass(frozen=True, kw_only=True)
class Order:
    """What to burn and how. None means the same as last time, or the instrument's default."""

    inputs: Inputs
    operator: str = ""
    group: str = ""  # of the class that is on
    bomb_id: int | None = None
    mode: Mode | None = None
    early: bool = False
    rapid: bool = False
    queue_id: int | None = None
    duplicate_of: int | None = None
    substance: str | None = None  # this and the next are for a simulated rig
    mishap: str | None = None


def usable_bombs() -> list[Bomb]:
    """The one used last comes first."""
    latest = store().runs.latest()
    bombs = store().bombs.all(simulated=viewed().simulated)
    return sorted(bombs, key=lambda bomb: latest is None or bomb.bomb_id != latest.bomb_id)


def suggested_charge(substance: str, j_per_g: float) -> dict[str, str]:
    """A sensible charge for a simulated rig. The guess is rough, so as not to give the answer."""
    guess_j_per_g = math.ceil(j_per_g / 1000) * 1000
    return {
        "name": substance.capitalize(),
        "mass_g": f"{_USUAL_CHARGE_J / guess_j_per_g:.4f}",
        "expected_j_per_g": str(guess_j_per_g),
    }


def stand_in_for(stand_ins: StandIns, name: str, expected_j_per_g: float | None) -> str:
    """The simulated substance of that name, or else the richest within the expected value."""
    j_per_g = stand_ins.substances()
    if name.lower() in j_per_g:
        return name.lower()
    by_energy = sorted(j_per_g, key=j_per_g.__getitem__)
    return [by_energy[0], *(n for n in by_energy if j_per_g[n] <= (expected_j_per_g or 0))][-1]


def choose_bomb(bomb_id: int | None) -> Bomb:
    if bomb_id is not None:
        return store().bombs.get(bomb_id)
    if bombs := usable_bombs():
        return bombs[0]
    if not viewed().simulated:
        raise Refused(Notice("no-bomb", "No bomb has been entered.", "Add one under More, Bombs."))
    details = BombDetails(name="Simulated bomb", certified_on=date.today())
    return store().bombs.get(store().bombs.add(details, simulated=True))


def _charge(inputs: Inputs, bomb: Bomb) -> Charge:
    if inputs.sample.oxygen_mpa is None:
        raise InputError(
            "The oxygen pressure (oxygen_mpa) is missing. Enter it, in MPa.", field="oxygen_mpa"
        )
    return Charge(
        expected_energy_j=expected_energy_j(inputs.sample),
        oxygen_mpa=inputs.sample.oxygen_mpa,
        standard=inputs.standard,
        bomb_volume_ml=bomb.details.volume_ml,
        bomb_max_energy_j=bomb.details.max_energy_j,
        bomb_max_oxygen_mpa=bomb.details.max_oxygen_mpa,
        bomb_service_overdue=bomb.overdue is not None,
    )


def _load(stand_ins: StandIns, order: Order) -> None:
    """Do what hands would have done by now: key off, bomb in, lid shut."""
    substance = order.substance or next(iter(stand_ins.substances()))
    if substance not in stand_ins.substances():
        raise ValueError(f"The substance must be one of: {', '.join(stand_ins.substances())}.")
    if order.mishap and order.mishap not in stand_ins.mishaps():
        raise ValueError(f"The mishap must be one of: {', '.join(stand_ins.mishaps())}.")
    stand_ins.set_key(False)
    stand_ins.set_lid(True)
    stand_ins.load(
        substance=substance,
        mass_g=order.inputs.sample.mass_g,
        extra_energy_j=added_energy_j(order.inputs.sample),
        mishap=order.mishap or None,
    )


def start(order: Order) -> int:
    """Return the run's number. If the controller refuses, no record is left."""
    class_id, group = students.group_for_a_run(order.group)
    if is_student() and (order.early or order.rapid):
        raise ValueError("The handout needs the whole curve. Leave out “End early” and “Rapid”.")
    with viewed().start_lock:
        snapshot = viewed().snapshot()
        viewed().require_rest()
        if snapshot.record_problem:  # These are asked here too, so that a rig is not reloaded.
            raise Refused(snapshot.record_problem)
        if snapshot.live_bomb:
            advice = "Make it safe by the steps on the Run page."
            raise Refused(Notice("faulted", "The last bomb may be live.", advice))
        if snapshot.state is State.FAULTED:
            advice = "Read it on the Run page, put it right, and clear it there."
            raise Refused(Notice("faulted", "A fault has stopped the instrument.", advice))
        mode, bomb = order.mode or snapshot.default_mode, choose_bomb(order.bomb_id)
        if bomb.clock_behind:
            raise Refused(Notice("clock-behind", "The clock is behind.", bomb.overdue or ""))
        stored = order.queue_id is not None or order.duplicate_of is not None
        charged = hidden.for_the_charge(order.inputs.sample) if stored else order.inputs.sample
        charge = _charge(replace(order.inputs, sample=charged), bomb)
        if stand_ins := viewed().station.stand_ins:
            _load(stand_ins, order)
        elif order.substance or order.mishap:
            raise ValueError("Only a simulated rig takes a substance or a mishap. Leave them out.")
        calibration = store().calibrations.in_force(bomb.bomb_id, mode)
        heat_capacity = calibration.heat_capacity_j_per_k if calibration else None
        run_id = store().runs.create(
            order.inputs,
            bomb_id=bomb.bomb_id,
            mode=mode.value,
            simulated=viewed().simulated,
            operator=group if is_student() else order.operator,
            queue_id=order.queue_id,
            duplicate_of=order.duplicate_of,
            class_id=class_id,
            class_group=group,
        )
        try:
            viewed().send(StartRun(run_id, mode, charge, heat_capacity, order.early, order.rapid))
        except Refused as refusal:
            store().runs.withdraw(run_id)
            raise refusals.with_limit(refusal, charge, order.inputs.sample) from None
    # The run has begun, whatever becomes of this. The page shows findings that differ.
    with suppress(ValueError, OSError):
        share = partial(store().samples.share, run_id, operator=order.operator)
        if not (is_student() or consent.is_needed(share)):
            share()
    return run_id
