"""Finding and mounting sticks, against stand-ins for lsblk and systemctl."""

import json
import os
import re
import sys
from pathlib import Path

import pytest

from bombcal.usb_sticks import UsbSticks

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the installer is for Linux")

FILES = Path(__file__).parents[2] / "image-build/files"
LSBLK = """#!/bin/sh
cd "${0%/*}"
if [ -e mounted ]; then cat while-mounted.json; else cat disks.json; fi
"""
SYSTEMCTL = """#!/bin/sh
cd "${0%/*}"
echo "$2 $3" >> asked
[ -e "refuse-$2" ] && echo "Access denied." >&2 && exit 1
[ -e "ignore-$2" ] && exit 0
if [ "$2" = stop ]; then rm -f mounted; else touch mounted; fi
"""


def part(name, fstype=None, size=16e9, **others):
    blank = {"tran": None, "label": None, "mountpoint": None, "model": None}
    return blank | {"name": name, "fstype": fstype, "size": int(size)} | others


def disk(name, *children, tran="usb", **others):
    return part(name, tran=tran, model="Cruzer  ", **others) | {"children": children}


@pytest.fixture
def tools(tmp_path, monkeypatch):
    for name, script in (("lsblk", LSBLK), ("systemctl", SYSTEMCTL)):
        (tmp_path / name).write_text(script)
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    at = str(tmp_path / "run/bombcal-stick/sda1")
    for name, mountpoint in (("disks.json", None), ("while-mounted.json", at)):
        stick = disk("sda", part("sda1", "vfat", mountpoint=mountpoint))
        (tmp_path / name).write_text(json.dumps({"blockdevices": [stick]}))
    return tmp_path


def test_sticks_are_told_from_the_systems_disks(tools):
    disks = [
        disk("mmcblk0", part("mmcblk0p1", "vfat"), tran=None),
        disk("sda", part("sda1", "vfat"), part("sda2", "ext4", mountpoint="/")),
        disk("sdb", part("sdb1", "vfat", 2e8, label="EFI"), part("sdb2", "exfat", label="LAB")),
        part("sdc", "vfat", 2.5e8, tran="usb"),
        disk("sdd", size=0),
        disk("sde", part("sde1", "ntfs")),
        disk("sdf"),
    ]
    (tools / "disks.json").write_text(json.dumps({"blockdevices": disks}))
    found = [(s.name, s.label, s.problem.split(".")[0]) for s in UsbSticks(tools).plugged_in()]
    assert found == [
        ("sdb2", "LAB (16 GB)", ""),
        ("sdc", "USB stick (0.2 GB)", ""),
        ("sde1", "Cruzer (16 GB)", "It is formatted as ntfs"),
        ("sdf", "Cruzer (16 GB)", "It is not formatted"),
    ]


def test_a_stick_is_unmounted_even_after_a_failure(tools):
    sticks = UsbSticks(tools)
    with pytest.raises(OSError, match="full"), sticks.mounted("sda1") as top:
        assert top == tools / "run/bombcal-stick/sda1"
        assert [stick.name for stick in sticks.plugged_in()] == ["sda1"]
        raise OSError("full")
    assert not (tools / "mounted").exists()


@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        ("refuse-restart", r"not be opened \(Access denied"),
        ("ignore-restart", "not be opened"),
        ("refuse-stop", "not be closed"),
        ("ignore-stop", "not be closed"),
    ],
)
def test_a_mount_or_an_unmount_that_fails_is_never_taken_for_done(tools, trouble, words):
    (tools / trouble).touch()
    with pytest.raises(OSError, match=words), UsbSticks(tools).mounted("sda1"):
        pass


def test_the_installed_rule_allows_what_is_asked_and_nothing_on_a_stick_can_run(tools):
    with UsbSticks(tools).mounted("sda1"):
        pass
    rule = (FILES / "etc/polkit-1/rules.d/51-bombcal-stick.rules").read_text()
    units, verbs = re.search(r"/(\^.*\$)/", rule)[1], json.loads(re.search(r'\[".*"\]', rule)[0])
    asked = [line.split() for line in (tools / "asked").read_text().splitlines()]
    assert [verb for verb, unit in asked if re.search(units, unit)] == verbs
    for other in ("bombcal@guard.service", "bombcal-stick@mmcblk0p1.service"):
        assert not re.search(units, other)
    assert UsbSticks(FILES).installed and not UsbSticks(tools).installed
    unit = next(FILES.rglob("bombcal-stick@.service")).read_text()
    options = re.search(r"--options (\S+) /dev/%i /run/bombcal-stick/%i", unit)[1].split(",")
    assert {"noexec", "nosuid", "nodev", "nosymfollow"} <= set(options)
