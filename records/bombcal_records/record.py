"""A run, as the records hold it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from bombcal_calc import (
    STANDARDS,
    Calibration,
    Conditions,
    Known,
    Result,
    Rise,
    Sample,
    SharedCurve,
)
from bombcal_calc.energy.energy_balance import RISE_RANGE_K
from bombcal_records import checks

COMPLETE = "complete"
INTERRUPTED = "interrupted"
# The values that a finding can move without the gross value. Each is a column of the results table.
OTHER_BASES = ("gross_dry", "gross_as_received", "net_p", "net_p_dry", "net_p_as_received")


class Status(StrEnum):
    RUNNING = "running"
    STOPPED = "stopped"  # the outcome and the reason say why
    NO_RESULT = "no-result"  # complete, but see the determination's problem
    PRELIMINARY = "preliminary"  # findings are still to be entered
    FINAL = "final"
    REJECTED = "rejected"  # soot
    EXCLUDED = "excluded"


USABLE = (Status.PRELIMINARY, Status.FINAL)


class Reading(NamedTuple):
    time_s: float
    bucket_c: float
    jacket_c: float | None
    bucket_ohm: float | None
    jacket_ohm: float | None
    heater_duty: float | None


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """All that the operator enters. A heat capacity typed in here overrides the calibration.

    `rise_k` is for a run that has no readings, such as another instrument's result.
    """

    sample: Sample
    standard: str = "iso1928"
    comment: str = ""
    heat_capacity_j_per_k: float | None = None
    heat_capacity_standard_uncertainty_j_per_k: float | None = None
    rise_k: float | None = None

    def __post_init__(self) -> None:
        checks.one_of(self.standard, "standard", STANDARDS)
        checks.text(self.sample.name, "sample's name")
        checks.text(self.comment, "comment")
        typed_heat_capacity(self)
        if self.rise_k is not None:
            checks.within(self.rise_k, "corrected rise", *RISE_RANGE_K, "K")


def typed_heat_capacity(inputs: Inputs) -> Calibration | None:
    if inputs.heat_capacity_j_per_k is None:
        return None
    return checks.typed_calibration(
        inputs.standard,
        inputs.heat_capacity_j_per_k,
        inputs.heat_capacity_standard_uncertainty_j_per_k,
    )


@dataclass(frozen=True, kw_only=True)
class Periods:
    """A time left as None is found from the curve, and a method left as None is the standard's."""

    method: str | None = None
    fore_start_s: float | None = None
    fired_at_s: float | None = None
    main_end_s: float | None = None
    after_end_s: float | None = None
    known: Known | None = None  # what the instrument knew, for its leak and a rapid run's settling


@dataclass(frozen=True, kw_only=True)
class RunSummary:
    """One line of the history. The heat capacity is the one found or the one used."""

    run_id: int
    created_at: datetime
    name: str
    kind: str
    standard: str
    operator: str
    bomb_id: int | None
    bomb_name: str
    mode: str
    simulated: bool
    imported: bool
    outcome: str | None
    status: Status
    mass_g: float
    corrected_rise_k: float | None
    gross_j_per_g: float | None
    heat_capacity_j_per_k: float | None
    cut_short: bool = False  # stored with the details
    sample_id: int = 0  # the same for a sample's duplicates


@dataclass(frozen=True, kw_only=True)
class Details:
    """The rest of a record, readings and result aside."""

    inputs: Inputs
    periods: Periods = field(default_factory=Periods)
    calibration_id: int | None = None
    bomb_in_service: bool | None = None
    file_name: str = ""
    begun: bool = False  # by the controller
    software_version: str = ""  # that recorded the run
    configuration: Mapping[str, Any] = field(default_factory=dict)
    fired: bool = False
    finished_at: datetime | None = None
    reason: str = ""
    notes: tuple[str, ...] = ()
    facts: Mapping[str, float] = field(default_factory=dict)
    burns: tuple[Mapping[str, Any], ...] | None = None  # what an early result was learned from
    exclusion_reason: str | None = None
    cut_short: bool = False  # finished before its periods were over, or after it had stopped
    given_conditions: Conditions | None = None  # what came with an imported run
    # From a lab day that was imported: the curve that its runs share, and its benzoic acid's
    # series, which serves while there is no `calibration_id`.
    shared_curve: SharedCurve | None = None
    own_calibration: Calibration | None = None
    lab_day: tuple[int, ...] = ()  # the runs that are in that series or rest on it
    # The findings that came from another run of its sample, each with what this run had before.
    borrowed: Mapping[str, float | str | None] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Run(RunSummary, Details):
    """A whole record. `revision` grows with every change to it."""

    revision: int
    paired_by_name: bool = False  # stored before there were samples
    class_id: int = 0  # 0 outside a class
    class_group: str = ""

    @property
    def early(self) -> bool:
        return self.burns is not None

    @property
    def rapid(self) -> bool:
        """Whether it was fired while the bomb was still settling."""
        return self.periods.known is not None and self.periods.known.lid_closed_at_s is not None


@dataclass(frozen=True, kw_only=True)
class Determination:
    """What came of a complete run. `problem` says why the rise or the result is missing.

    A run whose rise was given has a result and no `Rise`.
    """

    rise: Rise | None
    result: Result | None
    problem: str
    software_version: str  # that worked it out
    rise_rules: str = ""  # which code found the rise, if that is known
