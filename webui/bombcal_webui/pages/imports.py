"""Runs from files that another instrument wrote, or from a table that is pasted in."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_calc import ParrResult, TraceFile
from bombcal_records import Inputs
from bombcal_records.runs.reading_child import Contents
from bombcal_webui import consent, sample_form
from bombcal_webui.access import Access, allow, operator, preferences, results_hidden
from bombcal_webui.forms import Field, choice, done, read
from bombcal_webui.lab_days import MOST_RUNS, LabDay, lab_days
from bombcal_webui.viewed import store, viewed

blueprint = Blueprint("imports", __name__, url_prefix="/import")

_PASTED, _HOW = "Pasted table", "How to read it"
_OPTION = re.compile(r"(?<= )--(?!mass)([a-z][a-z-]*[a-z])")  # a mass is always given here
_DAY = Field("day", "Day of the burn", kind="date", hint="year-month-day")
_FOUND = {"": "Find out"}
_READING = (
    Field("time_column", "Time column", kind="text", hint="name or number"),
    Field("temperature_column", "Temperature column", kind="text", hint="name or number"),
    choice("time_unit", "Time in", _FOUND | {unit: unit for unit in ("s", "min", "h", "ms")}),
    choice(
        "temperature_unit",
        "Temperature in",
        _FOUND | {"C": "°C", "K": "K", "F": "°F", "ohm": "ohm"},
    ),
    Field("interval_s", "With no times, every", "s"),
    choice("decimal", "Decimal mark", _FOUND | {".": "Point", ",": "Comma"}),
    Field("encoding", "Encoding", kind="text", hint="such as cp1252"),
    Field("sheet", "Sheet", kind="text"),
)


@blueprint.get("")
@allow(Access.OPERATE)
def page() -> str:
    bombs = {str(bomb.bomb_id): bomb.details.name for bomb in store().bombs.all(simulated=False)}
    sample = sample_form.named("name", "mass_g", "kind", "certified_j_per_g")
    sample += [sample_form.STANDARD, sample_form.MODE]
    sample.append(_DAY)
    sample.append(choice("bomb_id", "Bomb", {"": "Another one"} | bombs))
    if not results_hidden():
        sample.append(sample_form.HEAT_CAPACITY)
    groups = {"Sample": sample, _HOW: _READING}
    values = {"standard": preferences().standard, "mode": viewed().default_mode().value}
    values |= read((sample_form.KIND, sample_form.MODE, sample_form.BOMB_ID), request.args)
    return render_template("import.html", groups=groups, values=values)


@blueprint.post("")
@allow(Access.OPERATE)
def upload() -> Response:
    """One run is kept at once. Several go on to their list."""
    files = _files()
    place: dict[str, Any] = {"bomb_id": None, "mode": viewed().default_mode().value}
    place |= read((sample_form.MODE, sample_form.BOMB_ID), request.form)
    if (day := read([_DAY], request.form).get("day")) and day > date.today():
        raise ValueError(f"The day of the burn, {day}, is still to come. Check it, and the clock.")
    contents = store().imports.read(files, read(_READING, request.form))
    contents = {name: _in_our_words(held) for name, held in contents.items()}
    runs = [(name, run) for name, held in contents.items() for run in held.runs]
    if not runs:
        problems = (f"{name}: {held.problem}" for name, held in contents.items() if held.problem)
        raise ValueError(
            next(problems, "That is a list of runs. Choose their files along with it.")
        )
    if len(runs) > 1 or len(files) > 1:
        token = lab_days().hold(LabDay.of(contents, request.form, day=day, **place))
        return done(url_for("lab_day.page", token=token))
    name, run = runs[0]
    inputs = _inputs(run, request.form, name)
    run_id = store().imports.keep(
        run, file_name=name, inputs=inputs, day=day, operator=operator(), **place
    )
    return done(url_for("record.page", run_id=run_id), "Imported.")


@blueprint.post("/runs/<int:run_id>/recalibrate")
def recalibrate(run_id: int) -> Response:
    question = consent.apply(
        lambda who, why: store().imports.recalibrate_day(run_id, operator=who, reason=why)
    )
    return question or done(
        url_for("record.page", run_id=run_id), "Worked out again. The old results are in the logs."
    )


def _in_our_words(held: Contents) -> Contents:
    """The reader's advice names the command's options, and here they are fields."""
    labels = {spec.name.removesuffix("_s").replace("_", "-"): spec.label for spec in _READING}

    def field(option: re.Match[str]) -> str:
        if label := labels.get(option[1]):
            return f"“{label}” (under {_HOW})"
        return f"`bombcal analyze {option[0]}`"

    def reworded(text: str) -> str:
        return _OPTION.sub(field, text)

    runs = (replace(run, warnings=tuple(map(reworded, run.warnings))) for run in held.runs)
    return replace(held, runs=tuple(runs), problem=reworded(held.problem))


def _files() -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for file in filter(None, request.files.getlist("file")):
        if (name := file.filename or "") in files:
            raise ValueError(f"Two of the files are called {name}. Rename one.")
        files[name] = file.read()
    if (pasted := request.form.get("pasted", "")).strip():
        files[_PASTED] = pasted.encode()
    if not files:
        raise ValueError("No file was chosen. Choose one, or paste a table.")
    if len(files) > MOST_RUNS:
        raise ValueError(f"That is {len(files)} files. Import at most {MOST_RUNS} at once.")
    return files


def _inputs(run: TraceFile | ParrResult, form: Mapping[str, str], file_name: str) -> Inputs | None:
    """None for a file that must itself say what was burned, as our own exports do."""
    typed = {name: text for name, text in form.items() if text.strip()}
    if isinstance(run, ParrResult):
        if typed.get("kind") == "sample":  # as the form starts, and the file knows better
            del typed["kind"]
        own = Inputs(sample=run.sample, standard=preferences().standard)
        return sample_form.read_inputs(typed, own)
    if "mass_g" not in typed:
        return None
    return sample_form.read_inputs({"name": "" if file_name == _PASTED else file_name} | typed)
