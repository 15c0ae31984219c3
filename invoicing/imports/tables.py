"""Finding the table in a file: its sheet or separator, its headings and its rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

from django.utils.translation import gettext as _

from adapters.errors import Invalid
from invoicing.imports import csv_files
from invoicing.imports.cells import Cell, folded, tidy
from invoicing.imports.columns import Column
from invoicing.imports.faults import bad_file, in_row, quoted

MAX_MEGABYTES = 20
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
MAX_ROWS = 100_000
MAX_COLUMNS = 500
HEADINGS_WITHIN = 30
"""How many rows a title may take."""
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True, slots=True)
class Source:
    """One way to read a file: a workbook's sheet, or text with one separator."""

    rows: Callable[[], Iterable[Sequence[Cell]]]
    separator: str = ""
    sheet: str = ""


@dataclass(frozen=True, slots=True)
class Table:
    source: Source
    heading_row: int
    headings: list[str]
    places: dict[Column, int]
    """Where each recognised column is."""

    @property
    def ignored(self) -> list[str]:
        used = self.places.values()
        return [text for place, text in enumerate(self.headings) if text and place not in used]

    def heading_of(self, field: str) -> str:
        found = (place for column, place in self.places.items() if column.field == field)
        return next((self.headings[place] for place in found), field.rpartition(".")[2])

    def rows(self) -> Iterator[tuple[int, dict[Column, Cell]]]:
        """Each row's number as a spreadsheet shows it, and its cells that are not empty."""
        for number, cells in islice(enumerate(self.source.rows(), 1), self.heading_row, None):
            if self.source.separator and any(map(tidy, cells[len(self.headings) :])):
                message = _("It has more cells than headings. Quote any text that holds %(mark)s.")
                shown = {"mark": quoted(self.source.separator.replace("\t", "tab"))}
                raise Invalid(in_row(number, "", "too_many_cells", message % shown))
            row = {
                column: cell
                for column, place in self.places.items()
                if place < len(cells) and (cell := tidy(cells[place])) != ""
            }
            # Pasted exports repeat their headings.
            if any(cell != self.headings[self.places[column]] for column, cell in row.items()):
                yield number, row


def find_table(content: bytes, columns: Sequence[Column]) -> Table:
    """The first row that names all required columns is the headings."""
    names = {name: (column, rank) for column in columns for rank, name in enumerate(column.names)}
    required = [column for column in columns if column.required]
    sources, complete, failures, nearest = _sources(content), [], [], None
    for source in sources:
        try:
            for number, cells in enumerate(islice(source.rows(), HEADINGS_WITHIN), 1):
                table = _as_headings(source, number, cells, names)
                if table.places.keys() >= set(required):
                    complete.append(table)
                if len(table.places) > (len(nearest.places) if nearest else 0):
                    nearest = table
        except Invalid as refusal:
            failures.append(refusal)
    if complete:
        return _checked(max(complete, key=lambda table: len(table.places)), complete)
    # Read with the wrong separator, even sound quotes are out of place.
    if failures and len(failures) == len(sources) and not nearest:
        raise failures[0]
    raise _missing(required, nearest)


def _sources(content: bytes) -> list[Source]:
    if len(content) > MAX_BYTES:
        raise too_large()
    if not content.strip():
        raise bad_file("empty", _("The file is empty."))
    if content.startswith(_OLD_EXCEL):
        message = _("This is an old XLS file, or has a password. Save it as plain XLSX or CSV.")
        raise bad_file("unreadable", message)
    if content.startswith(b"PK\x03\x04"):
        # Imported here because openpyxl costs every web process memory that few requests need.
        from invoicing.imports import xlsx_files

        sheets = xlsx_files.sheets(content)
        return [Source(partial(xlsx_files.rows, sheet), sheet=sheet.title) for sheet in sheets]
    read = partial(csv_files.rows, content, csv_files.encoding_of(content))
    return [Source(partial(read, mark), separator=mark) for mark in csv_files.SEPARATORS]


def too_large() -> Invalid:
    message = _("The file is over the limit of %(size)s MB. Split it.")
    return bad_file("too_large", message % {"size": MAX_MEGABYTES})


def _as_headings(
    source: Source, number: int, cells: Sequence[Cell], names: dict[str, tuple[Column, int]]
) -> Table:
    """Of two headings for one column, such as Name and Description, the closer name wins."""
    headings = [str(tidy(cell))[:100] for cell in cells[:MAX_COLUMNS]]
    found = defaultdict(list)
    for place, heading in enumerate(headings):
        if match := names.get(_name_in(heading)):
            found[match[0]].append((match[1], place))
    return Table(source, number, headings, {column: min(at)[1] for column, at in found.items()})


def _name_in(heading: str) -> str:
    """Without a unit, such as (€) or (USD). "Price (with VAT)" stays another thing than a price."""
    return folded(re.sub(r"[(\[]([A-Z]{3}|\W)[)\]]|[€$]", "", heading))


def _checked(table: Table, candidates: Sequence[Table]) -> Table:
    names = [_name_in(heading) for heading in table.headings]
    for place in table.places.values():
        if names.count(names[place]) > 1:
            message = _("Two columns have this heading. Remove one.")
            raise Invalid(in_row(table.heading_row, table.headings[place], "ambiguous", message))
    for other in candidates:
        if other.source.sheet != table.source.sheet and other.places.keys() == table.places.keys():
            message = _("Sheets %(one)s and %(other)s both hold such a table. Keep or show one.")
            sheets = {"one": quoted(table.source.sheet), "other": quoted(other.source.sheet)}
            raise bad_file("ambiguous", message % sheets)
    return table


def _missing(required: Sequence[Column], nearest: Table | None) -> Invalid:
    absent = ", ".join(c.field for c in required if not nearest or c not in nearest.places)
    if nearest is None:
        message = _("No row of headings was found. A CSV or XLSX file needs these: %(names)s.")
        return bad_file("missing_column", message % {"names": absent})
    message = _("The headings lack %(names)s. They are: %(found)s.")
    found = ", ".join(map(quoted, filter(None, nearest.headings[:20])))
    shown = message % {"names": absent, "found": found}
    return Invalid(in_row(nearest.heading_row, "", "missing_column", shown))
