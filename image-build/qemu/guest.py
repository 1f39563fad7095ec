"""The checks inside the QEMU guest. run.sh boots it once for each entry of BOOTS."""

import json
import re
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

from guest_tools import (
    CHECKOUT,
    CONFIG,
    SIMULATED,
    api,
    install,
    journal,
    page,
    service,
    sh,
    wait_for,
    wait_for_state,
)

PROCESSES = ("rig", "guard", "controller", "web")
PYTHON = "/opt/bombcal/current/bin/python"


def the_installer_succeeds() -> None:
    done = install()
    assert done.returncode == 0
    assert "Reboot" in done.stdout
    assert sh(f"cd /tmp && {PYTHON} -c 'import gpiozero.pins.lgpio, spidev' && echo ok") == "ok"
    assert not re.search(r"^[^:]+:[^!*]", Path("/etc/shadow").read_text(), re.M), "a password"


def installing_again_changes_nothing() -> None:
    listing = "find /boot /etc /opt /usr/local /var/lib/bombcal /var/backups ! -type d -printf "
    listing += "'%p %T@ %s %m %u %l\\n' | sort"
    before = sh(listing)
    assert install().returncode == 0
    assert sh(listing) == before


def choose_the_simulated_rig() -> None:
    CONFIG.write_text(SIMULATED)
    sh("systemctl enable bombcal@rig && systemctl mask bombcal-kiosk")


def the_services_start_at_boot_without_privileges() -> None:
    wait_for("the instrument", lambda: api("status")["simulated"], seconds=300)
    for process in PROCESSES:
        assert service(process, "ActiveState") == "active", process
        assert service(process, "NRestarts") == "0", process
        status = Path(f"/proc/{service(process, 'MainPID')}/status").read_text()
        for line in (f"Uid:\t{sh('id -u bombcal')}", "CapEff:\t" + "0" * 16, "Seccomp:\t2"):
            assert line in status, (process, line)
    assert sh("systemd-analyze verify --man=no bombcal@web bombcal-kiosk 2>&1 | grep -v mask") == ""


def avahi_has_the_name() -> None:
    avahi = "org.freedesktop.Avahi"
    assert sh(f"busctl call {avahi} / {avahi}.Server GetHostNameFqdn") == 's "bombcal.local"'


def an_idle_minute_writes_nothing_of_ours() -> None:
    sh("touch /run/idle")
    time.sleep(60)
    assert sh("find /opt /var/lib/bombcal /var/cache/bombcal /var/log -newer /run/idle") == ""


def a_run_completes_over_http() -> None:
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
    print(f"Run {run_id}: {rise_k:.4f} K, simulated")
    assert 2 < rise_k < 3.5
    assert [service(process, "NRestarts") for process in PROCESSES] == ["0"] * 4
    api("acknowledge", {})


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
    time.sleep(5)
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
    version = CHECKOUT / "firmware/bombcal/__init__.py"
    version.write_text(re.sub(r'(__version__ = ".*)"', r'\1.post1"', version.read_text()))
    api("runs", {})
    assert "in use" in install().stdout
    api("abort", {})
    api("acknowledge", {})
    wait_for("the record", lambda: api("runs")["runs"][0]["outcome"])
    runs = api("runs")
    assert install().returncode == 0
    assert sh("bombcal --version").endswith(".post1")
    wait_for_state("idle")
    assert api("runs") == runs
    assert CONFIG.read_text() == SIMULATED
    (backup,) = Path("/var/backups/bombcal").glob("*.sqlite3")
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


def the_web_user_may_set_the_clock_but_not_the_zone() -> None:
    as_web("import datetime; set_clock(datetime.datetime(2040, 1, 2, 3, 4))")
    assert sh("date +%F") == "2040-01-02"
    assert "NTP=yes" in sh("timedatectl show")
    refused = "runuser -u bombcal -- timedatectl --no-ask-password set-timezone Asia/Tokyo"
    assert sh(f"! {refused} && date +%Z") == "UTC"
    sh("systemctl unmask bombcal-kiosk")


def the_kiosk_shows_the_pages_in_landscape(transform: str) -> None:
    def browser_is_connected() -> bool:
        kiosk = sh("id -u bombcal-kiosk")
        sockets = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
        # Port 8080 in hexadecimal. A browser opens several connections; the launcher only one.
        return sum(row[2].endswith(":1F90") and row[7] == kiosk for row in sockets) > 1

    wait_for("the browser", browser_is_connected, seconds=600)
    session = f"XDG_RUNTIME_DIR=/run/user/{sh('id -u bombcal-kiosk')}"
    (display,) = json.loads(sh(f"{session} wlr-randr --json"))
    assert display["transform"] == transform, display
    assert sh("systemctl show --value --property=NRestarts bombcal-kiosk") == "0"


BOOTS: dict[str, list[Callable[[], None]]] = {
    "install": [the_installer_succeeds, installing_again_changes_nothing, choose_the_simulated_rig],
    "services": [
        the_services_start_at_boot_without_privileges,
        avahi_has_the_name,
        an_idle_minute_writes_nothing_of_ours,
        a_run_completes_over_http,
        a_hung_controller_is_restarted_and_its_run_not_resumed,
        a_hung_guard_is_restarted,
        the_stop_hook_runs,
        the_doctor_is_content_and_keeps_secrets,
        an_upgrade_waits_backs_up_and_keeps_the_runs,
        a_wrong_configuration_shows_on_the_page,
        the_web_user_may_set_the_clock_but_not_the_zone,
    ],
    "kiosk-800x480": [partial(the_kiosk_shows_the_pages_in_landscape, "normal")],
    "kiosk-720x1280": [partial(the_kiosk_shows_the_pages_in_landscape, "90")],
}


def main(boot: str) -> None:
    assert sh("systemd-detect-virt") == "qemu" and CHECKOUT.exists(), "only inside run.sh's guest"
    for check in BOOTS[boot]:
        name = getattr(check, "func", check).__name__.replace("_", " ")
        try:
            check()
        except Exception:
            traceback.print_exc()
            subprocess.run(["journalctl", "--no-pager", "--lines=60", "--unit=bombcal*"])
            sys.exit(f"FAILED: {name}")
        print(f"ok: {name}")
    print("All checks of this boot passed.")
    # Also a check: run.sh fails if the guest stays on, and a refusal is an error here.
    if boot == "install":
        sh("systemctl poweroff")
    else:
        as_web("shut_down()")


if __name__ == "__main__":
    main(sys.argv[1])
