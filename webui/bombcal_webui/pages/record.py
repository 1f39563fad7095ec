"""One stored run: its result and working, its findings and periods, and its files."""

from collections.abc import Callable
from functools import partial

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_records import readings_csv, report_pdf, run_csv, run_json
from bombcal_records.export.digits import READ_BY_PEOPLE
from bombcal_records.runs.evaluation import software_version
from bombcal_records.runs.samples import SampleRuns
from bombcal_webui import consent, curves, sample_form
from bombcal_webui.access import Access, allow, results_hidden
from bombcal_webui.forms import Field, done, download, read
from bombcal_webui.pages import findings_form
from bombcal_webui.viewed import store

blueprint = Blueprint("record", __name__, url_prefix="/runs/<int:run_id>")

_EXCLUSION = Field("reason", "Reason for excluding it", kind="text", required=True, wide=True)
_OTHER = Field("other_id", "The same sample as run number", kind="count", required=True)
_MOST_CHECKED = 3
_EXPORTS: dict[str, Callable[..., bytes]] = {
    "pdf": report_pdf,
    "csv": run_csv,
    "json": partial(run_json, digits=READ_BY_PEOPLE),
}


def asked_standard() -> str | None:
    chosen: str | None = read([sample_form.STANDARD], request.args).get("standard")
    return chosen


def _of_other_releases(sample: SampleRuns) -> list[int]:
    """Only these runs of a mean are worth the time that it takes to work one out again."""
    found = {run_id: store().runs.result(run_id) for run_id in sample.run_ids}
    older = {n for n, one in found.items() if one and one.software_version != software_version()}
    older |= {run.run_id for run in sample.runs if run.paired_by_name and run.run_id in found}
    return sorted(older)[:_MOST_CHECKED]


@blueprint.get("")
@allow(Access.WATCH)
def page(run_id: int) -> str:
    runs = store().runs
    run, readings = runs.get(run_id), runs.readings(run_id)
    inputs = sample_form.described(run.inputs.sample)
    if results_hidden():
        chart = curves.stored(readings, run, None)
        return render_template("record_readings.html", run=run, chart=chart, inputs=inputs)
    found = runs.result(run_id, standard=asked_standard())
    in_force = run.bomb_id and store().calibrations.in_force(run.bomb_id, run.mode)
    sample = store().samples.of_run(run_id, standard=asked_standard())
    outdated = runs.outdated(run_id)
    suspects = [] if outdated or run_id not in sample.run_ids else _of_other_releases(sample)
    return render_template(
        "record.html",
        run=run,
        found=found,
        chart=curves.stored(readings, run, found.rise if found else None),
        inputs=inputs,
        standard_field=sample_form.STANDARD,
        standard=asked_standard() or run.standard,
        requirements=store().quality.requirements(run_id, standard=asked_standard()),
        sample=sample,
        differing=[field.label for field in sample_form.named(*sample.differing)],
        other_field=_OTHER,
        outdated=outdated,
        corrected_day=store().imports.corrected_day(run_id),
        outdated_other=next(filter(runs.outdated, suspects), None),
        newer=in_force if in_force and in_force.calibration_id != run.calibration_id else None,
        changes=runs.history(run_id),
        exclusion_field=_EXCLUSION,
    )


@blueprint.get("/readings.csv")
@allow(Access.WATCH)
def readings(run_id: int) -> Response:
    return download(readings_csv(store(), run_id), f"run-{run_id}-readings.csv")


@blueprint.get("/result.<any(pdf, csv, json):suffix>")
@allow(Access.RESULTS)
def export(run_id: int, suffix: str) -> Response:
    content = _EXPORTS[suffix](store(), run_id, standard=asked_standard())
    return download(content, f"run-{run_id}.{suffix}")


@blueprint.get("/findings")
@allow(Access.OPERATE)
def findings(run_id: int) -> str:
    run = store().runs.get(run_id)
    return render_template("findings.html", run=run, **findings_form.layout(run))


@blueprint.post("/findings")
@allow(Access.OPERATE)
def save_findings(run_id: int) -> Response:
    runs, before = store().runs, store().samples.sharing_with(run_id)
    revisions = {number: runs.get(number).revision for number in before}

    def change(who: str, why: str) -> None:
        runs.edit(
            run_id,
            sample_form.read_inputs(request.form, runs.get(run_id).inputs),
            operator=who,
            reason=why,
            clear=request.form.getlist("held"),  # what the form showed, and so may have emptied
            apart=request.form.get("apart") == "yes",
        )

    if question := consent.apply(change):
        return question
    after = store().samples.sharing_with(run_id)
    if after != before:
        message = f"Saved. It is now a duplicate of {_numbers(after)}."
        message = (
            message if after else f"Saved. It no longer shares findings with {_numbers(before)}."
        )
    elif changed := [n for n in after if runs.get(n).revision != revisions[n]]:
        message = f"Saved, for {_numbers(changed)} too."
    else:
        message = "Saved."
    return done(url_for(".page", run_id=run_id), message)


def _numbers(run_ids: list[int]) -> str:
    return ", ".join(f"#{run_id}" for run_id in run_ids)


@blueprint.post("/join")
def join(run_id: int) -> Response:
    other = read([_OTHER], request.form)
    question = consent.apply(
        lambda who, why: store().samples.join(run_id, operator=who, reason=why, **other)
    )
    return question or done(url_for(".page", run_id=run_id), "They are one sample now.")


@blueprint.post("/separate")
def separate(run_id: int) -> Response:
    question = consent.apply(
        lambda who, why: store().samples.separate(run_id, operator=who, reason=why)
    )
    return question or done(
        url_for(".page", run_id=run_id), "It is a sample of its own. Check its findings."
    )


@blueprint.post("/share")
def share(run_id: int) -> Response:
    question = consent.apply(
        lambda who, why: store().samples.share(run_id, overwrite=True, operator=who, reason=why)
    )
    return question or done(
        url_for(".page", run_id=run_id), "The sample's runs now have the same findings."
    )


@blueprint.post("/recalculate")
def recalculate(run_id: int) -> Response:
    keep = request.form.get("calibration") == "own"
    question = consent.apply(
        lambda who, why: store().runs.recalculate(
            run_id, keep_calibration=keep, operator=who, reason=why
        )
    )
    return question or done(
        url_for(".page", run_id=run_id), "Worked out again. The old result is in the log."
    )


@blueprint.post("/exclude")
def exclude(run_id: int) -> Response:
    given = read([_EXCLUSION], request.form)
    question = consent.apply(lambda who, _: store().runs.exclude(run_id, operator=who, **given))
    return question or done(url_for(".page", run_id=run_id), "Excluded. The record stays.")


@blueprint.post("/include")
def include(run_id: int) -> Response:
    question = consent.apply(
        lambda who, why: store().runs.include(run_id, operator=who, reason=why)
    )
    return question or done(url_for(".page", run_id=run_id), "Included again.")
