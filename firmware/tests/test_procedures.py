"""The self-test must fail where the rig is wrong. hw-tests/ shows it passing on a sound one."""

import json

import pytest
from click.testing import CliRunner

from bombcal.cli import main
from bombcal.config import Config
from bombcal.simulated.operator import Operator
from bombcal_control.messages import Abort, CalibrateProbes, ForgetProbeCalibration, SelfTest, Tune
from bombcal_hal.settings import ProbeSettings
from bombcal_hal.sim import faults
from bombcal_hal.sim.spec import JacketSpec, RigSpec
from rigs import operator_on


def failed(progress):
    return [check.name for check in progress.checks if check.status == "failed"]


@pytest.mark.parametrize(
    ("fault", "checks"),
    [
        ("sensor-open", ["Bucket probe"]),
        ("under-voltage", ["Ignition supply"]),
        ("voltage-monitor-absent", ["I2C bus", "Ignition supply"]),
        ("stirrer-stopped", ["Stirrer"]),
        ("heater-dead", ["Heater"]),
        ("heater-stuck-on", ["Heater switch"]),
        ("welded-relay", ["Stopped"]),
    ],
)
def test_the_self_test_names_the_broken_part_and_never_fires(fault, checks):
    operator = operator_on("reference", seed=0)
    faults.inject(operator.instrument.rig, fault)
    assert failed(operator.follow(SelfTest())) == checks
    assert operator.instrument.rig.truth().pulses_s == ()


def test_the_self_test_notices_no_cooling_water_and_a_wrong_reference_resistor():
    probe = ProbeSettings("pt100")
    config = Config(bucket_probe=probe, jacket_probe=probe)
    operator = Operator(config, RigSpec(jacket=JacketSpec(cooling_w_per_k=0)), seed=0)
    operator.instrument.rig.chips["jacket"].element.reference_ohm = 440
    assert failed(operator.follow(SelfTest(hands_on=True))) == ["Cooling", "Probes agree"]


def test_probes_are_trimmed_to_each_other_and_set_to_a_reference():
    operator = operator_on("reference", seed=0)
    instrument, rig = operator.instrument, operator.instrument.rig
    rig.chips["bucket"].element.error_k, rig.chips["jacket"].element.error_k = 0.15, -0.1

    def errors_k():
        rig.thermal.jacket_probe_in_bucket = True
        instrument.run_for(30)
        snapshot = instrument.controller.snapshot()
        return snapshot.bucket_c - rig.thermal.bucket_c, snapshot.jacket_c - rig.thermal.bucket_c

    assert failed(operator.follow(CalibrateProbes())) == []
    assert errors_k() == pytest.approx((0.16, 0.16), abs=0.005)
    assert failed(operator.follow(CalibrateProbes(reference_c=32.4))) == ["Reference"]
    assert failed(operator.follow(CalibrateProbes(reference_c=rig.thermal.bucket_c))) == []
    assert errors_k() == pytest.approx((0, 0), abs=0.005)
    instrument.controller.handle(ForgetProbeCalibration())
    assert errors_k() == pytest.approx((0.16, -0.09), abs=0.005)


def test_tuning_with_a_dead_heater_fails_and_an_abort_switches_off():
    operator = operator_on("reference", seed=0)
    instrument = operator.instrument
    instrument.controller.handle(Tune())
    instrument.run_for(65)
    assert instrument.rig.heater_powered
    instrument.controller.handle(Abort())
    assert not instrument.rig.heater_powered
    faults.inject(instrument.rig, "heater-dead")
    assert failed(operator.follow(Tune())) == ["Stopped"]
    assert not instrument.controller.snapshot().tuned


def test_the_command_needs_an_instrument_or_to_be_told_to_simulate(tmp_path):
    refused = CliRunner().invoke(main, ["selftest", "--config", str(tmp_path / "none.toml")])
    assert refused.exit_code == 2
    assert "--simulated" in refused.output
    report = json.loads(CliRunner().invoke(main, ["selftest", "--simulated", "--json"]).stdout)
    assert report["simulated"] and report["passed"] and len(report["checks"]) > 10
