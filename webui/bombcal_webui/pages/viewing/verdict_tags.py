"""The history's tags, as each run's own page has them. The list asks for them once it is shown."""

import time

from flask import Blueprint, get_template_attribute, jsonify, request
from werkzeug import Response

from bombcal_webui.access import Access, allow
from bombcal_webui.pages.summary import summary_of_run
from bombcal_webui.viewed import store

blueprint = Blueprint("verdict_tags", __name__)

_MOST_WORK_S = 0.05  # An old run may have to be fitted again before it is called green.


@blueprint.get("/history/tags")
@allow(Access.WATCH)
def of_runs() -> Response:
    """The first of the runs, and as many more as there is time for."""
    tag, until_s = (
        get_template_attribute("parts/result.html", "status"),
        time.monotonic() + _MOST_WORK_S,
    )
    tags = {}
    for run_id in request.args.getlist("run", type=int):
        run = store().runs.get(run_id)
        tags[run_id] = tag(run, summary_of_run(run))
        if time.monotonic() > until_s:
            break
    return jsonify(tags)
