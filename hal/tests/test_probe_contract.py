"""What every converter must do, whichever chip and back end it is."""

from dataclasses import replace
from statistics import fmean, stdev

import pytest

from bombcal_hal.errors import HardwareError
from bombcal_hal.hardware import open_hardware
from bombcal_hal.settings import ProbeSettings, Wiring
from bombcal_hal.sim import faults
from bombcal_hal.sim.board import SimulatedBoard
from bombcal_hal.sim.rig import Rig
from bombcal_hal.sim.spec import RigSpec, SensorSpec

# Settings; self-heating in K; noise of a one-second mean in K; conversions a second.
PROBES = {
    "ntc": (ProbeSettings("ntc"), 0.010, 0.00114, 50),
    "pt100": (ProbeSettings("pt100", wires=3), 0.075, 0.029, 50),
    "pt1000": (ProbeSettings("pt1000", wires=4), 0.007, 0.029, 50),
    "adafruit": (ProbeSettings("ntc", driver="adafruit"), 0.010, 0.00114, 50),
    "ads122c04": (ProbeSettings("ads122c04"), 0.0014, 0.000045, 20),
}
every_probe = pytest.mark.parametrize("name", PROBES)


class Bench:
    def __init__(self, name, *, mains_hz=50, sensors=None, before_opening=lambda rig: None):
        wiring = Wiring(mains_hz, bucket_probe=PROBES[name][0])
        spec = replace(RigSpec(), sensors=sensors or SensorSpec(nonlinearity_lsb=0))
        self.rig, self.mains_hz = Rig(spec, wiring, seed=1), mains_hz
        self.chip = self.rig.chips["bucket"]
        before_opening(self.rig)
        self.probe = open_hardware(SimulatedBoard(self.rig), wiring).bucket
        self.read(1)

    def read(self, span_s):
        for _ in range(round(span_s * self.mains_hz)):
            self.rig.advance_to(self.rig.now_s + 1 / self.mains_hz)
            self.probe.sample(self.rig.now_s)
        return self.probe.collect()


@every_probe
def test_it_averages_every_conversion_down_to_the_expected_noise(name):
    _, self_heating_k, noise_k, rate_hz = PROBES[name]
    bench = Bench(name)
    readings, problems = zip(*(bench.read(1) for _ in range(80)), strict=True)
    celsius = [reading.celsius for reading in readings]
    assert set(problems) == {None}
    assert fmean(reading.conversions for reading in readings) == pytest.approx(rate_hz, abs=0.1)
    assert fmean(celsius) == pytest.approx(22.4 + self_heating_k, abs=0.001 + noise_k / 3)
    assert stdev(celsius) == pytest.approx(noise_k, rel=0.25)


@pytest.mark.parametrize("name", ["ntc", "adafruit"])
def test_60_hz_mains_gives_60_conversions_a_second(name):
    bench = Bench(name, mains_hz=60)
    assert bench.read(1)[0].conversions == 60
    assert bench.chip.registers[0] == 0xC0


@every_probe
@pytest.mark.parametrize("fault", ["sensor-open", "sensor-short"])
def test_a_broken_probe_gives_no_reading_and_recovers(name, fault):
    bench = Bench(name)
    faults.inject(bench.rig, fault)
    bench.read(0.2)
    assert bench.read(2) == (None, fault)
    faults.mend(bench.rig)
    bench.read(1)
    assert bench.read(1)[0].celsius == pytest.approx(22.4, abs=0.2)


@every_probe
@pytest.mark.parametrize("fault", ["sensor-glitch", "chip-reset"])
def test_a_passing_fault_is_left_out_noted_and_outlived(name, fault, mocker):
    sleep = mocker.patch("time.sleep")
    bench = Bench(name)
    before = bench.read(5)[0]
    faults.inject(bench.rig, fault)
    during, problem = bench.read(1)
    assert problem == fault
    assert during.celsius == pytest.approx(before.celsius, abs=5 * PROBES[name][2])
    assert bench.read(8)[1] is None
    sleep.assert_not_called()


@every_probe
def test_a_frozen_converter_stops_giving_its_plausible_value(name):
    bench = Bench(name)
    faults.inject(bench.rig, "sensor-frozen")
    bench.read(5.5)
    assert bench.read(2) == (None, "sensor-frozen")


def test_a_very_quiet_converter_is_not_taken_for_frozen():
    bench = Bench("pt100", sensors=SensorSpec(noise_lsb=0.3))
    assert bench.read(600)[1] is None


@every_probe
@pytest.mark.parametrize("byte", [0x00, 0xFF])
def test_an_absent_chip_is_an_error_at_start(name, byte):
    def remove(rig):
        rig.chips["bucket"].absent, rig.chips["bucket"].absent_byte = True, byte

    with pytest.raises(HardwareError, match="answers for the bucket probe"):
        Bench(name, before_opening=remove)


@pytest.mark.parametrize("name", ["ntc", "pt100", "adafruit"])
@pytest.mark.parametrize("byte", [0x00, 0xFF])
def test_rail_codes_never_become_temperatures(name, byte):
    bench = Bench(name)
    bench.chip.absent_byte = byte
    reading, problem = bench.read(3)
    assert reading is None
    assert problem is not None


def test_the_fault_cycle_finds_a_grounded_lead():
    bench = Bench("pt100")
    bench.chip.lead_grounded = True
    bench.probe.converter.restart()
    assert bench.read(1) == (None, "sensor-wiring")
