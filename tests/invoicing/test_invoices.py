from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction

from accounts.actors import SYSTEM
from adapters.errors import Invalid
from invoicing.ledger import drafts, notes
from invoicing.models import Client, Invoice, Product, Tax, TaxRate
from tests.support.books import expect, refusal
from tests.support.racing import race


def test_from_draft_to_payment_refund_and_void(books):
    stock = books.stock
    draft = books.draft(books.line(4, "25.00", discount_percentage=10))
    sums = [draft[name] for name in ("subtotal", "total_discount", "total_taxes", "total")]
    assert sums == [100, 10, Decimal("11.70"), Decimal("101.70")]
    assert (books.balance, books.stock, draft["fiscal_status"]) == (0, stock, None)

    invoice = expect(200, books.post(draft, "finalize"))
    assert (invoice["fiscal_status"], invoice["document_type"]) == ("fiscalized", "03")
    assert (books.balance, books.stock) == (Decimal("101.70"), stock - 4)

    expect(201, books.pay(invoice, "20.00"))
    assert books.read(invoice)["payment_status"] == "partial"

    one = [{"line_number": 1, "quantity": 1}]
    refund = expect(201, books.post(invoice, "credit-notes", line_items=one))
    assert (refund["total"], refund["fiscal_status"]) == (Decimal("25.43"), "fiscalized")
    assert (books.read(invoice)["balance_due"], books.stock) == (Decimal("56.27"), stock - 3)

    voided = expect(200, books.post(invoice, "void", reason="Order cancelled"))
    assert (voided["status"], voided["reversal"]["total"]) == ("void", Decimal("76.27"))
    assert voided["reversal"]["fiscal_status"] == "fiscalized"
    assert (books.balance, books.stock) == (-20, stock)

    expect(201, books.pay(voided["reversal"], "20.00"))
    assert books.balance == 0


def test_later_changes_to_the_catalogue_alter_no_invoice(books):
    draft = books.draft(books.line(unit_price=None))
    Product.objects.update(name="Renamed", unit_price=999)
    Client.objects.update(legal_name="Renamed")
    Tax.objects.update(name="Renamed")
    TaxRate.objects.update(rate=Decimal("0.5"))

    invoice = expect(200, books.post(draft, "finalize"))

    for name in ("line_items", "client_snapshot", "total"):
        assert invoice[name] == draft[name]


def test_only_a_draft_changes(api, books):
    draft = books.draft()
    path = f"/v1/invoices/{draft['id']}"

    noted = expect(200, api.patch(path, {"notes": "Deliver on Monday"}))
    doubled = expect(200, api.patch(path, {"line_items": [books.line(2)]}))
    assert (noted["total"], doubled["total"]) == (draft["total"], 2 * draft["total"])
    assert doubled["notes"] == "Deliver on Monday"

    expect(200, books.post(draft, "finalize"))
    late = [api.patch(path, {"notes": ""}), api.delete(path), books.post(draft, "finalize")]
    assert [refusal(reply, 409)[1] for reply in late] == ["not_a_draft"] * 3


def test_a_deleted_draft_leaves_no_gap_in_legal_numbers(api, books):
    assert api.delete(f"/v1/invoices/{books.draft()['id']}").status_code == 204

    invoice = books.invoice()

    assert (invoice["invoice_number"][-1], invoice["fiscal_data"]["sequence_number"]) == ("2", 1)


def test_a_draft_warns_of_what_would_stop_it(books):
    draft = books.draft(books.line(tax_rate=Decimal("0.19")))

    assert draft["warnings"][0]["field"] == "line_items[0].tax_rate"
    assert refusal(books.post(draft, "finalize"))[0] == "line_items[0].tax_rate"


def test_the_credit_limit_refuses_or_warns(books):
    Client.objects.update(credit_limit=Decimal("11.30"))
    books.invoice()
    draft = books.draft()

    assert refusal(books.post(draft, "finalize")) == ("client_id", "credit_limit_exceeded")
    assert (books.read(draft)["status"], books.balance) == ("draft", Decimal("11.30"))
    assert books.invoice(payment_terms="cash")["warnings"] == []

    books.location.company.credit_policy = "warn"
    books.location.company.save(update_fields=["credit_policy"])
    [warning] = expect(200, books.post(draft, "finalize"))["warnings"]
    assert warning["code"] == "credit_limit_exceeded"


def test_concurrent_invoices_cannot_pass_the_credit_limit_together(books):
    Client.objects.update(credit_limit=Decimal("35.00"))
    ids = [books.draft()["id"] for _ in range(8)]

    outcomes = race(
        lambda draft: drafts.finalize(SYSTEM, draft), Invoice.objects.filter(id__in=ids)
    )

    assert sum(isinstance(each, Invalid) for each in outcomes) == 5
    assert books.balance == Decimal("33.90")


def test_concurrent_refunds_cannot_pass_the_original_together(books):
    invoice = Invoice.objects.get(id=books.invoice(books.line(3))["id"])
    one = [notes.Credit(line_number=1, quantity=Decimal(1))]

    outcomes = race(lambda _: notes.credit(SYSTEM, invoice, one), range(6))

    assert sum(isinstance(each, Invalid) for each in outcomes) == 3
    assert books.balance == 0


def test_payments_add_up_and_can_be_reversed_once(api, books):
    invoice = books.invoice()
    first = expect(201, books.pay(invoice, "5.00"))
    assert refusal(books.pay(invoice, "6.31")) == ("amount", "overpayment")
    expect(201, books.pay(invoice, "6.30"))
    assert (books.read(invoice)["payment_status"], books.balance) == ("paid", 0)

    undo = f"payments/{first['id']}/reverse"
    assert expect(201, books.post(invoice, undo, reason="Bounced"))["amount"] == -5
    assert refusal(books.post(invoice, undo), 409)[1] == "already_reversed"
    assert (books.read(invoice)["payment_status"], books.balance) == ("partial", 5)
    assert len(api.get(f"/v1/invoices/{invoice['id']}/payments").json()["data"]) == 3


def test_the_daily_job_marks_what_is_overdue(books, travel, run_job):
    late, paid = books.invoice(payment_terms="net_30"), books.invoice(payment_terms="net_30")
    books.pay(paid, "11.30")

    def states_after(days):
        travel(timedelta(days=days))
        run_job("overdue")
        return [books.read(each)["payment_status"] for each in (late, paid)]

    assert states_after(29) == ["unpaid", "paid"]
    assert states_after(3) == ["overdue", "paid"]


def test_a_price_adjustment_moves_no_stock_and_lowers_later_refunds(books):
    invoice = books.invoice(books.line(2))
    stock = books.stock

    expect(201, books.post(invoice, "credit-notes", line_items=[{"line_number": 1, "amount": 4}]))
    too_much = books.post(invoice, "credit-notes", line_items=[{"line_number": 1, "amount": 17}])
    assert refusal(too_much) == ("line_items[0].amount", "refund_exceeds_original")
    assert books.stock == stock

    assert expect(201, books.post(invoice, "credit-notes"))["total"] == Decimal("18.08")
    assert (books.balance, books.stock) == (0, stock + 2)


def test_a_debit_note_must_be_voided_before_its_invoice(books):
    invoice = books.invoice()
    freight = {"description": "Freight", "quantity": 1, "unit_price": 5, "tax_rate": "0.13"}
    note = expect(201, books.post(invoice, "debit-notes", line_items=[freight], reason="Freight"))
    assert (note["document_type"], books.balance) == ("06", Decimal("16.95"))
    assert refusal(books.post(invoice, "void", reason="Mistake"), 409)[1] == "has_notes"

    states = [expect(200, books.post(each, "void", reason="Mistake")) for each in (note, invoice)]

    assert [each["fiscal_state"] for each in states] == ["cancelled", "cancelled"]
    assert refusal(books.post(invoice, "void", reason="Again"), 409)[1] == "already_void"
    assert books.balance == 0


def test_voiding_a_credit_note_opens_its_invoice_again(books):
    invoice = books.invoice()
    note = expect(201, books.post(invoice, "credit-notes"))

    expect(200, books.post(note, "void", reason="Mistake"))

    assert books.read(invoice)["balance_due"] == books.balance == invoice["total"]
    assert expect(201, books.post(invoice, "credit-notes"))["total"] == invoice["total"]


def test_a_note_waits_until_its_original_is_sealed(api, books, sandbox, run_job):
    path = f"/v1/invoices/{books.draft()['id']}/finalize"
    invoice = expect(200, api.post(path, {}, **{"X-Fiscalization-Timeout": "0"}))

    note = expect(201, books.post(invoice, "credit-notes"))
    assert (note["fiscal_status"], sandbox.documents("hacienda")) == ("pending_fiscalization", [])

    run_job("deliveries")
    held = [(each["key"], each["state"]) for each in sandbox.documents("hacienda")]
    assert held == [(invoice["fiscal_id"], "accepted"), (note["fiscal_id"], "accepted")]


FORBIDDEN = [
    "UPDATE invoicing_invoice SET total = 1",
    "UPDATE invoicing_invoice SET buyer = NULL",
    "UPDATE invoicing_invoice SET status = 'draft'",
    "UPDATE invoicing_invoiceline SET quantity = 2",
    "UPDATE invoicing_linetax SET amount = 0",
    "UPDATE invoicing_payment SET amount = 1",
    "UPDATE invoicing_recordversion SET content = ''",
    "UPDATE invoicing_stockmovement SET quantity = 0",
    """INSERT INTO invoicing_linetax SELECT (jsonb_populate_record(
        tax, jsonb_build_object('id', gen_random_uuid()))).* FROM invoicing_linetax AS tax""",
    *(
        statement.format(table)
        for statement in ("DELETE FROM invoicing_{}", "TRUNCATE invoicing_{} CASCADE")
        for table in (
            "invoice",
            "invoiceline",
            "linetax",
            "payment",
            "fiscalrecord",
            "recordversion",
        )
    ),
]


def test_raw_sql_cannot_alter_a_finalized_invoice(books):
    books.pay(books.invoice(), "1.00")

    for statement in FORBIDDEN:
        refused = pytest.raises(DatabaseError, match=r"(?i)cannot")
        with refused, transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
