from decimal import Decimal

import pytest

from accounts.notifications.models import WebhookDelivery
from invoicing.models import Invoice
from tests.invoicing.authorization.calling import day, held_by_arca
from tests.support.books import expect, refusal


def test_an_invoice_is_answered_with_its_cae_and_enters_the_books(arca, sandbox):
    stock = arca.books.stock
    reply = arca.issue()

    assert (reply["invoiceNumber"], reply["formattedNumber"]) == (1, "00001-00000001")
    assert (reply["invoiceLetter"], reply["arcaVoucherCode"]) == ("A", 1)
    assert (len(reply["cae"]), reply["caeDueDate"]) == (14, day(10))
    assert (reply["netAmount"], reply["taxAmount"], reply["totalAmount"]) == (200, 42, 242)
    (tax,) = reply["items"][0]["taxes"]
    assert (tax["rate"], tax["baseAmount"], tax["amount"]) == (Decimal("0.21"), 200, 42)
    invoice = arca.books.read(reply)
    assert (invoice["status"], invoice["fiscal_status"]) == ("finalized", "fiscalized")
    assert invoice["fiscal_data"]["argentina"]["cae"] == reply["cae"]
    assert (arca.books.balance, arca.books.stock) == (242, stock - 2)
    assert held_by_arca(sandbox) == [invoice["fiscal_id"]]


def test_notes_and_the_fce_each_count_in_a_series_of_their_own(arca):
    invoice, fce = arca.issue(), arca.issue("credit-invoice")
    part = {"items": [arca.item(1)]}
    replies = [
        arca.issue(route, associatedInvoiceId=original["id"], **part)
        for original in (invoice, fce)
        for route in ("debit-notes", "credit-notes")
    ]

    assert [each["arcaVoucherCode"] for each in (fce, *replies)] == [201, 2, 3, 202, 203]
    assert {each["invoiceNumber"] for each in (fce, *replies)} == {1}
    too_much = arca.post("credit-notes", associatedInvoiceId=invoice["id"])
    assert refusal(too_much) == ("items[0].quantity", "refund_exceeds_original")


def test_the_counter_is_read_from_arca_once_and_again_after_error_10016(
    arca, sandbox, other_api, open_location
):
    elsewhere = open_location("argentina", owner=other_api.account)
    assert [arca.issue()["invoiceNumber"] for _ in range(2)] == [1, 2]
    assert sandbox.calls("arca")["last_authorized"] == 1

    type(arca)(type(arca.books)(other_api, elsewhere)).issue()
    assert arca.issue()["invoiceNumber"] == 4
    assert arca.till.company.alerts.get().code == "series_shared"


def test_a_rejection_leaves_only_the_logged_request(arca, sandbox):
    sandbox.set("arca", "reject", count=1)
    first = expect(400, arca.post(key="k"))

    assert first["tax_authority_code"] == "10048"
    assert first["resolution_steps"]
    assert expect(400, arca.post(key="k"))["errors"] == first["errors"]
    assert sandbox.calls("arca")["authorize"] == 1
    assert not Invoice.objects.exists()
    assert arca.books.balance == 0
    (logged,) = arca.log()
    assert (logged["status"], logged["reasons"][0]["code"]) == ("rejected", "10048")
    assert logged["payload"] == arca.body()
    assert logged["userId"]
    assert arca.issue()["invoiceNumber"] == 1


def test_a_date_before_the_last_of_the_series_is_refused_locally(arca, sandbox):
    assert arca.issue(issueDate=day(-2))["issueDate"] == day(-2)
    arca.issue()

    assert refusal(arca.post(issueDate=day(-1))) == ("issueDate", "date_before_last_voucher")
    assert sandbox.calls("arca")["authorize"] == 2
    assert arca.log()[-1]["status"] == "rejected"
    assert arca.issue()["invoiceNumber"] == 3


def test_the_key_is_required_and_replays_the_first_answer(arca, sandbox):
    assert refusal(arca.api.post("/v1/arca/invoices", arca.body()))[0] == "Idempotency-Key"
    first = arca.issue(key="k")

    again = arca.post(key="k")
    assert (expect(200, again), again["X-Idempotent-Replayed"]) == (first, "true")
    assert arca.post(key="k", notes="Another body").status_code == 422
    assert len(held_by_arca(sandbox)) == 1


def test_the_finalized_event_follows_authorization_alone(arca, sandbox, monkeypatch):
    monkeypatch.setattr(
        "accounts.notifications.addresses.check_url", lambda url: url, raising=False
    )
    hook = {"url": "https://example.com/hook", "events": ["invoice.finalized"]}
    expect(201, arca.api.post("/v1/webhooks", hook))
    sandbox.set("arca", "reject", count=1)
    arca.post()
    assert not WebhookDelivery.objects.exists()

    arca.issue()
    assert WebhookDelivery.objects.count() == 1


@pytest.mark.parametrize(
    ("fields", "rate", "flag"),
    [
        ({"exchangeRate": Decimal("1400.5")}, "1400.5", "N"),
        ({"exchangeRate": None}, "1450.5", "N"),
        ({"exchangeRate": 1400, "paymentCurrency": "USD"}, "1450.5", "S"),
    ],
)
def test_the_exchange_rate_is_the_callers_unless_arca_dictates_it(
    arca, sandbox, fields, rate, flag
):
    reply = arca.issue(currency="USD", **fields)

    assert reply["exchangeRate"] == Decimal(rate)
    expected = f"<MonId>DOL</MonId><MonCotiz>{rate}</MonCotiz><CanMisMonExt>{flag}<"
    assert expected in sandbox.documents("arca")[0]["payload"]


def test_a_refusal_names_the_field_as_the_caller_wrote_it(arca):
    nobody = "00000000-0000-0000-0000-000000000000"
    for fields, expected in [
        ({"issueDate": day(-6)}, ("issueDate", "date_out_of_range")),
        ({"issueDate": "20/12/2026"}, ("issueDate", "invalid")),
        ({"dueDate": day(-1)}, ("dueDate", "invalid")),
        ({"clientId": nobody}, ("clientId", "not_found")),
        ({"pointOfSaleId": nobody}, ("pointOfSaleId", "not_found")),
        ({"pointOfSaleId": None}, ("pointOfSaleId", "required")),
        ({"paymentCurrency": "EUR"}, ("paymentCurrency", "invalid")),
        ({"currency": "XXX"}, ("currency", "currency_unsupported")),
        ({"items": [arca.item(productId=nobody)]}, ("items[0].productId", "not_found")),
        ({"items": [arca.item(taxRate="0.13")]}, ("items[0].taxRate", "tax_rate_unsupported")),
        ({"items": []}, ("items", "line_count")),
        ({"client_id": nobody}, ("client_id", "unknown_field")),
        (
            {"clientId": None, "items": [arca.item(1, 10_000_000)]},
            ("clientId", "buyer_identification_required"),
        ),
    ]:
        assert refusal(arca.post(**fields)) == expected
    assert not Invoice.objects.exists()


def test_another_account_reaches_nothing(arca, other_api):
    invoice = arca.issue()
    arca.api = other_api

    assert refusal(arca.post()) == ("pointOfSaleId", "not_found")
    assert arca.post("credit-notes", associatedInvoiceId=invoice["id"]).status_code == 404
    assert arca.log() == []


def test_a_till_of_another_country_is_refused(arca, open_location):
    till = open_location("el_salvador").points_of_sale.get()

    assert refusal(arca.post(pointOfSaleId=str(till.id))) == (
        "pointOfSaleId",
        "country_unsupported",
    )
