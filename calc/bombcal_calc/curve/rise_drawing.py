"""Draws how a corrected rise was constructed."""

import os
import textwrap
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from bombcal_calc.curve.construction import Construction
from bombcal_calc.errors import InputError
from bombcal_calc.rise import Rise
from bombcal_calc.trace import Floats, Trace, within

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_READINGS, _LINES, _SHADE, _RISE = "#1f4e79", "#c55a11", "#e8eef4", "#222222"
_WARNING, _WARNING_COLUMNS, _WARNING_LINE_IN, _MOST_WARNING_LINES = "#8a3800", 112, 0.17, 24


def plot_rise(
    trace: Trace,
    rise: Rise,
    target: str | os.PathLike[str] | BinaryIO,
    *,
    title: str = "",
    image_format: str | None = None,
) -> None:
    """The whole run, a close-up of each rating period, and the rise's warnings.

    A path's suffix sets the format.
    """
    from matplotlib.figure import Figure  # no pyplot, so that threads may draw at once

    notes = [
        line
        for warning in rise.warnings
        for line in textwrap.wrap(f"Warning: {warning}", _WARNING_COLUMNS, subsequent_indent="    ")
    ][:_MOST_WARNING_LINES]
    figure = Figure(figsize=(8, 6 + _WARNING_LINE_IN * len(notes)), layout="constrained")
    axes = figure.subplot_mosaic([["run", "run"], ["fore", "after"]], height_ratios=[2, 1])
    if notes:
        text = "\n".join(notes)
        figure.supxlabel(text, x=0.01, ha="left", fontsize=9, color=_WARNING, parse_math=False)
    fore_s = (rise.fired_at_s - rise.fore_period_s, rise.fired_at_s)
    after_s = (rise.main_end_s, rise.main_end_s + rise.after_period_s)
    lines = Construction(trace, rise)
    _draw_run(axes["run"], trace, lines, fore_s, after_s)
    lead_s = (rise.main_end_s - rise.fired_at_s) / 4
    _draw_period(axes["fore"], trace, fore_s, lines.fore, before_s=120)
    _draw_period(axes["after"], trace, after_s, lines.after, before_s=min(lead_s, 180))
    fitted = ", fitted" * (rise.method == "curve-fit")
    for name, length_s, drift in (
        ("fore", rise.fore_period_s, rise.fore_drift_k_per_min),
        ("after", rise.after_period_s, rise.after_drift_k_per_min),
    ):
        period = f"{name.title()}-period{fitted}:" if length_s else f"No {name}-period; taken as"
        axes[name].set_title(f"{period} {drift:+.5f} K/min", fontsize=10)
    how = rise.method + ", extrapolated" * rise.extrapolated
    headline = f"Corrected rise {rise.rise_k:.4f} ± {rise.uncertainty_k:.4f} K ({how})"
    figure.suptitle(f"{title}\n{headline}".strip(), parse_math=False)
    for panel in axes.values():
        panel.set(xlabel="Time, min", ylabel="Bucket, °C")
        panel.ticklabel_format(useOffset=False)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # a title in another script
            figure.savefig(target, format=image_format, dpi=120)
    except OSError as error:
        raise InputError(f"The plot cannot be saved: {error.strerror}. Check the path.") from None
    except (ValueError, RuntimeError):
        raise InputError("The plot's format is not known. Use .png, .svg or .pdf.") from None


def _draw_run(
    panel: "Axes",
    trace: Trace,
    lines: Construction,
    fore_s: tuple[float, float],
    after_s: tuple[float, float],
) -> None:
    shown = within(trace.time_s, fore_s[0] - 300, after_s[1] + 300)
    time_s, bucket_c = trace.time_s[shown], trace.temperature_c[shown]
    panel.axvspan(fore_s[0] / 60, fore_s[1] / 60, color=_SHADE, label="Rating periods")
    panel.axvspan(after_s[0] / 60, after_s[1] / 60, color=_SHADE)
    panel.plot(time_s / 60, bucket_c, ".-", color=_READINGS, ms=3, lw=0.6, label="Readings")
    rise, middle_s = lines.rise, lines.middle_s
    before, after = np.array([fore_s[0], middle_s]), np.array([middle_s, after_s[1]])
    foot_c, top_c = lines.fore(before), lines.after(after)
    panel.plot(before / 60, foot_c, "--", color=_LINES, label="Drift")
    panel.plot(after / 60, top_c, "--", color=_LINES)
    panel.vlines(middle_s / 60, foot_c[1], top_c[0], color=_RISE, label="Corrected rise")
    panel.plot(rise.fired_at_s / 60, rise.initial_c, "^", color=_RISE, label="Firing")
    panel.legend(loc="lower right")


def _draw_period(
    panel: "Axes",
    trace: Trace,
    period_s: tuple[float, float],
    line: Callable[[Floats], Floats],
    *,
    before_s: float,
) -> None:
    shown = within(trace.time_s, period_s[0] - before_s, period_s[1])
    time_s = trace.time_s[shown]
    panel.axvspan(period_s[0] / 60, period_s[1] / 60, color=_SHADE)
    panel.plot(time_s / 60, trace.temperature_c[shown], ".", color=_READINGS, ms=3)
    ends_s = np.array([time_s.min(initial=min(period_s[0], period_s[1] - 30)), period_s[1]])
    panel.plot(ends_s / 60, line(ends_s), "--", color=_LINES)
