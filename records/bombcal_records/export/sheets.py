"""How the report is laid out on A4. Every string given here is plain text."""

import io
import itertools
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

from reportlab.graphics.shapes import Drawing
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    CondPageBreak,
    KeepInFrame,
    PageBreakIfNotEmpty,
    Paragraph,
    SimpleDocTemplate,
    Spacer,
    Table,
    TopPadder,
)

from bombcal_calc import Rise, Trace
from bombcal_calc.units import spelled_out
from bombcal_records.export.curve import curve
from bombcal_records.export.lettering import BOLD, REGULAR, markup, register_fonts

_MARGIN_PT = 48
_FRAME_PADDING_PT = 6  # reportlab's own
_WIDTH_PT = A4[0] - 2 * _MARGIN_PT
_HEIGHT_PT = A4[1] - 2 * _MARGIN_PT - _FRAME_PADDING_PT
_SIGNING_PT = 64
_LONG_LETTERS = 60
_COUNT_PT = 16  # room for the number of pages
_SHADE = colors.HexColor("#eef1f5")
_GREY = colors.HexColor("#4b5563")
_PAIR_COLOURS = (_GREY, colors.black) * 2
_RULE = colors.HexColor("#d1d5db")
_RED = colors.HexColor("#9f1d1d")

# reportlab's fonts are shared and not safe to subset from two threads.
_one_report_at_a_time = threading.Lock()


class Sheets:
    def __init__(self, *, footer: str) -> None:
        with _one_report_at_a_time:
            register_fonts()
        self._footer = footer
        self._parts: list[Any] = []
        self._heading = ""
        self._on_one_page = False

    def new_page(self) -> None:
        if self._parts:
            self._parts.append(PageBreakIfNotEmpty())

    @contextmanager
    def page_to_sign(self, lines: Sequence[str]) -> Iterator[None]:
        """What is added inside takes one page, shrunk if need be, above a line for each label."""
        self.new_page()
        before, self._parts, self._on_one_page = self._parts, [], True
        yield
        body = KeepInFrame(_WIDTH_PT, _HEIGHT_PT - _SIGNING_PT, self._parts, mode="shrink")
        self._parts, self._on_one_page = [*before, body, TopPadder(_lines_to_sign(lines))], False
        self.new_page()

    def title(self, text: str, subtitle: str) -> None:
        if subtitle:
            self._parts.append(_paragraph(subtitle, size=10, colour=_GREY))
        self._parts += [_paragraph(text, size=16, font=BOLD), Spacer(0, 8)]

    def caution(self, text: str) -> None:
        box = [("BOX", (0, 0), (-1, -1), 1, _RED)]
        cell = _paragraph(text, size=9, font=BOLD, colour=_RED)
        self._parts += [
            Table([[cell]], [_WIDTH_PT], style=box, splitInRow=1, hAlign="LEFT"),
            Spacer(0, 4),
        ]

    def text(self, text: str, *, alarming: bool = False) -> None:
        font, colour = (BOLD, _RED) if alarming else (REGULAR, colors.black)
        self._print_heading()
        self._parts += [Spacer(0, 3), _paragraph(text, size=9, font=font, colour=colour)]

    def section(self, heading: str) -> Self:
        """The heading is printed with what comes next, and not at all with an empty table."""
        self._heading = heading
        return self

    def pairs(self, rows: Sequence[Sequence[str]]) -> None:
        """Labels and values, two to a line. A long value has a line of its own."""
        cells: list[list[Any]] = []
        spans = []
        for is_long, group in itertools.groupby(rows, lambda row: len(row[1]) > _LONG_LETTERS):
            texts = [text for row in group for text in row]
            step = 2 if is_long else 4
            for start in range(0, len(texts), step):
                if is_long:
                    spans.append(("SPAN", (1, len(cells)), (-1, len(cells))))
                line = zip((*texts[start : start + step], "", ""), _PAIR_COLOURS, strict=False)
                cells.append([_paragraph(text, colour=colour) for text, colour in line])
        self._add(cells, (6, 7, 6, 7), style=spans)

    def table(
        self, rows: Sequence[Sequence[str]], widths: Sequence[float], *, heads: Sequence[str] = ()
    ) -> None:
        cells = [[_paragraph(text) for text in row] for row in rows]
        if cells and heads:
            cells.insert(0, [_paragraph(text, colour=_GREY) for text in heads])
        self._add(cells, widths, repeat_first=bool(heads))

    def figures(
        self, rows: Sequence[Sequence[str]], *, heads: Sequence[str], lead: tuple[int, int]
    ) -> None:
        """Labelled figures in large type. The one at `lead`, a row and a column, stands out."""
        cells = [
            [
                _paragraph(text, size=11 if x else 9.5, font=BOLD if (y, x) == lead else REGULAR)
                for x, text in enumerate(row)
            ]
            for y, row in enumerate(rows)
        ]
        if any(heads):
            cells.insert(0, [_paragraph(text, size=9, colour=_GREY) for text in heads])
        at = (lead[1], lead[0] + any(heads))
        style = [
            ("BACKGROUND", at, at, _SHADE),
            ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
            ("LEFTPADDING", (1, 0), (-1, -1), 6),
            ("TOPPADDING", (0, 0), (-1, -1), 4),
            ("BOTTOMPADDING", (0, 0), (-1, -1), 5),
        ]
        self._add(cells, (5, *[8] * (len(heads) - 1)) if heads[2:] else (1, 1), style=style)

    def drawing(self, draw: Callable[[float], Drawing]) -> None:
        """`draw` is given the page's width in points."""
        self._print_heading()
        self._parts += [Spacer(0, 4), draw(_WIDTH_PT)]

    def keep_room(self, height_pt: float) -> None:
        """Go on to a new page unless this much is left of the present one."""
        self._parts.append(CondPageBreak(height_pt))

    def curve(self, trace: Trace, rise: Rise | None) -> None:
        self.drawing(lambda width_pt: curve(trace, rise, width_pt))

    def pdf(self, *, title: str) -> bytes:
        content = io.BytesIO()
        side_pt = _MARGIN_PT - _FRAME_PADDING_PT
        document = SimpleDocTemplate(
            content,
            pagesize=A4,
            leftMargin=side_pt,
            rightMargin=side_pt,
            topMargin=side_pt,
            bottomMargin=_MARGIN_PT,
            title=title,
            author="",
            creator="bombcal",
        )
        with _one_report_at_a_time:
            document.build(self._parts, self._foot, self._foot, canvasmaker=_CountingCanvas)
        return content.getvalue()

    def _print_heading(self) -> None:
        heading, self._heading = self._heading, ""
        if heading:
            if not self._on_one_page:
                self.keep_room(70)
            self._parts += [Spacer(0, 10), _paragraph(heading, size=10.5, font=BOLD), Spacer(0, 2)]

    def _add(
        self,
        cells: list[list[Any]],
        widths: Sequence[float],
        *,
        repeat_first: bool = False,
        style: Sequence[tuple[object, ...]] = (),
    ) -> None:
        if not cells:
            self._heading = ""
            return
        self._print_heading()
        style = [
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LINEBELOW", (0, 0), (-1, -1), 0.4, _RULE),
            ("LEFTPADDING", (0, 0), (-1, -1), 0),
            ("TOPPADDING", (0, 0), (-1, -1), 2),
            ("BOTTOMPADDING", (0, 0), (-1, -1), 2),
            *style,
        ]
        widths_pt = [_WIDTH_PT * width / sum(widths) for width in widths]
        self._parts.append(
            Table(
                cells,
                widths_pt,
                style=style,
                repeatRows=int(repeat_first),
                splitInRow=1,
                hAlign="LEFT",
            )
        )

    def _foot(self, canvas: Any, document: Any) -> None:
        canvas.setFont(REGULAR, 7.5)
        canvas.setFillColor(_GREY)
        canvas.drawString(_MARGIN_PT, 30, self._footer)
        canvas.drawRightString(A4[0] - _MARGIN_PT - _COUNT_PT, 30, f"Page {document.page} of ")
        canvas.doForm("count")


class _CountingCanvas(Canvas):  # type: ignore[misc]
    """Every footer refers to one form, which is filled in once the pages have been counted."""

    def save(self) -> None:
        self.beginForm("count")
        self.setFont(REGULAR, 7.5)
        self.setFillColor(_GREY)
        self.drawString(A4[0] - _MARGIN_PT - _COUNT_PT, 30, str(self.getPageNumber() - 1))
        self.endForm()
        super().save()


def _lines_to_sign(labels: Sequence[str]) -> Any:
    gap_pt = 16
    line_pt = (_WIDTH_PT - gap_pt * (len(labels) - 1)) / len(labels)
    cells = [cell for label in labels for cell in (_paragraph(label, colour=_GREY), "")][:-1]
    style: list[tuple[object, ...]] = [("LEFTPADDING", (0, 0), (-1, -1), 0)]
    style += [("LINEABOVE", (x, 0), (x, 0), 0.6, colors.black) for x in range(0, len(cells), 2)]
    return Table([cells], ([line_pt, gap_pt] * len(labels))[:-1], style=style)


def _paragraph(
    text: str, *, size: float = 8, font: str = REGULAR, colour: object = colors.black
) -> Any:
    style = ParagraphStyle("", fontName=font, fontSize=size, leading=1.3 * size, textColor=colour)
    return Paragraph(markup(spelled_out(text), font), style)
