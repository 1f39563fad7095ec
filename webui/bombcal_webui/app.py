"""Builds the Flask application: the instrument's pages, and the practice rig's beside them."""

import mimetypes
import secrets
from collections.abc import Callable, Sequence

from flask import Flask
from jinja2 import StrictUndefined
from werkzeug.middleware.dispatcher import DispatcherMiddleware

from bombcal_webui import access, api, change_words, errors, static_files, students, words
from bombcal_webui import request_checks as checks
from bombcal_webui.appliance import Appliance
from bombcal_webui.interfaces import Device, Port, Station
from bombcal_webui.lab_days import LabDays
from bombcal_webui.logins import Logins
from bombcal_webui.pages import (
    backup,
    bombs,
    calculators,
    calibration,
    finish,
    first_start,
    history,
    imports,
    instrument,
    lab_day,
    login,
    menu,
    new_run,
    presets,
    queue,
    record,
    run,
    settings,
    summary,
    thermometer,
    unsaved,
)
from bombcal_webui.pages.appliance import clock, computer, network
from bombcal_webui.pages.classroom import teacher, working
from bombcal_webui.pages.viewing import frame, periods, projector
from bombcal_webui.viewed import ViewedStation

_SERVER_THREADS = 6

_STATION_PAGES = (
    run, new_run, queue, history, record, calibration, bombs, imports, instrument, calculators,
    finish, menu, login, unsaved, presets, lab_day, working,
    frame, periods, projector,
)  # fmt: skip
_DEVICE_PAGES = (
    teacher, settings, thermometer, backup, first_start,
    clock, computer, network,
)  # fmt: skip
_FILTERS = (
    words.fixed,
    words.figures,
    words.minutes,
    words.when,
    words.phrase,
    words.method,
    words.rounded,
    words.calorific,
)
_GLOBALS = (
    access.may_operate,
    access.at_own_screen,
    access.operator,
    access.results_hidden,
    access.preferences,
    access.current_class,
    access.is_student,
    access.is_welcome,
    access.joined_group,
    access.may_manage,
    students.is_in_class,
    students.may_change,
    students.own_code,
    change_words.change_lines,
    finish.can_be_finished,
    menu.can_be_watched,
    summary.summary_of_run,
    summary.summary_of_result,
    summary.verdicts_are_outdated,
)


def create_app(
    station: Station,
    device: Device,
    *,
    practice: Callable[[], Station] | None = None,
    own_computer: bool = True,
    ports: Callable[[], Sequence[Port]] | None = None,
    appliance: Appliance | None = None,
) -> Flask:
    """Serve the result with `app.config["SERVER_THREADS"]` threads: one is kept for an abort.

    `practice` starts a simulated station with records of its own. It is called at most once,
    when an operator first asks for practice mode. Without `own_computer` the pages offer no clock
    and no shut-down. `ports` is called again and again while an operator looks for a thermometer.
    With an `appliance` the pages also set the time zone, the name and the Wi-Fi.
    """
    # Some Windows registries call scripts plain text, and a browser then refuses to run them.
    mimetypes.add_type("text/javascript", ".js")
    real = ViewedStation(lambda: station, device, own_computer=own_computer, ports=ports)
    real.appliance = appliance
    real.open()
    secret, logins, lane = secrets.token_bytes(32), Logins(), checks.AbortLane(_SERVER_THREADS)
    code_tries = Logins()

    def build(viewed: ViewedStation) -> Flask:
        app = Flask(__package__)
        app.secret_key = secret
        app.config.update(
            SERVER_THREADS=_SERVER_THREADS,
            SESSION_COOKIE_NAME="bombcal",
            SESSION_COOKIE_SAMESITE="Lax",
        )
        app.extensions.update(
            viewed=viewed, logins=logins, code_tries=code_tries, lab_days=LabDays()
        )
        _guard(app, lane)
        _set_up_templates(app, viewed)
        _add_routes(app, viewed)
        return app

    app = build(real)
    if practice is not None:
        real.practice = ViewedStation(practice, device, real=real)
        both = DispatcherMiddleware(app.wsgi_app, {menu.PRACTICE_ROOT: build(real.practice)})
        app.wsgi_app = both  # type: ignore[method-assign]
    return app


def _guard(app: Flask, lane: checks.AbortLane) -> None:
    for check in (checks.check_host, checks.check_origin, lane.enter, checks.check_size):
        app.before_request(check)
    app.before_request(students.enforce)
    app.after_request(checks.add_headers)
    app.teardown_request(lane.leave)
    errors.register(app)


def _set_up_templates(app: Flask, viewed: ViewedStation) -> None:
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update({function.__name__: function for function in _FILTERS})
    app.jinja_env.globals.update({function.__name__: function for function in _GLOBALS})
    app.jinja_env.globals.update(viewed=viewed, words=words)


def _add_routes(app: Flask, viewed: ViewedStation) -> None:
    static_files.register(app)
    for page in (*_STATION_PAGES, api):
        app.register_blueprint(page.blueprint)
    if viewed.is_practice:
        app.before_request(menu.require_open_rig)
    else:
        for page in _DEVICE_PAGES:
            app.register_blueprint(page.blueprint)
    if viewed.is_practice or viewed.simulated:
        app.register_blueprint(api.stand_in_blueprint)
