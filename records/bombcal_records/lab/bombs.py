"""The bombs: what each may take, how often it has been fired, and when it is due for service."""

import sqlite3
from dataclasses import dataclass, replace
from datetime import date, timedelta

from bombcal_calc import STANDARDS
from bombcal_records import checks, clock
from bombcal_records.errors import RecordsError
from bombcal_records.storage import codec, history
from bombcal_records.storage.database import Database
from bombcal_records.storage.history import Change

_UPKEEP = STANDARDS["iso1928"].upkeep  # F.4 c; a maker may ask for less, never for more
_WARN_DAYS = 30
_WARN_FIRINGS = 25


@dataclass(frozen=True, kw_only=True)
class BombDetails:
    """From the bomb's certificate and manual. `certified_on` and `earlier_firings` are as they
    stood when the bomb was entered here; later service goes in its log.
    """

    name: str
    certified_on: date
    serial: str = ""
    volume_ml: float = 350.0
    max_energy_j: float = 33_000.0  # within ISO 1928 F.7.2's 100 J/ml
    max_oxygen_mpa: float = 3.3  # ISO 1928 8.2.1
    service_days: int = _UPKEEP.certificate_days
    first_service_firings: int = _UPKEEP.first_check_firings
    service_firings: int = _UPKEEP.check_every_firings
    earlier_firings: int = 0
    retired: bool = False

    def __post_init__(self) -> None:
        checks.text(self.name, "bomb's name", required=True)
        checks.text(self.serial, "serial number")
        # These three only catch a wrong unit. The standard's own limits apply at firing as well.
        checks.within(self.volume_ml, "bomb's volume", 10, 2000, "ml", "volume_ml")
        checks.within(self.max_energy_j, "largest charge", 500, 200_000, "J", "max_energy_j")
        checks.within(
            self.max_oxygen_mpa, "highest oxygen pressure", 0.5, 10, "MPa", "max_oxygen_mpa"
        )
        for name, what, low, high in (
            ("service_days", "days between certificates", 1, _UPKEEP.certificate_days),
            (
                "first_service_firings",
                "firings to the first check",
                1,
                _UPKEEP.first_check_firings,
            ),
            ("service_firings", "firings between checks", 1, _UPKEEP.check_every_firings),
            ("earlier_firings", "earlier firings", 0, 100_000),
        ):
            value = getattr(self, name)
            checks.within(value, f"number of {what}", low, high, field=name)
            if value != int(value):
                raise RecordsError(f"The number of {what} must be a whole number.").about(name)


@dataclass(frozen=True, kw_only=True)
class Service:
    """A check restarts the count of firings. Only a new certificate restarts the year."""

    on: date
    firings: int
    work: str
    recertified: bool
    operator: str


@dataclass(frozen=True, kw_only=True)
class Bomb:
    """`overdue` says why the bomb must not be fired; `due_soon` gives warning of it."""

    bomb_id: int
    simulated: bool
    details: BombDetails
    firings: int
    service_due_firings: int
    service_due_on: date
    overdue: str | None
    due_soon: str | None
    clock_behind: bool = False  # it is the clock that bars it, not its service


class Bombs:
    """A bomb is simulated or real for life, so the two sorts of run never share a calibration."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, details: BombDetails, *, simulated: bool) -> int:
        with self._database.transaction():
            self._check(details, bomb_id=None)
            return self._database.write(
                "INSERT INTO bombs (name, simulated, details) VALUES (?, ?, ?)",
                details.name,
                simulated,
                codec.dumps(details),
            )

    def edit(self, bomb_id: int, details: BombDetails, *, operator: str = "") -> None:
        with self._database.transaction():
            fields = history.differences(self.get(bomb_id).details, details)
            if not fields:
                return
            self._check(details, bomb_id=bomb_id)
            self._database.write(
                "UPDATE bombs SET name = ?, details = ? WHERE bomb_id = ?",
                details.name,
                codec.dumps(details),
                bomb_id,
            )
            history.log(
                self._database, "bomb", bomb_id, action="edited", operator=operator, fields=fields
            )

    def get(self, bomb_id: int) -> Bomb:
        query = "SELECT * FROM bombs WHERE bomb_id = ?"
        return self._bomb(self._database.row(query, bomb_id, "bomb"))

    def all(self, *, simulated: bool | None = None, retired: bool = False) -> list[Bomb]:
        """The bombs in use, and with `retired` the others too."""
        bombs = map(self._bomb, self._database.rows("SELECT * FROM bombs ORDER BY bomb_id"))
        return [
            bomb
            for bomb in bombs
            if simulated in (None, bomb.simulated) and (retired or not bomb.details.retired)
        ]

    def log_service(
        self, bomb_id: int, *, on: date, work: str, recertified: bool = True, operator: str = ""
    ) -> None:
        _refuse_future(on, "service", "on")
        with self._database.transaction():
            bomb = self.get(bomb_id)
            # A service entered late must not forgive the firings since it was done.
            (since,) = self._database.rows(
                "SELECT count(*) FROM runs JOIN run_details USING (run_id) WHERE bomb_id = ? "
                "AND substr(created_at, 1, 10) > ? AND json_extract(details, '$.fired')",
                bomb_id,
                on.isoformat(),
            )[0]
            service = Service(
                on=on,
                firings=bomb.firings - since,
                work=checks.text(work, "description of the work", required=True),
                recertified=recertified,
                operator=checks.text(operator, "operator's name"),
            )
            if recertified:
                self._void_future_certificates(bomb, on, operator)
            self._database.write(
                "INSERT INTO services (bomb_id, service) VALUES (?, ?)",
                bomb_id,
                codec.dumps(service),
            )

    def _void_future_certificates(self, bomb: Bomb, true_on: date, operator: str) -> None:
        """One entered while the clock was years ahead would bar the bomb until then."""
        today, bomb_id = clock.today(), bomb.bomb_id
        if bomb.details.certified_on > today:
            self.edit(bomb_id, replace(bomb.details, certified_on=true_on), operator=operator)
        query = "SELECT service_id, service FROM services WHERE bomb_id = ?"
        for service_id, stored in self._database.rows(query, bomb_id):
            service = codec.stored(Service, stored)
            if service.recertified and service.on > today:
                voided = replace(service, recertified=False)
                update = "UPDATE services SET service = ? WHERE service_id = ?"
                self._database.write(update, codec.dumps(voided), service_id)
                history.log(
                    self._database,
                    "bomb",
                    bomb_id,
                    action="edited",
                    operator=operator,
                    reason=f"The certificate of {service.on} was dated ahead of the clock.",
                    fields=history.differences(service, voided),
                )

    def services(self, bomb_id: int) -> list[Service]:
        """In the order entered."""
        query = "SELECT service FROM services WHERE bomb_id = ? ORDER BY service_id"
        return [codec.stored(Service, row[0]) for row in self._database.rows(query, bomb_id)]

    def history(self, bomb_id: int) -> list[Change]:
        return history.changes(self._database, "bomb", bomb_id)

    def _check(self, details: BombDetails, *, bomb_id: int | None) -> None:
        _refuse_future(details.certified_on, "certificate", "certified_on")
        for other in self.all(retired=True):
            if other.bomb_id != bomb_id and _same(other.details.name, details.name):
                raise RecordsError(
                    f"There is already a bomb named {other.details.name!r}. Choose another name."
                ).about("name")

    def _bomb(self, row: sqlite3.Row) -> Bomb:
        details = codec.stored(BombDetails, row["details"])
        services = self.services(row["bomb_id"])
        firings = details.earlier_firings + row["counted_firings"]
        checked_at = max((service.firings for service in services), default=None)
        due_firings = details.first_service_firings
        if checked_at is not None:
            due_firings = checked_at + details.service_firings
        certified_on = max([details.certified_on, *(s.on for s in services if s.recertified)])
        due_on = certified_on + timedelta(days=details.service_days)
        today = clock.today()
        overdue = replace(
            _UPKEEP,
            first_check_firings=details.first_service_firings,
            check_every_firings=details.service_firings,
            certificate_days=details.service_days,
            clause=f"{_UPKEEP.clause} or its maker",
        ).overdue(
            firings=firings, firings_at_check=checked_at, certified_on=certified_on, today=today
        )
        # A Pi has no clock battery, and a clock that went back would hide an overdue bomb.
        clock_behind = today < certified_on and not overdue
        if clock_behind:
            overdue = (
                f"The clock says {today}, before this bomb's certificate of {certified_on}. "
                "Set it. If it is right, log the last certificate again, with its true date."
            )
        elif overdue and firings < due_firings:
            overdue += f" The clock says {today}."  # It may be the year that is wrong.
        due_soon = None
        if due_firings - firings <= _WARN_FIRINGS:
            due_soon = f"It is due for a check at {due_firings} firings, and has had {firings}."
        elif (due_on - today).days <= _WARN_DAYS:
            due_soon = f"Its certificate runs out on {due_on}."
        return Bomb(
            bomb_id=row["bomb_id"],
            simulated=bool(row["simulated"]),
            details=details,
            firings=firings,
            service_due_firings=due_firings,
            service_due_on=due_on,
            overdue=overdue,
            due_soon=None if overdue else due_soon,
            clock_behind=clock_behind,
        )


def count_firing(database: Database, bomb_id: int | None) -> None:
    database.write(
        "UPDATE bombs SET counted_firings = counted_firings + 1 WHERE bomb_id = ?", bomb_id
    )


def move_firing(database: Database, from_id: int | None, to_id: int | None, *, on: date) -> None:
    """Services since that day follow, so that the firings after each of them stay as many."""
    for bomb_id, step in ((from_id, -1), (to_id, 1)):
        database.write(
            "UPDATE bombs SET counted_firings = counted_firings + ? WHERE bomb_id = ?",
            step,
            bomb_id,
        )
        database.write(
            "UPDATE services SET service = json_set(service, '$.firings', "
            "json_extract(service, '$.firings') + ?) "
            "WHERE bomb_id = ? AND json_extract(service, '$.on') > ?",
            *(step, bomb_id, on.isoformat()),
        )


def check_usable(bomb: Bomb, *, simulated: bool) -> None:
    if bomb.details.retired:
        raise RecordsError(f"The bomb {bomb.details.name!r} is retired. Choose another.").about(
            "bomb_id"
        )
    check_same_sort(bomb, simulated=simulated)


def check_same_sort(bomb: Bomb, *, simulated: bool) -> None:
    if bomb.simulated != simulated:
        run, other = ("simulated", "real") if simulated else ("real", "simulated")
        raise RecordsError(
            f"This run is {run}, but {bomb.details.name!r} is a {other} bomb, and the two never "
            f"share a calibration. Choose a {run} bomb."
        ).about("bomb_id")


def _same(name: str, other: str) -> bool:
    return name.strip().casefold() == other.strip().casefold()


def _refuse_future(day: date, what: str, field: str) -> None:
    if day > clock.today():
        raise RecordsError(
            f"The {what} is dated {day}, but the clock says {clock.today()}. "
            "Correct the date or set the clock."
        ).about(field)
