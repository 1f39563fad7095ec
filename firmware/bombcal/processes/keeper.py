"""The web process looks after the records between runs: it checks them, and backs them up."""

import logging
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

from bombcal.config import ConfigError, load_config
from bombcal_control.messages import Instrument, State
from bombcal_control.states import AT_REST
from bombcal_records import Store
from bombcal_records.backups import automatic, configuration
from bombcal_records.errors import Damaged
from bombcal_records.storage import files

LOOK_EVERY_S = 5.0
CHECKING_SHARE = 0.01  # of the time, at most: large records take long to read through
_log = logging.getLogger(__name__)


class Keeper:
    def __init__(self, store: Store, config_path: Path, instrument: Instrument) -> None:
        self._store, self._config_path, self._instrument = store, config_path, instrument
        self._live = files.with_companions(store.data_dir / files.DATABASE_NAME)[:2]
        self._checked: object = None
        self._check_from_s = 0.0
        self._backed_up: object = None
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._keep, name="keeper", daemon=True)
        configuration.note_path(store.data_dir, config_path)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join(2)

    def look(self) -> None:
        """Nothing is read or written during a run, or while the files stay as they are."""
        at_rest = None
        with suppress(ConnectionError):
            at_rest = self._instrument.snapshot().state in AT_REST | {State.FAULTED}
        if at_rest is False:
            return
        if (
            stamp := _stamps(self._live[:1])
        ) != self._checked and time.monotonic() >= self._check_from_s:
            self._checked, began_s = stamp, time.monotonic()
            self._store.health.check()
            self._check_from_s = began_s + (time.monotonic() - began_s) / CHECKING_SHARE
        stamp = _stamps([*self._live, self._config_path])
        if at_rest and stamp != self._backed_up and self._may_back_up():
            self._backed_up = stamp  # A failure too waits for the next change, to spare the card.
            try:
                automatic.back_up_if_changed(self._store.data_dir)
            except Damaged:
                self._store.health.check()

    def _may_back_up(self) -> bool:
        if self._store.health.trouble() or automatic.must_wait(self._store.data_dir):
            return False
        with suppress(ConfigError):  # A wrong one must not be the latest on offer.
            return bool(load_config(self._config_path))
        return False

    def _keep(self) -> None:
        while not self._stopping.is_set():
            try:
                self.look()
            except Exception:  # The next look may go better, and the pages must go on.
                _log.exception("The records could not be checked or backed up")
            self._stopping.wait(LOOK_EVERY_S)


def _stamps(paths: list[Path]) -> list[tuple[int, int, int]]:
    stamps = []
    for path in paths:
        with suppress(OSError):
            found = path.stat()
            stamps.append((found.st_ino, found.st_size, found.st_mtime_ns))
    return stamps
