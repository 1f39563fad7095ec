"""How long a command to the instrument takes while the real web process imports the worst files."""

import http.client
import json
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from io import BytesIO
from pathlib import Path
from typing import Any

from live_processes import LiveProcesses
from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from bombcal_records import BombDetails
from figure import Figure
from large_files import OTHERS, READ, table

_FILES = ("1.4 million rows", ".xlsx, 260,000 rows", "only blank lines", ".xlsx, 5 million cells")
_RUNS = 30
# Start reads the records as well, and is refused: the charge is too large.
_COMMANDS = {"/api/v1/abort": {}, "/api/v1/runs": {"sample": {"mass_g": 9, "name": "Too much"}}}


def _post(address: str, path: str, body: bytes, kind: str) -> dict[str, Any]:
    with closing(http.client.HTTPConnection(address)) as connection:
        connection.request("POST", path, body, {"Content-Type": kind, "Accept": "application/json"})
        response = connection.getresponse()
        if response.status >= 500:
            raise RuntimeError(f"{path} answered {response.status}: {response.read()[:200]!r}")
        return dict(json.load(response))


def _submit(address: str, path: str, form: Mapping[str, str], **files: bytes) -> dict[str, Any]:
    chosen = [("file", FileStorage(BytesIO(content), name)) for name, content in files.items()]
    boundary, body = encode_multipart(MultiDict([*form.items(), *chosen]))
    return _post(address, path, body, f'multipart/form-data; boundary="{boundary}"')


def _one_file(address: str, content: bytes, *, holds_a_run: bool) -> None:
    answer = _submit(address, "/import", {"mass_g": "1", "heat_capacity_j_per_k": "1e4"}, a=content)
    if ("go_to" in answer) != holds_a_run:
        raise RuntimeError(f"The import answered {answer}")


def _lab_day(address: str, files: Mapping[str, bytes]) -> None:
    page = _submit(address, "/import", {}, **files)["go_to"]
    masses = {f"{line}-mass_g": "1" for line in range(1, _RUNS + 1)}
    _submit(address, page, masses | {"1-name": "benzoic acid"})["go_to"]
    _submit(address, f"{page}/keep", {})["go_to"]


def _slowest_command_s(address: str, work: Callable[..., None], *given: Any, **named: Any) -> float:
    slowest_s = 0.0
    with ThreadPoolExecutor(1) as importer:
        importing = importer.submit(work, address, *given, **named)
        while not importing.done():
            for path, body in _COMMANDS.items():
                started_s = time.perf_counter()
                _post(address, path, json.dumps(body).encode(), "application/json")
                slowest_s = max(slowest_s, time.perf_counter() - started_s)
            time.sleep(0.05)
        importing.result()
    return slowest_s


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder, LiveProcesses(Path(folder), speed=1) as live:
        live.store.bombs.add(BombDetails(name="Bomb", certified_on=date.today()), simulated=True)
        for role in ("guard", "controller", "web"):
            live.start(role)
        address = live.web_address()
        for name in _FILES:
            content = (READ | OTHERS)[name]()
            slowest_s = _slowest_command_s(address, _one_file, content, holds_a_run=name in READ)
            yield Figure(f"Slowest command while importing {name}", slowest_s, "s", 0.5)
        files = {f"run{n}.csv": table(1200 + n) for n in range(_RUNS)}
        slowest_s = _slowest_command_s(address, _lab_day, files)
        yield Figure(f"Slowest command while importing {_RUNS} runs", slowest_s, "s", 0.5)
