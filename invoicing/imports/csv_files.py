"""The rows of a text file, in whichever encoding it was saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from django.utils.translation import gettext as _

from adapters.errors import Invalid
from invoicing.imports.faults import bad_file, in_row, quoted

SEPARATORS = ",;\t|"
LONGEST_ROW = 100_000
"""In characters. Millions of cells in one row would take far more memory than the file."""
# UTF-32's little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What the accents of DOS, old Macs, other alphabets and stray UTF-8 look like as Windows-1252.
_GARBLED = re.compile("[a-zA-Z][‚ƒ„†‡ˆ‰‹Ž¢¤¥¡]|[a-z][–—][a-z]|[À-ÿ]{4}|Ã[\xa0-\xbf‘‰“š]|\ufffd")


def encoding_of(content: bytes) -> str:
    """Raises `Invalid` where any choice would garble the text."""
    encoding = _marked_encoding(content) or "utf-8"
    try:
        content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise _unreadable(content[: error.start].decode(encoding, "ignore"), "") from None
        text = content.decode("cp1252", "replace")
        if found := _GARBLED.search(text):
            raise _unreadable(text[: found.start()], text[found.start() :][:10]) from None
        return "cp1252"
    return encoding


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _unreadable(before: str, after: str) -> Invalid:
    lines = re.split("\r\n?|\n", before)
    message = _(
        "Line %(line)s cannot be read near %(text)s: the encoding is unknown. "
        "Save the file as CSV UTF-8 or as XLSX."
    )
    place = {"line": len(lines), "text": quoted(lines[-1][-20:] + after)}
    return bad_file("unknown_encoding", message % place)


def rows(content: bytes, encoding: str, separator: str) -> Iterator[list[str]]:
    text = io.TextIOWrapper(io.BytesIO(content), encoding, newline="")
    read = length = 0

    def lines() -> Iterator[str]:
        nonlocal length
        while line := text.readline(LONGEST_ROW + 1):
            length += len(line)
            if length > LONGEST_ROW:
                raise csv.Error
            yield line

    try:
        # Strict, or a quote left open would swallow the rows after it.
        for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True):
            read, length = read + 1, 0
            yield cells
    except csv.Error:
        message = _("A quotation mark is out of place or never closed, or the row is too long.")
        raise Invalid(in_row(read + 1, "", "bad_quotes", message)) from None
