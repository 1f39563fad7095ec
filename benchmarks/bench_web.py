"""How quickly the pages answer a class of 30 during a run, with 10,000 runs in the records.

The processes are the real ones, and the rig runs in real time. Each viewer follows the live curve
as a phone does, and opens another page every 10 s or so, which is more than a person would.
"""

import http.client
import json
import math
import random
import sqlite3
import statistics
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date
from pathlib import Path

from live_processes import BENZOIC_ACID_J_PER_G, LiveProcesses

from bombcal_calc import Sample
from bombcal_control.messages import Mode
from bombcal_records import BombDetails, Inputs, Store
from figure import Figure

_RUNS, _VIEWERS = 10_000, 30
_RECORDED = 20  # through the store's own calls; the others are copies of these
_READINGS_EVERY = 20  # copies that keep their 1,200 readings, and whose pages are opened
_WATCH_S, _POLL_S, _POLLS_A_PAGE = 40.0, 2.0, 5


def _record(store: Store, sample: Sample) -> None:
    run_id = store.runs.create(Inputs(sample=sample), bomb_id=1, mode="isoperibol", simulated=True)
    noise = random.Random(run_id)
    rows = []
    for time_s in range(1200):
        bucket_c = 22.5 + 1e-5 * time_s - 2.6 * math.expm1(-max(time_s - 305, 0) / 45)
        rows.append((time_s, bucket_c + noise.gauss(0, 3e-4), 25.0, 2500.1, 2252.1, 0.3))
    store.add_readings(run_id, rows)
    store.mark_run(run_id, fore_start_s=0, fired_at_s=300, main_end_s=900)
    store.finish_run(run_id, outcome="complete")


def _fill(store: Store) -> None:
    store.bombs.add(BombDetails(name="Bomb", certified_on=date.today()), simulated=True)
    for _ in range(5):
        _record(store, Sample(kind="calibration", mass_g=1, certified_j_per_g=BENZOIC_ACID_J_PER_G))
    store.calibrations.adopt(1, "isoperibol", standard="iso1928")
    for number in range(5, _RECORDED):
        _record(store, Sample(name=f"Coal lot {number}", mass_g=1.0))
    with closing(sqlite3.connect(store.data_dir / "records.sqlite3")) as database, database:
        for table in ("runs", "run_details", "results", "readings"):
            names = [row[1] for row in database.execute(f"PRAGMA table_info({table})")][1:]
            step = _READINGS_EVERY if table == "readings" else 1
            database.executemany(
                f"INSERT INTO {table} SELECT ?, {', '.join(names)} FROM {table} WHERE run_id = ?",
                [(n, (n - 1) % _RECORDED + 1) for n in range(_RUNS, _RECORDED, -step)],
            )


def _any_page(chance: random.Random) -> str:
    first, second = (_READINGS_EVERY * chance.randint(2, _RUNS // _READINGS_EVERY) for _ in "ab")
    return chance.choice(
        (
            "/",
            "/history",
            f"/history?text=lot+1&page={chance.randint(1, 200)}",
            f"/history/overlay?run={first}&run={second}",
            f"/runs/{first}",
            f"/runs/{first}/readings.csv",
            "/calibration",
            "/bombs",
        )
    )


def _timed_get(connection: http.client.HTTPConnection, path: str) -> tuple[float, bytes]:
    started_s = time.perf_counter()
    # The header makes this a viewer on the network, where loopback would be the operator.
    connection.request("GET", path, headers={"X-Real-IP": "192.0.2.1"})
    response = connection.getresponse()
    body = response.read()
    if response.status != 200:
        raise RuntimeError(f"{path} answered {response.status}: {body[:200]!r}")
    return 1000 * (time.perf_counter() - started_s), body


def _watch(address: str, seed: int) -> tuple[list[float], list[float]]:
    chance, after_s = random.Random(seed), -1.0
    pages_ms, polls_ms = [], []
    time.sleep(chance.uniform(0, _POLL_S))
    with closing(http.client.HTTPConnection(address)) as connection:
        for _ in range(round(_WATCH_S / _POLL_S)):
            poll_ms, body = _timed_get(connection, f"/live?watch=run&after_s={after_s}")
            polls_ms.append(poll_ms)
            after_s = max([after_s, *(row[0] for row in json.loads(body)["curve"]["rows"])])
            if chance.random() < 1 / _POLLS_A_PAGE:
                pages_ms.append(_timed_get(connection, _any_page(chance))[0])
            time.sleep(_POLL_S)
    return pages_ms, polls_ms


def _open_once(address: str, path: str) -> float:
    with closing(http.client.HTTPConnection(address)) as connection:
        return _timed_get(connection, path)[0]


def _p95(times_ms: Iterable[float]) -> float:
    return statistics.quantiles(times_ms, n=20)[-1]


def measure() -> Iterable[Figure]:
    with tempfile.TemporaryDirectory() as folder, LiveProcesses(Path(folder), speed=1) as live:
        _fill(live.store)
        for role in ("guard", "controller", "web"):
            live.start(role)
        address = live.web_address()
        live.start_run(Mode.ISOPERIBOL)
        with ThreadPoolExecutor(_VIEWERS) as viewers:
            watched = list(viewers.map(_watch, [address] * _VIEWERS, range(_VIEWERS)))
            at_once = list(viewers.map(_open_once, [address] * _VIEWERS, ["/runs/40"] * _VIEWERS))
    pages_ms, polls_ms = (
        [ms for each in kind for ms in each] for kind in zip(*watched, strict=True)
    )
    yield Figure("Pages, p95, with 10,000 runs and 30 viewers", _p95(pages_ms), "ms", target=200)
    yield Figure("Live updates, p95, at the same time", _p95(polls_ms), "ms", target=200)
    yield Figure("One result opened by all 30 in the same instant, p95", _p95(at_once), "ms")
