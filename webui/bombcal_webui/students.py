"""What students may do while a class is on: work the bench, and see to their group's own runs.

A student is whoever has not logged in. Any route that is not named here needs the teacher.
"""

import secrets
import time
from collections.abc import Iterable

from flask import current_app, g, request, session
from werkzeug.exceptions import Forbidden, TooManyRequests, Unauthorized

from bombcal_calc import InputError
from bombcal_control.messages import State
from bombcal_records import Run
from bombcal_records.runs.revising.revision import Effect
from bombcal_webui import access, proxies
from bombcal_webui.access import Access, at_own_screen, current_class, is_student
from bombcal_webui.logins import Logins
from bombcal_webui.viewed import store, viewed

# At the instrument's own screen. These read no record to decide, so that Abort never waits.
_AT_THE_BENCH = frozenset({
    "run.abort", "api.abort", "api.checklist", "api.fired", "api.acknowledge", "api.weigh",
    "new_run.page", "new_run.start", "api.start_run", "presets.as_typed", "stand_ins.work",
    "menu.start_practice", "computer.shut_down_page", "computer.shut_down", "network.hotspot",
    "frame.keep_kiosk_theme", "stick.plugged_in", "stick.save",
})  # fmt: skip
# These need the teacher too, unless the records have failed so that nobody can log in.
_DECIDE_FOR_THEMSELVES = frozenset({
    "backup.page", "backup.preview", "backup.restore", "backup.cancel", "backup.begin_again",
    "backup.copies", "backup.delete_copies", "backup.download_automatic",
})  # fmt: skip
_ON_AN_UNFINISHED_RUN = frozenset({
    "record.findings", "record.save_findings", "api.edit_run",
    "finish.stopped_run", "api.finish_run", "api.finish_latest",
})  # fmt: skip
_ON_AN_OWN_RUN = frozenset({"working.page", "working.check"})
_SCREEN_REMEMBERS_S = 600  # The next group will stand there soon.


def enforce() -> None:
    endpoint, level = request.endpoint, access.level_required()
    restricted = level in (Access.OPERATE, Access.MANAGE) and endpoint not in _AT_THE_BENCH
    if endpoint in _DECIDE_FOR_THEMSELVES or not (restricted and is_student()):
        access.enforce()
        return

    def refusal(words: str, *, code_helps: bool = False) -> Exception:
        g.needs_teacher = not code_helps  # for the log-in page
        return Forbidden(words) if at_own_screen() else Unauthorized(words)

    if endpoint not in _ON_AN_UNFINISHED_RUN | _ON_AN_OWN_RUN:
        raise refusal("A class is on, so this needs the teacher's log-in.")
    run_id = (request.view_args or {}).get("run_id")
    run = store().runs.latest() if run_id is None else store().runs.get(run_id)
    if run is None or not is_in_class(run):
        raise refusal("That is no group's run, so this needs the teacher's log-in.")
    if not is_own(run):
        raise refusal(
            "This is for the run's own group. Enter its code, or ask your teacher.", code_helps=True
        )
    if endpoint in _ON_AN_UNFINISHED_RUN and store().class_work.is_finished(run):
        raise refusal(f"Run {run.run_id} is finished, so only the teacher can change it.")


def is_in_class(run: Run) -> bool:
    """Whether it is a group's, in the class that is on."""
    on = current_class()
    return on is not None and run.class_id == on.class_id and bool(run.class_group)


def is_own(run: Run) -> bool:
    """By the group's code, or at the instrument for as long as the run is on its screen."""
    if not is_in_class(run):
        return False
    if run.class_group == access.joined_group():
        return True
    snapshot = viewed().snapshot_or_none() if at_own_screen() else None
    shown = snapshot.run if snapshot and snapshot.state is not State.IDLE else None
    return shown is not None and shown.run_id == run.run_id


def may_change(run: Run) -> bool:
    """Whether to offer it. A student may yet be asked for the group's code."""
    if not is_student():
        return access.may_operate()
    in_reach = is_own(run) or not access.joined_group()
    return in_reach and is_in_class(run) and not store().class_work.is_finished(run)


def own_code(run: Run) -> str:
    """For the group to take away from the instrument."""
    on = current_class()
    return on.codes.get(run.class_group, "") if on and at_own_screen() and is_own(run) else ""


def author() -> str:
    """The name for a change's log."""
    run_id = (request.view_args or {}).get("run_id")
    return store().runs.get(run_id).class_group if run_id and is_student() else access.operator()


def require_own_runs_only(effects: Iterable[Effect]) -> None:
    """A finding also reaches the sample's other runs."""
    for effect in effects if is_student() else ():
        run = effect.run
        theirs = is_in_class(run) and run.class_group == author()
        if effect.fields and (not theirs or store().class_work.is_finished(run)):
            raise ValueError(
                f"That would change run {run.run_id} too, which only the teacher may. "
                "Leave the sample's own figures as they are, or ask your teacher."
            )


def group_for_a_run(named: str) -> tuple[int, str]:
    """The number of the class and the group. Only the teacher's run may be no group's."""
    on = current_class()
    if on is None:
        if named:
            raise ValueError("No class is on, so a run has no group. Leave it out.")
        return 0, ""
    if named not in on.codes and (named or is_student()):
        raise InputError(f"Choose your group: {', '.join(on.codes)}.", field="group")
    if at_own_screen():
        leave()
    return on.class_id, named


def join(code: str) -> str:
    """Wrong codes are counted apart from wrong passwords, so they cannot lock the teacher out."""
    on, tries = current_class(), current_app.extensions["code_tries"]
    assert isinstance(tries, Logins)
    if on is None:
        raise ValueError("No class is on, so there is no group to join.")
    address, now_s = proxies.client(), time.monotonic()
    if wait_s := tries.begin_try(address, now_s, own_screen=at_own_screen()):
        raise TooManyRequests(f"Too many tries. Wait {wait_s} s.", retry_after=wait_s)
    typed = "".join(code.split()).encode(errors="replace")
    for group, its_code in on.codes.items():
        if secrets.compare_digest(typed, its_code.encode()):
            tries.admit(group, address, now_s)
            until_s = now_s + _SCREEN_REMEMBERS_S if at_own_screen() else None
            session["group"] = [on.class_id, group, until_s]
            return group
    raise Unauthorized("No group has that code. Your teacher can look it up.")


def leave() -> None:
    session.pop("group", None)
