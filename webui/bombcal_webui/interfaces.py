"""What the pages need from the rest of the instrument. The firmware provides all of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol

from bombcal_control.messages import Instrument, Notice
from bombcal_records import Store, UnsavedRun


class StandIns(Protocol):
    """Hands for a simulated rig. Real hardware has none, so no request can turn its key."""

    def substances(self) -> Mapping[str, float]:
        """Handbook calorific values in J/g, by name. The first is benzoic acid."""

    def mishaps(self) -> Sequence[str]: ...

    def load(
        self, *, substance: str, mass_g: float, extra_energy_j: float, mishap: str | None
    ) -> None:
        """Put in fresh water and a charged bomb. The extra is fuse, cotton, aid and tape."""

    def set_lid(self, closed: bool) -> None: ...

    def set_key(self, armed: bool) -> None: ...

    def set_estop(self, pressed: bool) -> None: ...

    def press_button(self) -> None:
        """Hold the fire button for long enough to fire."""


@dataclass(frozen=True)
class Station:
    """One calorimeter and its records. `stand_ins` is None on real hardware."""

    instrument: Instrument
    store: Store
    stand_ins: StandIns | None
    # From the controller's memory, with the readings after a time: for when the card fails.
    latest_run: Callable[[float | None], UnsavedRun | None] | None = None
    # Every setting that a configuration's text would put in force: for checking a backup's.
    read_settings: Callable[[str], Mapping[str, object]] | None = None


@dataclass(frozen=True)
class Setting:
    """One key of the configuration that the screen may change. With no choices it is typed in."""

    key: str
    label: str
    value: str
    choices: tuple[str, ...] = ()
    numeric: bool = False


@dataclass(frozen=True)
class Port:
    """A serial port, and what is heard on it."""

    name: str
    description: str
    line: str  # the latest, as it came
    readings: Sequence[tuple[str, Mapping[str, str]]]  # each with the settings that would read it
    problem: Notice | None


class Device(Protocol):
    """The computer that runs the instrument."""

    @property
    def needs_first_start(self) -> bool:
        """Whether to lead a new owner through the first-start guide until they finish it."""

    def settings(self) -> Sequence[Setting]: ...

    def change_settings(self, changes: Mapping[str, str], /) -> None:
        """Save, and restart the controller. A ValueError names what is wrong."""

    def problem(self) -> str | None:
        """Why the controller cannot start: a wrong configuration, or a missing chip."""

    def host_names(self) -> Sequence[str]:
        """The names and addresses, loopback aside, under which the pages may be asked for."""

    def address(self) -> str:
        """The URL at which others on the network can watch."""

    def has_balance(self) -> bool: ...

    def read_balance_g(self) -> float:
        """A stable mass. A ValueError or OSError names the cause."""

    def set_clock(self, now: datetime, /) -> None:
        """`now` carries its time zone. An OSError names the cause."""

    def shut_down(self) -> None:
        """An OSError names the cause."""
