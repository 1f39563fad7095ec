"""What the controller is busy with: a run, a procedure, or nothing but the jacket's standby."""

from collections.abc import Callable
from dataclasses import dataclass

from bombcal_control.background import Background
from bombcal_control.events import (
    Event,
    PeriodsMarked,
    Remembered,
    RunEnded,
    RunStarted,
    SecondRead,
)
from bombcal_control.gate import Facts, Load, Outputs
from bombcal_control.igniter import Igniter, Phase
from bombcal_control.jacket import Target
from bombcal_control.learned import Learned
from bombcal_control.messages import Notice, StartRun, State
from bombcal_control.procedure import Procedure, Script
from bombcal_control.sequence import Run
from bombcal_control.settings import ControlSettings
from bombcal_control.states import BEFORE_FIRING, Machine
from bombcal_control.study import Study
from bombcal_control.switching import Switching
from bombcal_control.thermometers import Second, Thermometers
from bombcal_control.thermostat import Thermostat

COMPLETE = "complete"
_OFF, _STIRRING = Outputs(), Outputs(stirrer=True)


@dataclass(frozen=True)
class Shared:
    """The parts of the controller that outlast a job."""

    settings: ControlSettings
    machine: Machine
    switching: Switching
    thermometers: Thermometers
    thermostat: Thermostat
    learned: Learned
    background: Background
    emit: Callable[[Event], None]

    def remember(self) -> None:
        self.emit(Remembered(self.learned.to_dict()))


class Job:
    """As it stands, the standby between jobs: it can hold the jacket, and can never fire."""

    wanted = _OFF
    renew_lease = True
    igniter: Igniter | None = None
    load: Load | None = None
    steady = checklist_done = trying_estop = False

    def __init__(self, shared: Shared) -> None:
        self._shared = shared

    def jacket_target(self, now_s: float) -> Target | None:
        return self._shared.thermostat.standby_target(now_s)

    def tick(self, facts: Facts, second: Second | None) -> str | None:
        """Returns COMPLETE, or the code of what has stopped the job, once it is over."""
        return None

    def follow_igniter(self, now_s: float) -> str | None:
        """After each step of the igniter. Returns as `tick` does."""
        return None

    def leaves_live_bomb(self) -> bool:
        """Asked when the job is cut short."""
        return self._shared.learned.live_bomb

    def end(self, now_s: float, stop: Notice | None) -> None:
        """The outputs are already off if `stop` says why it was cut short."""


class RunJob(Job):
    wanted = _STIRRING

    def __init__(self, shared: Shared, request: StartRun, now_s: float) -> None:
        super().__init__(shared)
        self.run = run = Run(request, shared.machine, now_s)
        self.load, self.completed = run.load, False
        self.igniter = self._igniter = Igniter(shared.settings.ignition)
        learned, thermostat = shared.learned, shared.thermostat
        self._study = Study(
            run, learned, thermostat.pid, shared.thermometers, shared.background, shared.remember
        )
        self._marks = PeriodsMarked(request.run_id, None, None, None)
        thermostat.begin_run(
            request.mode, learned.expected_shape_k(request.charge.expected_energy_j)
        )
        for part, fitted in vars(shared.settings.parts).items():
            if not fitted:
                run.note(f"no-{part.replace('_', '-')}")
        shared.emit(RunStarted(request.run_id, learned.in_force()))

    def jacket_target(self, now_s: float) -> Target | None:
        return self._shared.thermostat.run_target(now_s)

    def tick(self, facts: Facts, second: Second | None) -> str | None:
        shared, run, thermometers = self._shared, self.run, self._shared.thermometers
        if not facts.switches.lid_closed and shared.machine.state in BEFORE_FIRING:
            run.lid_opened(facts.now_s)
            self.checklist_done = False
        if hiccup := thermometers.bucket.hiccup or thermometers.jacket.hiccup:
            run.note("chip-reset" if hiccup == "chip-reset" else "sensor-glitch")
        outcome = None if second is None else self._take(second)
        self.steady = shared.machine.state in (State.READY, State.FIRE)
        return outcome

    def follow_igniter(self, now_s: float) -> str | None:
        shared, igniter, run = self._shared, self._igniter, self.run
        if igniter.firing and shared.machine.state is not State.FIRE:
            shared.machine.move(State.FIRE)
        if igniter.fired_at_s is not None and run.fired_at_s is None:
            run.fired(igniter.fired_at_s)
            shared.thermostat.forecast.fire(igniter.fired_at_s)
            self._mark()
        if igniter.phase is Phase.DONE and shared.machine.state is State.FIRE:
            if run.fired_at_s is None:
                self._mark_live(False)
                return "permit-refused" if igniter.permit_refused else "firing-cancelled"
            shared.machine.move(State.MAIN_PERIOD)
        return None

    def leaves_live_bomb(self) -> bool:
        if self._igniter.phase in (Phase.WAITING, Phase.COUNTDOWN):
            self._mark_live(False)
        return super().leaves_live_bomb()

    def end(self, now_s: float, stop: Notice | None) -> None:
        shared, run, igniter = self._shared, self.run, self._igniter
        facts = {}
        if noise_k := shared.thermometers.bucket.noise_k:
            facts["probe_noise_k"] = noise_k
        if igniter.fired_at_s is not None:
            facts["pulse_s"], facts["supply_v"] = igniter.pulse_s, igniter.supply_v
            facts["ignition_energy_j"] = igniter.energy_j
        self.completed = stop is None
        if stop is None:
            self._study.conclude()
            facts |= self._study.jacket_facts()
            shared.thermostat.usual_rise_k = run.observed_rise_k()
            shared.thermostat.stand_by(now_s)
        early = stop is None and run.main_end_s is None
        shared.emit(
            RunEnded(
                run.request.run_id,
                outcome=stop.code if stop else COMPLETE,
                reason=f"{stop.message} {stop.advice}".strip() if stop else "",
                method=run.method,
                notes=[note.message for note in run.notes()],
                facts=facts,
                burns=self._study.burns if early else None,
            )
        )

    def _take(self, second: Second) -> str | None:
        shared, run = self._shared, self.run
        second = Second(second.time_s - run.started_s, *second[1:])
        if second.time_s < 0:
            return None
        shared.emit(SecondRead(run.request.run_id, second))
        settled = run.fired_at_s is not None or shared.thermostat.is_settled(run.seconds)
        outcome = run.step(second, settled, shared.thermometers.bucket.noise_k or 0.0)
        if run.burning or shared.machine.state is State.READY:
            self._mark_live(not run.burning)
        self._mark()
        self._study.step()
        shared.background.deliver()
        return COMPLETE if self._study.can_end_early and run.main_end_s is None else outcome

    def _mark_live(self, live: bool) -> None:
        """From "ready" on, so that it is on the disk before a kill in the pulse could lose it."""
        if live != self._shared.learned.live_bomb:
            self._shared.learned.live_bomb = live
            self._shared.remember()

    def _mark(self) -> None:
        run = self.run
        marks = PeriodsMarked(run.request.run_id, run.fore_start_s, run.fired_at_s, run.main_end_s)
        if marks != self._marks:
            self._marks = marks
            self._shared.emit(marks)


class ProcedureJob(Job):
    def __init__(self, shared: Shared, procedure: Procedure, script: Script) -> None:
        super().__init__(shared)
        self._procedure, self._script = procedure, script
        shared.machine.move(State.TUNING if procedure.name == "tuning" else State.SELF_TEST)
        shared.thermostat.rest()

    def jacket_target(self, now_s: float) -> Target | None:
        target_c = self._procedure.jacket_target_c
        return None if target_c is None else Target(target_c)

    def tick(self, facts: Facts, second: Second | None) -> str | None:
        procedure, switching = self._procedure, self._shared.switching
        procedure.facts, procedure.guard = facts, switching.guard
        procedure.blockers = switching.decision.blockers
        procedure.lid_was_opened |= not facts.switches.lid_closed
        try:
            next(self._script)
        except StopIteration:
            return COMPLETE
        self.wanted, self.renew_lease = procedure.wanted, procedure.renew_lease
        self.igniter, self.load, self.steady = procedure.igniter, procedure.load, procedure.steady
        self.checklist_done = procedure.load is not None and not procedure.lid_was_opened
        self.trying_estop = procedure.step_code.startswith("estop_clear=")
        return None

    def end(self, now_s: float, stop: Notice | None) -> None:
        self._script.close()
        if stop is not None and stop.code != "aborted":
            self._procedure.report("Stopped", False, f"{stop.message} {stop.advice}")
        self._procedure.finish(stop.message if stop else None)
        self._shared.remember()
