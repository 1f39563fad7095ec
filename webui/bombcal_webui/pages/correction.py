"""The form that corrects a run's bomb and operator."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from bombcal_records import Run
from bombcal_webui import consent, sample_form
from bombcal_webui.forms import Field, choice, done, read
from bombcal_webui.viewed import store

blueprint = Blueprint("correction", __name__, url_prefix="/runs/<int:run_id>")

_RUN_BY = Field("run_by", "Operator", kind="text")


def correction_fields(run: Run) -> list[Field]:
    """A bomb that has been retired since may still be the right one."""
    bombs = store().bombs.all(simulated=run.simulated, retired=True)
    names = {"": "None"} if run.bomb_id is None else {}
    names |= {str(bomb.bomb_id): bomb.details.name for bomb in bombs}
    return [choice("bomb_id", "Bomb", names), _RUN_BY]


@blueprint.post("/correct")
def correct(run_id: int) -> Response:
    runs, chosen = store().runs, read((sample_form.BOMB_ID, _RUN_BY), request.form)
    before = runs.get(run_id)
    if _RUN_BY.name in request.form:
        chosen.setdefault(_RUN_BY.name, "")

    def change(who: str, why: str) -> None:
        runs.correct(run_id, **chosen, operator=who, reason=why)

    return consent.apply(change) or done(
        url_for("record.page", run_id=run_id), _what_followed(before, runs.get(run_id))
    )


def _what_followed(before: Run, after: Run) -> str:
    if after.bomb_id == before.bomb_id:
        return "Saved."
    said = f"Saved. The {'firing' if after.fired else 'run'} now counts for {after.bomb_name}."
    if after.kind == "calibration":
        return f"{said} Look at both bombs' series under Calibrate."
    if after.status == "no-result" and after.calibration_id is None:
        return f"{said} Calibrate that bomb, to give this run a result."
    return said
