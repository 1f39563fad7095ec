"""The controller's eye on the records: it starts without them, and starts again with new ones."""

import sqlite3
import threading
from contextlib import suppress

from bombcal import bomb_state
from bombcal.config import Config
from bombcal.memory import recall, recall_without_records
from bombcal.recorder import problem_code
from bombcal_records import RecordsError, Store

LOOK_EVERY_S = 1.0


class RecordsWatch:
    """What a controller has learned is never written into records that it did not start from."""

    def __init__(self, store: Store, config: Config) -> None:
        self._store, self._stopping = store, threading.Event()
        self.problem: str | None = None
        self.outdated = False
        self._started_from: object = None
        try:
            restore = store.health.last_restore()
            self.learned, self._started_from = recall(store, config), restore
        except OSError:
            self.learned = recall_without_records(store.data_dir, config)
        self._tidied = False
        self.look()

    def require_same(self) -> None:
        if self._store.health.last_restore() != self._started_from:
            self.outdated = True
            raise RecordsError("The records have been replaced since the controller started.")

    def look(self) -> None:
        try:
            self.require_same()
            if trouble := self._store.health.trouble():
                raise trouble
            if not self._tidied:  # No run has started, since there was a problem until now.
                self._store.interrupt_open_runs()
                self._tidied = True
        except (OSError, ValueError, sqlite3.Error) as error:
            self.problem = problem_code(error)
        else:
            self.problem = None

    def start(self) -> None:
        threading.Thread(target=self._watch, name="records", daemon=True).start()

    def stop(self) -> None:
        """The next controller must know of the bomb, even if the folder was lost meanwhile."""
        self._stopping.set()
        with suppress(OSError):
            bomb_state.keep(self._store.data_dir, self.learned.to_dict())

    def _watch(self) -> None:
        while not self._stopping.wait(LOOK_EVERY_S):
            self.look()
