"""Try the bombcal that is installed beside this Python. .ci/check-wheel runs this."""

import json
import re
import socket
import subprocess
import sys
import sysconfig
import tempfile
import threading
from pathlib import Path
from typing import Any
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

BOMBCAL = str(Path(sysconfig.get_path("scripts"), "bombcal"))
TIMEOUT_S = 300


def fetch(url: str) -> bytes:
    with build_opener(ProxyHandler({})).open(url, timeout=TIMEOUT_S) as response:
        return bytes(response.read())


def ask(*arguments: str, folder: Path) -> Any:
    command = [BOMBCAL, *arguments, "--json"]
    return json.loads(subprocess.check_output(command, cwd=folder, timeout=TIMEOUT_S))


def check_files(checkout: Path, commit: str) -> None:
    """Every committed template, static file and example was installed."""
    committed = subprocess.check_output(
        ["git", "ls-tree", "-r", "-z", "--name-only", commit], cwd=checkout, text=True
    )
    packaged = [
        Path(*name.split("/")[1:])
        for name in committed.split("\0")
        if re.match(r"\w+/bombcal\w*/", name) and (checkout / name).exists()
    ]
    assert {".html", ".css", ".js", ".csv"} <= {path.suffix for path in packaged}
    installed = Path(sysconfig.get_path("purelib"))
    missing = [path for path in packaged if not (installed / path).exists()]
    assert not missing, f"not installed: {missing}"


def check_analyze(folder: Path) -> None:
    answer = ask("analyze", "--example", "--plot", "rise.png", folder=folder)
    assert 0 < answer["corrected_rise_uncertainty_k"] < answer["corrected_rise_k"] / 50, answer
    assert (folder / "rise.png").read_bytes().startswith(b"\x89PNG")


def check_simulate(folder: Path) -> None:
    (run,) = ask("simulate", folder=folder)["runs"]
    assert run["outcome"] == "complete", run
    assert abs(run["corrected_rise_k"] / run["true_rise_k"] - 1) < 0.0015, run


def check_demo(folder: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as unused:
        port = unused.getsockname()[1]
    command = [BOMBCAL, "demo", "--no-browser", "--port", str(port), "--data-dir", "data"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as demo:
        deadline = threading.Timer(TIMEOUT_S, demo.terminate)
        deadline.start()
        try:
            assert any(f":{port}" in line for line in demo.stdout or ()), "the demo did not start"
            home = f"http://127.0.0.1:{port}/"
            assert json.loads(fetch(f"{home}api/v1/status"))["simulated"] is True
            assets = re.findall(r'"(/static/[^"]+)"', fetch(home).decode())
            assert assets, "the first page has no style sheet or script"
            assert all(fetch(urljoin(home, asset)) for asset in assets)
        finally:
            deadline.cancel()
            demo.terminate()


if __name__ == "__main__":
    check_files(Path(sys.argv[1]), sys.argv[2])
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for check in (check_analyze, check_simulate, check_demo):
            check(Path(scratch))
