"""The rows of a workbook's sheets. A workbook is weighed before it is opened."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import IO, Any
from xml.parsers import expat

import openpyxl
from django.utils.translation import gettext as _

from adapters.errors import Invalid
from invoicing.imports.cells import Cell
from invoicing.imports.faults import bad_file

MEGABYTE = 1024 * 1024
MAX_UNPACKED = 150 * MEGABYTE
MAX_PARTS = 2000
MAX_HELD = 150 * MEGABYTE
"""The memory that openpyxl may need, by the estimates below."""
ROW_COST, STRING_COST, ELEMENT_COST, CHARACTER_COST = 500, 140, 1000, 100
LAST_ROW = 1_048_576
_NEVER_READ = re.compile(r"xl/(calcChain|pivot|comments|externalLinks|worksheets/_rels/)")


def sheets(content: bytes) -> list[Any]:
    """The visible ones, starting with the one that was open when the file was saved."""
    with _reading():
        _weigh(zipfile.ZipFile(io.BytesIO(content)))
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return sorted(visible, key=lambda sheet: sheet is not book.active)


def rows(sheet: Any) -> Iterator[list[Cell]]:
    # Some programs state a sheet's size wrongly, which would cut it short.
    sheet.reset_dimensions()
    with _reading():
        for cells in sheet.iter_rows(max_row=LAST_ROW):
            yield [_value_of(cell) for cell in cells]


def _value_of(cell: Any) -> Cell:
    value = cell.value
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value)
    if isinstance(value, int) and re.fullmatch(r"0[0\\ -]+", cell.number_format):
        # A code whose leading zeros exist only in the cell's format.
        return str(value).zfill(cell.number_format.count("0"))
    if isinstance(value, int | float):
        # A spreadsheet keeps 15 digits. The rest is binary noise.
        return Decimal(value if isinstance(value, int) else f"{value:.15g}")
    moment: Cell = value
    return moment


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except Invalid:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        message = _("The file is damaged, or is not an XLSX workbook. Save it as XLSX or CSV.")
        raise bad_file("unreadable", message) from error


def _weigh(archive: zipfile.ZipFile) -> None:
    """`zipfile` never unpacks more than a part declares, so the declared sizes are a true bound."""
    parts = archive.infolist()
    if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED:
        message = _("The workbook unpacks to over %(size)s MB. Split it, or save it as CSV.")
        raise bad_file("too_large", message % {"size": MAX_UNPACKED // MEGABYTE})
    scale = _Scale()
    for part in parts:
        if not _NEVER_READ.match(part.filename):
            # A picture is no XML, and a damaged part fails again when it is read.
            with archive.open(part) as stream, suppress(expat.ExpatError):
                scale.add(stream)


class _Scale:
    """openpyxl frees the insides of each row and shared string, and keeps all else."""

    def __init__(self) -> None:
        self._held = self._held_before = self._text = 0

    def add(self, xml: IO[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.buffer_text = self._characters, True
        parser.StartDoctypeDeclHandler = self._refuse_entities
        while chunk := xml.read(MEGABYTE // 16):
            parser.Parse(chunk)
            if self._held > MAX_HELD:
                message = _(
                    "The workbook holds too much besides its table. "
                    "Copy the table to a new workbook, or save it as CSV."
                )
                raise bad_file("too_large", message)

    def _start(self, name: str, _attributes: object) -> None:
        if name.endswith(("row", "si")):
            self._held_before, self._text = self._held, 0
        self._held += ELEMENT_COST

    def _characters(self, text: str) -> None:
        self._text += len(text)
        self._held += CHARACTER_COST * len(text)

    def _end(self, name: str) -> None:
        if name.endswith("row"):
            self._held = self._held_before + ROW_COST
        elif name.endswith("si"):
            self._held = self._held_before + STRING_COST + self._text

    def _refuse_entities(self, *_declaration: object) -> None:
        raise ValueError("No spreadsheet program writes a document type.")
