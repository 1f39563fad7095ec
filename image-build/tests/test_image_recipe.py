"""build.sh up to the point where pi-gen takes over, and our stage as pi-gen would call it."""

import hashlib
import json
import lzma
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="pi-gen is for Linux")

CARD = b"a card " * 1000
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
mkdir -p "$DEPLOY_DIR"
cp ../../made.xz "$DEPLOY_DIR/image_2031-05-06-bombcal-arm64.img.xz"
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
    (pi_gen / "made.xz").write_bytes(lzma.compress(CARD))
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


def test_the_manifest_describes_the_new_image_and_lets_imager_customise_it(checkout):
    (checkout / "dist").mkdir()
    (checkout / "dist/older.img.xz").touch()
    os.utime(checkout / "dist/older.img.xz", (0, 0))
    subprocess.run([checkout / "image-build/build.sh"], check=True, capture_output=True)
    manifest = json.loads((checkout / "dist/bombcal.rpi-imager-manifest").read_text())
    (entry,), (image,) = manifest["os_list"], checkout.glob("dist/image_*")
    assert (entry["url"], entry["init_format"]) == (image.as_uri(), "cloudinit-rpi")
    for stage, content in (("extract", CARD), ("image_download", image.read_bytes())):
        assert entry[f"{stage}_size"] == len(content)
        assert entry[f"{stage}_sha256"] == hashlib.sha256(content).hexdigest()
    assert [tag for each in manifest["imager"]["devices"] for tag in each["tags"]] == entry[
        "devices"
    ]


@pytest.mark.parametrize(
    ("file", "text", "becomes"),
    [
        ("userconf.txt", "bombcal:$6$a/b\r\n", "bombcal-admin:$6$a/b\r\n"),
        ("userconf", "bombcal-kiosk:x\n", "bombcal-kiosk-admin:x\n"),
        ("userconf.txt", "bombcalc:x\n", "bombcalc:x\n"),
        (
            "user-data",
            'hostname: bombcal\n- name: "bombcal"\n',
            'hostname: bombcal\n- name: "bombcal-admin"\n',
        ),
        ("user-data", "user:\n  name: bombcal\n", "user:\n  name: bombcal-admin\n"),
    ],
)
def test_a_log_in_never_takes_a_services_name(tmp_path, file, text, becomes):
    (tmp_path / file).write_bytes(text.encode())
    subprocess.run(
        [*Path(__file__).parents[1].glob("pi-gen/**/spare-the-name.sh"), tmp_path], check=True
    )
    assert (tmp_path / file).read_bytes().decode() == becomes
    assert (tmp_path / "log-in-name.txt").exists() == (text != becomes)
