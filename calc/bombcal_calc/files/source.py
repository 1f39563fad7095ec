"""From a path or bytes to text or worksheets, within a size limit."""

import codecs
import datetime
import io
import os
import warnings
import zipfile
from pathlib import Path

from bombcal_calc.errors import InputError
from bombcal_calc.files.headings import foreign_word_count

MAX_FILE_BYTES = 25_000_000
MOST_COLUMNS = 256
_TOO_LARGE = f"more than {MAX_FILE_BYTES // 1_000_000} MB. Cut it down to the one run."

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp1251", "cp949", "big5", "cp850", "mac_roman")


def load(source: str | os.PathLike[str] | bytes) -> bytes:
    if not isinstance(source, bytes):
        try:
            with Path(source).open("rb") as file:
                source = file.read(MAX_FILE_BYTES + 1)
        except OSError as error:
            raise InputError(
                f"The file cannot be read: {error.strerror}. Check the path."
            ) from None
    if len(source) > MAX_FILE_BYTES:
        raise InputError(f"The file is {_TOO_LARGE}")
    if not source.strip():
        raise InputError("The file is empty. Export the run again.")
    if source.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or protected Office file. Save it as .xlsx or CSV.")
    return source


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text and the name of its encoding."""
    encoding = encoding or _encoding_of(content)
    try:
        text = content.decode(encoding, errors="replace")
    except (LookupError, UnicodeError):
        raise InputError(f"{encoding!r} is not an encoding. Try utf-8 or cp1252.") from None
    # A logger that loses power leaves its file padded with zeros, and DOS ended one with 0x1a.
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if sum(character < "\t" for character in text[:2000]) > 20:
        raise InputError("This is not text or a workbook. Export the run as CSV or .xlsx.")
    return text.replace("\0", ""), encoding


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and start.count(0) < 0.6 * len(start):
            return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page_of(content)
    return "utf-8"


def _code_page_of(content: bytes) -> str:
    """A table has too few letters for statistics, so first look for a heading that makes sense."""
    lines = b"\n".join(line for line in content[:20_000].splitlines() if not line.isascii())[:2000]
    counts = {page: foreign_word_count(lines.decode(page, "replace")) for page in _CODE_PAGES}
    if any(counts.values()):
        return max(counts, key=counts.__getitem__)
    from charset_normalizer import from_bytes

    fitting = {match.encoding for match in from_bytes(lines, cp_isolation=list(_CODE_PAGES))}
    mostly_foreign = sum(byte > 127 for byte in lines) > len(lines) / 3
    pages = _CODE_PAGES[1:] if mostly_foreign else _CODE_PAGES
    return next((page for page in pages if page in fitting), "cp1252")


def worksheets(content: bytes) -> dict[str, list[list[str]]]:
    """Each sheet's cells, as the text that a CSV file would hold."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked_bytes = sum(member.file_size for member in archive.infolist())
        if unpacked_bytes <= MAX_FILE_BYTES:
            return _read_workbook(content)
    except Exception as error:  # a damaged workbook can fail anywhere in the zip or XML readers
        raise InputError(
            f"This is not a readable .xlsx workbook ({error!s:.80}). Save it as .xlsx or CSV."
        ) from None
    raise InputError(f"The workbook unpacks to {_TOO_LARGE}")


def _read_workbook(content: bytes) -> dict[str, list[list[str]]]:
    import openpyxl

    sheets = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            rows = sheet.iter_rows(values_only=True)
            sheets[sheet.title] = [[_text(cell) for cell in row[:MOST_COLUMNS]] for row in rows]
    return sheets


def _text(cell: object) -> str:
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(cell, float):
        # Four decimals or more, so that the point cannot be taken for a thousands mark.
        return f"{cell:.4f}" if round(cell, 4) == cell else repr(cell)
    return "" if cell is None else str(cell)
