"""Finds faults: things that stay wrong for longer than a healthy instrument would let them."""

from bombcal_control.gate import Decision, Facts
from bombcal_control.guard import GUARD_SILENT_S
from bombcal_control.igniter import FLOWING_A
from bombcal_control.jacket_model import JacketModel
from bombcal_control.messages import State
from bombcal_control.states import BEFORE_FIRING, IN_RUN
from bombcal_control.thermometers import Second

RELAY_FOLLOWS_S = 0.3
STIRRER_STARTS_S = 3.0
MONITOR_SILENT_S = 1.0
BUTTON_STUCK_S = 90.0
UNTUNED_PATIENCE_S = 120.0


class Watch:
    def __init__(self) -> None:
        self._wrong_since_s: dict[str, float] = {}

    def check(self, facts: Facts, last: Decision, state: State) -> str | None:
        """The first fault of the switches and the firing line, given what the outputs were."""
        switches, outputs, blockers = facts.switches, last.outputs, last.blockers
        flowing = facts.supply is not None and abs(facts.supply.current_a) >= FLOWING_A
        permit_stuck = not (switches.permit_relay_open or outputs.ignition_permit)
        suspects = [
            # In a self-test the stop is pressed on request; the gate still holds all off.
            ("estop", not switches.estop_clear and state is not State.SELF_TEST, 0.0),
            ("short-circuit", "short-circuit" in blockers, 0.0),
            ("welded-relay", not (switches.fire_relay_open or outputs.fire_relay), RELAY_FOLLOWS_S),
            ("relay-feedback", switches.fire_relay_open and outputs.fire_relay, RELAY_FOLLOWS_S),
            ("stray-current", flowing and not outputs.fire_relay, RELAY_FOLLOWS_S),
            ("welded-permit", permit_stuck and facts.guard_alive, GUARD_SILENT_S + RELAY_FOLLOWS_S),
        ]
        if state in IN_RUN:
            # Once the bomb has fired the supply no longer matters, and the lid matters more.
            unfired = state in BEFORE_FIRING or state is State.FIRE
            stalled = outputs.stirrer and "stirrer-stopped" in blockers
            blind = unfired and "voltage-monitor-absent" in blockers
            suspects += (
                ("over-voltage", unfired and "over-voltage" in blockers, 0.0),
                ("voltage-monitor-absent", blind, MONITOR_SILENT_S),
                ("button-stuck", state in BEFORE_FIRING and switches.button_held, BUTTON_STUCK_S),
                ("stirrer-stopped", stalled, STIRRER_STARTS_S),
                ("lid-open", state not in BEFORE_FIRING and not switches.lid_closed, 0.5),
                ("guard-lost", not facts.guard_alive, 0.0),
            )
        elif state is State.TUNING:
            suspects.append(("guard-lost", not facts.guard_alive, 0.0))
        now_s, before = facts.now_s, self._wrong_since_s
        self._wrong_since_s, found = {}, None
        for code, wrong, patience_s in suspects:
            if wrong:
                since_s = self._wrong_since_s[code] = before.get(code, now_s)
                if found is None and now_s - since_s >= patience_s:
                    found = code
        return found


class HeaterWatch:
    """Cause and effect: full power must warm the jacket, and none must not.

    Its patience comes from the measured jacket, so a slow heater does not trip it.
    """

    def __init__(self) -> None:
        self._duty: float | None = None  # 0 or 1, while it stays there
        self._window_opens_s = 0.0
        self._opening_c: float | None = None

    def check(self, second: Second, permitted: bool, model: JacketModel) -> str | None:
        settle_s, window_s, least_rise_k = UNTUNED_PATIENCE_S, UNTUNED_PATIENCE_S, 0.02
        if model.measured:
            settle_s = 3 * (model.delay_s + model.lag_s)
            window_s = max(30.0, 1.0 / model.rate_k_per_s)
            least_rise_k = 0.2 * (model.rate_k_per_s - model.loss_k_per_s) * window_s
        duty = second.heater_duty if permitted and second.heater_duty in (0, 1) else None
        if duty != self._duty or duty is None:
            self._duty, self._opening_c = duty, None
            self._window_opens_s = second.time_s + settle_s
        elif self._opening_c is None:
            if second.time_s >= self._window_opens_s:
                self._opening_c = second.jacket_c
        else:
            rise_k = second.jacket_c - self._opening_c
            if duty == 0 and rise_k > 0.5:
                return "heater-stuck-on"
            if second.time_s - self._window_opens_s >= window_s:
                self._window_opens_s, self._opening_c = second.time_s, second.jacket_c
                if duty == 1 and rise_k < least_rise_k:
                    return "heater-dead"
        return None
