"""A table's rows as requests to the API."""

from collections import deque
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from babel.numbers import get_decimal_symbol
from django.utils.translation import gettext as _

from accounts.models import Company
from adapters.errors import Problem, refuse
from invoicing.imports.cells import Cell, number_in, readings
from invoicing.imports.columns import Column
from invoicing.imports.faults import bad_file
from invoicing.imports.tables import MAX_ROWS, Table

Cells = Mapping[Column, Cell]
_MARK_BESIDE = {",": ".", ";": ","}
"""The decimal mark that a spreadsheet writes with each separator."""


class Reader:
    def __init__(self, table: Table, company: Company, decimal_mark: str = "") -> None:
        self._table = table
        self._profile = company.regime_class.profile
        self._stated_mark = decimal_mark
        # Text is quick to read twice, so it is refused for its length before any work is done.
        if table.source.separator:
            deque(self.rows(), maxlen=0)

    def rows(self) -> Iterator[tuple[int, Cells]]:
        count = 0
        for count, row in enumerate(self._table.rows(), 1):
            if count > MAX_ROWS:
                message = _("The file has more than the limit of %(rows)s rows. Split it.")
                raise bad_file("too_many_rows", message % {"rows": f"{MAX_ROWS:,}"})
            yield row
        if not count:
            raise bad_file("empty", _("The file has headings but no rows."))

    def request_from(self, cells: Cells) -> dict[str, Any]:
        request: dict[str, Any] = {}
        problems = [
            Problem(column.field, "required", _("The cell is empty."))
            for column in self._table.places
            if column.required and column not in cells
        ]
        for column, cell in cells.items():
            group, _dot, name = column.field.rpartition(".")
            holder = request.setdefault(group, {}) if group else request
            try:
                holder[name] = self._value(column, cell)
            except ValueError as error:
                problems.append(Problem(column.field, "invalid", str(error)))
        refuse(problems)
        return request

    def _value(self, column: Column, cell: Cell) -> Any:
        if column.is_number:
            return number_in(cell, self._profile.currency, lambda: self._decimal_mark)
        return column.read(cell)

    @cached_property
    def _decimal_mark(self) -> str:
        """As stated, or as the file's other numbers show, or where separator and country agree."""
        if self._stated_mark:
            return self._stated_mark
        if shown := self._marks_shown():
            return shown.pop() if len(shown) == 1 else ""
        usual = get_decimal_symbol(f"{self._profile.language}_{self._profile.country}")
        return usual if usual == _MARK_BESIDE.get(self._table.source.separator) else ""

    def _marks_shown(self) -> set[str]:
        marks: set[str] = set()
        for _number, cells in self.rows():
            for column, cell in cells.items():
                if column.is_number and isinstance(cell, str):
                    found = readings(cell, self._profile.currency)
                    marks.update(found if len(found) == 1 else ())
        return marks
