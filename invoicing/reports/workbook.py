"""XLSX written row by row. Text stays text, whatever it starts with."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import IO, Any

import openpyxl
from django_stubs_ext import StrOrPromise
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from invoicing.reports.report import Row

ROWS_PER_SHEET = 1_048_575
"""Excel's limit, less the headings. Further rows go on to another sheet."""
COLUMN_WIDTH, WIDE_COLUMN_WIDTH = 16, 40
_WIDE = ("client", "company", "description", "_id", "control_number", "legal_", "_code", "seal")


class Workbook:
    def __init__(self) -> None:
        self._book = openpyxl.Workbook(write_only=True)

    def add_sheet(
        self, name: str, columns: Mapping[str, StrOrPromise], rows: Iterable[Row]
    ) -> None:
        sheet = self._start(name, columns)
        for index, row in enumerate(rows):
            if index and index % ROWS_PER_SHEET == 0:
                sheet = self._start(f"{name} {index // ROWS_PER_SHEET + 1}", columns)
            sheet.append([_cell(sheet, row.get(key)) for key in columns])

    def save(self, file: IO[bytes]) -> None:
        self._book.save(file)

    def _start(self, name: str, columns: Mapping[str, StrOrPromise]) -> Any:
        sheet = self._book.create_sheet(name)
        sheet.freeze_panes = "A2"
        headings = []
        for number, (key, heading) in enumerate(columns.items(), 1):
            width = WIDE_COLUMN_WIDTH if any(part in key for part in _WIDE) else COLUMN_WIDTH
            sheet.column_dimensions[get_column_letter(number)].width = max(width, len(heading) + 2)
            headings.append(_text_cell(sheet, str(heading)))
            headings[-1].font = Font(bold=True)
        sheet.append(headings)
        return sheet


def _cell(sheet: Any, value: object) -> Any:
    if value is None or value == "":
        return None
    if isinstance(value, int | date):
        return value
    if isinstance(value, Decimal):
        cell = WriteOnlyCell(sheet, value)
        if value.as_tuple().exponent == -2:
            cell.number_format = "#,##0.00"
        return cell
    text = ILLEGAL_CHARACTERS_RE.sub("", str(value))
    # openpyxl would take these for a formula or an error. A cell of our own is slower.
    return _text_cell(sheet, text) if text.startswith(("=", "#")) else text


def _text_cell(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    return cell
