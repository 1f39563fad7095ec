"""What goes into a batch, and what comes out."""

from dataclasses import dataclass, field

from bombcal_calc.curve.known import Known
from bombcal_calc.curve.learned.shared_curve import SharedCurve
from bombcal_calc.files.parr import ParrResult
from bombcal_calc.files.run_csv import Recorded
from bombcal_calc.files.trace_file import TraceFile
from bombcal_calc.inputs.conditions import Conditions
from bombcal_calc.inputs.sample import Sample
from bombcal_calc.quality.calibration import Calibration
from bombcal_calc.result import Result
from bombcal_calc.results.summary import Summary
from bombcal_calc.rise import Rise
from bombcal_calc.trace import Trace


@dataclass(frozen=True, kw_only=True)
class BatchEntry:
    """One burn: a `trace`, or the `rise_k` of an instrument that keeps no readings.

    With a `problem`, or with no `sample`, it keeps its place in the list and gets at most a rise.
    Its own `heat_capacity_j_per_k` serves where the batch has none for it.
    """

    label: str
    run_name: str = ""  # in a file that holds several
    sample: Sample | None = None
    trace: Trace | None = None
    rise_k: float | None = None
    fired_at_s: float | None = None
    known: Known | None = None
    conditions: Conditions = field(default_factory=Conditions)
    heat_capacity_j_per_k: float | None = None
    instrument_j_per_g: float | None = None
    simulated: bool = False
    how_read: str = ""
    warnings: tuple[str, ...] = ()
    problem: str = ""

    @classmethod
    def of(
        cls, label: str, file: TraceFile | ParrResult, sample: Sample | None = None
    ) -> "BatchEntry":
        """From a file as it was read. With no `sample`, the file's own is taken if it has one."""
        if isinstance(file, ParrResult):
            return cls(
                label=label,
                sample=sample or file.sample,
                rise_k=file.rise_k,
                conditions=file.conditions,
                heat_capacity_j_per_k=file.heat_capacity_j_per_k,
                instrument_j_per_g=file.reported_j_per_g,
                how_read=file.how_read_with_result,
                warnings=file.warnings,
            )
        recorded = file.recorded or Recorded()
        return cls(
            label=label,
            sample=sample or recorded.sample,
            run_name=file.name,
            trace=file.trace,
            fired_at_s=recorded.fired_at_s,
            known=recorded.known,
            conditions=Conditions(ignition_j=recorded.ignition_j),
            heat_capacity_j_per_k=recorded.heat_capacity_j_per_k,
            simulated=file.simulated,
            how_read=file.how_read,
            # A batch asks for its masses in its own way.
            warnings=file.warnings_given_mass,
        )


@dataclass(frozen=True, kw_only=True)
class BatchRun:
    """With `shared`, `rise_with` gives `rise` again; without, `corrected_rise` by its method.

    `problem` says why there is no `result`. `doubt` says why the run does not belong, and
    `left_out` that it is therefore in no mean and not in the calibration.
    """

    entry: BatchEntry
    rise: Rise | None = None
    shared: SharedCurve | None = None
    heat_capacity: Calibration | float | None = None  # that which `result` rests on
    result: Result | None = None
    problem: str = ""
    doubt: str = ""
    left_out: bool = False

    @property
    def label(self) -> str:
        return self.entry.label

    @property
    def rise_k(self) -> float | None:
        return self.rise.rise_k if self.rise else self.entry.rise_k

    @property
    def warnings(self) -> tuple[str, ...]:
        doubt = self.doubt + " It is left out." * self.left_out
        return (
            *([doubt] if doubt else []),
            *self.entry.warnings,
            *(self.rise.warnings if self.rise else ()),
            *(self.result.warnings if self.result else ()),
        )


@dataclass(frozen=True, kw_only=True)
class BatchSample:
    """`places` are those of all its runs in `Batch.runs`; `summary` has the ones that count."""

    name: str
    places: tuple[int, ...]
    summary: Summary


@dataclass(frozen=True, kw_only=True)
class Batch:
    """`runs` are in the order given. `problem` says why samples have no heat capacity."""

    standard: str
    runs: tuple[BatchRun, ...]
    samples: tuple[BatchSample, ...]
    shared: SharedCurve | None
    calibration: Calibration | None
    heat_capacity_j_per_k: float | None
    problem: str
    warnings: tuple[str, ...]
