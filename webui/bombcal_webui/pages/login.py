"""Logging in and out, and a student's joining a group."""

from flask import Blueprint, render_template, request, session, url_for
from werkzeug import Response

from bombcal_webui import access, students
from bombcal_webui.access import Access, allow
from bombcal_webui.forms import done

blueprint = Blueprint("login", __name__)


@blueprint.get("/login")
@allow(Access.ANYONE)
def page() -> str:
    return render_template("login.html", notice=None)


@blueprint.post("/login")
@allow(Access.ANYONE)
def log_in() -> Response:
    name = request.form.get("name", "").strip()
    session["token"] = access.log_in(name, request.form.get("password", ""))
    return done(url_for("run.page"), f"Logged in as {name}.")


@blueprint.post("/logout")
@allow(Access.OPERATE)
def log_out() -> Response:
    access.log_out()
    return done(url_for("run.page"), "Logged out.")


@blueprint.post("/join")
@allow(Access.ANYONE)
def join() -> Response:
    group = students.join(request.form.get("code", ""))
    return done(url_for("history.page", text=group), f"You are in {group}.")


@blueprint.post("/leave")
@allow(Access.ANYONE)
def leave() -> Response:
    students.leave()
    return done(url_for("run.page"))
