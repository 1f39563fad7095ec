"""The upgrade from the release, on a disk of its own, with a boot between the steps."""

import json
from pathlib import Path
from typing import Any

from guest_tools import (
    CONFIG,
    SIMULATED,
    api,
    install,
    offer_packages,
    restart_with,
    sh,
    wait_for,
    wait_for_state,
)

RELEASED = Path("/job/released")
NOTED = Path("/root/runs-before.json")
_KEPT = ("run_id", "name", "outcome", "corrected_rise_k")


def every_run() -> list[dict[str, Any]]:
    return [
        {key: run[key] for key in _KEPT} | api(f"runs/{run['run_id']}/readings")
        for run in api("runs")["runs"]
    ]


def the_release_installs() -> None:
    offer_packages()
    assert install(RELEASED).returncode == 0


def the_release_is_upgraded_with_a_stopped_run_too() -> None:
    restart_with(SIMULATED)
    api("runs", {})
    wait_for("its first readings", lambda: api("status")["run"]["elapsed_s"] > 5)
    api("abort", {})
    wait_for("the record", lambda: api("runs")["runs"][0]["outcome"])
    runs = every_run()
    assert {run["outcome"] for run in runs} == {"complete", "aborted"}
    assert all(run["readings"] for run in runs)
    NOTED.write_text(json.dumps(runs))
    assert install().returncode == 0


def every_run_and_reading_of_the_release_is_kept() -> None:
    wait_for_state("idle", seconds=300)
    sh("/opt/bombcal/current/bin/python -c 'import bombcal.wifi.networks'")  # the new program
    assert every_run() == json.loads(NOTED.read_text())
    assert CONFIG.read_text() == SIMULATED
    assert len(list(Path("/var/backups/bombcal").glob("*.sqlite3"))) == 1
