"""The job in hand, and how a job ends."""

from bombcal_control.job import COMPLETE, Job, Shared, Standby
from bombcal_control.messages import LiveBomb, Notice, State
from bombcal_control.notices import ONCE_GONE, notice
from bombcal_control.procedures.procedure import Procedure
from bombcal_control.run.builds import conduct_of
from bombcal_control.run.job import RunJob
from bombcal_control.safety.fault_watch import FaultWatch
from bombcal_control.safety.gate import Facts, Outputs
from bombcal_control.safety.live_bomb import LiveBombWait
from bombcal_control.states import IN_RUN
from bombcal_control.thermometers import Second

ALARM_S = 5.0
_NOT_FAULTS = frozenset(
    {"aborted", "shut-down", "firing-cancelled", "relay-stayed-open", "never-steady", "not-fired"}
)
_ADVICE_IS_TO_VENT = frozenset({"aborted", "shut-down"})


class Activity:
    """The loop advances it, commands change it, and snapshots describe it."""

    def __init__(self, shared: Shared, now_s: float) -> None:
        self.shared, self.conduct = shared, conduct_of(shared.settings)
        self._watch = FaultWatch(shared.settings)
        self.job: Job = Standby(shared)
        self.latest_run: RunJob | None = None
        self.latest_procedure: Procedure | None = None
        self.wanted = Outputs()
        self.stop_reason: Notice | None = None
        self._cause: Notice | None = None
        self._wait = LiveBombWait(now_s)
        self.record_problem: str | None = None
        self.restart_wanted = False
        self.now_s = self.stand_clear_until_s = self.alarm_until_s = now_s

    def facts(self) -> Facts:
        job, switching, thermometers = self.job, self.shared.switching, self.shared.thermometers
        return Facts(
            self.now_s,
            switching.switches,
            switching.supply,
            thermometers.bucket.healthy_c,
            thermometers.jacket.healthy_c,
            switching.guard_alive,
            faulted=self.shared.machine.state is State.FAULTED,
            steady=job.steady,
            checklist_done=job.checklist_done,
            load=job.load,
            counted_down=job.igniter is not None and job.igniter.firing,
            recording=self.record_problem is None,
        )

    def switch_fault(self, facts: Facts, state: State) -> str | None:
        if not self.conduct.interlocked:
            return None
        last = self.shared.switching.decision
        return self._watch.check(facts, self.wanted, last, state, self.job.trying_estop)

    def tick(self, facts: Facts, second: Second | None) -> None:
        machine = self.shared.machine
        if outcome := self.job.tick(facts, second):
            self.end(outcome)
        if self.record_problem and machine.state is State.READY:
            machine.move(State.FORE_PERIOD)
            self.job.steady = False
        self._count_the_wait()

    @property
    def live_bomb(self) -> LiveBomb | None:
        if not (self.shared.learned.live_bomb and self._cause and self.stop_reason):
            return None
        return LiveBomb(self._wait.step, self._wait.left_s, self._cause)

    @property
    def stop_reason_now(self) -> Notice | None:
        """In the past tense once its cause has gone. What it says of the bomb stays."""
        stop, cause = self.stop_reason, self._cause
        if not (stop and cause and stop.code in ONCE_GONE and self._has_gone(stop.code)):
            return stop
        past = notice(stop.code, ONCE_GONE)
        return Notice(stop.code, past.message, stop.advice.removesuffix(cause.advice) + past.advice)

    def _has_gone(self, code: str) -> bool:
        switching, probes = self.shared.switching, self.shared.thermometers.fitted.values()
        measured = "voltage-monitor-absent" not in switching.decision.blockers
        of_switches = {
            "voltage-monitor-absent": measured,
            "over-voltage": measured and "over-voltage" not in switching.decision.blockers,
            "estop": switching.switches.estop_clear,
            "lid-open": switching.switches.lid_closed,
            "guard-lost": switching.guard_alive,
            "button-stuck": not switching.switches.button_held,
            "jacket-dry": switching.switches.jacket_wet,
        }
        return of_switches.get(code, all(not probe.problem for probe in probes))

    def end(self, code: str) -> None:
        """End the job, whichever way. A fault switches off first, and keeps its first cause."""
        shared, machine, now_s = self.shared, self.shared.machine, self.now_s
        if machine.state is State.FAULTED:
            return
        self._count_the_wait()
        job, self.job, self.wanted, stop = self.job, Standby(shared), Outputs(), None
        if code == COMPLETE:
            machine.move(State.RESULT if machine.state in IN_RUN else State.IDLE)
        else:
            shared.switching.all_off(now_s)
            shared.thermostat.rest()
            stop = self._explain(code, job.leaves_live_bomb())
            machine.move(State.ABORTED if code in _NOT_FAULTS else State.FAULTED)
            self.alarm_until_s = now_s + (0.0 if code == "aborted" else ALARM_S)
        self.stop_reason = stop
        job.end(now_s, stop)
        if stop and code not in _NOT_FAULTS:
            shared.learned.latched_fault = code
            shared.remember()
        elif shared.learned.under_pressure and code != "shut-down":  # The screen now says so.
            shared.learned.under_pressure = False
            shared.remember()

    def _explain(self, code: str, live: bool) -> Notice:
        """The state of the bomb comes before any other advice."""
        cause = self._cause = notice(code, self.conduct.words)
        if not (live or self.shared.learned.under_pressure):
            return cause
        if code in _ADVICE_IS_TO_VENT:
            cause = self._cause = Notice(code, cause.message)
        bomb = notice("live-bomb" if live else "under-pressure", self.conduct.words).message
        return Notice(code, cause.message, f"{bomb} {cause.advice}".strip())

    def _count_the_wait(self) -> None:
        key_armed = self.shared.switching.switches.key_armed
        self._wait.count(self.now_s, key_armed=key_armed, stopped=isinstance(self.job, Standby))
