"""The lab's records. The controller and the web process each open their own Store."""

import shutil
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from bombcal_calc import Known
from bombcal_records.health import Health
from bombcal_records.lab.bombs import Bombs
from bombcal_records.lab.classes import Classes
from bombcal_records.lab.operators import Operators
from bombcal_records.lab.preferences import Preferences
from bombcal_records.lab.queue import SampleQueue
from bombcal_records.record import Determination, Run
from bombcal_records.runs import recording
from bombcal_records.runs.calibrations import Calibrations
from bombcal_records.runs.catalogue import Runs
from bombcal_records.runs.class_work import ClassWork
from bombcal_records.runs.imports import Imports
from bombcal_records.runs.quality import Quality
from bombcal_records.runs.samples import Samples
from bombcal_records.runs.unsaved import UnsavedRun, worked_out
from bombcal_records.storage import codec, run_tables, settings
from bombcal_records.storage.database import Database

# A run needs under 5 MB, its log included; the rest is for the system and for time to act.
_LOW_SPACE_MB = 100


class Store:
    """Safe to share between threads. A write that fails raises OSError and changes nothing."""

    def __init__(self, data_dir: Path, *, patient: bool = False) -> None:
        """A `patient` one, as an instrument needs, is made even if the records cannot be opened.

        Each use then tries again, and raises the cause.
        """
        self.data_dir = Path(data_dir)
        self._database = Database(self.data_dir, patient=patient)
        self.health = Health(self._database)
        self.runs = Runs(self._database)
        self.samples = Samples(self._database)
        self.imports = Imports(self._database)
        self.bombs = Bombs(self._database)
        self.calibrations = Calibrations(self._database)
        self.quality = Quality(self._database)
        self.queue = SampleQueue(self._database)
        self.operators = Operators(self._database)
        self.classes = Classes(self._database)
        self.class_work = ClassWork(self._database)

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def disk_warning(self) -> str | None:
        """What to tell the operator before a run, if the disk is nearly full."""
        free_mb = shutil.disk_usage(self.data_dir).free // 1_000_000
        if free_mb >= _LOW_SPACE_MB:
            return None
        return (
            f"The disk is nearly full, with {free_mb} MB left, so this run may not be recorded. "
            "Save a backup, then make room under More, Backup, or move to a larger card."
        )

    def preferences(self) -> Preferences:
        return self.health.preferences()

    def change_preferences(self, **changes: Any) -> Preferences:
        with self._database.transaction():
            # Through the codec first, so that a value of the wrong type is never stored.
            changed = codec.loads(Preferences, codec.dumps(replace(self.preferences(), **changes)))
            settings.save(self._database, settings.PREFERENCES, changed)
        return changed

    def work_out(self, unsaved: UnsavedRun) -> tuple[Run, Determination | None]:
        """The record and result of a run that the disk would not take. It only reads."""
        return worked_out(self._database, unsaved)

    # The rest is for the controller. Each call is one commit, and safe to repeat.

    def begin_run(
        self,
        run_id: int,
        *,
        configuration: Mapping[str, Any],
        simulated: bool,
        software_version: str,
    ) -> None:
        recording.begin(
            self._database,
            run_id,
            configuration=configuration,
            simulated=simulated,
            software_version=software_version,
        )

    def add_readings(self, run_id: int, rows: Iterable[Sequence[float | None]]) -> None:
        """Each row holds the fields of a `Reading`. They are on the disk when this returns."""
        run_tables.add_readings(self._database, run_id, rows)

    def mark_run(
        self,
        run_id: int,
        *,
        fore_start_s: float | None = None,
        fired_at_s: float | None = None,
        main_end_s: float | None = None,
        known: Known | None = None,
    ) -> None:
        """None leaves a mark as it is. The first `fired_at_s` counts one firing of the bomb."""
        marks = {"fore_start_s": fore_start_s, "fired_at_s": fired_at_s, "main_end_s": main_end_s}
        recording.mark(self._database, run_id, {**marks, "known": known})

    def finish_run(
        self,
        run_id: int,
        *,
        outcome: str,
        reason: str = "",
        method: str = "",
        notes: Sequence[str] = (),
        facts: Mapping[str, float] | None = None,
        burns: Sequence[Mapping[str, Any]] | None = None,
        cut_short: bool = False,
    ) -> None:
        """A "complete" run gets its result: an early one if the learned `burns` are given."""
        recording.finish(
            self._database,
            run_id,
            outcome=outcome,
            reason=reason,
            method=method,
            notes=notes,
            facts=facts or {},
            burns=burns,
            cut_short=cut_short,
        )

    def interrupt_open_runs(self) -> None:
        """For a controller that has just started, and so knows that no run is in progress."""
        recording.interrupt_open_runs(self._database, recording.STOPPED_REASON)

    def instrument_memory(self) -> dict[str, Any]:
        """What the controller has learned: tuning, burns and probe calibration."""
        text = settings.text(self._database, settings.MEMORY)
        return {} if text is None else codec.loads(dict, text)

    def save_instrument_memory(self, memory: Mapping[str, Any]) -> None:
        settings.save(self._database, settings.MEMORY, memory)
