"""Factur-X documents, against the official schema and rules."""

from datetime import timedelta
from decimal import Decimal
from io import BytesIO

import facturx
import pytest
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from adapters import xml
from invoicing.models import Counter
from sandbox.france.facturx import read_xml
from tests.support.books import Books, expect, refusal
from tests.support.france import BUSINESS, CONSUMER, TOWN_HALL, line
from tests.support.selling import sale_body

GERMAN = {
    "legal_name": "Beispiel GmbH",
    "tax_id": "DE136695976",
    "email": "rechnung@beispiel.example",
    "address": {"street": "Weg 1", "city": "Bonn", "postal_code": "53111", "country": "DE"},
}
SWISS = {**GERMAN, "tax_id": "CHE-000.000.000", "address": {"city": "Bern", "country": "CH"}}
CASES = {
    "every rate": {
        "items": [line("9.99", rate) for rate in ("20", "10", "5.5", "2.1", "8.5", "0")]
    },
    "goods and services": {"items": [line("5"), line("80", kind="service", unit="heure")]},
    "discounts in prices with tax": {
        "prices_include_tax": True,
        "items": [
            line("0.335", quantity=3, discount_percentage=10),
            line("19.99", "5.5", quantity=Decimal("1.2345"), discount_amount=1),
            line("1.50", quantity=1000),
        ],
    },
    "a gift": {"items": [line("4", discount_percentage=100)]},
    "a price with eight decimals": {"items": [line("0.12345678", quantity=99999)]},
    "markup in texts": {
        "items": [line("1", description='<b>Thé</b> & "café" ]]> ☕')],
        "notes": "#PMT# <x>",
    },
    "exemptions": {
        "items": [line("1"), *(line("2", tax_exemption=e) for e in ("exempt", "VATEX-FR-CGI261-4"))]
    },
    "outside the scope": {"items": [line("2", tax_exemption="not_subject")]},
    "a reverse charge": {"items": [line("2", tax_exemption="reverse_charge")]},
    "an intra-community supply": {"customer": GERMAN, "items": [line("2", tax_exemption="export")]},
    "an export": {"customer": SWISS, "items": [line("2", tax_exemption="export")]},
    "dollars": {"currency": "USD", "exchange_rate": Decimal("0.9123")},
    "a buyer known by its VAT number": {"customer": {**BUSINESS, "tax_id": "fr 90 000000026"}},
    "a public buyer": {
        "customer": TOWN_HALL,
        "payment_method": "transfer",
        "country_data": {"service_code": "S1", "order_reference": "E-1", "contract_reference": "M"},
    },
    "a consumer": {"customer": CONSUMER, "document_type": "invoice"},
}
TEN_AT_20 = [("20", "10.00", "2.00")]
TWO_WITHOUT_VAT = [("0", "2.00", "0")]
# Each case's rates, bases and VAT, calculated from its request.
BY_RATE = {
    "every rate": [
        ("20", "9.99", "2.00"),
        ("10", "9.99", "1.00"),
        ("5.5", "9.99", "0.55"),
        ("2.1", "9.99", "0.21"),
        ("8.5", "9.99", "0.85"),
        ("0", "9.99", "0"),
    ],
    "goods and services": [("20", "85.00", "17.00")],
    "discounts in prices with tax": [("20", "1250.76", "250.15"), ("5.5", "22.45", "1.23")],
    "a gift": [("20", "0", "0")],
    "a price with eight decimals": [("20", "12345.55", "2469.11")],
    "markup in texts": [("20", "1.00", "0.20")],
    "exemptions": [("20", "1.00", "0.20"), ("0", "4.00", "0")],
    "outside the scope": TWO_WITHOUT_VAT,
    "a reverse charge": TWO_WITHOUT_VAT,
    "an intra-community supply": TWO_WITHOUT_VAT,
    "an export": TWO_WITHOUT_VAT,
    "dollars": TEN_AT_20,
    "a buyer known by its VAT number": TEN_AT_20,
    "a public buyer": TEN_AT_20,
    "a consumer": TEN_AT_20,
}


def value(invoice, path):
    return xml.text(xml.parse(invoice), path)


def figure(element, path):
    """A rate that the invoice leaves out counts as 0."""
    return Decimal(xml.text(element, path) or 0)


def stated_in(invoice):
    root = xml.parse(invoice)
    lines = xml.find_all(root, "IncludedSupplyChainTradeLineItem")
    totals = xml.find(root, "SpecifiedTradeSettlementHeaderMonetarySummation")
    return {
        "number": xml.text(root, "ExchangedDocument/ID"),
        "buyer": xml.text(root, "BuyerTradeParty/Name"),
        "currency": xml.text(root, "InvoiceCurrencyCode"),
        "lines": [
            (
                xml.text(each, "SpecifiedTradeProduct/Name"),
                figure(each, "BilledQuantity"),
                figure(each, "RateApplicablePercent"),
                figure(each, "LineTotalAmount"),
            )
            for each in lines
        ],
        "by_rate": summed_by_rate(
            [figure(each, n) for n in ("RateApplicablePercent", "BasisAmount", "CalculatedAmount")]
            for each in xml.find_all(root, "ApplicableHeaderTradeSettlement/ApplicableTradeTax")
        ),
        "net": figure(totals, "TaxBasisTotalAmount"),
        "vat": figure(totals, "TaxTotalAmount"),
        "total": figure(totals, "GrandTotalAmount"),
    }


def booked_in(invoice):
    lines = invoice["line_items"]
    return {
        "number": invoice["fiscal_data"]["legal_number"],
        "buyer": invoice["client_snapshot"]["legal_name"],
        "currency": invoice["currency"],
        "lines": [
            (each["description"], each["quantity"], each["tax_rate"] * 100, each["net"])
            for each in lines
        ],
        "by_rate": summed_by_rate(
            (each["tax_rate"] * 100, each["net"], each["total_taxes"]) for each in lines
        ),
        "net": sum(each["net"] for each in lines),
        "vat": invoice["total_taxes"],
        "total": invoice["total"],
    }


def summed_by_rate(rows):
    sums = {}
    for percent, net, vat in rows:
        net_so_far, vat_so_far = sums.get(percent, (0, 0))
        sums[percent] = (net_so_far + net, vat_so_far + vat)
    return sums


@pytest.fixture
def checked(api, shop, broken_rules):
    """The document's XML, if it passes the official and the sandbox's rules and fits the books."""

    def check(sale):
        invoice = shop.document(sale)
        assert broken_rules(invoice) == []
        assert read_xml(invoice).broken_rules == []
        assert stated_in(invoice) == booked_in(expect(200, api.get(f"/v1/invoices/{sale['id']}")))
        return invoice

    return check


@pytest.mark.parametrize("case", CASES)
def test_an_invoice_and_its_credit_note_pass_the_official_rules(shop, checked, case):
    fields = {"customer": BUSINESS, **CASES[case]}
    sale = shop.sell(*fields.pop("items", ()), **fields)

    invoice = stated_in(checked(sale))
    note = stated_in(checked(shop.act(201, sale, "refunds")))

    expected = {Decimal(rate): (Decimal(n), Decimal(v)) for rate, n, v in BY_RATE[case]}
    assert invoice["by_rate"] == expected
    assert note == {**invoice, "number": invoice["number"].replace("F", "A")}


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        (b"GrandTotalAmount>12.00", b"GrandTotalAmount>12.01", "BR-CO-15"),
        (b">PMT<", b">AAI<", "BR-FR-05"),
        (b"ram:TypeCode>380</ram:TypeCode", b"ram:Type>380</ram:Type", "not expected"),
    ],
)
def test_each_of_the_three_checks_can_fail(shop, broken_rules, old, new, rule):
    invoice = shop.document(shop.sell(customer=BUSINESS))

    assert rule in " ".join(broken_rules(invoice.replace(old, new)))


def test_no_electronic_address_is_made_up_for_a_consumer(shop, broken_rules):
    sale = shop.sell(customer={"legal_name": "Camille"}, document_type="380")

    [broken] = broken_rules(shop.document(sale))

    assert broken.startswith("BR-FR-12")
    assert sale["fiscal_data"]["france"]["channel"] == "none"


def test_any_basket_and_any_part_of_its_refund_pass(shop, checked):
    lines = st.builds(
        line,
        st.decimals("0.0001", "999", places=4),
        st.sampled_from(["20", "10", "5.5", "2.1"]),
        quantity=st.decimals("1", "50", places=3),
        discount_percentage=st.integers(0, 90),
    )

    @settings(max_examples=10)
    @given(st.lists(lines, min_size=1, max_size=5), st.booleans())
    def check(basket, inclusive):
        sale = shop.sell(*basket, customer=BUSINESS, prices_include_tax=inclusive)
        checked(sale)
        checked(shop.act(201, sale, "refunds", items=[{"line_number": 1, "quantity": "0.7"}]))

    check()


def test_an_invoice_on_account_states_its_terms(api, shop, checked):
    shop.configure(vat_on_debits=True, invoice_prefix="LYON-", legal_mentions="SARL, 1 000 €")
    books = Books(api, shop.location)
    invoice = books.invoice(books.line(kind="service"))

    content = checked(invoice)
    checked(expect(201, books.post(invoice, "debit-notes", line_items=[books.line()])))

    assert value(content, "ExchangedDocument/ID").startswith("LYON-F20")
    assert value(content, "BusinessProcessSpecifiedDocumentContextParameter/ID") == "S1"
    assert value(content, "DueDateDateTime/DateTimeString") == invoice["due_date"].replace("-", "")
    assert value(content, "DuePayableAmount") == "12.00"
    assert value(content, "IBANID").startswith("FR76")


def test_a_seller_under_the_franchise_charges_no_vat(api, shop, checked):
    shop.configure(vat_regime="franchise")

    invoice = checked(shop.sell(line("30", "0"), customer=BUSINESS))

    assert "293 B" in value(invoice, "ExemptionReason")
    taxed = api.post("/v1/transactions", sale_body(shop.location))
    assert refusal(taxed) == ("items[0].tax_rate", "invalid_tax_rate")


def test_a_credit_note_cites_the_originals_number_and_date(shop, checked, travel):
    sale = shop.sell(customer=BUSINESS)
    issued_on = value(shop.document(sale), "IssueDateTime/DateTimeString")
    travel(timedelta(days=3))

    note = checked(shop.act(201, sale, "refunds"))

    cited = xml.find(xml.parse(note), "InvoiceReferencedDocument")
    assert value(note, "ExchangedDocument/TypeCode") == "381"
    assert xml.text(cited, "IssuerAssignedID") == sale["fiscal_data"]["legal_number"]
    assert xml.text(cited, "DateTimeString") == issued_on


@pytest.mark.parametrize(
    ("method", "code"), [("cash", "10"), ("card", "48"), ("transfer", "30"), ("other", "30")]
)
def test_an_invoice_for_chorus_pro_always_has_a_payment_means(shop, checked, method, code):
    invoice = checked(shop.sell(customer=TOWN_HALL, payment_method=method))

    assert value(invoice, "SpecifiedTradeSettlementPaymentMeans/TypeCode") == code


def test_an_invoice_for_a_ticket_says_that_the_sale_is_already_reported(shop, checked):
    ticket = shop.sell()

    invoice = checked(shop.sell(customer=BUSINESS, replaces=ticket["id"]))

    assert value(invoice, "BusinessProcessSpecifiedDocumentContextParameter/ID") == "B7"
    assert shop.post("closings")["totals"]["total_amount"] == 12


@pytest.mark.parametrize(
    ("fields", "problem"),
    [
        ({"items": [line("1", "21")]}, ("items[0].tax_rate", "invalid_tax_rate")),
        ({"items": [line("1", quantity="0.12345")]}, ("items[0].quantity", "too_many_decimals")),
        (
            {"items": [line("1"), line("1", tax_exemption="not_subject")]},
            ("items[1].tax_exemption", "cannot_be_mixed"),
        ),
        ({"customer": {**BUSINESS, "tax_id": "000000027"}}, ("customer.tax_id", "invalid_tax_id")),
        ({"customer": {**TOWN_HALL, "tax_id": "000000026"}}, ("customer.tax_id", "siret_required")),
        ({"customer": {**GERMAN, "email": ""}}, ("customer.email", "required")),
        ({"customer": None, "document_type": "380"}, ("customer", "required")),
        ({"document_type": "ticket"}, ("document_type", "invalid_document_type")),
    ],
)
def test_what_cannot_be_an_invoice_uses_no_number(api, shop, fields, problem):
    body = sale_body(shop.location, **{"customer": BUSINESS, **fields})

    assert refusal(api.post("/v1/transactions", body)) == problem
    assert not Counter.objects.exists()


def test_the_pdf_is_a_pdf_a3_that_carries_the_xml(api, shop):
    sale = shop.sell(customer=BUSINESS)

    pdf = api.get(f"/v1/transactions/{sale['id']}/pdf").content

    assert facturx.get_xml_from_pdf(pdf, check_xsd=False) == ("factur-x.xml", shop.document(sale))
    reader = PdfReader(BytesIO(pdf))
    catalog, text = reader.root_object, " ".join(reader.pages[0].extract_text().split())
    metadata = xml.parse(catalog["/Metadata"].get_data())
    declared = [xml.text(metadata, name) for name in ("part", "conformance", "ConformanceLevel")]
    assert declared == ["3", "B", "EN 16931"]
    assert catalog["/OutputIntents"][0]["/DestOutputProfile"].get_data()
    assert catalog["/AF"][0]["/AFRelationship"] == "/Data"
    assert len(reader.trailer["/ID"]) == 2
    today = f"{timezone.localdate(timezone=shop.location.zone):%d/%m/%Y}"
    for mention in (f"Date {today}", "FR66000000018", "frais de recouvrement", "escompte"):
        assert mention in text
