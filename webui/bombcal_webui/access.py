"""Who may do what. A route that declares nothing gets the strictest rule."""

import sqlite3
import time
import unicodedata
from collections.abc import Callable
from enum import Enum, auto
from typing import TypeVar

from flask import current_app, g, request, session
from werkzeug.exceptions import Forbidden, TooManyRequests, Unauthorized

from bombcal_records import Preferences
from bombcal_records.lab.classes import LabClass
from bombcal_webui import proxies
from bombcal_webui.logins import Logins
from bombcal_webui.viewed import viewed

_View = TypeVar("_View", bound=Callable[..., object])
READING_METHODS = frozenset({"GET", "HEAD", "OPTIONS"})


class Access(Enum):
    ANYONE = auto()  # logging in, and the style sheet
    WATCH = auto()  # the view itself leaves results out while they are hidden
    RESULTS = auto()  # as WATCH, but refused while results are hidden
    OPERATE = auto()  # the device's own screen, or a log-in; hides results as WATCH does
    MANAGE = auto()  # as OPERATE, but the screen too needs a log-in while results are hidden
    # While a class is on, students.py has the last word on these two.


def allow(level: Access) -> Callable[[_View], _View]:
    def declare(view: _View) -> _View:
        view.__dict__["access"] = level
        return view

    return declare


def logins() -> Logins:
    shared: Logins = current_app.extensions["logins"]
    return shared


def preferences() -> Preferences:
    """The real station's, in practice too. Unreadable records count as the strictest."""
    if "preferences" not in g:
        try:
            store = viewed().real.station.store
            store.classes.current()  # A class that cannot be read may be on.
            g.preferences = store.preferences()
        except (sqlite3.Error, OSError):
            g.preferences = Preferences(
                hide_results=True, watching_needs_login=True, first_start_done=True
            )
    found: Preferences = g.preferences
    return found


def at_own_screen() -> bool:
    if "own_screen" not in g:
        g.own_screen = proxies.is_loopback(request.remote_addr) and not proxies.is_forwarded()
    return bool(g.own_screen)


def _token() -> str:
    """Any other kind of authorization is meant for a proxy."""
    given = request.authorization
    return (given.token or "") if given and given.type == "bearer" else session.get("token", "")


def operator() -> str:
    """The name of whoever is logged in, or nothing."""
    if "operator" not in g:
        g.operator = logins().operator(_token(), time.monotonic()) or ""
    return str(g.operator)


def may_operate() -> bool:
    return at_own_screen() or bool(operator())


def results_hidden() -> bool:
    """Students stand at the device's own screen too, so only a log-in shows hidden results."""
    return not operator() and preferences().hide_results


def current_class() -> LabClass | None:
    """The real station's, in practice too. Unreadable records hide the results instead."""
    if "current_class" not in g:
        try:
            g.current_class = viewed().real.station.store.classes.current()
        except (sqlite3.Error, OSError):
            g.current_class = None
    found: LabClass | None = g.current_class
    return found


def is_student() -> bool:
    return not operator() and current_class() is not None


def joined_group() -> str:
    """The group whose code this browser has given, in the class that is on."""
    class_id, group, until_s = session.get("group", (0, "", None))
    on = current_class() if group else None
    lapsed = until_s is not None and time.monotonic() > until_s
    return group if on and on.class_id == class_id and group in on.codes and not lapsed else ""


def is_welcome() -> bool:
    """To watch, at least."""
    return may_operate() or not preferences().watching_needs_login or bool(joined_group())


def may_manage() -> bool:
    return may_operate() and not (is_student() or results_hidden())


def plain_name(name: str) -> str:
    """As the records store it, so that a new password ends that operator's log-ins."""
    return unicodedata.normalize("NFC", name.strip())


def log_in(name: str, password: str) -> str:
    """Return a token, or raise."""
    address, now_s = proxies.client(), time.monotonic()
    if wait_s := logins().begin_try(address, now_s, own_screen=at_own_screen()):
        raise TooManyRequests(f"Too many tries. Wait {wait_s} s.", retry_after=wait_s)
    if viewed().real.station.store.operators.verify(name, password) is None:
        raise Unauthorized("The name or the password is wrong.")
    return logins().admit(plain_name(name), address, now_s)


def log_out() -> None:
    logins().end(_token())
    session.pop("token", None)


def level_required() -> Access:
    if request.endpoint in (None, "static"):
        return Access.ANYONE
    view = current_app.view_functions[str(request.endpoint)]
    level: Access = getattr(view, "access", Access.MANAGE)
    if request.method not in READING_METHODS and level in (Access.WATCH, Access.RESULTS):
        return Access.MANAGE  # watching never changes anything, whatever a route declares
    return level


def enforce() -> None:
    level = level_required()
    if level is Access.ANYONE:
        return
    if not may_operate():
        if level in (Access.OPERATE, Access.MANAGE):
            raise Unauthorized("Use the instrument's own screen, or log in as an operator.")
        if not is_welcome():
            raise Unauthorized("Watching this instrument needs a log-in.")
    if level in (Access.RESULTS, Access.MANAGE) and results_hidden():
        raise Forbidden("Results are hidden for this class, so this needs an operator's log-in.")
