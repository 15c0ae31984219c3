import time
from decimal import Decimal

import jwt
import pytest
from django.db.models.expressions import RawSQL

from accounts.notifications.models import WebhookDelivery
from adapters.argentina.legends import TO_MONOTRIBUTO, TRANSPARENCY
from invoicing.models import Client, FiscalRecord, Invoice
from tests.invoicing.authorization.calling import Caller, day, held_by_arca
from tests.invoicing.printing.conftest import Pdf
from tests.support.accounts import Api
from tests.support.books import Books, expect, refusal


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

    Caller(Books(other_api, elsewhere)).issue()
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


def test_the_finalized_event_follows_authorization_alone(arca, sandbox, listen):
    listen("invoice.finalized")
    sandbox.set("arca", "reject", count=1)
    arca.post()
    assert not WebhookDelivery.objects.exists()

    arca.issue()
    # `xmin` is the transaction that wrote a row.
    [event], [record] = (
        rows.annotate(commit=RawSQL("xmin::text", ())).values_list("commit", flat=True)
        for rows in (WebhookDelivery.objects, FiscalRecord.objects.filter(state="accepted"))
    )
    assert event == record


def test_a_jwt_issues_in_its_tenant_and_is_logged_with_its_user(arca, other_api, operator_sets):
    secret = "a secret that the issuer shares with us"
    trusted = {"JWT_ISSUER": "https://id.example", "JWT_AUDIENCE": "fiscal"}
    operator_sets(**trusted, JWT_KEY=secret, JWT_ALGORITHMS="HS256")

    def sign_in(account, seconds=600):
        claims = {"iss": "https://id.example", "aud": "fiscal", "exp": time.time() + seconds}
        arca.api = Api(jwt.encode({**claims, "TenantId": str(account.id), "UserId": "ana"}, secret))

    own = arca.api.account
    sign_in(own, seconds=-600)
    assert arca.post().status_code == 401
    sign_in(other_api.account)
    assert refusal(arca.post()) == ("pointOfSaleId", "not_found")
    sign_in(own)
    invoice = arca.issue()
    arca.issue("credit-invoice")
    for route in ("debit-notes", "credit-notes"):
        arca.issue(route, associatedInvoiceId=invoice["id"])
    assert [(each["userId"], each["status"]) for each in arca.log()] == [("ana", "authorized")] * 4


def test_the_pdfs_carry_the_legends_and_a_qr_that_reads_back(arca):
    Client.objects.update(taxpayer_type="monotributo", tax_id="20111111112")
    to_monotributo, to_consumer = arca.issue(), arca.issue(clientId=None)

    for reply, legends in (
        (to_monotributo, ["Cód. 001", TO_MONOTRIBUTO]),
        (to_consumer, ["A CONSUMIDOR FINAL", TRANSPARENCY, "IVA Contenido: $ 42,00"]),
    ):
        pdf = Pdf(arca.api.get(f"/v1/invoices/{reply['id']}/pdf"))
        wanted = [reply["cae"], reply["formattedNumber"], "Ingresos Brutos", *legends]
        assert [each for each in wanted if not pdf.says(each)] == []
        assert pdf.codes == [reply["qrCodeUrl"]]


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
