from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from invoicing.reports.sales import GROUPINGS
from tests.support.books import expect, refusal

ONE = [{"line_number": 1, "quantity": 1}]


def columns(answer, *names):
    return [tuple(row[name] for name in names) for row in answer["data"]]


@pytest.fixture
def eventful(books):
    """Of 3 sold for 113.00 each, 1 is refunded. Another sale is part paid, refunded and voided."""
    kept, voided = books.invoice(books.line(3, "100")), books.invoice(books.line(2, "50"))
    for invoice in (kept, voided):
        expect(201, books.pay(invoice, "26.00"))
        expect(201, books.post(invoice, "credit-notes", line_items=ONE))
    expect(200, books.post(voided, "void", reason="Order cancelled"))
    books.draft()
    return books


def test_every_grouping_counts_a_void_once_and_no_draft(eventful, report):
    for group_by in GROUPINGS:
        (totals,) = report("sales", group_by=group_by)["totals"]
        assert (totals["net"], totals["total_taxes"], totals["total"]) == (200, 26, 226), group_by

    assert columns(report("sales"), "invoices", "credit_notes", "voids") == [(2, 2, 1)]
    assert columns(report("sales", group_by="product"), "sku", "quantity") == [("SAMPLE-1", 2)]
    assert columns(report("taxes"), "rate", "base", "amount") == [(Decimal("0.13"), 200, 26)]


def test_aging_and_the_statement_agree_with_the_balance(eventful, report):
    statement = report("statement", client_id=eventful.client.id)

    assert eventful.balance == 226 - 52
    assert report("aging")["totals"][0]["total"] == eventful.balance
    assert statement["totals"][0]["closing_balance"] == eventful.balance
    assert columns(statement, "entry", "balance") == [
        ("sale", 339),
        ("sale", 452),
        ("payment", 426),
        ("credit_note", 313),
        ("payment", 287),
        ("credit_note", Decimal("230.50")),
        ("void", 174),
    ]


def test_days_are_the_locations_own(shop, sell, report, travel):
    day = datetime.now(UTC).date() + timedelta(days=3)
    before = day - timedelta(days=1)
    for minute in (50, 70):
        # Midnight in El Salvador is 06:00 UTC.
        travel(datetime(day.year, day.month, day.day, 5, tzinfo=UTC) + timedelta(minutes=minute))
        sell(shop, timeout=0)

    assert columns(report("sales"), "period", "invoices") == [(str(before), 1), (str(day), 1)]
    assert columns(report("sales", start_date=day), "period") == [(str(day),)]
    assert columns(report("sales", end_date=before), "period") == [(str(before),)]


def test_currencies_are_never_added(shop, open_location, sell, report):
    sell(shop, timeout=0)
    sell(open_location("argentina"), timeout=0)

    for name, column in (("sales", "total_taxes"), ("taxes", "amount")):
        totals = {row["currency"]: row[column] for row in report(name)["totals"]}
        assert totals == {"ARS": Decimal("0.52"), "USD": Decimal("0.33")}
    assert columns(report("sales", currency="USD"), "currency") == [("USD",)]


@pytest.mark.parametrize(
    ("days_late", "bucket"),
    [(0, "current"), (1, "days_1_30"), (30, "days_1_30"), (31, "days_31_60"), (60, "days_31_60"),
     (61, "over_60")],
)  # fmt: skip
def test_aging_buckets(books, report, days_late, bucket):
    due = datetime.now(UTC).date() + timedelta(days=5)
    books.invoice(due_date=str(due))

    (row,) = report("aging", as_of=due + timedelta(days=days_late))["data"]

    assert row[bucket] == row["total"] == Decimal("11.30")


def test_earlier_days_stay_as_they_were(books, report, travel):
    invoice = books.invoice(books.line(3, "100"))
    first_day = date.fromisoformat(invoice["issue_date"])
    travel(timedelta(days=2))
    expect(201, books.pay(invoice, "39.00"))
    expect(201, books.post(invoice, "credit-notes", line_items=ONE))

    assert columns(report("aging", as_of=first_day), "total") == [(339,)]
    assert columns(report("aging"), "total") == [(187,)]
    later = report("statement", start_date=first_day + timedelta(days=1))
    assert columns(later, "entry", "balance") == [
        ("opening_balance", 339),
        ("payment", 300),
        ("credit_note", 187),
    ]


def test_exempt_sales_are_in_the_tax_report(books, report):
    books.invoice(books.line(tax_exemption="exempt"))

    assert columns(report("taxes"), "code", "base", "amount") == [("exempt", 10, 0)]


def test_another_account_sees_nothing(books, other_api):
    books.invoice()

    for name in ("sales", "taxes", "aging", "statement"):
        assert expect(200, other_api.get(f"/v1/reports/{name}"))["data"] == []
    for query in ({"client_id": books.client.id}, {"location_id": books.location.id}):
        assert other_api.get("/v1/reports/statement", query).status_code == 404


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ({"format": "pdf"}, "format"),
        ({"start_date": "2026-02-30"}, "start_date"),
        ({"start_date": "2026-02-02", "end_date": "2026-02-01"}, "end_date"),
        ({"month": "2026-13"}, "month"),
        ({"month": "2026-12", "end_date": "2026-12-05"}, "month"),
    ],
)
def test_a_bad_query_is_named(api, query, field):
    assert refusal(api.get("/v1/reports/sales", query))[0] == field
