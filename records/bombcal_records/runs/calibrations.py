"""The heat capacity of each bomb in each mode. Once adopted, a calibration never changes."""

import sqlite3
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from bombcal_calc import STANDARDS, Calibration, ControlChart, Requirement, control_chart
from bombcal_calc.inputs.conditions import checked_mode
from bombcal_calc.quality.calibration import counted_runs, verdict_on
from bombcal_calc.standards.requirements import MET, NOT_MET
from bombcal_records import checks, clock
from bombcal_records.errors import RecordsError
from bombcal_records.lab.bombs import Bombs
from bombcal_records.record import USABLE
from bombcal_records.runs import series
from bombcal_records.runs.series import Member
from bombcal_records.storage import codec, run_tables
from bombcal_records.storage.database import Database

# ISO 1928 9.8's six months, for a value that was typed in or whose standard sets no term.
_LIFE = timedelta(days=181)


@dataclass(frozen=True, kw_only=True)
class AdoptedCalibration:
    """A value that was typed in has no `run_ids`. `changed_run_ids` are the runs that have been
    edited or excluded since adoption: the calibration does not follow them until adopted anew.

    `series` is as it was stored. `accepted`, `shortfalls` and `expires_on` are by today's rules.
    """

    calibration_id: int
    bomb_id: int
    mode: str
    adopted_at: datetime
    operator: str
    heat_capacity_j_per_k: float
    series: Calibration
    run_ids: tuple[int, ...]
    changed_run_ids: tuple[int, ...]
    expires_on: date
    expired: bool
    accepted: bool = False
    shortfalls: tuple[Requirement, ...] = ()


@dataclass(frozen=True, kw_only=True)
class RunChart:
    run_ids: tuple[int, ...]
    values_j_per_k: tuple[float, ...]
    chart: ControlChart


class Calibrations:
    def __init__(self, database: Database) -> None:
        self._database = database

    def get(self, calibration_id: int) -> AdoptedCalibration:
        row = _row(self._database, calibration_id)
        adopted_at = datetime.fromisoformat(row["adopted_at"])
        adopted = codec.stored(Calibration, row["series"])
        verdict = verdict_on(adopted)
        expires_on = verdict.expires_on or adopted_at.date() + _LIFE
        members = codec.stored(list[Member], row["members"])
        shortfalls = verdict.shortfalls
        if withdrawn := _withdrawn(self._database, row["bomb_id"], adopted, members):
            clause = STANDARDS[adopted.standard].series.clause
            found = f"rejected, excluded or moved to another bomb since: run {', '.join(withdrawn)}"
            shortfalls += (Requirement(clause, "Its runs still count", NOT_MET, found),)
        revision = "SELECT revision FROM runs WHERE run_id = ?"
        return AdoptedCalibration(
            calibration_id=calibration_id,
            bomb_id=row["bomb_id"],
            mode=row["mode"],
            adopted_at=adopted_at,
            operator=row["operator"],
            heat_capacity_j_per_k=adopted.heat_capacity_j_per_k,
            series=adopted,
            run_ids=tuple(member.run_id for member in members),
            changed_run_ids=tuple(
                member.run_id
                for member in members
                if self._database.row(revision, member.run_id, "run")[0] != member.revision
            ),
            expires_on=expires_on,
            expired=clock.today() > expires_on,
            accepted=verdict.status == MET and not withdrawn,
            shortfalls=shortfalls,
        )

    def in_force(self, bomb_id: int, mode: str) -> AdoptedCalibration | None:
        """The latest adopted, even if it has expired."""
        number = number_in_force(self._database, bomb_id, mode)
        return None if number is None else self.get(number)

    def all(self, bomb_id: int, mode: str) -> list[AdoptedCalibration]:
        """Newest first."""
        return [self.get(number) for number in _numbers(self._database, bomb_id, mode)]

    def any_rests_on(self, run_id: int) -> bool:
        """Whether a calibration has been adopted from this run."""
        query = (
            "SELECT 1 FROM calibrations, json_each(members) "
            "WHERE last_run_id >= ?1 AND json_extract(value, '$.run_id') = ?1 LIMIT 1"
        )
        return bool(self._database.rows(query, run_id))

    def propose(
        self,
        bomb_id: int,
        mode: str,
        *,
        standard: str,
        line: bool = False,
        rolling: bool | None = None,
        first_run_id: int | None = None,
    ) -> Calibration:
        """What `adopt` would adopt: the calibration and check runs from `first_run_id` on.

        By default a rolling mean carries on from the last calibration that had all its runs,
        and any other series starts after it.
        """
        return self._series(bomb_id, mode, standard, line, rolling, first_run_id)[0]

    def runs_so_far(self, bomb_id: int, mode: str, *, standard: str) -> list[int]:
        """The calibration runs that count in the series under way. Nothing is worked out."""
        rolling = STANDARDS[standard].series.rolling
        ids = self._chosen(
            bomb_id, mode, standard, rolling, self._starts(self._settled(bomb_id, mode), rolling)
        )
        query = (
            f"SELECT 1 FROM runs WHERE run_id = ? AND kind = 'calibration' AND {run_tables.COUNTS}"
        )
        return [run_id for run_id in ids if self._database.rows(query, run_id)]

    def adopt(
        self,
        bomb_id: int,
        mode: str,
        *,
        standard: str,
        line: bool = False,
        rolling: bool | None = None,
        first_run_id: int | None = None,
        operator: str = "",
    ) -> AdoptedCalibration:
        """Later runs use it; earlier results stay. If it misses its standard, results say so."""
        adopted, members = self._series(bomb_id, mode, standard, line, rolling, first_run_id)
        return self._insert(bomb_id, mode, operator, adopted, members)

    def enter(
        self,
        bomb_id: int,
        mode: str,
        *,
        heat_capacity_j_per_k: float,
        standard_uncertainty_j_per_k: float | None = None,
        standard: str = "iso1928",
        operator: str = "",
    ) -> AdoptedCalibration:
        """Adopt a heat capacity that was found elsewhere."""
        self._check(bomb_id, mode, standard)
        typed = checks.typed_calibration(
            standard, heat_capacity_j_per_k, standard_uncertainty_j_per_k
        )
        return self._insert(bomb_id, mode, operator, typed, [])

    def control_chart(self, bomb_id: int, mode: str) -> RunChart | None:
        """The latest calibration runs against the value in force. It takes two to draw one."""
        rows = self._database.rows(
            "SELECT run_id, heat_capacity_j_per_k FROM runs WHERE bomb_id = ? AND mode = ? "
            "AND kind = 'calibration' AND status IN (?, ?) ORDER BY run_id DESC LIMIT ?",
            *(bomb_id, mode, *USABLE, series.MOST_RUNS),
        )
        if len(rows) < 2:
            return None
        run_ids, values = zip(*reversed(rows), strict=True)
        in_force = self.in_force(bomb_id, mode)
        chart = control_chart(values, accepted=in_force.heat_capacity_j_per_k if in_force else None)
        return RunChart(run_ids=run_ids, values_j_per_k=values, chart=chart)

    def _check(self, bomb_id: int, mode: str, standard: str) -> None:
        Bombs(self._database).get(bomb_id)
        checked_mode(mode)
        checks.one_of(standard, "standard", STANDARDS)

    def _series(
        self,
        bomb_id: int,
        mode: str,
        standard: str,
        line: bool,
        rolling: bool | None,
        first_run_id: int | None,
    ) -> tuple[Calibration, list[Member]]:
        self._check(bomb_id, mode, standard)
        rule = STANDARDS[standard].series
        rolling = rule.rolling and not line if rolling is None else rolling
        settled = self._settled(bomb_id, mode)
        starts = self._starts(settled, rolling) if first_run_id is None else [first_run_id]
        if ids := self._chosen(bomb_id, mode, standard, rolling, starts):
            return series.work_out(
                self._database,
                ids,
                standard=standard,
                line=line,
                rolling=rolling,
                previous_j_per_k=settled.heat_capacity_j_per_k if settled else None,
            )
        raise RecordsError(
            f"This bomb has no complete calibration run in {mode} mode to work from. "
            "Burn benzoic acid as a calibration."
        )

    def _settled(self, bomb_id: int, mode: str) -> AdoptedCalibration | None:
        earlier = map(self.get, _numbers(self._database, bomb_id, mode))
        return next((one for one in earlier if _has_all_its_runs(one)), None)

    def _chosen(
        self, bomb_id: int, mode: str, standard: str, rolling: bool, starts: list[int]
    ) -> list[int]:
        latest = STANDARDS[standard].series.runs if rolling else None
        for start in starts:
            if ids := series.choose(
                self._database, bomb_id, mode, first_run_id=start, latest=latest
            ):
                return ids
        return []

    def _starts(self, settled: AdoptedCalibration | None, rolling: bool) -> list[int]:
        """Where the current series may start, best first. With no newer run it is the old one."""
        if settled is None:
            return [0]
        newer = _row(self._database, settled.calibration_id)["last_run_id"] + 1
        same = min(settled.run_ids, default=0)
        return [same] if rolling and settled.run_ids else [newer, same]

    def _insert(
        self, bomb_id: int, mode: str, operator: str, adopted: Calibration, members: list[Member]
    ) -> AdoptedCalibration:
        number = self._database.write(
            "INSERT INTO calibrations SELECT NULL, ?, ?, ?, ?, coalesce(max(run_id), 0), ?, ? "
            "FROM runs WHERE outcome NOT NULL",
            bomb_id,
            mode,
            clock.now().isoformat(),
            checks.text(operator, "operator's name"),
            codec.dumps(members),
            codec.dumps(adopted),
        )
        return self.get(number)


def _has_all_its_runs(adopted: AdoptedCalibration) -> bool:
    """Accepted or not: after a full series that fails, ISO 1928 9.7.1 wants a new one."""
    rule, line = STANDARDS[adopted.series.standard].series, adopted.series.slope_j_per_k2
    needed = rule.runs if line is None else rule.runs_for_a_line or rule.runs
    return not adopted.run_ids or len(counted_runs(adopted.series)) >= needed


def number_in_force(database: Database, bomb_id: int | None, mode: str) -> int | None:
    return next(iter(_numbers(database, bomb_id, mode)), None)


def number_for(database: Database, bomb_id: int, mode: str, at: datetime) -> int | None:
    """The calibration that was in force at that time, or else the first one adopted after it."""
    number = None
    for number in _numbers(database, bomb_id, mode):
        if datetime.fromisoformat(_row(database, number)["adopted_at"]) <= at:
            break
    return number


def as_adopted(database: Database, calibration_id: int, *, restated_for: str | None) -> Calibration:
    row = _row(database, calibration_id)
    adopted = codec.stored(Calibration, row["series"])
    if restated_for is None:
        return adopted
    members = codec.stored(list[Member], row["members"])
    return series.restate(database, adopted, members, restated_for)


def has_lost_a_run(database: Database, calibration_id: int, adopted: Calibration) -> bool:
    row = _row(database, calibration_id)
    members = codec.stored(list[Member], row["members"])
    return bool(_withdrawn(database, row["bomb_id"], adopted, members))


def _withdrawn(
    database: Database, bomb_id: int, adopted: Calibration, members: list[Member]
) -> list[str]:
    """The labels of the runs that are in its mean, but have since ceased to count for its bomb."""
    counted = {run.label for run in counted_runs(adopted)}
    query = f"SELECT 1 FROM runs WHERE run_id = ? AND bomb_id = ? AND {run_tables.COUNTS}"
    return [
        member.label
        for member in members
        if member.label in counted and not database.rows(query, member.run_id, bomb_id)
    ]


def _numbers(database: Database, bomb_id: int | None, mode: str) -> list[int]:
    query = "SELECT calibration_id FROM calibrations WHERE bomb_id = ? AND mode = ? ORDER BY 1 DESC"
    return [row[0] for row in database.rows(query, bomb_id, mode)]


def _row(database: Database, calibration_id: int) -> sqlite3.Row:
    query = "SELECT * FROM calibrations WHERE calibration_id = ?"
    return database.row(query, calibration_id, "calibration")
