"""A whole class in one ZIP file. No name in it is a user's text."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress

from bombcal_records.errors import RecordsError
from bombcal_records.export.run_file import readings_csv
from bombcal_records.export.table import Cell, guarded_csv, table_csv
from bombcal_records.lab.classes import LabClass
from bombcal_records.record import Run
from bombcal_records.store import Store

_COLUMNS = (
    *("class", "group", "run", "simulated", "name", "mass_g", "method", "calibration_runs"),
    *("step", "unit", "key", "working", "students", "verdict", "checks", "remarks"),
)


def class_zip(lab_class: LabClass, stores: Mapping[str, Store]) -> bytes:
    """`stores` has the records that the class used, each by the name of its folder."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for folder, store in stores.items():
            runs = store.class_work.runs(lab_class.class_id)
            runs.sort(key=lambda run: run.class_group)
            rows = (row for run in runs for row in _key_rows(store, lab_class, run))
            archive.writestr(f"{folder}/answer-key.csv", guarded_csv([_COLUMNS, *rows]))
            archive.writestr(f"{folder}/results.csv", table_csv(store, [r.run_id for r in runs]))
            for run in runs:
                with suppress(RecordsError):  # It stopped before it had any.
                    readings = readings_csv(store, run.run_id)
                    archive.writestr(f"{folder}/run-{run.run_id}-readings.csv", readings)
    return content.getvalue()


def _key_rows(store: Store, lab_class: LabClass, run: Run) -> Iterator[list[Cell]]:
    key, attempts = (
        store.class_work.key(run, lab_class.method),
        store.class_work.attempts(run.run_id),
    )
    about: list[Cell] = [lab_class.title, run.class_group, run.run_id]
    about += ["yes" if run.simulated else "no", run.name, run.mass_g, lab_class.method]
    about.append(" ".join(map(str, key.calibration_run_ids)))
    closing: list[Cell] = [len(attempts), " ".join((key.problem, *key.cautions)).strip()]
    figures, differs = (attempts[-1].figures, attempts[-1].differs) if attempts else ({}, None)
    verdict = "agrees"
    for step in key.steps:
        if step.name == differs:
            verdict = "differs"
        own = figures.get(step.name)
        worked: list[Cell] = [step.label, step.unit, round(step.value, step.decimals), step.formula]
        yield [*about, *worked, own, None if own is None else verdict, *closing]
        verdict = verdict if verdict == "agrees" else "not checked"
    if not key.steps:
        yield [*about, *[None] * 6, *closing]
