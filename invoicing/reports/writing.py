"""A report as a file. Rows pass through one at a time, so memory does not grow with them."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header

from accounts.api.rendering import to_json
from invoicing.reports.headings import HEADINGS
from invoicing.reports.report import Report, Row

KEPT_IN_MEMORY = 1024 * 1024
MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n")


class Tally:
    """Iterate it for the report's rows. After that, `totals` has one row for each currency."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._sums: dict[str, dict[str, Any]] = defaultdict(dict)

    def __iter__(self) -> Iterator[Row]:
        for row in self._report.rows:
            sums = self._sums[row["currency"]]
            for name, share_of in self._report.totals.items():
                if (share := share_of(row)) is not None:
                    sums[name] = sums.get(name, 0) + share
            yield {key: row[key] for key in self._report.columns}

    @property
    def totals(self) -> list[Row]:
        return [{"currency": currency, **sums} for currency, sums in sorted(self._sums.items())]


def download(report: Report, file_format: str) -> HttpResponseBase:
    """Written in full first: a fault is then an error and not a file that ends early, and a
    slow reader holds no database cursor."""
    file = SpooledTemporaryFile(KEPT_IN_MEMORY)  # noqa: SIM115
    try:
        write(report, file_format, file)
    except BaseException:
        file.close()
        raise
    is_small = file.tell() <= KEPT_IN_MEMORY
    file.seek(0)
    response: HttpResponseBase
    if is_small:
        with file:
            response = HttpResponse(file.read(), MEDIA_TYPES[file_format])
    else:
        response = FileResponse(file, content_type=MEDIA_TYPES[file_format])
    dates = (report.about.get(name) for name in ("start_date", "end_date", "as_of"))
    name = "_".join([report.name, *map(str, filter(None, dates))]) + f".{file_format}"
    response["Content-Disposition"] = content_disposition_header(file_format != "json", name) or ""
    return response


def write(report: Report, file_format: str, file: IO[bytes]) -> None:
    {"json": _write_json, "csv": _write_csv, "xlsx": _write_xlsx}[file_format](report, file)


def _write_json(report: Report, file: IO[bytes]) -> None:
    tally = Tally(report)
    heading = to_json({"object": "report", "report": report.name, **report.about})
    file.write(heading.removesuffix(b"}") + b',"data":[')
    for index, row in enumerate(tally):
        file.write(b"," + to_json(row) if index else to_json(row))
    file.write(b'],"totals":' + to_json(tally.totals) + b"}")


def _write_csv(report: Report, file: IO[bytes]) -> None:
    # Without the byte-order mark, Excel misreads accents.
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    try:
        writer = csv.writer(text)
        writer.writerow(report.columns)
        writer.writerows(_csv_cells(row[key] for key in report.columns) for row in report.rows)
    finally:
        text.detach()


def _csv_cells(values: Iterable[object]) -> Iterator[object]:
    for value in values:
        if isinstance(value, str) and value.startswith(_STARTS_A_FORMULA):
            yield f"'{value}"
        else:
            yield format(value, "f") if isinstance(value, Decimal) else value


def _write_xlsx(report: Report, file: IO[bytes]) -> None:
    # Imported here because openpyxl costs every web process memory that few requests need.
    from invoicing.reports.workbook import Workbook

    tally, workbook = Tally(report), Workbook()
    workbook.add_sheet(report.name, report.columns, tally)
    # On a sheet of their own, so that adding up a column does not count them again.
    keys = dict.fromkeys(key for row in tally.totals for key in row)
    headings = {**HEADINGS, **report.columns}
    workbook.add_sheet("totals", {key: headings[key] for key in keys}, tally.totals)
    workbook.save(file)
