"""The controller: each step senses, looks for faults, advances the job, and asks the gate."""

from collections.abc import Callable
from concurrent.futures import Executor

from bombcal_control.activity import Activity
from bombcal_control.background import Background
from bombcal_control.commands import obey
from bombcal_control.events import Event
from bombcal_control.job import Shared
from bombcal_control.learned import Learned
from bombcal_control.messages import Command, Notice, Snapshot, State
from bombcal_control.notices import notice
from bombcal_control.procedures.probe_calibration import apply_calibration
from bombcal_control.safety.gate import Outputs
from bombcal_control.safety.guard import Link
from bombcal_control.safety.heater_watch import Demand, HeaterWatch, Response
from bombcal_control.safety.igniter import Phase
from bombcal_control.safety.limits import STAND_CLEAR_S
from bombcal_control.safety.switching import Switching
from bombcal_control.settings import ControlSettings
from bombcal_control.snapshots import describe
from bombcal_control.states import AT_REST, IN_RUN, Machine
from bombcal_control.thermal.targets import Thermostat
from bombcal_control.thermometers import TICK_S, Second, Thermometers
from bombcal_hal.hardware import Hardware

STALLED_S = 2.0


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
        self.period_s, self._next_tick_s = 1 / hardware.mains_hz, now_s
        self._probes = [probe for probe in (hardware.bucket, hardware.jacket) if probe]
        self._simulated = simulated
        self._switching = Switching(hardware, guard_link, settings)
        thermometers = Thermometers(hardware.bucket, hardware.jacket, now_s)
        fits = Background(executor)
        thermostat = Thermostat(settings, learned.jacket, learned.open_valve_k_per_s, thermometers)
        self._shared = Shared(
            settings, Machine(), self._switching, thermometers, thermostat, learned, fits, emit
        )
        self._activity = Activity(self._shared, now_s)
        self._heater_watch = HeaterWatch(settings.jacket)
        apply_calibration(learned, thermometers)
        if learned.latched_fault or learned.live_bomb:
            self._activity.end(learned.latched_fault or "interrupted-firing")
        elif learned.under_pressure:
            self._activity.end("interrupted-run")

    @property
    def state(self) -> State:
        return self._shared.machine.state

    @property
    def restart_wanted(self) -> bool:
        return self._activity.restart_wanted

    def handle(self, command: Command) -> Notice | None:
        """Returns why the command is refused, if it is."""
        code = obey(self._activity, command)
        if code == "faulted" and self._activity.stop_reason is not None:
            return self._activity.stop_reason_now
        return None if code is None else notice(code)

    def take_record_problem(self, code: str | None) -> None:
        """From whoever stores the events: why they are not reaching the card, if they are not."""
        self._activity.record_problem = code

    def snapshot(self) -> Snapshot:
        return describe(self._activity, simulated=self._simulated)

    def shut_down(self) -> None:
        self._switching.all_off(self._activity.now_s)
        if self.state not in AT_REST:
            self._activity.end("shut-down")

    def step(self, now_s: float) -> None:
        activity = self._activity
        gap_s, activity.now_s = now_s - activity.now_s, now_s
        if gap_s > STALLED_S and self.state in IN_RUN and activity.conduct.interlocked:
            activity.end("loop-stalled")
        for probe in self._probes:
            probe.sample(now_s)
        ticking = now_s >= self._next_tick_s - self.period_s / 2
        igniter = activity.job.igniter
        # A live firing line or a moving switch is looked at on every step, not only every tick.
        if ticking or self._switching.settling or (igniter is not None and igniter.firing):
            self._switching.sense(now_s)
            if ticking:
                self._next_tick_s = max(self._next_tick_s + TICK_S, now_s + self.period_s)
            self._advance(now_s, ticking)

    def _advance(self, now_s: float, ticking: bool) -> None:
        activity, shared, switching = self._activity, self._shared, self._switching
        on = switching.decision.outputs
        second = shared.thermometers.tick(now_s, on.heater, on.cooling_valve) if ticking else None
        facts = activity.facts()
        fault = activity.switch_fault(facts, self.state)
        if fault := fault or self._heat_fault(second):
            activity.end(fault)
        if ticking:
            shared.background.deliver()
            activity.tick(facts, second)
            activity.wanted = self._routine_outputs(now_s, second)
        wanted, igniter = activity.wanted, activity.job.igniter
        if igniter is not None and igniter.phase is not Phase.DONE:
            igniter.step(activity.facts(), switching.decision, switching.raw)
            wanted = igniter.ask(wanted, now_s)
        switching.apply(wanted, activity.facts(), renew_lease=activity.job.renew_lease)
        if igniter is not None:
            igniter.decided(switching.decision.outputs, now_s)
            if switching.decision.outputs.ignition_permit:
                activity.stand_clear_until_s = now_s + STAND_CLEAR_S
            if outcome := activity.job.follow_igniter(now_s):
                activity.end(outcome)

    def _routine_outputs(self, now_s: float, second: Second | None) -> Outputs:
        """All that is wanted but the firing."""
        job, jacket = self._activity.job, self._shared.thermometers.jacket
        target, wanted = job.jacket_target(now_s), job.wanted
        thermostat = self._shared.thermostat
        heater_on = thermostat.pid.step(target, jacket.fresh_c, jacket.noise_k)
        if target is not None:
            wanted = wanted._replace(heater=heater_on, heater_permit=True, cooling_valve=True)
            if second and job.may_nudge_jacket:
                thermostat.review_valve(target)
                self._shared.learned.open_valve_k_per_s = thermostat.valve.open_k_per_s
        if wanted.cooling_valve and not job.valve_wide_open:
            wanted = wanted._replace(cooling_valve=thermostat.valve.step())
        if now_s < self._activity.alarm_until_s:
            wanted = wanted._replace(buzzer=now_s % 0.4 < 0.2)
        return wanted

    def _heat_fault(self, second: Second | None) -> str | None:
        thermometers, state = self._shared.thermometers, self.state
        if not self._activity.conduct.interlocked:
            return None
        if (state in IN_RUN or state is State.TUNING) and (
            fault := thermometers.bucket.fault or thermometers.jacket.fault
        ):
            return fault
        if second is None:
            return None
        # The self-test tries each switch itself.
        watched = self._switching.decision.outputs.heater_permit and state is not State.SELF_TEST
        pid = self._shared.thermostat.pid
        model, demand = pid.model, Demand(pid.short_k, pid.probing)
        response = Response(model.rate_k_per_s, model.loss_k_per_s, model.delay_s + model.lag_s)
        return self._heater_watch.check(
            second, watched, response if model.measured else None, demand
        )
