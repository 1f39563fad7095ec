"""Records runs in a child process, kills it at a random moment, and checks what is left."""

import itertools
import os
import random
import signal
import sys
import time
import traceback
from pathlib import Path

from records_lab import FIRED_AT_S, FORE_START_S, MAIN_END_S, Lab, burn_rows

from bombcal_records import Status, Store

ROWS = burn_rows(2.5, step_s=15)
STEPS_OF_A_RUN = len(ROWS) + 2


def record_for_ever(data_dir, lab, report):
    """Reports a run's number and its stored readings after each call has returned."""
    report(0, 0)
    lab.store = store = Store(data_dir)
    while True:
        run_id = lab.begin()
        report(run_id, 0)
        for count, row in enumerate(ROWS, start=1):
            store.add_readings(run_id, [row])
            if row[0] == FIRED_AT_S:
                store.mark_run(run_id, fore_start_s=FORE_START_S, fired_at_s=FIRED_AT_S)
            if row[0] == MAIN_END_S:
                store.mark_run(run_id, main_end_s=MAIN_END_S)
            report(run_id, count)
        store.finish_run(run_id, outcome="complete")


def kill_once(data_dir, lab, chance):
    """Returns how many readings of each run the child knew to be stored."""
    reading_end, writing_end = os.pipe()
    child = os.fork()
    if not child:
        try:
            os.close(reading_end)
            record_for_ever(data_dir, lab, lambda *step: os.write(writing_end, b"%d %d\n" % step))
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(1)
    os.close(writing_end)
    with os.fdopen(reading_end) as reports:
        # The start and the end of a run do the most, so they get more than their share.
        step = chance.choice([1, STEPS_OF_A_RUN, *chance.sample(range(1, STEPS_OF_A_RUN), 4)])
        lines = list(itertools.islice(reports, step))
        time.sleep(chance.uniform(0, {1: 0.02, STEPS_OF_A_RUN: 0.08}.get(step, 0.002)))
        os.kill(child, signal.SIGKILL)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
        lines += reports
    return dict(map(int, line.split()) for line in lines)


def check(store, reported, known):
    assert store._database.rows("PRAGMA integrity_check")[0][0] == "ok"
    store.interrupt_open_runs()
    numbers = store.runs.numbers()
    assert set(reported) - {0} <= set(numbers)
    for run_id in numbers[len(known) :]:
        known.append(run := store.runs.get(run_id))
        readings = store.runs.readings(run_id)
        assert readings == ROWS[: len(readings)]
        assert len(readings) >= reported.get(run_id, 0)
        if run.outcome == "complete":
            assert readings == ROWS
            assert store.runs.result(run_id).result.gross_j_per_g == run.gross_j_per_g
        else:
            assert (run.outcome, run.status) == ("interrupted", Status.STOPPED)
            assert store.runs.result(run_id) is None
    assert store.bombs.all()[0].firings == sum(run.fired for run in known)


def main(data_dir, kills):
    chance, known = random.Random(1928), []
    with Store(data_dir) as store:
        lab = Lab(store)
        lab.enter()
        known.append(store.runs.get(lab.burn()))
    for _ in range(kills):
        reported = kill_once(data_dir, lab, chance)
        with Store(data_dir) as store:
            check(store, reported, known)
    print(kills, sum(run.outcome == "interrupted" for run in known))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
