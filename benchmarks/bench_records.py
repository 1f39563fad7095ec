"""The records on their own: searching 10,000 runs, and what a run costs the card."""

import math
import statistics
import tempfile
import time
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from bombcal_calc import Sample
from bombcal_records import BombDetails, Inputs, Store
from figure import Figure

_RUNS = 10_000
_RUN_S = 1200


def measure() -> Iterable[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        with Store(Path(folder)) as store:
            details = BombDetails(name="Bomb", certified_on=date.today())
            bomb_id = store.bombs.add(details, simulated=True)
            store.calibrations.enter(bomb_id, "isoperibol", heat_capacity_j_per_k=10_000)
        empty_bytes = _size_bytes(folder)
        with Store(Path(folder)) as store:
            _record_a_run(store, bomb_id)
        yield Figure(
            "Stored size of a 20-minute run", (_size_bytes(folder) - empty_bytes) / 1e3, "kB"
        )
        with Store(Path(folder)) as store:
            for number in range(1, _RUNS):
                store.finish_run(_create(store, bomb_id, number), outcome="aborted")
            times_ms = [_search_ms(store, n) for n in range(200)]
        p95_ms = statistics.quantiles(times_ms, n=20)[-1]
        yield Figure("Search of 10,000 runs, p95", p95_ms, "ms", target=50)


def _size_bytes(folder: str) -> int:
    return sum(file.stat().st_size for file in Path(folder).iterdir())


def _create(store: Store, bomb_id: int, number: int) -> int:
    inputs = Inputs(sample=Sample(name=f"Coal lot {number % 700}", mass_g=1.0))
    return store.runs.create(inputs, bomb_id=bomb_id, mode="isoperibol", simulated=True)


def _record_a_run(store: Store, bomb_id: int) -> None:
    run_id = _create(store, bomb_id, 0)
    for time_s in range(_RUN_S):
        bucket_c = 22.5 + 1e-5 * time_s - 2.5 * math.expm1(-max(time_s - 300, 0) / 45)
        store.add_readings(run_id, [(time_s + 0.5, bucket_c, 25.001, 2500.1, 2252.1, 0.3)])
    store.mark_run(run_id, fore_start_s=0, fired_at_s=300, main_end_s=900)
    store.finish_run(run_id, outcome="complete")
    if store.runs.get(run_id).gross_j_per_g is None:
        raise RuntimeError("The run has no result, so its size would be too small.")


def _search_ms(store: Store, number: int) -> float:
    started_s = time.perf_counter()
    store.runs.search(text=("", "coal", f"lot {number}", "oak")[number % 4], page=2 * number)
    return 1000 * (time.perf_counter() - started_s)
