"""The paced loop that the controller and the guard each run in."""

from collections.abc import Callable
from typing import Protocol


class Clock(Protocol):
    """Monotonic. The wall clock only labels records."""

    def now_s(self) -> float: ...

    def sleep_until(self, time_s: float) -> None: ...


def run_loop(
    step: Callable[[float], None], period_s: float, clock: Clock, keep_going: Callable[[], bool]
) -> None:
    """Step on a fixed grid. Steps that were missed are dropped, never made up in a burst."""
    due_s = clock.now_s()
    while keep_going():
        now_s = clock.now_s()
        step(now_s)
        due_s += period_s * (1 + max(0.0, now_s - due_s) // period_s)
        clock.sleep_until(due_s)
