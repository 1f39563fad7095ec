"""Ways for the checks to work the guest: its shell, its services and the instrument's API."""

import json
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

CHECKOUT = Path("/job/checkout")
CONFIG = Path("/var/lib/bombcal/config.toml")
SIMULATED = '[web]\nhost = "127.0.0.1"\n[simulation]\nspeed = 1\n'
ON_THE_NETWORK = "[simulation]\nspeed = 1\n"


def sh(command: str) -> str:
    done = subprocess.run(command, shell=True, text=True, capture_output=True, cwd="/")
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout.strip()


def offer_packages() -> None:
    Path("/etc/apt/sources.list").write_text("deb [trusted=yes] file:/job/debs ./\n")


def install(checkout: Path = CHECKOUT) -> subprocess.CompletedProcess[str]:
    command = f"PIP_NO_INDEX=1 PIP_FIND_LINKS=/job/wheels {checkout}/image-build/install.sh 2>&1"
    done = subprocess.run(command, shell=True, text=True, stdout=subprocess.PIPE)
    print(done.stdout, end="")
    return done


def service(process: str, name: str) -> str:
    return sh(f"systemctl show --value --property={name} bombcal@{process}")


def journal(process: str) -> str:
    return sh(f"journalctl --boot --output=cat --unit=bombcal@{process}")


def restart_with(configuration: str) -> None:
    sh("systemctl stop 'bombcal@*'")
    CONFIG.write_text(configuration)
    sh("systemctl start bombcal@rig bombcal@controller bombcal@web")
    wait_for_state("idle")


def page(path: str, body: dict[str, Any] | None = None) -> str:
    request = Request(
        f"http://127.0.0.1:8080{path}",
        data=None if body is None else json.dumps(body).encode(),
        headers={"Content-Type": "application/json"},
    )
    with urlopen(request, timeout=60) as response:
        return str(response.read().decode())


def form(path: str, /, **fields: str) -> Any:
    """Post as the pages' script does. A refusal is an answer too, with `error`."""
    body, headers = urlencode(fields).encode(), {"Accept": "application/json"}
    try:
        with urlopen(Request(f"http://127.0.0.1:8080{path}", body, headers), timeout=180) as answer:
            return json.load(answer)
    except HTTPError as refusal:
        answer = json.load(refusal)
        print(f"\n{path}: {answer}")
        return answer


def api(path: str, body: dict[str, Any] | None = None) -> Any:
    return json.loads(page(f"/api/v1/{path}", body))


def wait_for(what: str, probe: Callable[[], Any], *, seconds: float = 120) -> Any:
    deadline = time.monotonic() + seconds
    trouble = None
    while time.monotonic() < deadline:
        try:
            if answer := probe():
                return answer
        except OSError as error:
            trouble = error
        time.sleep(1)
    raise AssertionError(f"waited {seconds} s for {what} ({trouble})")


def wait_for_state(state: str, *, seconds: float = 120) -> None:
    def reached() -> bool:
        status = api("status")
        if status["run"]:
            print(f"{status['state']}, {status['run']['elapsed_s']:.0f} s into the run", end="\r")
        assert status["state"] not in {"aborted", "faulted"} - {state}, status
        return bool(status["state"] == state)

    wait_for(f"the state {state}", reached, seconds=seconds)
