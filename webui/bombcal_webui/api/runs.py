"""The API's routes that read and correct stored runs."""

from dataclasses import asdict, replace
from typing import Any

from flask import jsonify, request
from werkzeug import Response

from bombcal_records import RunSummary, run_document
from bombcal_webui import consent, students
from bombcal_webui.access import Access, allow, operator, results_hidden
from bombcal_webui.api.shared import Body, blueprint, body, sample_with
from bombcal_webui.forms import Field
from bombcal_webui.pages.history import search_terms
from bombcal_webui.pages.record import asked_standard
from bombcal_webui.viewed import store

_RESULT_KEYS = ("corrected_rise_k", "gross_j_per_g", "heat_capacity_j_per_k")
_AFTER = Field("after_s", "after_s")


class _Edit(Body):
    sample: dict[str, Any]
    reason: str = ""
    apart: bool = False


class _Recalculate(Body):
    reason: str = ""


class _Join(Body):
    other_id: int


def _summary(run: RunSummary) -> dict[str, Any]:
    summary = {name: getattr(run, name) for name in RunSummary.__dataclass_fields__}
    summary["created_at"] = run.created_at.isoformat()
    return summary | dict.fromkeys(_RESULT_KEYS) if results_hidden() else summary


@blueprint.get("/runs")
@allow(Access.WATCH)
def runs() -> Response:
    found = store().runs.search(**search_terms())
    summaries = [_summary(run) for run in found.runs]
    return jsonify(runs=summaries, total=found.total, page=found.page, pages=found.pages)


@blueprint.get("/runs/<int:run_id>")
@allow(Access.WATCH)
def one_run(run_id: int) -> Response:
    if results_hidden():
        return jsonify(_summary(store().runs.get(run_id)) | {"results_hidden": True})
    records, standard = store(), asked_standard()
    sample, outdated = records.samples.of_run(run_id), records.runs.outdated(run_id)
    return jsonify(
        **run_document(records, run_id, standard=standard, readings=False),
        sample_run_ids=[run.run_id for run in sample.runs],
        outdated=outdated and asdict(outdated),
    )


@blueprint.patch("/runs/<int:run_id>")
@allow(Access.OPERATE)
def edit_run(run_id: int) -> Response:
    asked, inputs = body(_Edit), store().runs.get(run_id).inputs
    inputs = replace(inputs, sample=sample_with(inputs.sample.to_dict(), asked.sample))

    def change() -> None:
        store().runs.edit(
            run_id,
            inputs,
            operator=students.author(),
            reason=asked.reason,
            clear=asked.sample,
            apart=asked.apart,
        )

    consent.require_allowed(change)
    change()
    return one_run(run_id)


@blueprint.post("/runs/<int:run_id>/join")
def join(run_id: int) -> Response:
    store().samples.join(run_id, body(_Join).other_id, operator=operator())
    return one_run(run_id)


@blueprint.post("/runs/<int:run_id>/recalculate")
def recalculate(run_id: int) -> Response:
    runs, reason = store().runs, body(_Recalculate).reason
    runs.recalculate(run_id, keep_calibration=True, operator=operator(), reason=reason)
    return one_run(run_id)


@blueprint.get("/runs/<int:run_id>/readings")
@allow(Access.WATCH)
def readings(run_id: int) -> Response:
    store().runs.get(run_id)  # an unknown run is an error, not an empty list
    rows = store().runs.readings(run_id, after_s=_AFTER.number(request.args))
    return jsonify(readings=[row._asdict() for row in rows])
