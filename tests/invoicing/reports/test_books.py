from decimal import Decimal

from tests.support.books import expect
from tests.support.selling import item

ONE = [{"line_number": 1, "quantity": 1}]


def test_the_consumers_book_has_a_row_for_each_day_and_type(api, books, shop, sell, report):
    first, voided = sell(shop, items=[item(shop, "10", 2)]), sell(shop)
    last = sell(shop, items=[item(shop, "5", tax_exemption="exempt")])
    expect(201, api.post(f"/v1/transactions/{first['id']}/refunds", {"items": ONE}))
    expect(200, api.post(f"/v1/transactions/{voided['id']}/void", {"reason": "Error de caja"}))
    books.invoice()

    book = report("books/consumers")

    sales, returns = book["data"]
    assert (sales["documents"], sales["exempt"], sales["taxed"]) == (3, 5, Decimal("22.60"))
    assert sales["first_generation_code"] == first["fiscal_id"]
    assert sales["last_generation_code"] == last["fiscal_id"]
    assert (returns["document_type"], returns["total"]) == ("18", Decimal("-11.30"))
    assert (book["totals"][0]["total"], book["totals"][0]["iva"]) == (
        Decimal("16.30"),
        Decimal("1.30"),
    )


def test_the_taxpayers_book_agrees_with_the_tax_report(books, report):
    kept, voided, both = (books.invoice(books.line(2, price)) for price in ("100", "7", "50"))
    for invoice in (kept, both):
        expect(201, books.post(invoice, "credit-notes", line_items=ONE))
    for invoice in (voided, both):
        expect(200, books.post(invoice, "void", reason="Pedido cancelado"))

    book = report("books/taxpayers")

    assert [(row["document_type"], row["taxed"]) for row in book["data"]] == [
        *(("03", 200), ("03", 0), ("03", 100)),
        *(("05", -100), ("05", -50), ("05", -50)),
    ]
    assert book["data"][1]["status"] == "invalidado"
    assert book["totals"][0]["iva"] == report("taxes")["totals"][0]["amount"] == 13
    assert report("books/taxpayers", month="2020-01")["data"] == []


def test_a_regime_without_books_says_so(api, open_location):
    open_location("argentina")

    assert "no such book" in expect(404, api.get("/v1/reports/books/consumers"))["detail"]
