"""A whole record as JSON."""

import dataclasses
import json
from typing import Any

from bombcal_records.export.digits import to_digits
from bombcal_records.export.sample_summary import sample_summary
from bombcal_records.record import Reading
from bombcal_records.storage import codec, run_tables
from bombcal_records.store import Store

FORMAT = "bombcal-run"
VERSION = 1

_INTERNAL = ("begun", "revision", "borrowed", "paired_by_name", "class_id", "class_group")


def run_document(
    store: Store, run_id: int, *, standard: str | None = None, readings: bool = True
) -> dict[str, Any]:
    """Everything that is known of a run, as dicts and lists. docs/records.md lists the keys."""
    run = store.runs.get(run_id)
    determination = store.runs.result(run_id, standard=standard)
    calibration = None if run.calibration_id is None else store.calibrations.get(run.calibration_id)
    summarized = sample_summary(store, run_id, standard=standard)
    result = determination.result if determination else None
    # A run that was stored before there were samples keeps the JSON that it had.
    if result and run.kind == "sample" and not run.paired_by_name:
        requirements = store.quality.requirements(run_id, standard=standard)
        result = dataclasses.replace(result, requirements=requirements)
    names = (field.name for field in dataclasses.fields(run) if field.name not in _INTERNAL)
    document = {
        "format": FORMAT,
        "version": VERSION,
        "run_id": run_id,
        **{name: getattr(run, name) for name in names},
        **run_tables.headline(determination),
        "standard": standard or run.standard,
        "early": run.early,
        "rapid": run.rapid,
        "calibration": calibration,
        "rise": determination and determination.rise,
        "result": result,
        "summary": summarized and summarized.summary,
        "problem": determination.problem if determination else "",
        "result_software_version": determination and determination.software_version,
        "history": store.runs.history(run_id),
    }
    if run.class_group:
        document["group"] = run.class_group
    if readings:
        document["readings"] = {"columns": Reading._fields, "rows": store.runs.readings(run_id)}
    plain: dict[str, Any] = codec.as_json(document)
    return plain


def run_json(
    store: Store, run_id: int, *, standard: str | None = None, digits: int | None = None
) -> bytes:
    """Numbers are exactly as stored, unless `digits` says how many significant ones to keep."""
    document = run_document(store, run_id, standard=standard)
    if digits is not None:
        document = to_digits(document, digits)
    return json.dumps(document, ensure_ascii=False).encode(errors="backslashreplace")
