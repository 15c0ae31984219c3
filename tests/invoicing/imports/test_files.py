import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters.errors import Invalid
from invoicing.imports import tables, xlsx_files
from invoicing.imports.cells import number_in
from invoicing.imports.columns import Column
from invoicing.models import Product
from tests.invoicing.imports.conftest import workbook

HEAD = ("sku", "name", "unit_price")
PLAIN = 'sku,name,unit_price\n007,"Café, año nuevo",1234.50\nB-2,Piña,0.5\n'
SPANISH = (
    "Lista de precios;;\r\n;;\r\nCódigo;Descripción;Precio unitario ($)\r\n"
    "007;Café, año nuevo;1.234,50\r\n;;\r\nB-2; Piña ;0,5\r\n"
)
ROWS = [("007", "Café, año nuevo", 1234.5), ("B-2", "Piña", 0.1 + 0.4)]


def _pad_code(book):
    book.active["A2"] = 7
    book.active["A2"].number_format = "000"


SAVED = {
    "plain": PLAIN.encode(),
    "marked": PLAIN.encode("utf-8-sig"),
    "windows": SPANISH.encode("cp1252"),
    "unicode text": SPANISH.replace(";", "\t").encode("utf-16"),
    "unmarked utf-16": PLAIN.encode("utf-16-be"),
    "old line ends": PLAIN.replace("\n", "\r").encode(),
    "stated separator": f"sep=;\n{SPANISH}".encode(),
    "kept as text": PLAIN.replace("007", '="007"').replace("0.5", "$0.50").encode(),
    "exponents": PLAIN.replace("1234.50", "1.2345E+03").encode(),
    "workbook": workbook(("Precios",), (), (None, *HEAD), *((None, *row) for row in ROWS)),
    "zeros in the format": workbook(HEAD, *ROWS, edit=_pad_code),
    "second sheet": workbook(HEAD, *ROWS, edit=lambda book: book.create_sheet("Notes", 0)),
}


def prices():
    return list(Product.objects.order_by("sku").values_list("unit_price", flat=True))


def test_however_it_was_saved_it_reads_the_same(load):
    load(PLAIN)

    assert list(Product.objects.order_by("sku").values_list(*HEAD)) == [
        ("007", "Café, año nuevo", Decimal("1234.5")),
        ("B-2", "Piña", Decimal("0.5")),
    ]
    for name, content in SAVED.items():
        assert load(content).counts == {"created": 0, "updated": 0, "unchanged": 2}, name


def test_a_file_that_would_be_misread_is_refused_with_the_cause(refused):
    head = "sku,name,unit_price\n"
    cases = [
        (b"", "empty"),
        (head, "no rows"),
        ('A,"Tea, green",1\n"B",Tea,1\n', "No row of headings"),
        ("sku,name,Price (with VAT)\nA,Tea,1\n", "Row 1: The headings lack unit_price"),
        ("sku,name,price,Price\nA,Tea,1,2\n", "Two columns"),
        (head + "A,Tea,2,50\n", "Row 2: It has more cells"),
        (head + 'A,Tea,1\nB,"Tea,1\nC,Tea,1\n', "Row 3: A quotation mark"),
        (head + "," * 200_000, "too long"),
        (head + "8.41235E+12,Tea,1\n", "Row 2, column sku: The spreadsheet has shortened"),
        (head + "A,#N/A,1\n", "column name"),
        (head + "A,T\0ea,1\n", "column name"),
        (head + "A,Tea,€2.50\n", "not a number"),
        (PLAIN.encode("cp850"), "Line 2 cannot be read"),
        (PLAIN.encode("mac_roman"), "Line 2 cannot be read"),
        (b"\xd0\xcf\x11\xe0 and so on", "old XLS"),
        (SAVED["workbook"][:900], "damaged"),
        (workbook(HEAD, ("A", "Tea", date(2026, 5, 2))), "Row 2, column unit_price"),
        (workbook(HEAD, *ROWS, edit=lambda book: book.copy_worksheet(book.active)), "both hold"),
    ]
    for content, cause in cases:
        assert cause in refused(content)[0]
    assert not Product.objects.exists()


def test_thousands_or_decimals_are_never_guessed(load, refused, open_location):
    doubtful = "sku;name;unit_price\nA;Tea;1.500\n"
    assert "thousands or decimals" in refused(doubtful)[0]
    assert "Row 2" in refused(doubtful + "B;Tea;2,5\nC;Tea;2.5\n")[0]

    load(doubtful, decimal_mark=".")
    assert prices() == [Decimal("1.5")]
    load(doubtful + "B;Tea;2,5\n")
    assert prices() == [1500, Decimal("2.5")]
    in_pesos = load(doubtful, company=open_location("argentina").company)
    assert in_pesos.sample[0][2].unit_price == 1500


@given(st.decimals(-(10**9), 10**9, places=3), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_reads_back_however_it_is_grouped(number, marks):
    text = f"{number:,f}".translate(str.maketrans(",.", marks))

    assert number_in(text, "USD", lambda: marks[1]) == number


@given(st.binary(max_size=60), st.sampled_from([b"", b"sku\n", b"\xff\xfe", b"PK\x03\x04"]))
def test_any_bytes_give_rows_or_a_message(tail, start):
    try:
        rows = list(tables.find_table(start + tail, [Column("sku", required=True)]).rows())
    except Invalid as refusal:
        rows = refusal.problems
        assert rows[0].message
    else:
        assert all(number > 1 and cells for number, cells in rows)


def _with_sheet(xml):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(SAVED["workbook"])) as source,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(name, xml if name.endswith("sheet1.xml") else source.read(name))
    return packed.getvalue()


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        (lambda: b" " * 3_000_000, "unpacks to over 2 MB"),
        (lambda: b"<worksheet><row>" + b"<c/>" * 400_000, "holds too much"),
        (lambda: b"<worksheet><row><c>" + b"a" * 1_900_000, "holds too much"),
        (lambda: b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "damaged"),
    ],
)
def test_a_workbook_is_weighed_before_it_is_opened(refused, monkeypatch, xml, cause):
    monkeypatch.setattr(xlsx_files, "MAX_UNPACKED", 2 * xlsx_files.MEGABYTE)

    assert cause in refused(_with_sheet(xml()))[0]


def test_the_limits_are_named(refused):
    assert "20 MB" in refused(b"x" * (tables.MAX_BYTES + 1))[0]
    assert "100,000 rows" in refused("sku,name,unit_price\n" + "A,Tea,1\n" * 100_001)[0]
