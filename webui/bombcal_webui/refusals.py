"""What a page needs to show a refusal: the limit, the field, and when its cause has gone."""

import math

from bombcal_calc import STANDARDS, Sample, added_energy_j
from bombcal_control.messages import Charge, Notice, Snapshot, State
from bombcal_webui.access import results_hidden
from bombcal_webui.units import PRESSURE
from bombcal_webui.viewed import AT_REST, Refused


def with_limit(refusal: Refused, charge: Charge, sample: Sample) -> Refused:
    """The controller has judged the charge. This only says by how much, and what to change."""
    notice, rules = refusal.notice, STANDARDS[charge.standard]
    match notice.code:
        case "overcharged" | "over-bomb-energy":
            limit_j = min(rules.max_charge_j(charge.bomb_volume_ml), charge.bomb_max_energy_j)
            field, limit = "mass_g", _energy_limit(limit_j, charge, sample)
        case "oxygen-out-of-range" | "over-bomb-pressure":
            high_mpa = min(rules.max_oxygen_mpa, charge.bomb_max_oxygen_mpa)
            field, limit = "oxygen_mpa", _oxygen_limit(rules.min_oxygen_mpa, high_mpa)
        case "service-overdue":
            return Refused(notice, field="bomb_id")
        case _:
            return refusal
    return Refused(Notice(notice.code, f"{notice.message} {limit}", notice.advice), field=field)


def _energy_limit(limit_j: float, charge: Charge, sample: Sample) -> str:
    limit, added_j = f"In this bomb the limit is {math.floor(limit_j)} J", added_energy_j(sample)
    if added_j >= limit_j:
        return f"{limit}, and the aids and fuse alone have {added_j:.0f} J."
    if results_hidden() and sample.kind == "check":
        return f"{limit}."  # The mass would give its certified value away.
    j_per_g = (charge.expected_energy_j - added_j) / sample.mass_g
    most_g = math.floor(1000 * (limit_j - added_j) / j_per_g) / 1000
    return f"{limit}, which is {most_g:.3f} g of this sample."


def _oxygen_limit(low_mpa: float | None, high_mpa: float) -> str:
    """Rounded inwards, so that a figure which is shown is also allowed.

    >>> _oxygen_limit(2, 3)
    'The limit is 2 to 3 MPa (20 to 30 bar, 19.8 to 29.6 atm, 291 to 435 psi).'
    """
    spans = []
    for unit, size_mpa in PRESSURE.items():
        step = {"MPa": 0.01, "psi": 1}.get(unit, 0.1)
        span = f"{step * math.floor(round(high_mpa / size_mpa / step, 6)):g} {unit}"
        if low_mpa and low_mpa <= high_mpa:
            span = f"{step * math.ceil(round(low_mpa / size_mpa / step, 6)):g} to {span}"
        spans.append(span)
    return f"The limit is {spans[0]} ({', '.join(spans[1:])})."


def causes(snapshot: Snapshot | None) -> list[str]:
    """The codes of all that could be the cause of a refusal now. The state comes first."""
    if snapshot is None:
        return ["controller-down"]
    live = snapshot.live_bomb
    holds = {
        "lid-open": not snapshot.lid_closed,
        "estop": not snapshot.estop_clear,
        "busy": snapshot.state not in AT_REST,
        "faulted": snapshot.state is State.FAULTED or live is not None,
        "stand-clear": snapshot.stand_clear_s > 0,
        "no-burn-yet": not (snapshot.run and snapshot.run.burning),
    }
    standing = (*snapshot.blockers, snapshot.probe_problem, snapshot.record_problem)
    return [
        snapshot.state.value,
        *(code for code, held in holds.items() if held),
        *(notice.code for notice in standing if notice),
        *([f"live-bomb-{live.step}"] if live else []),
    ]


def cause_of(notice: Notice, snapshot: Snapshot | None) -> str:
    """A page shows the refusal while this is among the `causes`: at most, until the next state."""
    standing = causes(snapshot)
    return notice.code if notice.code in standing else standing[0]
