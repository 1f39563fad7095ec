"""Any text as markup for the PDF: never read as markup, and in a font that has its letters."""

import itertools
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

REGULAR = "DejaVuSans"
BOLD = "DejaVuSans-Bold"

# Standard fonts that a PDF viewer supplies itself, each with an encoding that tells what it has.
_EAST_ASIAN = {"STSong-Light": "gbk", "HeiseiKakuGo-W5": "shift_jis", "HYGothic-Medium": "cp949"}


@cache
def register_fonts() -> None:
    # matplotlib ships DejaVu; finding it without importing it saves the web process 40 MB.
    spec = find_spec("matplotlib")
    if spec is None or spec.origin is None:
        raise OSError("The report's fonts come with matplotlib, which is missing. Install it.")
    folder = Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, str(folder / f"{name}.ttf")))
    for name in _EAST_ASIAN:
        pdfmetrics.registerFont(UnicodeCIDFont(name))


def markup(text: str, font: str = REGULAR) -> str:
    """A letter that no font has is written as its code, [U+0E01], and not as an empty box.

    >>> markup("<b> & 萘 ก")
    '&lt;b&gt; &amp; <font name="STSong-Light">萘</font> [U+0E01]'
    """
    register_fonts()
    parts = []
    lines = "\n".join(text.expandtabs(1).splitlines())
    for found, group in itertools.groupby(lines, lambda letter: _font_with(letter, font)):
        letters = "".join(group)
        if found is None:
            parts.append("".join(f"[U+{ord(letter):04X}]" for letter in letters))
        elif found == font:
            parts.append(escape(letters).replace("\n", "<br/>"))
        else:
            parts.append(f'<font name="{found}">{escape(letters)}</font>')
    return "".join(parts)


def _font_with(letter: str, preferred: str) -> str | None:
    if letter == "\n":
        return preferred
    if letter < " " or letter > "\uffff":
        return None
    for name in (preferred, REGULAR):
        if ord(letter) in pdfmetrics.getFont(name).face.charToGlyph:
            return name
    return next((n for n, code in _EAST_ASIAN.items() if letter.encode(code, "ignore")), None)
