"""A student's files hold no digits that only arithmetic made, and give the result again."""

import math
import re
from datetime import date

from bombcal.config import Config
from bombcal.recorder import record
from bombcal_calc import Known, Sample
from bombcal_control.events import PeriodsMarked, RunEnded, SecondRead
from bombcal_control.thermometers import Second
from bombcal_records import BombDetails, Inputs, Store, readings_csv, results_csv, run_csv, run_json
from bombcal_records.export.digits import READ_BY_PEOPLE

FIRED_AT_S = 331.61000000000035


def events(run_id):
    for step in range(240):
        time_s = (4000.61 + 5 * step) - 4000
        burned = 1 - math.exp(-max(time_s - FIRED_AT_S, 0) / 45)
        bucket_c = 23 + time_s / 3e4 + 2.5 * burned + 1e-4 * math.sin(step * step)
        yield SecondRead(run_id, Second(time_s, bucket_c, 25 + 1 / 3e3, 1 / 7, 1 / 7, 0.1 + 0.2, 0))
    known = Known(cooling_constant_per_min=0.007 / 3)
    yield PeriodsMarked(run_id, 0.6100000000001, FIRED_AT_S, FIRED_AT_S + 540, known)
    facts = {"pulse_s": 0.1 + 0.2}
    yield RunEnded(run_id, "complete", "", "regnault-pfaundler", (), facts, None)


def test_the_files_of_a_run_are_tidy_and_read_back_to_the_same_rise(tmp_path):
    with Store(tmp_path) as store:
        bomb_id = store.bombs.add(BombDetails(name="A", certified_on=date.today()), simulated=False)
        store.calibrations.enter(bomb_id, "isoperibol", heat_capacity_j_per_k=10_000)
        inputs = Inputs(sample=Sample(mass_g=0.9))
        run_id = store.runs.create(inputs, bomb_id=bomb_id, mode="isoperibol", simulated=False)
        for event in events(run_id):
            record(store, Config(), event)
        files = [readings_csv(store, run_id), run_csv(store, run_id), results_csv(store)]
        for content in (*files, run_json(store, run_id, digits=READ_BY_PEOPLE)):
            assert re.findall(rb"[1-9][\d.]{11,}", content) == []
        assert b'"331.61"' in files[0]
        again = store.runs.get(store.runs.import_file(files[1], file_name="run.csv"))
        assert again.corrected_rise_k == store.runs.get(run_id).corrected_rise_k
