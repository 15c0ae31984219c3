from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.console import actions
from accounts.console.lists import CappedPaginator
from accounts.models import AuditEntry
from invoicing.admin import finding
from invoicing.admin.invoices import InvoiceAdmin
from invoicing.fiscal.snapshots import document_of
from invoicing.models import FiscalRecord, Invoice, Payment
from tests.console.forms import stored, submit, values_on
from tests.support.accounts import AccountFactory, LocationFactory
from tests.support.books import Books
from tests.support.console import act_on, address, text_of

COFFEE = {"lines__0__description": "Coffee", "lines__0__unit_price": "10"}


def test_a_draft_takes_products_and_free_lines(owner, books):
    reply = submit(
        owner,
        address(Invoice, "write"),
        client=books.client.id,
        lines__TOTAL_FORMS=3,
        lines__0__product=books.product.id,
        lines__0__quantity="2",
        lines__0__unit_price="10",
        lines__0__discount="10",
        lines__1__quantity="1",
        lines__2__description="Delivery",
        lines__2__quantity="1",
        lines__2__unit_price="5",
        lines__2__vat="exemption:exempt",
    )
    draft = Invoice.objects.get()
    assert "The draft is saved." in text_of(reply)
    assert (draft.status, draft.net, draft.total) == ("draft", 23, Decimal("25.34"))


def test_a_refusal_stands_beside_its_line_and_keeps_what_was_typed(owner, books):
    reply = submit(
        owner,
        address(Invoice, "write"),
        lines__TOTAL_FORMS=2,
        lines__0__DELETE="on",
        lines__1__description="No price",
        lines__1__quantity="3",
    )
    line = reply.context["form"].editor.formset[1]
    assert line.errors == {"unit_price": ["This is required unless a product is given."]}
    assert 'value="No price"' in reply.content.decode()
    assert not Invoice.objects.exists()


def test_saving_a_draft_unchanged_keeps_what_only_the_api_can_give(owner, books):
    lines = (
        books.line(2, discount_amount=Decimal("1.50"), identifiers={"ean": "123"}),
        books.line(1, tax_exemption="exempt"),
        {"description": "Room", "quantity": 1, "unit_price": 50, "tax_rate": Decimal("0.13")},
    )
    draft = books.draft(*lines, notes="Thanks", due_date="2031-01-31")
    before = document_of(stored(draft))
    assert "The draft is saved." in text_of(submit(owner, address(stored(draft), "edit")))
    after = document_of(stored(draft))
    assert (after.lines, after.notes, after.due_date) == (before.lines, "Thanks", before.due_date)
    assert stored(draft).line_list[0].identifiers == {"ean": "123"}


@pytest.mark.parametrize("sample", ["el_salvador", "argentina", "verifactu", "italy", "france"])
def test_every_step_works_in_each_kind_of_regime(owner, api, open_location, sample):
    books = Books(api, open_location(sample))
    line = {"lines__0__product": books.product.id, "lines__0__quantity": "2"}
    submit(owner, address(Invoice, "write"), client=books.client.id, **line)
    invoice = Invoice.objects.get()
    submit(owner, address(invoice, "finalize"))
    submit(owner, address(invoice, "debit"), reason="Freight", **COFFEE)
    page = submit(owner, address(invoice, "refund"), reason="Broken", quantity_1="1")
    assert "Broken" in text_of(page)
    assert sorted(invoice.followers.values_list("invoice_type", "status")) == [
        ("credit_note", "finalized"),
        ("debit_note", "finalized"),
    ]


def test_a_form_sent_twice_sells_once(owner, location):
    path = address(Invoice, "sell")
    values = {**values_on(owner, path), "lines-0-description": "Tea", "lines-0-unit_price": "2"}
    assert "accepted INV-" in text_of(owner.post(path, values, follow=True))
    assert "This form was already sent" in text_of(owner.post(path, values))
    sale = Invoice.objects.get()
    assert (sale.from_till, sale.total, sale.payment_status) == (True, Decimal("2.26"), "paid")


def test_another_accounts_till_and_client_cannot_be_used(owner, books, open_location):
    foreign = open_location(owner=AccountFactory())
    reply = submit(owner, address(Invoice, "sell"), till=foreign.points_of_sale.get().id, **COFFEE)
    assert "That till does not exist" in text_of(reply)
    client = foreign.company.clients.create(legal_name="Secret Ltd", country="SV")
    reply = submit(owner, address(Invoice, "sell"), client=client.id, **COFFEE)
    assert "client" in reply.context["form"].errors
    assert "Secret Ltd" not in reply.content.decode()
    assert not Invoice.objects.exists()


def test_writing_needs_a_location(owner):
    assert "Set up a location first." in text_of(owner.get(address(Invoice, "write"), follow=True))


def test_finance_records_and_reverses_a_payment(signed_in, books):
    finance, invoice = signed_in("finance"), stored(books.invoice())
    assert "Only 11.30 is due." in text_of(submit(finance, address(invoice, "pay"), amount="12"))
    assert "Partly paid" in text_of(submit(finance, address(invoice, "pay"), amount="5"))
    page = text_of(submit(finance, address(Payment.objects.get(), "reverse"), reason="Bounced"))
    assert "Payment reversed" in page
    assert "Balance due $11.30" in page


def test_a_refund_of_too_much_is_refused_at_its_field(owner, books):
    path = address(stored(books.invoice()), "refund")
    assert "Either tick" in text_of(submit(owner, path, reason="Broken"))
    form = submit(owner, path, reason="Broken", quantity_1="2").context["form"]
    assert form.errors == {"quantity_1": ["Only 1 is left to refund."]}
    assert "13 digits" in text_of(submit(owner, path, reason="Broken", amount_1="1e40"))
    assert "Credit note" in text_of(submit(owner, path, reason="Broken", everything="on"))


@pytest.mark.parametrize(
    ("sample", "effect"),
    [
        ("el_salvador", "sends Ministerio de Hacienda an annulment (Evento de invalidación)"),
        ("argentina", "stays valid in law. Fiscal sends ARCA another one (Nota de Crédito A)"),
    ],
)
def test_a_void_first_says_what_the_law_makes_of_it(owner, api, open_location, sample, effect):
    invoice = stored(Books(api, open_location(sample)).invoice())
    entries = AuditEntry.objects.count()
    assert effect in text_of(owner.get(address(invoice, "void")))
    assert (Invoice.objects.get().status, AuditEntry.objects.count()) == ("finalized", entries)
    submit(owner, address(invoice, "void"), reason="Wrong client")
    assert invoice.followers.get().invoice_number.endswith("00002")
    assert "Voided" in text_of(owner.get(address(invoice)))


def test_a_rejected_invoice_is_corrected_under_its_number(owner, books, sandbox):
    sandbox.set("hacienda", "reject", count=1)
    invoice = stored(books.invoice())
    assert "rejected this document" in text_of(owner.get(address(invoice)))
    assert "only your books change" in text_of(owner.get(address(invoice, "void")))
    path = address(invoice, "correct")
    assert "tax_id" in submit(owner, path, tax_id="12").context["form"].errors
    page = text_of(submit(owner, path, legal_name="Mended, S.A.", line_1="Beans"))
    assert "accepted INV-" in page
    assert "Mended, S.A." in page
    assert "Beans" in page


def test_a_finalized_invoice_cannot_be_edited(owner, books):
    invoice = stored(books.invoice())
    for action in ("edit", "discard", "finalize"):
        assert "not possible" in text_of(owner.post(address(invoice, action), follow=True))
    assert owner.post(address(invoice), {"notes": "Changed"}).status_code == 403
    assert owner.post(address(invoice, "delete"), {"post": "yes"}).status_code == 403


def test_send_now_ends_the_wait_of_a_failed_document(owner, api, open_location, sandbox):
    books = Books(api, open_location("italy"))
    sandbox.set("sdi", "down", count=1)
    invoice = stored(books.invoice())
    assert "The last try failed" in text_of(owner.get(address(invoice)))
    assert "1 document is tried again" in text_of(act_on(owner, [invoice.record], "send_now"))
    owner.post(address(invoice, "send_now"))
    assert FiscalRecord.objects.get().state == "submitted"


@pytest.mark.parametrize(
    ("limit", "about"), [(2, ["invoicing.fiscalrecord"] * 2), (1, ["accounts.user"])]
)
def test_a_bulk_action_is_audited(owner, books, monkeypatch, limit, about):
    monkeypatch.setattr(actions, "AUDITED_ONE_BY_ONE", limit)
    act_on(owner, [stored(books.invoice()).record for _ in range(2)], "send_now")
    entries = AuditEntry.objects.filter(action="fiscalrecord.send_now", actor_id=owner.user.id)
    assert [entry.target_type for entry in entries] == about


def test_downloads_one_by_one_and_as_a_zip(signed_in, books):
    viewer, invoice = signed_in("viewer"), stored(books.invoice())
    pdf, legal = (viewer.get(address(invoice, name)).content for name in ("pdf", "legal_file"))
    assert pdf.startswith(b"%PDF")
    archive = ZipFile(BytesIO(act_on(viewer, [invoice], "download_zip").getvalue()))
    assert {archive.read(name) for name in archive.namelist()} == {pdf, legal}


def test_a_payment_is_found_by_its_reference_or_its_invoice(owner, books):
    first, second = stored(books.invoice()), stored(books.invoice())
    submit(owner, address(first, "pay"), reference_number="TR-77")
    submit(owner, address(second, "pay"))
    for term, invoice in (("TR-77", first), (second.invoice_number, second)):
        found = owner.get(address(Payment), {"q": term}).context["cl"].result_list
        assert [payment.invoice for payment in found] == [invoice]


def test_a_long_list_is_counted_only_as_far_as_needed(owner, books, monkeypatch):
    monkeypatch.setattr(CappedPaginator, "cap", 3)
    monkeypatch.setattr(InvoiceAdmin, "list_per_page", 2)
    oldest, *_others = (books.draft() for _ in range(5))
    assert "3+ invoices" in text_of(owner.get(address(Invoice)))
    last = text_of(owner.get(address(Invoice), {"p": 3}))
    assert oldest["invoice_number"] in last
    assert "5 invoices" in last


@pytest.mark.parametrize(("few", "sample"), [(2000, 1000), (1, 1000), (1, 2)])
def test_search(owner, books, sell, monkeypatch, few, sample):
    monkeypatch.setattr(finding, "FEW", few)
    monkeypatch.setattr(finding, "SAMPLE", sample)
    invoice = stored(books.invoice())
    named = [stored(sell(books.location, customer={"name": "Íñigo O'Neil"})) for _ in range(2)]
    record = invoice.record
    expected = {
        invoice.invoice_number.lower(): [invoice],
        "1": [invoice],
        record.fiscal_id.lower(): [invoice],
        record.legal_number: [invoice],
        "ejemplo distrib": [invoice],
        "0614-150385-102-9": [invoice],
        "inigo": named[::-1],
        "ÍÑI o'ne": named[::-1],
        "' & !:* \\": [],
        "nobody": [],
    }
    for term, rows in expected.items():
        assert list(owner.get(address(Invoice), {"q": term}).context["cl"].result_list) == rows, (
            term
        )


def test_filters(owner, books, account):
    draft, unpaid, paid = (
        stored(each) for each in (books.draft(), books.invoice(), books.invoice())
    )
    books.pay({"id": paid.id}, "11.30")
    elsewhere, day = LocationFactory(company__account=account), str(paid.issue_date)
    expected = [
        ({"state": "draft"}, {draft}),
        ({"state": "open"}, {unpaid}),
        ({"state": "paid"}, {paid}),
        ({"state": "rejected"}, set()),
        ({"location__id__exact": elsewhere.id}, set()),
        ({"issue_date_from": day, "issue_date_to": day}, {draft, unpaid, paid}),
        ({"issue_date_from": "", "issue_date_to": "2020-01-01"}, set()),
        ({"mode": "live"}, set()),
    ]
    for query, rows in expected:
        assert set(owner.get(address(Invoice), query).context["cl"].result_list) == rows, query
    assert owner.get(address(Invoice), {"issue_date_to": "soon"}).status_code == 302
    assert owner.get(address(Invoice), {"invoice_type": "\0"}).status_code == 400


def test_lists_and_home_cost_the_same_queries_for_more_rows(owner, books, sell, open_location):
    def counts():
        found = []
        for path in ("/admin/", address(Invoice), address(Payment), address(FiscalRecord)):
            with CaptureQueriesContext(connection) as queries:
                text_of(owner.get(path))
            found.append(len(queries))
        return found

    sell(books.location)
    before = counts()
    books.draft()
    books.pay(books.invoice(), "1")
    sell(open_location("argentina"))
    assert counts() == before
