"""The data of each chart, in the form that static/chart/ draws."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bombcal_calc import Rise, Trace
from bombcal_calc.curve.construction import Construction
from bombcal_calc.trace import Floats
from bombcal_control.messages import RunStatus
from bombcal_records import Reading, Run, RunChart
from bombcal_webui.words import kelvins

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
    edges = ("fore_start_s", "fired_at_s", "main_end_s")
    marks = {name: getattr(run.periods, name) for name in edges}
    return {"rows": _rows(readings), **(worked(readings, rise) if rise else marks)}


def worked(readings: Sequence[Reading], rise: Rise) -> dict[str, Any]:
    """The periods of a rise, and its construction. Each drift line has the period's two ends,
    and the time to which it is extrapolated.
    """
    start_s, end_s = rise.fired_at_s - rise.fore_period_s, rise.main_end_s + rise.after_period_s
    trace = Trace([row.time_s for row in readings], [row.bucket_c for row in readings])
    lines = Construction(trace, rise)
    fore = _along(lines.fore, start_s, rise.fired_at_s, lines.middle_s)
    foot_c = fore[-1][1]
    return {
        "fore_start_s": start_s,
        "fired_at_s": rise.fired_at_s,
        "main_end_s": rise.main_end_s,
        "after_end_s": end_s,
        "construction": {
            "fore": fore,
            "after": _along(lines.after, lines.middle_s, rise.main_end_s, end_s),
            "rise": {
                "at_s": lines.middle_s,
                "from_c": foot_c,
                "to_c": foot_c + rise.rise_k,
                "label": f"rise {kelvins(rise.rise_k, rise.uncertainty_k).number} K",
            },
        },
    }


def _along(line: Callable[[Floats], Floats], *times_s: float) -> list[tuple[float, float]]:
    return list(zip(times_s, line(np.array(times_s)).tolist(), strict=True))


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
        "decimals": 1,
        "series": [{"style": "bucket thin", "dots": True, "points": points}],
        "levels": [{"label": label, "style": style, "y": y} for label, style, y in levels],
    }
