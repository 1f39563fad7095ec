"""What a class has done: its groups' runs, their answer keys, and the students' own working."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from statistics import fmean

from bombcal_calc.results import handout
from bombcal_calc.results.handout import Curve, KeyStep
from bombcal_records import clock
from bombcal_records.errors import RecordsError
from bombcal_records.record import COMPLETE, Periods, Run, Status
from bombcal_records.runs.calibrations import Calibrations
from bombcal_records.runs.revising import sharing
from bombcal_records.runs.revising.revision import revise
from bombcal_records.storage import codec, run_tables
from bombcal_records.storage.database import Database

# Each wrong answer rules some values out, so that without a limit the key could be guessed.
MOST_MISSES = 5
_SHORTEST_AFTER_PERIOD_S = 60
_SAME_WATER_G = 0.5  # as the handout asks
_RANGE_REACH = 0.05  # as for an adopted calibration


@dataclass(frozen=True, kw_only=True)
class Key:
    """`problem` says why there are no `steps`, or not all. It never quotes a result."""

    run: Run
    curve: Curve | None = None
    steps: tuple[KeyStep, ...] = ()
    calibration_run_ids: tuple[int, ...] = ()
    problem: str = ""
    cautions: tuple[str, ...] = ()

    def step(self, name: str) -> KeyStep | None:
        return next((step for step in self.steps if step.name == name), None)


@dataclass(frozen=True, kw_only=True)
class Attempt:
    """A group's own figures, by step. `differs` is the first that is not the key's."""

    at: datetime
    figures: Mapping[str, float]
    differs: str | None


class ClassWork:
    def __init__(self, database: Database) -> None:
        self._database = database

    def runs(self, class_id: int) -> list[Run]:
        """Oldest first."""
        return self._runs("class_id = ?", class_id)

    def benzoic_acid(self, class_id: int, group: str, bomb_id: int | None, mode: str) -> list[Run]:
        """A group's own calibration runs."""
        where = "(class_id, class_group, kind, bomb_id, mode) = (?, ?, 'calibration', ?, ?)"
        return self._runs(where, class_id, group, bomb_id, mode)

    def key(self, run: Run, method: str) -> Key:
        """As the handout works it, with the mean heat capacity of the group's own benzoic acid."""
        key = self._alone(run, method)
        if run.kind == "calibration" or key.curve is None:
            return key
        own = self.benzoic_acid(run.class_id, run.class_group, run.bomb_id, run.mode)
        keys = [self._alone(one, method) for one in own]
        if not (counted := [one for one in keys if one.steps]):
            problem = "The group has no benzoic acid run with this bomb and mode. Make one."
            if keys:
                problem = f"The group's benzoic acid, #{keys[-1].run.run_id}: {keys[-1].problem}"
            return replace(key, problem=problem)
        capacity_j_per_k = fmean(one.steps[-1].value for one in counted)
        steps = handout.answer_key(
            key.curve,
            run.inputs.sample,
            standard=run.standard,
            heat_capacity_j_per_k=capacity_j_per_k,
        )
        numbers = tuple(one.run.run_id for one in counted)
        return replace(
            key, steps=steps, calibration_run_ids=numbers, cautions=_cautions(key, counted)
        )

    def attempts(self, run_id: int) -> list[Attempt]:
        """Oldest first."""
        query = "SELECT attempt FROM attempts WHERE run_id = ? ORDER BY attempt_id"
        return [codec.stored(Attempt, row[0]) for row in self._database.rows(query, run_id)]

    def misses_left(self, run_id: int) -> int:
        query = "SELECT count(*) FROM attempts WHERE run_id = ? AND counts"
        return max(0, MOST_MISSES - int(self._database.rows(query, run_id)[0][0]))

    def check(self, key: Key, figures: Mapping[str, float]) -> Attempt:
        """Compare the steps in order, as far as they are filled in, and keep the attempt."""
        run, capacity = key.run, key.step("capacity")
        if key.curve is None:
            raise RecordsError(key.problem)
        count = sum(step.name in figures for step in key.steps)
        if gap := next((s for s in key.steps[: count or 1] if s.name not in figures), None):
            raise RecordsError(f"“{gap.label}” is missing. Fill in the steps in their order.")
        differing = handout.first_difference(
            figures,
            key.curve,
            run.inputs.sample,
            standard=run.standard,
            heat_capacity_j_per_k=capacity.value if capacity else None,
            own_heat_capacity_j_per_k=self._own_capacity_j_per_k(key),
        )
        name = differing.name if differing else None
        attempt = Attempt(at=clock.now(), figures=dict(figures), differs=name)
        with self._database.transaction():
            if not self.misses_left(run.run_id):
                raise RecordsError("No tries are left for this run. Ask your teacher for more.")
            earlier = self.attempts(run.run_id)
            told = name is None or any(
                (old.differs, old.figures.get(name)) == (name, figures[name]) for old in earlier
            )
            if not earlier or replace(earlier[-1], at=attempt.at) != attempt:
                self._database.write(
                    "INSERT INTO attempts (run_id, counts, attempt) VALUES (?, ?, ?)",
                    *(run.run_id, not told, codec.dumps(attempt)),
                )
        return attempt

    def give_more_tries(self, run_id: int) -> None:
        self._database.write("UPDATE attempts SET counts = 0 WHERE run_id = ?", run_id)

    def is_finished(self, run: Run) -> bool:
        """Its findings are in, or something rests on it: a check of working, or a calibration."""
        sample = run.inputs.sample
        if run.outcome != COMPLETE or run.status is Status.EXCLUDED:
            return run.status is Status.EXCLUDED
        if (sample.soot is not None and not sample.pending) or self.attempts(run.run_id):
            return True
        if run.kind != "calibration":
            return False
        used = not _lacks_findings(run) and self._database.rows(
            "SELECT 1 FROM runs JOIN attempts USING (run_id) "
            "WHERE (class_id, class_group) = (?, ?) AND kind != 'calibration' LIMIT 1",
            *(run.class_id, run.class_group),
        )
        return bool(used) or Calibrations(self._database).any_rests_on(run.run_id)

    def regroup(self, run_id: int, group: str, *, operator: str = "", reason: str = "") -> None:
        """For a run that was started under the wrong group of its class."""
        revise(
            self._database,
            lambda: sharing.regrouped(
                self._database, run_tables.load(self._database, run_id), group
            ),
            operator,
            reason,
        )

    def _runs(self, where: str, *values: object) -> list[Run]:
        query = f"SELECT run_id FROM runs WHERE {where} AND {run_tables.SHOWN} ORDER BY run_id"
        return [run_tables.load(self._database, n) for (n,) in self._database.rows(query, *values)]

    def _own_capacity_j_per_k(self, key: Key) -> float | None:
        """The mean of the group's own figures, once that of each benzoic acid run has agreed."""
        found = []
        for run_id in key.calibration_run_ids:
            agreed = (one.figures for one in reversed(self.attempts(run_id)) if not one.differs)
            found.append(next((each["capacity"] for each in agreed if "capacity" in each), 0.0))
        return fmean(found) if found and all(found) else None

    def _alone(self, run: Run, method: str) -> Key:
        if problem := _unfit(run):
            return Key(run=run, problem=problem)
        curve = _curve(
            self._database, run.run_id, method, run.periods, run.revision, run.created_at
        )
        if curve is None:
            return Key(run=run, problem="It has no after-period to fit a line to. Run it again.")
        steps = handout.answer_key(
            curve, run.inputs.sample, standard=run.standard, heat_capacity_j_per_k=None
        )
        return Key(run=run, curve=curve, steps=steps)


def _lacks_findings(run: Run) -> bool:
    return run.inputs.sample.soot is None or "wire" in run.inputs.sample.pending


def _unfit(run: Run) -> str:
    if run.status is Status.RUNNING:
        return "It is still going."
    if run.status in (Status.STOPPED, Status.REJECTED, Status.EXCLUDED):
        return f"It was {run.status}, so it does not count. Run it again."
    if _lacks_findings(run):
        return "Enter the soot and the wire burned, under Findings."
    return "Its readings show no rise. Run it again." if run.corrected_rise_k is None else ""


@lru_cache(maxsize=256)
def _curve(
    database: Database, run_id: int, method: str, periods: Periods, *_stale_when: object
) -> Curve | None:
    """The teacher's page asks for every run of the class."""
    found = run_tables.load_determination(database, run_id)
    if not (rise := found and found.rise) or rise.after_period_s < _SHORTEST_AFTER_PERIOD_S:
        return None
    trace = run_tables.trace(run_tables.readings(database, run_id), periods)
    a_s, c_s = round(rise.fired_at_s, 1), round(rise.main_end_s, 1)
    return handout.read_curve(trace, method, a_s=a_s, c_s=c_s)


def _cautions(key: Key, calibrations: list[Key]) -> tuple[str, ...]:
    cautions = []
    rise_k, *known_k = (s.value for one in (key, *calibrations) if (s := one.step("rise")))
    if not min(known_k) * (1 - _RANGE_REACH) <= rise_k <= max(known_k) * (1 + _RANGE_REACH):
        cautions.append("The rise is outside the range that the group calibrated.")
    waters_g = [g for one in (key, *calibrations) if (g := one.run.inputs.sample.bucket_water_g)]
    if waters_g and max(waters_g) - min(waters_g) > _SAME_WATER_G:
        cautions.append("The bucket's water differs from the calibration's. The key ignores that.")
    return tuple(cautions)
