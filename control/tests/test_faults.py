"""Each fault and interlock, judged at the rig's terminals."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule
from rigs import Checkpoint, operator_on
from storm import ACTIONS, STARTS, Storm, random_sequence

from bombcal.config import Config
from bombcal.simulated.operator import Operator, config_for
from bombcal_control import messages
from bombcal_control.events import Remembered
from bombcal_control.learned import Learned
from bombcal_control.messages import Mode, State
from bombcal_control.safety import gate
from bombcal_control.settings import IgnitionSettings
from bombcal_hal.sim import faults
from bombcal_hal.sim.spec import JacketSpec, RigSpec

CONFIRMED = messages.ConfirmChecklist(submerged=True, no_leak=True, not_dropped=True)


class Kept(list):
    def __call__(self, event):
        if isinstance(event, Remembered):
            self.append(event.learned)


@cache
def _ready(trigger):
    config = replace(Config(), ignition=IgnitionSettings(trigger=trigger))
    operator = Operator(config, RigSpec(), seed=2, emit=Kept())
    assert (operator.start(operator.request(Mode.ISOPERIBOL)) or operator.await_ready()) is None
    return Checkpoint(operator)


def ready(trigger="hold"):
    operator = _ready(trigger).resume()
    return operator, operator.instrument, operator.instrument.rig, operator.instrument.controller


def outputs_on(instrument):
    names = ("fire_relay", "ignition_permit", "heater", "heater_permit", "stirrer", "cooling_valve")
    pins = instrument.config.pins
    return [name for name in names if instrument.rig.read_pin(getattr(pins, name))]


@pytest.mark.parametrize(
    "fault", [f for f in faults.FROM_THE_START if f not in ("misfire", "short-circuit")]
)
def test_wrong_voltage_a_welded_relay_or_an_open_interlock_gives_no_pulse(fault):
    operator = operator_on("reference", seed=0)
    run = operator.run(operator.request(Mode.ISOPERIBOL), fault=fault)
    assert (run.outcome, run.truth.pulses_s) == (fault, ())


@pytest.mark.parametrize(
    "fault",
    [
        "misfire",
        "short-circuit",
        "sensor-frozen",
        "heater-dead",
        "heater-stuck-on",
        "stirrer-stopped",
    ],
)
def test_a_misfire_or_a_failed_heater_probe_or_stirrer_stops_the_run_and_latches(fault):
    operator, instrument, rig, controller = ready()
    faults.plan(rig, fault)
    run = operator.finish()
    assert run.outcome == fault
    assert outputs_on(instrument) == []
    rig.set_switch("estop_clear", False)
    instrument.run_for(1)
    rig.set_switch("estop_clear", True)
    for armed in (False, True):
        rig.set_switch("key_armed", armed)
        rig.hold_button(3)
        instrument.run_for(60)
    reason = controller.snapshot().stop_reason
    assert (controller.state, reason.code) == (State.FAULTED, fault)
    assert ("Treat the bomb as live" in reason.advice) == (fault in ("misfire", "short-circuit"))
    assert controller.handle(operator.request(Mode.ISOPERIBOL)) == reason
    assert len(rig.truth().pulses_s) == 1
    assert rig.truth().pulses_s[0] < (0.05 if fault == "short-circuit" else 0.7)
    assert rig.truth().max_jacket_c < 50


@pytest.mark.parametrize("fault", ["sensor-glitch", "chip-reset"])
def test_a_converter_glitch_or_reset_leaves_a_right_result_and_a_note(fault):
    operator, _, rig, _ = ready()
    faults.plan(rig, fault)
    run = operator.finish()
    assert run.notes == (fault,)
    assert run.rise.rise_k == pytest.approx(run.truth.true_rise_k, rel=0.0015)


@pytest.mark.parametrize(
    "happen",
    [
        lambda rig: rig.set_switch("key_armed", False),
        lambda rig: rig.set_switch("lid_closed", False),
        lambda rig: rig.set_switch("estop_clear", False),
        lambda rig: faults.inject(rig, "over-voltage"),
    ],
    ids=["key", "lid", "stop", "voltage"],
)
def test_a_pulse_ends_within_one_step_of_its_interlock(happen):
    _, instrument, rig, _ = ready()
    rig.hold_button(3)
    instrument.run_for(0.4)
    assert rig.line.live
    happen(rig)
    instrument.run_for(0.02)
    assert not rig.line.live


def test_a_wire_that_never_burns_through_is_cut_off_and_stand_clear_lasts_20_s():
    _, instrument, rig, controller = ready()
    rig.line.dummy_load = True
    rig.hold_button(60)
    instrument.run_for(2.2)
    assert 1.7 < rig.truth().pulses_s[0] < 2.0
    assert 19.5 < controller.snapshot().stand_clear_s <= 20
    controller.handle(messages.Abort())
    assert controller.handle(messages.Acknowledge()).code == "stand-clear"
    instrument.run_for(20)
    assert controller.handle(messages.Tune()).advice.startswith("Treat the bomb as live")
    assert controller.handle(messages.Acknowledge()).code == "live-bomb-key-off"


def test_a_button_held_before_arming_does_not_fire():
    _, instrument, rig, _ = ready()
    rig.set_switch("key_armed", False)
    rig.hold_button(10)
    instrument.run_for(1)
    rig.set_switch("key_armed", True)
    instrument.run_for(12)
    assert rig.truth().pulses_s == ()


def test_the_countdown_is_heard_can_be_cancelled_and_then_fires():
    _, instrument, rig, controller = ready("countdown")
    rig.hold_button(0.2)
    beeps = []
    for _ in range(50):
        instrument.run_for(0.1)
        beeps.append(rig.read_pin(instrument.config.pins.buzzer))
    assert "".join("x" if on else " " for on in beeps).split() == ["xxx"] * 5
    for armed in (False, True):
        rig.set_switch("key_armed", armed)
        instrument.run_for(8)
    assert (controller.snapshot().countdown_s, rig.truth().pulses_s) == (None, ())
    rig.hold_button(0.2)
    instrument.run_for(9.9)
    assert rig.truth().pulses_s == ()
    instrument.run_for(1.2)
    assert controller.state is State.MAIN_PERIOD


def test_opening_the_lid_voids_the_checklist_and_the_fore_period():
    _, instrument, rig, controller = ready()
    rig.set_switch("lid_closed", False)
    instrument.run_for(1)
    assert controller.handle(CONFIRMED).code == "lid-open"
    rig.set_switch("lid_closed", True)
    instrument.run_for(1)
    assert [each.code for each in controller.snapshot().blockers] == ["not-steady", "checklist"]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"expected_energy_j": 35000}, "overcharged"),
        ({"oxygen_mpa": 3.4}, "oxygen-out-of-range"),
        ({"oxygen_mpa": 3.2, "standard": "astm-d5865"}, "oxygen-out-of-range"),
        ({"bomb_service_overdue": True}, "service-overdue"),
        ({"standard": "ours"}, "unknown-standard"),
    ],
)
def test_too_much_fuel_or_oxygen_or_an_overdue_bomb_is_refused(change, code):
    operator = operator_on("reference", seed=0)
    request = operator.request(Mode.STATIC)
    assert operator.start(replace(request, charge=replace(request.charge, **change))) == code


def test_a_restart_mid_pulse_ends_it_and_says_that_the_bomb_is_live():
    operator, instrument, rig, _ = ready()
    rig.hold_button(30)
    instrument.run_for(0.3)
    instrument.start_controller(Learned.from_dict(operator._also_emit[-1]))
    instrument.run_for(30)
    reason = instrument.controller.snapshot().stop_reason
    assert reason.code == "interrupted-firing"
    assert "live" in reason.advice
    assert rig.truth().pulses_s[0] < 0.3 and len(rig.truth().pulses_s) == 1


def test_a_fault_is_told_in_the_past_once_its_cause_has_gone_and_keeps_its_warning():
    _, instrument, rig, controller = ready()
    rig.hold_button(3)
    instrument.run_for(40)
    for closed, message in ((False, "The lid is open."), (True, "The lid was opened.")):
        rig.set_switch("lid_closed", closed)
        instrument.run_for(1)
        reason = controller.snapshot().stop_reason
        assert (controller.state, reason.code) == (State.FAULTED, "lid-open")
        assert reason.message == message and "vent it slowly" in reason.advice
        assert ("Close the lid" in reason.advice) != closed


def test_a_fault_cannot_be_acknowledged_while_its_cause_remains():
    _, instrument, rig, controller = ready()
    faults.inject(rig, "welded-relay")
    instrument.run_for(1)
    assert controller.handle(messages.Acknowledge()).code == "welded-relay"
    faults.mend(rig)
    instrument.run_for(1)
    assert controller.handle(messages.Acknowledge()) is None
    assert controller.state is State.IDLE


class WholeController(RuleBasedStateMachine):
    @initialize(start=st.sampled_from(list(STARTS)), weak=st.sampled_from(["controller", "guard"]))
    def begin(self, start, weak):
        self.storm = Storm(start, weak)

    @rule(action=st.sampled_from(sorted(ACTIONS)), amount=st.floats(0, 1))
    def anything(self, action, amount):
        self.storm.act(action, amount)

    @rule(amount=st.floats(0.2, 1))
    def press(self, amount):
        self.storm.act("press", amount)

    def teardown(self):
        if hasattr(self, "storm"):
            self.storm.settle()


TestRandomCommandsAndFaultsNeverFireUnsafely = WholeController.TestCase
TestRandomCommandsAndFaultsNeverFireUnsafely.settings = settings(
    max_examples=120,
    stateful_step_count=12,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)


def test_a_card_that_fails_for_an_instant_during_the_press_does_not_fire_an_unready_run():
    assert not random_sequence(15914)


def test_a_guard_that_restarts_while_the_fire_relay_is_bouncing_gives_one_pulse():
    assert random_sequence(6911)


def test_the_storm_fires_often_and_notices_a_gate_that_ignores_the_lid(monkeypatch):
    assert sum(random_sequence(seed) for seed in range(100)) > 30

    def careless(wanted, facts, *rest):
        facts = facts._replace(switches=facts.switches._replace(lid_closed=True))
        return gate.decide(wanted, facts, *rest)

    monkeypatch.setattr("bombcal_control.safety.switching.decide", careless)
    with pytest.raises(AssertionError, match="live without: lid"):
        for seed in range(500):
            random_sequence(seed)


@pytest.mark.parametrize("heater_w", [600, 1500])
@pytest.mark.parametrize("command", [None, messages.Tune(), messages.SelfTest()])
def test_a_probe_out_of_the_jacket_cannot_run_the_heater_away(command, heater_w):
    spec = RigSpec(jacket=JacketSpec(heater_w=heater_w))
    operator = Operator(config_for("ntc", spec), spec, seed=0)
    instrument = operator.instrument
    instrument.rig.thermal.jacket_probe_in_bucket = True
    instrument.controller.handle(command or operator.request(Mode.ISOPERIBOL))
    instrument.run_for(500)
    assert instrument.controller.snapshot().stop_reason.code == "heater-dead"
    assert instrument.rig.truth().max_jacket_c < 45


@pytest.mark.parametrize("spread_ohm", [1000, 45])
def test_a_probe_that_gives_junk_never_fires(spread_ohm):
    _, instrument, rig, controller = ready()
    junk = Random(0)
    for step in range(10_000):
        if step % (1 if spread_ohm > 100 else 50) == 0:
            rig.chips["bucket"].element.forced_ohm = 2500 + junk.uniform(-1, 1) * spread_ohm
        instrument.run_for(0.02)
        if step == 75 and spread_ohm > 100:
            rig.hold_button(3)
    assert controller.snapshot().stop_reason.code in ("sensor-erratic", "sensor-lost")
    assert rig.truth().pulses_s == ()


def test_a_monitor_that_answers_but_has_stopped_converting_prevents_firing():
    _, instrument, rig, controller = ready()
    rig.monitor.frozen = True
    instrument.run_for(0.5)
    rig.hold_button(3)
    instrument.run_for(2)
    assert controller.snapshot().stop_reason.code == "voltage-monitor-absent"
    assert rig.truth().pulses_s == ()


def test_a_supply_that_collapses_under_load_is_a_short_circuit():
    _, instrument, rig, controller = ready()
    rig.hold_button(3)
    instrument.run_for(0.4)
    rig.line.supply_v, rig.line.shorted = 2.4, True  # 8 A, its limit
    instrument.run_for(0.02)
    assert not rig.line.live
    instrument.run_for(0.02)
    assert controller.snapshot().stop_reason.code == "short-circuit"


def test_an_abort_before_firing_leaves_no_live_bomb():
    operator, _, _, controller = ready()
    assert operator._also_emit[-1]["live_bomb"]
    controller.handle(messages.Abort())
    assert "live" not in controller.snapshot().stop_reason.advice
    assert not operator._also_emit[-1]["live_bomb"]


def test_a_restart_is_no_acknowledgement():
    operator, instrument, rig, _ = ready()
    faults.inject(rig, "stirrer-stopped")
    instrument.run_for(5)
    faults.mend(rig)
    for expected in (State.FAULTED, State.IDLE):
        instrument.start_controller(Learned.from_dict(operator._also_emit[-1]))
        instrument.run_for(1)
        assert instrument.controller.state is expected
        assert instrument.controller.handle(messages.Acknowledge()) is None
