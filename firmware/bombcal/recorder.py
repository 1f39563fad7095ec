"""Carries the controller's events into the store, from a thread, so the loop never waits."""

import logging
import math
import queue
import sqlite3
import threading
import time
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from bombcal import __version__, bomb_state
from bombcal.config import Config
from bombcal.memory import recall
from bombcal.recorded_digits import as_recorded
from bombcal_control.events import (
    Event,
    PeriodsMarked,
    Remembered,
    RunEnded,
    RunStarted,
    SecondRead,
)
from bombcal_records import Reading, RecordsError, Store, UnsavedRun

__all__ = ["Recorder", "problem_code", "recall", "record"]

RETRY_AFTER_S = 0.5
STALLED_S = 5.0
_log = logging.getLogger(__name__)


def record(store: Store, config: Config, event: Event) -> None:
    match event := as_recorded(event):
        case RunStarted(run_id, learned):
            # Where things are on this computer is no part of a measurement.
            local = ("data_dir", "run_dir", "web")
            used = {key: value for key, value in asdict(config).items() if key not in local}
            store.begin_run(
                run_id,
                configuration={**used, "learned": learned},
                simulated=config.simulation is not None,
                software_version=__version__,
            )
        case SecondRead(run_id, second):
            store.add_readings(run_id, [second[:6]])
        case PeriodsMarked():
            store.mark_run(**vars(event))
        case RunEnded():
            store.finish_run(**vars(event))
        case Remembered(learned):
            store.save_instrument_memory(learned)


def problem_code(error: Exception) -> str:
    unwritable = isinstance(error, OSError) and not isinstance(error, RecordsError)
    return "card-unwritable" if unwritable else "records-damaged"


class Recorder:
    """While the card fails, events wait in memory, in order, and `problem` says so."""

    def __init__(
        self, store: Store, config: Config, before_writing: Callable[[], None] = lambda: None
    ) -> None:
        """`before_writing` raises if the records are no longer those that the events belong to."""
        self._store, self._config, self._before_writing = store, config, before_writing
        self._events: queue.SimpleQueue[Event | None] = queue.SimpleQueue()
        self._failure: str | None = None
        self._owed = 0  # events that were waiting at the last failure
        self._writing_since_s = math.inf
        self._learned = self._learned_kept = dict[str, Any]()
        self._readings: list[Reading] = []
        self._run: UnsavedRun | None = None
        self._thread = threading.Thread(target=self._write, name="recorder", daemon=True)
        self._thread.start()

    @property
    def problem(self) -> str | None:
        """The code of why events are not reaching the card."""
        stalled = time.monotonic() - self._writing_since_s > STALLED_S
        return self._failure or ("card-unwritable" if stalled else None)

    def latest_run(self, after_s: float | None = None) -> UnsavedRun | None:
        """All of it, whether or not the card has it."""
        run, after_s = self._run, -math.inf if after_s is None else after_s
        return run and replace(run, readings=[r for r in self._readings if r.time_s > after_s])

    def emit(self, event: Event) -> None:
        self._hold(as_recorded(event))
        self._events.put(event)

    def close(self, within_s: float = 4.0) -> None:
        self._events.put(None)
        self._thread.join(within_s)

    def _hold(self, event: Event) -> None:
        if isinstance(event, Remembered):
            self._learned = event.learned
        elif isinstance(event, RunStarted):
            self._readings, self._run = [], UnsavedRun(event.run_id)
        elif isinstance(event, SecondRead):
            self._readings.append(Reading(*event.second[:6]))
        elif self._run is not None:
            told = {name: value for name, value in vars(event).items() if name != "run_id"}
            part: dict[str, Any] = {"ending" if isinstance(event, RunEnded) else "marks": told}
            self._run = replace(self._run, **part)

    def _write(self) -> None:
        while (event := self._events.get()) is not None:
            while error := self._try(event):
                if not self._failure:
                    _log.warning("The records cannot be written, and will be retried: %s", error)
                self._failure = problem_code(error)
                time.sleep(RETRY_AFTER_S)
                self._owed = 1 + self._events.qsize()
            self._owed -= 1
            if self._owed <= 0:
                self._failure = None

    def _try(self, event: Event) -> Exception | None:
        # Working out a result is slow on a small computer, and no sign of a stalled card.
        self._writing_since_s = math.inf if isinstance(event, RunEnded) else time.monotonic()
        try:
            # Out of turn, so that damaged records cannot hold it up.
            if (learned := self._learned) is not self._learned_kept:
                bomb_state.keep(self._store.data_dir, learned)
                self._learned_kept = learned
            self._before_writing()
            record(self._store, self._config, event)
        except (OSError, sqlite3.Error, RecordsError) as error:
            return error
        except Exception:  # One bad event must not cost the rest of the run.
            _log.exception("Could not record %s", type(event).__name__)
        finally:
            self._writing_since_s = math.inf
        return None
