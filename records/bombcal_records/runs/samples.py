"""A sample with its runs: the duplicates whose mean is the result."""

from dataclasses import dataclass

from bombcal_calc import Result
from bombcal_records.record import USABLE, Run
from bombcal_records.runs.catalogue import Runs
from bombcal_records.runs.revising import findings, sharing
from bombcal_records.runs.revising.revision import revise
from bombcal_records.storage import run_tables, sample_tables
from bombcal_records.storage.database import Database


@dataclass(frozen=True, kw_only=True)
class SampleRuns:
    """`runs` are all of them, oldest first. `run_ids` are those that count, and `results` are
    theirs, under the one `standard`. Stopped, sooty and excluded runs do not count.

    `differing` names the findings, such as "moisture_percent", that the runs do not all share.
    """

    name: str
    standard: str
    runs: tuple[Run, ...]
    run_ids: tuple[int, ...]
    results: tuple[Result, ...]
    differing: tuple[str, ...]


class Samples:
    def __init__(self, database: Database) -> None:
        self._database = database

    def of_run(self, run_id: int, *, standard: str | None = None) -> SampleRuns:
        """Under the run's own standard, unless another is given. Nothing is stored.

        A calibration run stands alone: its series is its company.
        """
        run = run_tables.load(self._database, run_id)
        standard = standard or run.standard
        runs = [run, *sharing.others(self._database, run)]
        differing = _differing(runs)
        counted = [one for one in runs if one.status in USABLE]
        if run.status in USABLE and all(one.paired_by_name for one in runs):
            partner = self._partner(run, counted)
            counted = [run, *partner]
            runs += [one for one in partner if one.sample_id != run.sample_id]
        results = {}
        for number in sorted(one.run_id for one in counted):
            found = Runs(self._database).result(number, standard=standard)
            if found and found.result:
                results[number] = found.result
        return SampleRuns(
            name=run.name,
            standard=standard,
            runs=tuple(sorted(runs, key=lambda one: one.run_id)),
            run_ids=tuple(results),
            results=tuple(results.values()),
            differing=differing,
        )

    def sharing_with(self, run_id: int) -> list[int]:
        """The other runs that a finding entered on this one would reach."""
        run = run_tables.load(self._database, run_id)
        company = sharing.others(self._database, run)
        return sorted(one.run_id for one in company if findings.agree(run, one))

    def join(self, run_id: int, other_id: int, *, operator: str = "", reason: str = "") -> None:
        """Make the run a duplicate of another. It takes that sample's name and findings."""
        load = Runs(self._database).get
        revise(
            self._database,
            lambda: sharing.joined(self._database, load(run_id), load(other_id)),
            operator,
            reason,
        )

    def separate(self, run_id: int, *, operator: str = "", reason: str = "") -> None:
        """The run is of another sample after all. Both sides give back the findings they took."""
        load = Runs(self._database).get
        revise(
            self._database,
            lambda: sharing.separated(self._database, load(run_id)),
            operator,
            reason,
        )

    def share(
        self, run_id: int, *, overwrite: bool = False, operator: str = "", reason: str = ""
    ) -> None:
        """Give the run's findings to those of its sample that lack them, or else to all."""
        load = Runs(self._database).get
        revise(
            self._database,
            lambda: sharing.shared(self._database, load(run_id), overwrite=overwrite),
            operator,
            reason,
        )

    def _partner(self, run: Run, counted: list[Run]) -> list[Run]:
        """Runs from before there were samples stay in pairs, each with the nearest of its name."""
        if others := [one for one in counted if one.run_id != run.run_id]:
            return [min(others, key=lambda one: (abs(one.run_id - run.run_id), one.run_id))]
        namesake = sample_tables.namesake(self._database, run)
        return [] if namesake is None else [run_tables.load(self._database, namesake)]


def _differing(runs: list[Run]) -> tuple[str, ...]:
    def values(name: str) -> set[object]:
        samples = (run.inputs.sample for run in runs)
        titrated = name == "sulfur_percent"
        return {getattr(s, name) for s in samples if not (titrated and s.barium_hydroxide_ml)}

    return tuple(name for name in findings.SHARED if len(values(name)) > 1)
