"""The data of each chart, in the form that static/chart.js draws."""

import math
from collections.abc import Sequence
from typing import Any

from bombcal_calc import Rise
from bombcal_control.messages import RunStatus
from bombcal_records import Reading, Run, RunChart

_MOST_POINTS = 1500  # more than a screen is wide
_OVERLAID_FORE_S = 300


def _thinned(readings: Sequence[Reading]) -> list[Reading]:
    """The last reading is always kept: a live page asks for those after it."""
    return list(readings[:: -math.ceil(len(readings) / _MOST_POINTS)])[::-1] if readings else []


def _rows(readings: Sequence[Reading]) -> list[tuple[float, float, float | None]]:
    return [
        (row.time_s, round(row.bucket_c, 4), row.jacket_c and round(row.jacket_c, 4))
        for row in _thinned(readings)
    ]


def live(readings: Sequence[Reading], status: RunStatus) -> dict[str, Any]:
    return {
        "rows": _rows(readings),
        # Once it has fired, the settling before the fore-period only takes up room.
        "start_s": status.fore_start_s if status.fired_at_s is not None else None,
        "fore_start_s": status.fore_start_s,
        "fired_at_s": status.fired_at_s,
        "main_end_s": status.main_end_s,
    }


def stored(readings: Sequence[Reading], run: Run, rise: Rise | None) -> dict[str, Any]:
    """The periods are those that the rise was worked out from, where there is one."""
    marks = {"fore_start_s": run.periods.fore_start_s, "fired_at_s": run.periods.fired_at_s}
    if rise is not None:
        marks = {
            "fore_start_s": rise.fired_at_s - rise.fore_period_s,
            "fired_at_s": rise.fired_at_s,
            "main_end_s": rise.main_end_s,
            "after_end_s": rise.main_end_s + rise.after_period_s,
        }
    return {"rows": _rows(readings), **marks}


def _from_firing(readings: Sequence[Reading], fired_at_s: float | None) -> list[list[float]]:
    if not readings:
        return []
    origin = min(readings, key=lambda row: abs(row.time_s - (fired_at_s or 0)))
    shown = [row for row in readings if row.time_s >= origin.time_s - _OVERLAID_FORE_S]
    return [
        [round((row.time_s - origin.time_s) / 60, 3), round(row.bucket_c - origin.bucket_c, 4)]
        for row in _thinned(shown)
    ]


def overlay(runs: Sequence[tuple[Sequence[Reading], float | None]]) -> dict[str, Any]:
    """Each curve is moved so that its firing, or else its start, lies at the origin."""
    series = [
        {"style": f"series-{index}", "points": _from_firing(*run)} for index, run in enumerate(runs)
    ]
    return {"xLabel": "min from firing", "yLabel": "K", "series": series}


def control(found: RunChart) -> dict[str, Any]:
    chart = found.chart
    levels = (
        ("control", "bad", chart.upper_control),
        ("warning", "caution", chart.upper_warning),
        ("", "quiet", chart.centre),
        ("warning", "caution", chart.lower_warning),
        ("control", "bad", chart.lower_control),
    )
    points = list(enumerate(found.values_j_per_k, start=1))
    return {
        "xLabel": "run",
        "yLabel": "J/K",
        "wholeX": True,
        "series": [{"style": "bucket thin", "dots": True, "points": points}],
        "levels": [{"label": label, "style": style, "y": y} for label, style, y in levels],
    }
