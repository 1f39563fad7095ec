"""configure.sh, on a stand-in for a new card. Never on this computer's own root."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from bombcal.commands._computer import Computer
from bombcal.config import Config
from bombcal_hal.pins import CONTROLLER_OUTPUTS, GUARD_OUTPUTS

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the installer is for Linux")

IMAGE_BUILD = Path(__file__).parents[1]
BOOT = "boot/firmware/config.txt"
OWNERS_BOOT = "dtoverlay=vc4-kms-v3d\n[pi5]\ndtoverlay=nospi10"


@pytest.fixture
def card(tmp_path):
    root = tmp_path / "a card"
    for name, text in {
        BOOT: OWNERS_BOOT,
        "etc/hostname": "raspberrypi\n",
        "etc/hosts": "127.0.0.1\tlocalhost\n127.0.1.1\traspberrypi\n",
        "var/lib/bombcal/config.toml": "mains_hz = 60\n",
    }.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


def configure(root, *arguments):
    command = [IMAGE_BUILD / "configure.sh", root, *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def everything_in(root):
    return {path: (path.lstat().st_mtime_ns, path.lstat().st_ino) for path in root.rglob("*")}


def test_a_second_run_writes_nothing(card):
    assert f"/{BOOT}" in configure(card, "bombcal").stdout.split()
    before = everything_in(card)
    again = configure(card, "bombcal")
    assert (again.returncode, again.stdout, again.stderr) == (0, "", "")
    assert everything_in(card) == before
    assert (card / "var/lib/bombcal/config.toml").read_text() == "mains_hz = 60\n"


def test_the_boot_pins_are_the_default_outputs(card):
    configure(card)
    (line,) = [line for line in Computer(card).boot_settings if line.startswith("gpio=")]
    _, pins, flags = line.split("=")
    outputs = [getattr(Config().pins, name) for name in CONTROLLER_OUTPUTS + GUARD_OUTPUTS]
    assert sorted(map(int, pins.split(","))) == sorted(outputs)
    assert flags == "op,dl,pd"


def test_boot_settings_apply_to_every_model_and_to_no_overlay(card):
    configure(card)
    assert (card / BOOT).read_text().startswith(OWNERS_BOOT + "\n")
    ours = Computer(card).boot_settings[3:]
    assert ours[:2] == ["[all]", "dtoverlay="]
    assert {"dtparam=spi=on", "dtparam=i2c_arm=on", "dtparam=strict_gpiod"} <= set(ours)
    # The firmware reads no further than this into a line.
    assert max(map(len, (card / BOOT).read_text().splitlines())) <= 98


def test_the_boot_block_is_mended_in_place_after_an_edit_on_windows(card):
    configure(card)
    wanted = (card / BOOT).read_text() + "gpio=4=op,dl # & $HOME *\n"
    (card / BOOT).write_text(wanted.replace("spi=on", "spi=off"), newline="\r\n")
    assert configure(card).stdout == f"/{BOOT}\n"
    assert (card / BOOT).read_bytes() == wanted.encode()


def test_half_a_boot_block_is_refused_and_left_alone(card):
    configure(card)
    damaged = (card / BOOT).read_text().replace("# bombcal ends.", "arm_boost=1")
    (card / BOOT).write_text(damaged)
    assert "half of the bombcal block" in configure(card).stderr
    assert (card / BOOT).read_text() == damaged


def test_a_tree_that_is_no_pi_is_left_alone(tmp_path):
    refusal = configure(tmp_path)
    assert (refusal.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "Raspberry Pi OS" in refusal.stderr


def test_the_name_changes_only_when_asked_and_outlasts_cloud_init(card):
    (card / "etc/cloud").mkdir()
    configure(card)
    assert (card / "etc/hostname").read_text() == "raspberrypi\n"
    configure(card, "bench-2")
    assert (card / "etc/hostname").read_text() == "bench-2\n"
    assert (card / "etc/hosts").read_text() == "127.0.0.1\tlocalhost\n127.0.1.1\tbench-2\n"
    assert "preserve_hostname: true" in (card / "etc/cloud/cloud.cfg.d/99-bombcal.cfg").read_text()


def test_the_instrument_starts_at_boot_and_the_simulated_rig_does_not(card):
    configure(card)
    wanted = list((card / "etc/systemd/system/multi-user.target.wants").iterdir())
    names = {"bombcal@guard", "bombcal@controller", "bombcal@web", "bombcal-kiosk"}
    assert {link.stem for link in wanted} == names
    assert all((card / link.readlink().relative_to("/")).is_file() for link in wanted)


@pytest.mark.parametrize("process", ["guard", "controller"])
def test_each_owner_of_pins_has_a_watchdog_and_its_own_stop_hook(process):
    (drop_in,) = IMAGE_BUILD.glob(f"files/**/bombcal@{process}.service.d/*.conf")
    assert re.search(r"^WatchdogSec=[1-5]$", drop_in.read_text(), re.M)
    assert re.search(
        f"^ExecStopPost=.* outputs-off .* --only {process}$", drop_in.read_text(), re.M
    )


def test_no_unit_waits_for_a_network_or_the_time():
    units = [path for path in IMAGE_BUILD.glob("files/**/systemd/system/**/*") if path.is_file()]
    assert len(units) == 8
    assert not [unit for unit in units if re.search(r"(network|time)\S*\.target", unit.read_text())]


def test_the_kiosk_may_visit_only_the_instrument():
    policy = json.loads(next(IMAGE_BUILD.glob("files/etc/chromium/**/*.json")).read_text())
    assert (policy["URLBlocklist"], policy["URLAllowlist"]) == (["*"], ["127.0.0.1"])
