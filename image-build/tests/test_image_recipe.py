"""build.sh up to the point where pi-gen takes over, and our stage as pi-gen would call it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="pi-gen is for Linux")

# pi-gen's documented way of working, with the chroot's commands printed instead of run.
STAND_IN_PI_GEN = """#!/bin/bash -e
set -a
source ./config
ROOTFS_DIR=$PWD/rootfs
copy_previous() { mkdir "$ROOTFS_DIR"; }
on_chroot() { cat; }
echo "zone $TIMEZONE_DEFAULT"
cd "${STAGE_LIST##* }"
./prerun.sh
cd 00-install
./00-run.sh
"""


@pytest.fixture
def checkout(tmp_path):
    shutil.copytree(Path(__file__).parents[1], tmp_path / "image-build")
    for name in ("pyproject.toml", "README.md", "LICENSE", "calc/bombcal_calc/a.py", ".git/config"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    pi_gen = tmp_path / "build/image/pi-gen"
    (pi_gen / "stage2").mkdir(parents=True)
    (pi_gen / "build.sh").write_text(STAND_IN_PI_GEN)
    (pi_gen / "build.sh").chmod(0o755)
    return tmp_path


def test_the_image_gets_the_installer_and_no_history(checkout):
    (checkout / "mine").write_text("TIMEZONE_DEFAULT=Asia/Kolkata")
    command = [checkout / "image-build/build.sh", "mine"]
    printed = subprocess.check_output(command, cwd=checkout, text=True).splitlines()
    assert printed[0] == "zone Asia/Kolkata"
    installer, *arguments = printed[1].split()
    assert arguments[:2] == ["--hostname", '"bombcal"']
    image = checkout / "build/image/pi-gen/rootfs"
    assert os.access(image / installer.lstrip("/"), os.X_OK)
    packed = {path.name for path in (image / "usr/local/src/bombcal").iterdir()}
    assert packed == {"pyproject.toml", "README.md", "LICENSE", "calc", "image-build"}
    assert list(image.glob("etc/systemd/system/userconfig.service.d/*.conf"))


def test_a_missing_settings_file_stops_the_build_before_it_starts(checkout):
    refusal = subprocess.run([checkout / "image-build/build.sh", "absent"], capture_output=True)
    assert (refusal.returncode, b"usage" in refusal.stderr) == (2, True)
    assert not (checkout / "build/image/pi-gen/config").exists()
