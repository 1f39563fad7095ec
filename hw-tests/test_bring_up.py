"""The bring-up, in order, with NO BOMB connected. docs/hardware.md goes with it.

    sudo ~/checks/bin/pytest hw-tests -x -s -v --instrument /var/lib/bombcal/config.toml

Without --instrument the same checks run on the simulated rig, whose operator obeys the prompts.
"""

import pytest

from bombcal.commands._procedure import follow_running
from bombcal.config import Config, load_config
from bombcal.simulated.operator import Operator
from bombcal_control.messages import SelfTest
from bombcal_control.settings import Parts
from bombcal_hal.sim.spec import IgnitionSpec, RigSpec

ORDER = [
    "I2C bus",
    "Bucket probe",
    "Jacket probe",
    "Probe noise",
    "Lid switch",
    "Arming key",
    "Fire button",
    "Emergency stop",
    "Stirrer",
    "Ignition supply",
    "Relays",
    "Buzzer",
    "Pulse into a dummy load",
    "Firing timer",
    "Ignition lease",
    "Float switch",
    "Guard",
    "Heater",
    "Heater permit",
    "Heater switch",
    "Cooling",
    "Probes agree",
]
OF_THE_JACKET = {"Jacket probe", "Float switch", *ORDER[ORDER.index("Heater") :]}
OF_EVERY_BUILD = {"Bucket probe", "Probe noise"}
REFERENCE_WIRING = Config(parts=Parts(float_switch=True, firing_timer=True))


@pytest.fixture(scope="module")
def await_check(pytestconfig):
    """One self-test serves all the tests. Stopping pytest aborts it."""
    config_path, command = pytestconfig.getoption("instrument"), SelfTest(hands_on=True)
    checks, prompts = {}, [""]

    def simulated():
        spec = RigSpec(ignition=IgnitionSpec(timer_s=1.5))
        yield Operator(REFERENCE_WIRING, spec, seed=0).follow(command)

    updates = follow_running(config_path, command) if config_path else simulated()

    def wait(name):
        while name not in checks and (progress := next(updates, None)):
            checks.update({check.name: check for check in progress.checks})
            if progress.prompt != prompts[-1]:
                prompts.append(progress.prompt)
                print(f"\n>>> {progress.prompt}")
        assert name in checks, f"The self-test ended before this check: {prompts[-1]}"
        return checks[name]

    yield wait
    updates.close()


@pytest.mark.parametrize("name", ORDER)
def test_bring_up(await_check, name, pytestconfig):
    config_path = pytestconfig.getoption("instrument")
    has = (load_config(config_path) if config_path else REFERENCE_WIRING).has
    if not (has.jacket if name in OF_THE_JACKET else has.firing_box or name in OF_EVERY_BUILD):
        pytest.skip("This build has no such part.")
    check = await_check(name)
    print(check.detail)
    if check.status == "skipped" and config_path:
        pytest.skip(check.detail)
    assert check.status == "passed", check.detail
