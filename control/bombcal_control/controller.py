"""The controller: each step senses, looks for faults, advances the job, and asks the gate."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import Literal

from bombcal_calc import STANDARDS
from bombcal_control import messages
from bombcal_control.background import Background
from bombcal_control.events import Event
from bombcal_control.gate import Facts, Outputs, load_blockers
from bombcal_control.guard import Link
from bombcal_control.heater_watch import HeaterWatch
from bombcal_control.igniter import Phase
from bombcal_control.jobs import COMPLETE, Job, ProcedureJob, RunJob, Shared
from bombcal_control.learned import Learned
from bombcal_control.limits import STAND_CLEAR_S
from bombcal_control.messages import Command, Mode, Notice, Snapshot, State
from bombcal_control.notices import LIVE_BOMB, notice
from bombcal_control.periods import drift_k_per_min
from bombcal_control.probe_calibration import apply_calibration, calibrate_probes
from bombcal_control.procedure import Procedure, Script
from bombcal_control.selftest import self_test, standards_met
from bombcal_control.sequence import load_of
from bombcal_control.settings import ControlSettings
from bombcal_control.states import AT_REST, BEFORE_FIRING, IN_RUN, Machine
from bombcal_control.study import BURNS_NEEDED
from bombcal_control.switching import Switching
from bombcal_control.thermometers import TICK_S, Second, Thermometers
from bombcal_control.thermostat import Thermostat
from bombcal_control.tuning import tune
from bombcal_control.watch import Watch
from bombcal_hal.hardware import Hardware

STALLED_S = 2.0
ALARM_S = 5.0
_NOT_FAULTS = frozenset({"aborted", "shut-down", "firing-cancelled", "never-steady", "not-fired"})


class Controller:
    """Call `step` once a mains cycle, with monotonic time. Nothing in here waits."""

    def __init__(
        self,
        hardware: Hardware,
        guard_link: Link,
        settings: ControlSettings,
        *,
        learned: Learned,
        emit: Callable[[Event], None],
        executor: Executor,
        simulated: bool,
        now_s: float,
    ) -> None:
        self.period_s = 1 / hardware.mains_hz
        self.restart_wanted = False
        self._settings, self._simulated = settings, simulated
        self._probes = (hardware.bucket, hardware.jacket)
        self._machine = Machine()
        self._switching = Switching(hardware, guard_link, settings)
        self._thermometers = Thermometers(*self._probes, now_s)
        self._thermostat = Thermostat(settings.jacket, learned.jacket, self._thermometers)
        self._shared = Shared(
            settings,
            self._machine,
            self._switching,
            self._thermometers,
            self._thermostat,
            learned,
            Background(executor),
            emit,
        )
        self._watch, self._heater_watch = Watch(), HeaterWatch(settings.jacket.heater_w)
        self._job = Job(self._shared)
        self._run_job: RunJob | None = None
        self._procedure: Procedure | None = None
        self._wanted = Outputs()
        self._stop_reason: Notice | None = None
        self._now_s = self._next_tick_s = now_s
        self._stand_clear_until_s = self._alarm_until_s = now_s
        apply_calibration(learned, self._thermometers)
        if learned.latched_fault or learned.live_bomb:
            self._end(learned.latched_fault or "interrupted-firing")

    @property
    def state(self) -> State:
        return self._machine.state

    def step(self, now_s: float) -> None:
        gap_s, self._now_s = now_s - self._now_s, now_s
        if gap_s > STALLED_S and self.state in IN_RUN:
            self._end("loop-stalled")
        for probe in self._probes:
            probe.sample(now_s)
        ticking = now_s >= self._next_tick_s - self.period_s / 2
        igniter = self._job.igniter
        # A live firing line is looked at on every step, not only on every tick.
        if ticking or (igniter is not None and igniter.firing):
            self._switching.sense(now_s)
            if ticking:
                self._next_tick_s = max(self._next_tick_s + TICK_S, now_s + self.period_s)
            self._advance(ticking)

    def shut_down(self) -> None:
        self._switching.all_off(self._now_s)
        if self.state not in AT_REST:
            self._end("shut-down")

    def _facts(self) -> Facts:
        job, switching, thermometers = self._job, self._switching, self._thermometers
        return Facts(
            self._now_s,
            switching.switches,
            switching.supply,
            thermometers.bucket.healthy_c,
            thermometers.jacket.healthy_c,
            switching.guard_alive,
            faulted=self._machine.state is State.FAULTED,
            steady=job.steady,
            checklist_done=job.checklist_done,
            load=job.load,
            counted_down=job.igniter is not None and job.igniter.firing,
        )

    def _advance(self, ticking: bool) -> None:
        now_s, switching, last = self._now_s, self._switching, self._switching.decision
        second = None
        if ticking:
            second = self._thermometers.tick(now_s, last.outputs.heater, last.outputs.cooling_valve)
        facts = self._facts()
        fault = self._watch.check(facts, last, self.state, trying_estop=self._job.trying_estop)
        if fault := fault or self._heat_fault(second):
            self._end(fault)
        if ticking:
            self._shared.background.deliver()
            if outcome := self._job.tick(facts, second):
                self._end(outcome)
            self._wanted = self._routine_outputs()
        wanted, igniter = self._wanted, self._job.igniter
        if igniter is not None and igniter.phase is not Phase.DONE:
            igniter.step(self._facts(), switching.decision)
            wanted = igniter.ask(wanted, now_s)
        switching.apply(wanted, self._facts(), renew_lease=self._job.renew_lease)
        if igniter is not None:
            igniter.decided(switching.decision.outputs, now_s)
            if switching.decision.outputs.ignition_permit:
                self._stand_clear_until_s = now_s + STAND_CLEAR_S
            if outcome := self._job.follow_igniter(now_s):
                self._end(outcome)

    def _routine_outputs(self) -> Outputs:
        """All that is wanted but the firing."""
        job, thermometers, now_s = self._job, self._thermometers, self._now_s
        target = job.jacket_target(now_s)
        heater_on = self._thermostat.pid.step(
            target, thermometers.jacket.fresh_c, thermometers.jacket.noise_k
        )
        wanted = job.wanted
        if target is not None:
            # The cooling water runs throughout, so that the heater has a load to work against.
            wanted = Outputs(False, heater_on, wanted.stirrer, True, wanted.buzzer, False, True)
        if now_s < self._alarm_until_s:
            wanted = wanted._replace(buzzer=now_s % 0.4 < 0.2)
        return wanted

    def _heat_fault(self, second: Second | None) -> str | None:
        thermometers, state = self._thermometers, self.state
        permitted = self._switching.decision.outputs.heater_permit
        if (state in IN_RUN or state is State.TUNING) and (
            fault := thermometers.bucket.fault or thermometers.jacket.fault
        ):
            return fault
        if second is None:
            return None
        if second.jacket_c >= self._settings.jacket.max_c:
            return "jacket-overheated"
        model = self._thermostat.pid.model
        if self._heater_watch.is_dead(second, model):
            return "heater-dead"
        watched = permitted and state is not State.SELF_TEST  # which tries each switch itself
        return "heater-stuck-on" if self._heater_watch.is_stuck_on(second, watched, model) else None

    def _end(self, code: str) -> None:
        """End the job, whichever way. A fault switches off first, and keeps its first cause."""
        machine, now_s = self._machine, self._now_s
        if machine.state is State.FAULTED:
            return
        job, self._job, self._wanted = self._job, Job(self._shared), Outputs()
        stop = None
        if code == COMPLETE:
            machine.move(State.RESULT if machine.state in IN_RUN else State.IDLE)
        else:
            self._switching.all_off(now_s)
            self._thermostat.rest()
            stop = notice(code)
            if job.leaves_live_bomb():
                stop = Notice(code, stop.message, f"{LIVE_BOMB} {stop.advice}".strip())
            machine.move(State.ABORTED if code in _NOT_FAULTS else State.FAULTED)
            self._alarm_until_s = now_s + (0.0 if code == "aborted" else ALARM_S)
        self._stop_reason = stop
        job.end(now_s, stop)
        if self.state is State.FAULTED:
            self._shared.learned.latched_fault = code
            self._shared.remember()

    def handle(self, command: Command) -> Notice | None:
        """Returns why the command is refused, if it is."""
        code = self._obey(command)
        if code == "faulted" and self._stop_reason is not None:
            return self._stop_reason
        return None if code is None else notice(code)

    def _obey(self, command: Command) -> str | None:
        shared, state = self._shared, self.state
        match command:
            case messages.Abort():
                if state in AT_REST:
                    self._thermostat.rest()
                else:
                    self._end("aborted")
                return None
            case messages.ConfirmChecklist(submerged, no_leak, not_dropped):
                if state not in BEFORE_FIRING:
                    return "checklist-not-due"
                if not self._switching.switches.lid_closed:
                    return "lid-open"
                self._job.checklist_done = submerged and no_leak and not_dropped
                return None if self._job.checklist_done else "checklist-failed"
        if state not in AT_REST and state is not State.FAULTED:
            return "busy"
        if self._now_s < self._stand_clear_until_s:
            return "stand-clear"
        match command:
            case messages.Restart():
                self.restart_wanted = True
            case messages.Acknowledge():
                return self._acknowledge()
            case _ if state is State.FAULTED or shared.learned.live_bomb:
                return "faulted"
            case _ if self.restart_wanted:
                return "busy"
            case messages.StartRun():
                return self._start_run(command)
            case messages.Tune() if not self._settings.parts.jacket_heater:
                return "no-heater"
            case messages.Tune():
                self._start_procedure("tuning", tune)
            case messages.SelfTest(hands_on):
                self._start_procedure("self-test", partial(self_test, hands_on=hands_on))
            case messages.CalibrateProbes(reference_c):
                if reference_c is not None and not 5 <= reference_c <= 50:
                    return "bad-reference"
                script = partial(calibrate_probes, reference_c=reference_c)
                self._start_procedure("probe-calibration", script)
            case messages.ForgetProbeCalibration():
                shared.learned.forget_probe_calibration()
                apply_calibration(shared.learned, self._thermometers)
                shared.remember()
        return None

    def _acknowledge(self) -> str | None:
        if code := self._watch.check(self._facts(), self._switching.decision, State.IDLE):
            return code
        learned = self._shared.learned
        if learned.live_bomb or learned.latched_fault:
            learned.live_bomb, learned.latched_fault = False, None
            self._shared.remember()
        self._machine.move(State.IDLE)
        self._stop_reason, self._alarm_until_s = None, self._now_s
        if self._run_job is not None and not self._run_job.completed:
            self._run_job = None  # or it would show beside a later fault, as if that had stopped it
        return None

    def _start_run(self, request: messages.StartRun) -> str | None:
        if request.charge.standard not in STANDARDS:
            return "unknown-standard"
        if request.mode not in self._modes():
            return "no-heater"
        if blockers := load_blockers(load_of(request)):
            return blockers[0]
        if not self._switching.guard_alive:
            return "guard-lost"
        for probe in self._probes:
            probe.converter.restart()  # for its wiring check
        self._job = self._run_job = RunJob(self._shared, request, self._now_s)
        self._stop_reason = None
        return None

    def _start_procedure(
        self,
        name: Literal["tuning", "self-test", "probe-calibration"],
        script: Callable[[Procedure], Script],
    ) -> None:
        shared = self._shared
        self._procedure = procedure = Procedure(
            name,
            self._settings,
            self._thermometers,
            self._thermostat.pid,
            shared.learned,
            shared.background,
            self._facts(),
            self._switching.guard,
        )
        self._job, self._stop_reason = ProcedureJob(shared, procedure, script(procedure)), None

    def _modes(self) -> tuple[Mode, ...]:
        return tuple(Mode) if self._settings.parts.jacket_heater else (Mode.STATIC,)

    def snapshot(self) -> Snapshot:
        state, now_s, job, learned = self.state, self._now_s, self._job, self._shared.learned
        thermometers, switching = self._thermometers, self._switching
        switches, supply, blockers = (
            switching.switches,
            switching.supply,
            switching.decision.blockers,
        )
        recent = thermometers.recent(30)
        bucket_c, jacket_c = thermometers.shown_c()
        awaits_firing = job.igniter is not None and job.igniter.phase is Phase.WAITING
        run_job, default_mode = self._run_job, self._settings.jacket.mode
        return Snapshot(
            state=state,
            simulated=self._simulated,
            bucket_c=bucket_c,
            jacket_c=jacket_c,
            drift_k_per_min=drift_k_per_min(recent) if len(recent) == 30 and bucket_c else None,
            supply_v=supply.voltage_v if supply and now_s - supply.time_s < 1 else None,
            heater_duty=self._thermostat.pid.duty,
            lid_closed=switches.lid_closed,
            key_armed=switches.key_armed,
            button_held=switches.button_held,
            estop_clear=switches.estop_clear,
            blockers=tuple(map(notice, blockers)) if awaits_firing else (),
            stop_reason=self._stop_reason,
            countdown_s=job.igniter.countdown_s(now_s) if job.igniter else None,
            stand_clear_s=max(0.0, self._stand_clear_until_s - now_s),
            run=run_job.run.status(run_job is job, run_job.checklist_done) if run_job else None,
            progress=self._procedure.progress() if self._procedure else None,
            modes=self._modes(),
            default_mode=default_mode if default_mode in self._modes() else Mode.STATIC,
            start_water_c=self._thermostat.start_water_c(),
            probe_noise_k=thermometers.bucket.noise_k,
            standards_met=standards_met(thermometers.bucket.noise_k),
            reference_points=len(learned.reference_points),
            tuned=learned.tuned,
            early_available=any(len(burns) >= BURNS_NEEDED for burns in learned.burns.values()),
        )
