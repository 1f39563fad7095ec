"""The run's curve for the report, drawn with the PDF's own lines."""

import numpy as np
from reportlab.graphics.charts.lineplots import LinePlot
from reportlab.graphics.shapes import Drawing, Group, Line, Rect, String
from reportlab.lib import colors

from bombcal_calc import Rise, Trace
from bombcal_records.export.lettering import REGULAR

_HEIGHT_PT = 190
_MOST_POINTS = 2000
_BUCKET = colors.HexColor("#0b5394")
_JACKET = colors.HexColor("#b45309")
_SHADE = colors.HexColor("#eef1f5")


def curve(trace: Trace, rise: Rise | None, width_pt: float) -> Drawing:
    """Bucket and jacket against time; with a rise, its periods and their drifts carried on."""
    plot = _plot(trace, width_pt)
    drawing = Drawing(width_pt, _HEIGHT_PT)
    if rise:
        drawing.add(_periods(plot, rise))
    drawing.add(plot)
    middle_pt = plot.x + plot.width / 2
    drawing.add(_words(middle_pt, 2, "Time, min"))
    upright = Group(_words(0, 0, "Temperature, °C"))
    upright.translate(8, plot.y + plot.height / 2)
    upright.rotate(90)
    drawing.add(upright)
    drawing.add(_words(width_pt - 70, 2, "— bucket", _BUCKET))
    if trace.jacket_c is not None:
        drawing.add(_words(width_pt - 25, 2, "— jacket", _JACKET))
    return drawing


def _plot(trace: Trace, width_pt: float) -> LinePlot:
    shown = np.unique(np.linspace(0, len(trace) - 1, _MOST_POINTS).astype(int))
    minutes = trace.time_s[shown] / 60
    columns = [c[shown] for c in (trace.temperature_c, trace.jacket_c) if c is not None]
    plot = LinePlot()
    plot.x, plot.y, plot.width, plot.height = 46, 28, width_pt - 54, _HEIGHT_PT - 44
    plot.data = [list(zip(minutes.tolist(), column.tolist(), strict=True)) for column in columns]
    plot.lines[0].strokeColor, plot.lines[0].strokeWidth = _BUCKET, 1.1
    plot.lines[1].strokeColor, plot.lines[1].strokeWidth = _JACKET, 0.6
    low_c, high_c = float(np.min(columns)), float(np.max(columns))
    margin_k = max(0.06 * (high_c - low_c), 0.005)
    plot.yValueAxis.valueMin, plot.yValueAxis.valueMax = low_c - margin_k, high_c + margin_k
    plot.xValueAxis.valueMin, plot.xValueAxis.valueMax = float(minutes[0]), float(minutes[-1])
    for axis in (plot.xValueAxis, plot.yValueAxis):
        axis.labels.fontName, axis.labels.fontSize, axis.strokeWidth = REGULAR, 7, 0.5
        axis.maximumTicks, axis.labelTextFormat = 10, "%g"
    return plot


def _periods(plot: LinePlot, rise: Rise) -> Group:
    def x_pt(time_s: float) -> float:
        first, last = plot.xValueAxis.valueMin, plot.xValueAxis.valueMax
        return float(plot.x + plot.width * np.interp(time_s / 60, (first, last), (0, 1)))

    def y_pt(temperature_c: float) -> float:
        low, high = plot.yValueAxis.valueMin, plot.yValueAxis.valueMax
        return float(plot.y + plot.height * np.interp(temperature_c, (low, high), (0, 1)))

    fired_s, end_s = rise.fired_at_s, rise.main_end_s
    spans = {
        "fore-period": (fired_s - rise.fore_period_s, fired_s),
        "main period": (fired_s, end_s),
        "after-period": (end_s, end_s + rise.after_period_s),
    }
    group = Group()
    for name, (start_s, stop_s) in spans.items():
        left, right = x_pt(start_s), x_pt(stop_s)
        if right - left > 1:
            fill = None if name == "main period" else _SHADE
            group.add(
                Rect(left, plot.y, right - left, plot.height, fillColor=fill, strokeColor=None)
            )
            group.add(_words((left + right) / 2, plot.y + plot.height + 4, name))
    if not rise.extrapolated:
        main_min = (end_s - fired_s) / 60
        for at_firing_c, at_end_c in (
            (rise.initial_c, rise.initial_c + rise.fore_drift_k_per_min * main_min),
            (rise.final_c - rise.after_drift_k_per_min * main_min, rise.final_c),
        ):
            ends = (x_pt(fired_s), y_pt(at_firing_c), x_pt(end_s), y_pt(at_end_c))
            group.add(Line(*ends, strokeColor=colors.grey, strokeWidth=0.5, strokeDashArray=[2, 2]))
    return group


def _words(x_pt: float, y_pt: float, text: str, colour: object = colors.black) -> String:
    return String(
        x_pt, y_pt, text, fontName=REGULAR, fontSize=7.5, fillColor=colour, textAnchor="middle"
    )
