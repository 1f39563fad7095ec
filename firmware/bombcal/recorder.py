"""Carries the controller's events into the store, from a thread, so the loop never waits."""

import json
import logging
import queue
import sqlite3
import threading
import time
from dataclasses import asdict

from bombcal import __version__
from bombcal.config import Config
from bombcal_control.events import (
    Event,
    PeriodsMarked,
    Remembered,
    RunEnded,
    RunStarted,
    SecondRead,
)
from bombcal_control.learned import Learned
from bombcal_records import Store

RETRY_AFTER_S = 0.5
_log = logging.getLogger(__name__)


def recall(store: Store, config: Config) -> Learned:
    """What the instrument has learned, less the calibration of probes that have been changed."""
    learned = Learned.from_dict(store.instrument_memory())
    fitted = [
        [probe.kind, probe.reference_ohm, probe.nominal_ohm, probe.beta_k, probe.steinhart_hart]
        for probe in config.probes.values()
    ]
    if learned.probes != json.dumps(fitted):
        learned.forget_probe_calibration()
        learned.probes = json.dumps(fitted)
    return learned


def record(store: Store, config: Config, event: Event) -> None:
    match event:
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
        case PeriodsMarked(run_id, fore_start_s, fired_at_s, main_end_s):
            store.mark_run(
                run_id, fore_start_s=fore_start_s, fired_at_s=fired_at_s, main_end_s=main_end_s
            )
        case RunEnded():
            store.finish_run(**vars(event))
        case Remembered(learned):
            store.save_instrument_memory(learned)


class Recorder:
    """While the disk is full or stalled, events wait in memory, in order."""

    def __init__(self, store: Store, config: Config) -> None:
        self._store, self._config = store, config
        self._events: queue.SimpleQueue[Event | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._write, name="recorder", daemon=True)
        self._thread.start()

    def emit(self, event: Event) -> None:
        self._events.put(event)

    def close(self, within_s: float = 4.0) -> None:
        self._events.put(None)
        self._thread.join(within_s)

    def _write(self) -> None:
        while (event := self._events.get()) is not None:
            reported = False
            while True:
                try:
                    record(self._store, self._config, event)
                except (OSError, sqlite3.OperationalError) as error:
                    if not reported:
                        _log.warning(
                            "The records cannot be written, and will be retried: %s", error
                        )
                    reported = True
                    time.sleep(RETRY_AFTER_S)
                    continue
                except Exception:  # One bad event must not cost the rest of the run.
                    _log.exception("Could not record %s", type(event).__name__)
                break
