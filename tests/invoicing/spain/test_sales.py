from datetime import timedelta
from decimal import Decimal

import pytest

from accounts.models import Alert
from accounts.setup.opening import create_location
from adapters import xml
from adapters.verifactu import delivery
from invoicing import checks
from invoicing.models import Chain, Counter, Invoice
from tests.adapters.spain.tools import SAMPLES
from tests.support.accounts import location_body
from tests.support.books import expect, refusal
from tests.support.selling import item, record_of, sale_body

CUSTOMER = {
    "legal_name": "Cliente de Ejemplo SA",
    "tax_id": "A00000075",
    "address": {"street": "Calle Mayor 1", "postal_code": "46001", "country": "ES"},
}


@pytest.fixture
def act(api):
    def post(sale, action, status=200, **body):
        return expect(status, api.post(f"/v1/transactions/{sale['id']}/{action}", body))

    return post


def fared(*sales):
    records = map(record_of, sales)
    return [(r.document_type, r.state, *(each["code"] for each in r.remarks)) for r in records]


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_sale_its_refund_and_a_void_are_registered(act, open_location, sell, run_job, sample):
    location = open_location(sample)
    refunded, voided = sell(location), sell(location)
    refund = act(refunded, "refunds", 201)
    annulment = act(voided, "void", reason="Rung up twice")["reversal"]
    run_job("deliveries")
    assert fared(refunded, voided, refund, annulment) == [
        ("F2", "accepted"),
        ("F2", "cancelled"),
        ("R5", "accepted"),
        ("AN", "accepted"),
    ]
    assert [*checks.records(), *checks.numbers()] == []


@pytest.mark.parametrize("sample", ["verifactu", "bizkaia"])
def test_replacements_and_their_void_leave_the_authority_with_what_the_books_say(
    act, open_location, sell, run_job, sample
):
    location = open_location(sample)
    receipt = sell(location)
    full = sell(location, customer=CUSTOMER, replaces=receipt["id"])
    cheaper = sell(location, customer=CUSTOMER, replaces=full["id"], items=[item(location, "2")])
    undone = act(cheaper, "void", reason="Never delivered")["reversal"]
    run_job("deliveries")
    kinds = ("F2", "F3", "R4", "R1")
    assert fared(receipt, full, cheaper, undone) == [(each, "accepted") for each in kinds]
    assert "=-2.42" in undone["fiscal_data"]["qr_code_raw"]
    assert sum(each.sign * each.total for each in Invoice.objects.all()) == 0


@pytest.mark.parametrize(("sample", "service"), [("verifactu", "aeat"), ("araba", "ticketbai")])
def test_in_an_outage_the_till_prints_what_is_registered_later(
    api, open_location, sell, run_job, sandbox, sample, service
):
    location = open_location(sample)
    sandbox.set(service, "down")
    sale = sell(location, prices_include_tax=True)
    printed = sale["fiscal_data"]
    assert (sale["status"], sale["total_amount"]) == ("pending_fiscalization", Decimal("2.50"))
    assert printed["required_text"] == ("VERI*FACTU" if service == "aeat" else sale["fiscal_id"])
    assert "=2.50" in printed["qr_code_raw"]
    run_job("deliveries")
    sandbox.set(service, "up")
    run_job("deliveries")
    now = api.get(f"/v1/transactions/{sale['id']}").json()
    assert now["status"] == "fiscalized"
    assert {**now["fiscal_data"], "spain": None} == {**printed, "spain": None}


def test_aeats_wait_is_kept_unless_a_batch_is_full(
    open_location, sell, run_job, sandbox, travel, monkeypatch
):
    def batches_after(sales):
        for _ in range(sales):
            sell(location)
        run_job("deliveries", force=False)
        return [len(each["numbers"]) for each in sandbox.control("GET", "aeat/submissions")]

    monkeypatch.setattr(delivery, "BATCH_SIZE", 3)
    location = open_location("verifactu")
    sandbox.options("aeat", wait_seconds=900)
    assert [batches_after(sales) for sales in (1, 2, 2)] == [[1], [1], [1, 3]]
    travel(timedelta(seconds=900))
    assert batches_after(0) == [1, 3, 1]


def test_a_rejected_record_stays_a_link_and_its_subsanacion_follows(
    api, act, open_location, sell, run_job, sandbox
):
    location = open_location("verifactu")
    sandbox.options("aeat", unknown_nifs=[CUSTOMER["tax_id"]])
    wrong, other = sell(location, customer=CUSTOMER), sell(location)
    run_job("deliveries")
    assert fared(wrong, other) == [("F1", "rejected", "1239"), ("F2", "accepted")]
    assert "buyer" in api.get(f"/v1/transactions/{wrong['id']}").json()["error"]["message"]
    act(wrong, "correct", customer={"tax_id": "12345678Z"})
    run_job("deliveries")
    assert fared(wrong) == [("F1", "accepted")]
    mended = xml.parse(api.get(f"/v1/transactions/{wrong['id']}/document").content)
    assert xml.text(mended, "RegistroAnterior/Huella") == other["fiscal_data"]["signature"]
    assert (Chain.objects.get().length, list(checks.records())) == (3, [])


@pytest.mark.parametrize("sample", ["gipuzkoa", "bizkaia"])
def test_a_rejected_file_is_mended_or_voided(act, open_location, sell, run_job, sandbox, sample):
    location = open_location(sample)
    sandbox.set("ticketbai", "reject")
    mended, voided = sell(location), sell(location)
    run_job("deliveries")
    sandbox.set("ticketbai", "up")
    assert act(mended, "correct")["fiscal_id"] == mended["fiscal_id"]
    act(voided, "void", reason="Slip")
    later = sell(location)
    run_job("deliveries")
    assert [each[1] for each in fared(mended, voided)] == ["accepted", "cancelled"]
    assert fared(later) == [("F2", "accepted")]
    assert (Chain.objects.get().length, list(checks.records())) == (3, [])


def test_a_buyer_with_no_postcode_uses_no_number_and_no_link(api, open_location):
    customer = {**CUSTOMER, "address": {"street": "Calle Mayor 1", "country": "ES"}}
    reply = api.post("/v1/transactions", sale_body(open_location("gipuzkoa"), customer=customer))
    assert refusal(reply) == ("customer.address.postal_code", "required")
    assert (Counter.objects.count(), Chain.objects.count()) == (0, 0)


@pytest.mark.parametrize(
    ("postal_code", "config", "expected"),
    [
        ("35001", {}, ["IGIC 7 %", "IGIC 3 %", "IGIC 0 %"]),
        ("28001", {"indirect_tax": "IGIC"}, ["IGIC 7 %", "IGIC 3 %", "IGIC 0 %"]),
        ("28001", {}, ["IVA 21 %", "IVA 10 %", "IVA 0 %"]),
    ],
)
def test_a_new_company_sells_products_under_the_tax_of_its_territory(
    actor, sell, run_job, sandbox, postal_code, config, expected
):
    body = location_body("verifactu")
    body["address"] = {**body["address"], "postal_code": postal_code}
    body["country_config"] = {**body["country_config"], **config}
    location = create_location(actor, actor.account_id, body)
    products = [
        location.company.products.create(sku=name, name=name, unit_price=10, tax_category=name)
        for name in ("standard", "reduced", "zero")
    ]
    sale = sell(location, items=[{"product_id": str(each.id), "quantity": 1} for each in products])
    run_job("deliveries")
    names = [each["taxes"][0]["name"] for each in sale["items"]]
    assert (names, fared(sale)) == (expected, [("F2", "accepted")])


def test_canarias_takes_any_rate_as_igic(actor, sell, run_job, sandbox):
    body = location_body("verifactu")
    body["address"] = {**body["address"], "postal_code": "38001"}
    location = create_location(actor, actor.account_id, body)
    sale = sell(location, items=[item(location, tax_rate=r) for r in ("0.07", "0", "0.095")])
    run_job("deliveries")
    names = [each["taxes"][0]["name"] for each in sale["items"]]
    assert (names, fared(sale)) == (["IGIC 7 %", "IGIC 0 %", "IGIC 9.5 %"], [("F2", "accepted")])


@pytest.mark.parametrize("sample", ["verifactu", "araba"])
def test_an_invoice_with_surcharge_and_withholding_is_refunded_in_parts(
    api, act, open_location, sell, run_job, sample
):
    location = open_location(sample)
    retailer = {**CUSTOMER, "country_config": {"equivalence_surcharge": True}}
    items = [
        item(location, "33.33", 3),
        item(location, "100", kind="service", tax_codes=["IRPF15"]),
    ]
    sale = sell(location, customer=retailer, items=items)
    assert (sale["total_amount"], sale["payable_amount"]) == (Decimal("247.19"), Decimal("232.19"))
    part = act(sale, "refunds", 201, items=[{"line_number": 1, "quantity": 1}])
    rest = act(sale, "void", reason="Returned")["reversal"]
    run_job("deliveries")
    assert fared(sale, part, rest) == [("F1", "accepted"), ("R1", "accepted"), ("R1", "accepted")]
    assert part["total_amount"] + rest["total_amount"] == sale["total_amount"]


def test_the_counter_steps_over_a_number_that_an_offline_till_printed(open_location, sell, run_job):
    location = open_location("verifactu", till_series="C1")
    offline = {"type": 3, "identifiers": {"number": "2"}}
    sales = [sell(location, offline=offline), sell(location), sell(location)]
    run_job("deliveries")
    numbers = [each["fiscal_data"]["legal_number"][-9:] for each in sales]
    assert numbers == ["C1-000002", "C1-000001", "C1-000003"]
    assert fared(*sales) == [("F2", "accepted")] * 3


def test_an_expired_certificate_stops_only_the_scheme_that_signs(
    api, open_location, sell, run_job, travel
):
    unsigned, signed = open_location("verifactu"), open_location("araba")
    travel(timedelta(days=3 * 365))
    reply = api.post("/v1/transactions", sale_body(signed))
    assert refusal(reply) == ("location_id", "certificate_expired")
    sale = sell(unsigned)
    run_job("deliveries")
    assert fared(sale) == [("F2", "pending")]
    assert "certificate expired" in Alert.objects.get(code="setup_problem").message
