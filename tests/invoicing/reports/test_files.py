import csv
import io

import openpyxl
import pytest

from invoicing.models import Client
from invoicing.reports import workbook, writing
from tests.support.books import expect

FORMULA = '=HYPERLINK("http://example.com","Peña")'
REPORTS = ("sales", "taxes", "aging", "statement", "books/taxpayers")


@pytest.fixture
def fetch(api, books):
    Client.objects.update(legal_name=FORMULA)
    invoice = books.invoice(books.line(2))
    one = [{"line_number": 1, "quantity": 1}]
    expect(201, books.post(invoice, "credit-notes", line_items=one))

    def get(name, file_format, **query):
        reply = api.get(f"/v1/reports/{name}", {"format": file_format, **query})
        assert reply["Content-Disposition"].startswith("attachment")
        if file_format == "xlsx":
            return openpyxl.load_workbook(io.BytesIO(reply.getvalue()))
        return list(csv.DictReader(io.StringIO(reply.getvalue().decode("utf-8-sig"))))

    return get


def test_each_format_has_the_same_rows(fetch, report):
    for name in REPORTS:
        rows, lines, book = report(name)["data"], fetch(name, "csv"), fetch(name, "xlsx")
        assert list(lines[0]) == list(rows[0])
        assert len(lines) == len(rows) == book.worksheets[0].max_row - 1
        assert book["totals"]["A2"].value == "USD"


def test_a_formula_stays_text_and_a_negative_amount_a_number(fetch):
    note = fetch("sales", "csv", group_by="invoice")[1]
    assert (note["client"], note["total"]) == (f"'{FORMULA}", "-11.30")

    sheet = fetch("sales", "xlsx", group_by="invoice").worksheets[0]
    cells = {heading.value: cell for heading, cell in zip(sheet[1], sheet[3], strict=True)}
    assert (cells["Client"].value, cells["Client"].data_type) == (FORMULA, "s")
    assert (cells["Total"].value, cells["Date"].is_date) == (-11.3, True)


def test_a_long_report_spills_to_disk_and_to_further_sheets(fetch, monkeypatch):
    monkeypatch.setattr(writing, "KEPT_IN_MEMORY", 10)
    monkeypatch.setattr(workbook, "ROWS_PER_SHEET", 1)

    assert len(fetch("statement", "csv")) == 2
    assert fetch("statement", "xlsx").sheetnames == ["statement", "statement 2", "totals"]
