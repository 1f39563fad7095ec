"""A simulated instrument, with an attendant for the chores that have no stand-in on the screen."""

import time

from bombcal.simulated.stand_ins import RigStandIns
from bombcal_control.messages import (
    Acknowledge,
    CalibrateProbes,
    Command,
    Instrument,
    Notice,
    Snapshot,
    State,
)

REPAIR_SHOWS_S = 0.3  # for the controller to read the mended switches


class AttendedInstrument:
    def __init__(self, instrument: Instrument, stand_ins: RigStandIns) -> None:
        self._instrument, self._stand_ins = instrument, stand_ins
        self._step_code = ""

    def snapshot(self) -> Snapshot:
        snapshot = self._instrument.snapshot()
        self._attend(snapshot.progress.step if snapshot.progress else "")
        return snapshot

    def send(self, command: Command) -> Notice | None:
        if isinstance(command, Acknowledge) and self.snapshot().state is State.FAULTED:
            self._stand_ins.repair()
            time.sleep(REPAIR_SHOWS_S)
        refusal = self._instrument.send(command)
        if refusal is None:
            self._attend("one-bath" if isinstance(command, CalibrateProbes) else "")
        return refusal

    def _attend(self, step_code: str) -> None:
        if step_code != self._step_code:
            self._step_code = step_code
            self._stand_ins.set_up_for(step_code)
