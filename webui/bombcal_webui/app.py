"""Builds the Flask application: the instrument's pages, and the practice rig's beside them."""

import mimetypes
import secrets
from collections.abc import Callable, Sequence
from functools import partial

from flask import Flask
from jinja2 import StrictUndefined
from werkzeug.middleware.dispatcher import DispatcherMiddleware

from bombcal_calc import units
from bombcal_webui import (
    access,
    api,
    change_words,
    errors,
    proxies,
    static_files,
    stick,
    students,
    uploads,
    words,
)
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
    correction,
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
from bombcal_webui.pages.appliance import clock, computer, network, support
from bombcal_webui.pages.appliance import stick as stick_page
from bombcal_webui.pages.classroom import teacher, working
from bombcal_webui.pages.viewing import frame, periods, projector, verdict_tags
from bombcal_webui.viewed import ViewedStation

_SERVER_THREADS = 6

_STATION_PAGES = (
    run, new_run, queue, history, record, calibration, bombs, imports, instrument, calculators,
    finish, menu, login, unsaved, presets, lab_day, working, correction,
    frame, periods, projector, verdict_tags, stick_page,
)  # fmt: skip
_DEVICE_PAGES = (
    teacher, settings, thermometer, backup, first_start,
    clock, computer, network, support,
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
    words.subscripted,
    units.as_printed,
    units.spelled_out,
    units.calorie_sizes,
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
    backup.records_trouble,
    backup.run_is_held,
    backup.set_aside_notes,
    change_words.change_lines,
    correction.correction_fields,
    finish.can_be_finished,
    menu.can_be_watched,
    stick.backups_on_sticks,
    stick.uses_stick,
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
    sticks: stick.Sticks | None = None,
    support_bundle: Callable[[], bytes] | None = None,
    proxy: proxies.Proxy | None = None,
) -> Flask:
    """Serve the result with `app.config["SERVER_THREADS"]` threads: one is kept for an abort.

    `practice` starts a simulated station with records of its own. It is called at most once,
    when an operator first asks for practice mode. Without `own_computer` the pages offer no clock
    and no shut-down. `ports` is called again and again while an operator looks for a thermometer.
    With an `appliance` the pages also set the time zone, the name and the Wi-Fi.
    With `sticks`, the device's own screen saves files to a USB stick and opens them from one.
    """
    # Some Windows registries call scripts plain text, and a browser then refuses to run them.
    mimetypes.add_type("text/javascript", ".js")
    real = ViewedStation(lambda: station, device, own_computer=own_computer, ports=ports)
    real.appliance = appliance
    real.open()
    secret, logins, lane = secrets.token_bytes(32), Logins(), checks.AbortLane(_SERVER_THREADS)
    code_tries = Logins()
    usb_sockets = stick.UsbSockets(sticks) if sticks else None

    def build(viewed: ViewedStation) -> Flask:
        app = Flask(__package__)
        app.secret_key = secret
        app.request_class = uploads.SpoolingRequest
        app.session_interface = proxies.SessionCookie()
        app.config.update(
            SERVER_THREADS=_SERVER_THREADS,
            SESSION_COOKIE_SAMESITE="Lax",
        )
        app.extensions.update(
            viewed=viewed,
            logins=logins,
            code_tries=code_tries,
            lab_days=LabDays(),
            usb_sockets=usb_sockets,
            support_bundle=support_bundle,
            proxy=proxy or proxies.Proxy(),
        )
        _guard(app, lane)
        _set_up_templates(app, viewed)
        app.jinja_env.globals.update(has_support_bundle=support_bundle is not None)
        _add_routes(app, viewed)
        return app

    app = build(real)
    app.extensions["body_limit_bytes"] = partial(uploads.body_limit_bytes, app, menu.PRACTICE_ROOT)
    if practice is not None:
        real.practice = ViewedStation(practice, device, real=real)
        both = DispatcherMiddleware(app.wsgi_app, {menu.PRACTICE_ROOT: build(real.practice)})
        app.wsgi_app = both  # type: ignore[method-assign]
    return app


def _guard(app: Flask, lane: checks.AbortLane) -> None:
    for check in (checks.check_host, checks.check_origin, lane.enter, uploads.check_size):
        app.before_request(check)
    app.before_request(students.enforce)
    app.before_request(stick.take_picked_files)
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
