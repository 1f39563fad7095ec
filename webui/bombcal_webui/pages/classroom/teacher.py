"""The teacher's page: starting and ending a class, each group's runs, and the whole as a file."""

from dataclasses import dataclass

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from bombcal_calc import STANDARDS
from bombcal_calc.results.handout import METHODS
from bombcal_control.messages import Notice
from bombcal_records import Store
from bombcal_records.export.class_file import class_zip
from bombcal_records.lab.classes import MOST_GROUPS, LabClass
from bombcal_records.runs.class_work import Attempt, Key
from bombcal_webui import access
from bombcal_webui.access import current_class, operator, preferences
from bombcal_webui.forms import Field, choice, done, download, read
from bombcal_webui.pages.menu import PRACTICE_ROOT
from bombcal_webui.viewed import Refused, store, viewed
from bombcal_webui.words import method

blueprint = Blueprint("teacher", __name__)

_CLASS = (
    Field("title", "Name of the class", kind="text", required=True),
    Field("groups", "Groups", kind="text", required=True, hint="6, or Red, Blue"),
    choice("method", "Method of the handout", {key: method(key) for key in METHODS}),
)
_RULES = (
    Field("hide_results", "Hide results: students get only the readings", kind="flag"),
    Field("watching_needs_login", "Watching needs a log-in, or a group’s code", kind="flag"),
)


@dataclass(frozen=True)
class _Work:
    root: str  # of the run's pages: the instrument's, or the practice rig's
    key: Key
    attempt: Attempt | None
    misses_left: int


def _stores() -> dict[str, Store]:
    practice = viewed().practice
    in_practice = {PRACTICE_ROOT: practice.station.store} if practice and practice.is_open else {}
    return {"": store(), **in_practice}


def _work_by_group(lab_class: LabClass) -> dict[str, list[_Work]]:
    groups: dict[str, list[_Work]] = {name: [] for name in lab_class.codes}
    for root, records in _stores().items():
        work = records.class_work
        for run in work.runs(lab_class.class_id):
            key, attempts = work.key(run, lab_class.method), work.attempts(run.run_id)
            latest = attempts[-1] if attempts else None
            groups.setdefault(run.class_group, []).append(
                _Work(root, key, latest, work.misses_left(run.run_id))
            )
    return groups


def _numbered(count: int) -> list[str]:
    return [f"Group {number}" for number in range(1, count + 1)]


def _group_names(typed: str) -> list[str]:
    if typed.isdecimal():
        return _numbered(min(int(typed), MOST_GROUPS + 1))
    return [" ".join(name.split()) for name in typed.split(",") if name.strip()]


def _as_typed(lab_class: LabClass) -> dict[str, str]:
    names = list(lab_class.codes)
    groups = str(len(names)) if names == _numbered(len(names)) else ",".join(names)
    return {"title": lab_class.title, "groups": groups, "method": lab_class.method}


def _for_a_new_class() -> dict[str, object]:
    """Unless the teacher chooses otherwise, the handout's method is that of the lab's records."""
    usual = STANDARDS[preferences().standard].rise_method("isoperibol")
    return {"hide_results": True, "method": usual if usual in METHODS else METHODS[0]}


@blueprint.get("/class", defaults={"class_id": None})
@blueprint.get("/class/<int:class_id>")
def page(class_id: int | None) -> str:
    on = current_class()
    shown = on if class_id is None else store().classes.get(class_id)
    return render_template(
        "classroom/teacher.html",
        on=on,
        shown=shown,
        groups=_work_by_group(shown) if shown else {},
        recent=store().classes.recent(),
        fields=_CLASS,
        rules=_RULES,
        values=vars(preferences()) | (_as_typed(on) if on else _for_a_new_class()),
        has_operator=bool(store().operators.names()),
    )


def _require_operator() -> None:
    if not store().operators.names():
        advice = "Add yourself under Settings, Operators first, or nobody could log in."
        raise Refused(Notice("no-operator", "There is no operator yet.", advice))


def _handed_over(message: str) -> Response:
    """The students take the instrument's screen, so the teacher must not stay logged in on it."""
    if not access.at_own_screen():
        return done(url_for(".page"), message)
    access.log_out()
    return done(url_for("run.page"), f"{message} Log in on your phone, under More, Class.")


@blueprint.post("/class")
def save() -> Response:
    _require_operator()
    classes, asked = store().classes, {"method": METHODS[0], **read(_CLASS, request.form)}
    asked["groups"] = _group_names(asked["groups"])
    if request.form.get("begun"):
        on = current_class()
        left_out = set(on.codes if on else ()) - set(asked["groups"])
        for name, work in _work_by_group(on).items() if on and left_out else ():
            if work and name in left_out:
                raise ValueError(f"{name} has runs. Keep it, or move them to another group first.")
        classes.change(**asked)
    else:
        classes.start(**asked, teacher=operator())
    store().change_preferences(**read(_RULES, request.form))
    return _handed_over("The class is on.")


@blueprint.post("/settings/class")
def save_rules() -> Response:
    """They also hold with no class on."""
    rules, were_hidden = read(_RULES, request.form), preferences().hide_results
    if any(rules.values()):
        _require_operator()
    store().change_preferences(**rules)
    if rules["hide_results"]:
        return _handed_over("Results are hidden.")
    return done(url_for(".page"), "Results are shown." if were_hidden else "Saved.")


@blueprint.post("/class/end")
def end() -> Response:
    on = current_class()
    store().classes.end()
    store().change_preferences(hide_results=False)
    return done(url_for(".page", class_id=on and on.class_id), "The class has ended.")


@blueprint.post("/class/resume")
def resume() -> Response:
    _require_operator()
    store().classes.resume()
    store().change_preferences(hide_results=True)
    return _handed_over("The class is on again, with results hidden.")


@blueprint.get("/class/<int:class_id>/class.zip")
def export(class_id: int) -> Response:
    lab_class = store().classes.get(class_id)
    used = {
        root.strip("/") or "instrument": records
        for root, records in _stores().items()
        if not root or records.class_work.runs(class_id)
    }
    return download(class_zip(lab_class, used), f"class-{lab_class.started_at:%Y-%m-%d-%H%M}.zip")
