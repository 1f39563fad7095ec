"""The checks inside the QEMU guest. run.sh boots it once for each entry of BOOTS."""

import json
import re
import shutil
import sqlite3
import subprocess
import sys
import time
import traceback
import zipfile
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

import guest_released as released
import guest_settings as settings
import guest_stick as stick
import guest_wifi as wifi
from guest_kiosk import the_kiosk_fills_the_screen_and_touches_land, the_kiosk_finds_any_port
from guest_tools import (
    CHECKOUT,
    CONFIG,
    SIMULATED,
    api,
    install,
    journal,
    offer_packages,
    page,
    restart_with,
    service,
    sh,
    wait_for,
    wait_for_state,
)

PROCESSES = ("rig", "guard", "controller", "web")
BACKUPS = Path("/var/backups/bombcal")
PYTHON = "/opt/bombcal/current/bin/python"


def the_installer_succeeds() -> None:
    offer_packages()
    done = install()
    assert done.returncode == 0
    assert "install ok installed" in sh("dpkg --status fonts-liberation")
    assert sh(f"cd /tmp && {PYTHON} -c 'import gpiozero.pins.lgpio, spidev' && echo ok") == "ok"
    assert not re.search(r"^[^:]+:[^!*]", Path("/etc/shadow").read_text(), re.M), "a password"


def installing_again_changes_nothing() -> None:
    listing = "find /boot /etc /opt /usr/local /var/backups/bombcal ! -type d -printf "
    listing += "'%p %T@ %s %m %u %l\\n' | sort"
    before = sh(listing)
    assert install().returncode == 0
    assert sh(listing) == before


def choose_the_simulated_rig() -> None:
    CONFIG.write_text(SIMULATED)
    sh("systemctl enable bombcal@rig")


def the_services_start_at_boot_without_privileges() -> None:
    wait_for("the instrument", lambda: api("status")["simulated"], seconds=300)
    for process in PROCESSES:
        assert service(process, "ActiveState") == "active", process
        assert service(process, "NRestarts") == "0", process
        status = Path(f"/proc/{service(process, 'MainPID')}/status").read_text()
        for line in (f"Uid:\t{sh('id -u bombcal')}", "CapEff:\t" + "0" * 16, "Seccomp:\t2"):
            assert line in status, (process, line)


def avahi_has_the_name() -> None:
    avahi = "org.freedesktop.Avahi"
    assert sh(f"busctl call {avahi} / {avahi}.Server GetHostNameFqdn") == 's "bombcal.local"'


def ten_idle_seconds_write_nothing_of_ours() -> None:
    sh("touch /run/idle")
    time.sleep(10)
    assert sh("find /opt /var/lib/bombcal /var/cache/bombcal /var/log -newer /run/idle") == ""


def a_run_completes_over_http() -> None:
    restart_with(SIMULATED.replace("speed = 1", "speed = 1000"))
    run_id = api("runs", {})["run_id"]
    api("stand-ins", {"lid_closed": True})
    wait_for("the lid", lambda: api("status")["lid_closed"])
    api("checklist", {"submerged": True, "no_leak": True, "not_dropped": True})
    api("stand-ins", {"key_armed": True})
    wait_for_state("ready", seconds=1200)
    api("stand-ins", {"press_button": True})
    wait_for_state("result", seconds=1200)
    assert wait_for("the record", lambda: api(f"runs/{run_id}")["outcome"]) == "complete"
    rise_k = api(f"runs/{run_id}")["corrected_rise_k"]
    print(f"\nRun {run_id}: {rise_k:.4f} K, simulated")
    assert 2 < rise_k < 3.5
    assert [service(process, "NRestarts") for process in PROCESSES] == ["0"] * 4


def hang(process: str) -> None:
    hung = service(process, "MainPID")
    sh(f"kill -STOP {hung}")
    wait_for("a new process", lambda: service(process, "MainPID") not in ("0", hung))
    wait_for("it to be ready", lambda: service(process, "ActiveState") == "active")
    assert "Watchdog timeout" in journal(process)
    # A stop hook that failed would be logged so.
    assert "Control process exited" not in journal(process)


def a_hung_controller_is_restarted_and_its_run_not_resumed() -> None:
    run_id = api("runs", {})["run_id"]
    wait_for("its first reading", lambda: api("status")["run"]["elapsed_s"] > 2)
    hang("controller")
    wait_for_state("idle")
    assert wait_for("the record", lambda: api(f"runs/{run_id}")["outcome"]) == "interrupted"


def a_hung_guard_is_restarted() -> None:
    hang("guard")
    wait_for("the fault to clear", lambda: api("acknowledge", {}) == {})
    wait_for_state("idle")


def the_stop_hook_runs() -> None:
    for process in ("controller", "guard"):
        sh(f"systemctl stop bombcal@{process}")
        assert service(process, "Result") == "success"
        assert "code=exited ; status=0" in service(process, "ExecStopPost")
    sh("systemctl start bombcal@controller")
    wait_for_state("idle")


def an_upgrade_waits_backs_up_and_keeps_the_runs() -> None:
    newer = Path(shutil.copytree(CHECKOUT, "/root/newer"))
    version = newer / "firmware/bombcal/__init__.py"
    version.write_text(re.sub(r'(__version__ = ".*)"', r'\1.post1"', version.read_text()))
    wait_for_state("idle")
    api("runs", {})
    assert "in use" in install(newer).stdout
    api("abort", {})
    api("acknowledge", {})
    wait_for("the record", lambda: api("runs")["runs"][0]["outcome"])
    runs = api("runs")
    earlier = set(BACKUPS.glob("*.sqlite3"))
    assert install(newer).returncode == 0
    assert sh("bombcal --version").endswith(".post1")
    wait_for_state("idle")
    assert api("runs") == runs
    assert CONFIG.read_text() == SIMULATED
    (backup,) = set(BACKUPS.glob("*.sqlite3")) - earlier
    with closing(sqlite3.connect(f"file:{backup}?immutable=1", uri=True)) as database:
        assert database.execute("SELECT count(*) FROM runs").fetchone() == (len(runs["runs"]),)


def the_doctor_is_content_and_keeps_secrets() -> None:
    report = json.loads(sh("bombcal doctor --json --bundle /run/support.zip"))
    passed = {check["name"] for check in report["checks"] if check["status"] == "passed"}
    assert {"Configuration", "Records", "Services", "Pages"} <= passed, report
    with zipfile.ZipFile("/run/support.zip") as bundle:
        text = b"".join(map(bundle.read, bundle.namelist()))
    assert b"Watchdog timeout" in text
    files = [path.read_bytes() for path in Path("/run/bombcal").iterdir() if path.is_file()]
    tokens = re.findall(rb"[\w-]{20,}", b" ".join(files))
    assert tokens
    assert not any(token in text for token in tokens)


def a_wrong_configuration_shows_on_the_page() -> None:
    CONFIG.write_text("mains_hertz = 50\n" + SIMULATED)
    try:
        sh("systemctl stop 'bombcal@*' && systemctl start bombcal@web")
        wait_for("the error", lambda: "mains_hertz" in page("/"))
    finally:
        CONFIG.write_text(SIMULATED)


def as_web(code: str) -> None:
    """Run Python as the web service's user, in its view of the file system."""
    enter = f"nsenter --mount --target {service('web', 'MainPID')}"
    user = "setpriv --reuid bombcal --regid bombcal --clear-groups --no-new-privs"
    sh(f'{enter} {user} {PYTHON} -c "from bombcal.system import *; {code}"')


def the_web_user_may_set_the_clock_but_not_stop_a_service() -> None:
    as_web("import datetime; set_clock(datetime.datetime(2040, 1, 2, 3, 4))")
    assert sh("date +%F") == "2040-01-02"
    assert "NTP=yes" in sh("timedatectl show")
    sh("! runuser -u bombcal -- systemctl --no-ask-password stop bombcal@web")
    assert service("web", "ActiveState") == "active"


BOOTS: dict[str, list[Callable[[], None]]] = {
    "install": [the_installer_succeeds, installing_again_changes_nothing, choose_the_simulated_rig],
    "services": [
        the_services_start_at_boot_without_privileges,
        avahi_has_the_name,
        ten_idle_seconds_write_nothing_of_ours,
        a_hung_controller_is_restarted_and_its_run_not_resumed,
        a_hung_guard_is_restarted,
        the_stop_hook_runs,
        the_doctor_is_content_and_keeps_secrets,
        a_wrong_configuration_shows_on_the_page,
        the_web_user_may_set_the_clock_but_not_stop_a_service,
    ],
    "run": [a_run_completes_over_http],
    "upgrade": [an_upgrade_waits_backs_up_and_keeps_the_runs],
    "released-install": [released.the_release_installs, choose_the_simulated_rig],
    "released-upgrade": [
        a_run_completes_over_http,
        released.the_release_is_upgraded_with_a_stopped_run_too,
    ],
    "released-after": [released.every_run_and_reading_of_the_release_is_kept],
    "settings": [
        settings.the_clock_is_set_back_with_no_network_and_stays_back,
        settings.the_time_zone_and_the_country_take_effect_at_once,
        settings.the_name_changes_without_a_reboot,
    ],
    "stick": [
        stick.a_run_is_imported_from_the_stick,
        stick.what_is_saved_is_whole_and_the_stick_is_let_go,
        stick.the_backup_on_the_stick_is_restored,
        stick.nothing_on_the_stick_can_be_run,
    ],
    "wifi": [
        wifi.the_country_switches_the_wifi_on,
        wifi.a_network_is_joined_only_with_its_password_and_forgotten,
        wifi.a_hidden_network_is_joined,
        wifi.a_phone_watches_through_the_hotspot,
    ],
    "kiosk-800x480": [
        partial(the_kiosk_fills_the_screen_and_touches_land, (800, 480), (80, 120)),
        the_kiosk_finds_any_port,
    ],
    "kiosk-720x1280": [
        partial(the_kiosk_fills_the_screen_and_touches_land, (1280, 720), (960, 72))
    ],
}


def passes(check: Callable[[], None]) -> bool:
    name = getattr(check, "func", check).__name__.replace("_", " ")
    try:
        check()
    except Exception:
        traceback.print_exc()
        subprocess.run(["journalctl", "--no-pager", "--lines=40"])
        print(f"\nFAILED: {name}")
        return False
    print(f"\nok: {name}")
    return True


def the_web_user_may_shut_down() -> None:
    as_web("shut_down()")


def main() -> int:
    """A failure of this job switches the guest off."""
    # Only run.sh's guest has this argument, so the checks can start nowhere else.
    (boot,) = re.findall(r"bombcal\.check=(\S+)", Path("/proc/cmdline").read_text())
    failed = [check for check in BOOTS[boot] if not passes(check)]
    if failed:
        return 1
    print("All checks of this boot passed.")
    if boot in ("install", "released-install", "released-upgrade"):  # no service is running
        sh("systemctl poweroff")
        return 0
    return 0 if passes(the_web_user_may_shut_down) else 1


if __name__ == "__main__":
    sys.exit(main())
