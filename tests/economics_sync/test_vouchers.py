"""What each kind of document puts on each account."""

import json
from decimal import Decimal

import pytest
from jsonschema import Draft3Validator

from adapters import exact_json
from economics_sync.models import EconomicsUpload
from economics_sync.tax_ids import spellings
from tests.economics_sync.accountant import Accountant
from tests.support import REFERENCE
from tests.support.accounts import AccountFactory, Api, CompanyFactory
from tests.support.books import Books, expect
from tests.support.selling import item


@pytest.fixture(autouse=True)
def _every_body_passes_the_publishers_schema(sandbox):
    yield
    if not REFERENCE.is_dir():
        return
    path = REFERENCE / "economic/rest/journals.journalNumber.vouchers.post.schema.json"
    schema = json.loads(path.read_text("utf-8-sig"))
    for voucher in sandbox.documents("economic"):
        body = exact_json.loads(voucher["payload"])
        Draft3Validator(schema).validate(body)
        # e-conomic drops an unknown property without a word.
        [(kind, entries)] = body["entries"].items()
        known = schema["properties"]["entries"]["properties"][kind]["items"]["properties"]
        assert all(entry.keys() <= known.keys() for entry in entries)


@pytest.fixture
def italy(open_location):
    return open_location("italy")


@pytest.fixture
def italian(api, sandbox, italy):
    return Accountant(api, sandbox, italy.company)


def test_credit_notes_and_voids_reverse_both_sides(economic, sister, books, run_job):
    first, second = books.invoice(books.line(5)), books.invoice(books.line(2))
    refund = {"reason": "Returned", "line_items": [{"line_number": 1, "quantity": 1}]}
    note = expect(201, books.post(first, "credit-notes", **refund))
    assert books.post(second, "void", reason="Entered twice").status_code < 300
    run_job("economics")
    assert economic.balances(note) == {1010: "10.00", 6902: "1.30", 5600: "-11.30"}
    assert sister.balances(note) == {1310: "-10.00", 6903: "-1.30", 6800: "11.30"}
    assert len(economic.vouchers()) == len(sister.vouchers()) == 4
    assert economic.balances() == {1010: "-40.00", 6902: "-5.20", 5600: "45.20"}
    assert sister.balances() == {1310: "40.00", 6903: "5.20", 6800: "-45.20"}
    assert sister.sent_entries(0)[0]["supplierInvoiceNumber"] == first["invoice_number"]


def test_each_vat_rate_has_its_entry(italian, italy, sell, run_job):
    items = [
        item(italy, "10.00"),
        item(italy, "0.35", 3, tax_rate=Decimal("0.10")),
        item(italy, "5.00"),
        item(italy, "7.00", tax_exemption="exempt"),
    ]
    sale = sell(italy, timeout=0, items=items)
    run_job("economics")
    sent = [
        (str(each["amount"]), each["contraAccount"]["accountNumber"], each.get("contraVatAccount"))
        for each in italian.sent_entries()
    ]
    assert sent == [
        ("18.30", 1010, {"vatCode": "U22"}),
        ("1.16", 1010, {"vatCode": "U10"}),
        ("7.00", 1020, None),
    ]
    assert italian.balances() == {1010: "-16.05", 1020: "-7.00", 6902: "-3.41", 5600: "26.46"}
    assert (sale["tax_amount"], sale["total_amount"]) == (Decimal("3.41"), Decimal("26.46"))


def test_a_withholding_lowers_the_receivable(economic, books, run_job):
    invoice = books.invoice(books.line(20), country_data={"retention": True})
    run_job("economics")
    assert economic.balances() == {1010: "-200.00", 6902: "-26.00", 5650: "2.00", 5600: "224.00"}
    assert invoice["balance_due"] == Decimal("224.00")


def test_a_document_issued_as_the_buyer_is_a_purchase(economic, location, sell, books, run_job):
    sell(location, timeout=0, document_type="14", client_id=str(books.client.id))
    run_job("economics")
    assert economic.balances() == {1310: "2.50", 6800: "-2.50"}


@pytest.mark.parametrize(("base", "rate"), [("ARS", "145050.5"), ("USD", "100"), ("DKK", None)])
def test_a_foreign_currency_brings_its_rate_for_100_units(
    api, sandbox, open_location, sell, run_job, base, rate
):
    location = open_location("argentina")
    economic = Accountant(api, sandbox, location.company)
    economic.change_agreement(baseCurrency=base)
    Books(api, location).invoice(currency="USD", exchange_rate=Decimal("1450.505"))
    run_job("economics")
    [entry] = economic.sent_entries()
    assert (entry["amount"], entry["currency"]) == (Decimal("12.10"), {"code": "USD"})
    assert entry.get("exchangeRate") == (rate and Decimal(rate))


def test_clients_go_to_their_customer_and_a_note_follows_its_invoice(
    economic, books, location, sell, run_job
):
    economic.configure(requireCustomerMapping=True)
    sell(location, timeout=0)
    invoice = books.invoice()
    run_job("economics")
    assert "is not mapped to a customer" in economic.upload(invoice)["lastError"]

    economic.configure(customers=[{"clientUuid": str(books.client.id), "customerNumber": 7}])
    run_job("economics")
    economic.configure(customers=[{"clientUuid": str(books.client.id), "customerNumber": 8}])
    expect(201, books.post(invoice, "credit-notes", reason="Returned"))
    books.invoice()
    run_job("economics")
    entries = [economic.sent_entries(position)[0] for position in range(4)]
    assert [each["customer"]["customerNumber"] for each in entries] == [1, 7, 7, 8]
    assert [each["customerInvoice"] for each in entries] == [1, 2, 3, 4]
    assert entries[1]["dueDate"] == (invoice["due_date"] or invoice["issue_date"])


def test_a_supplier_is_found_by_its_tax_id_however_it_is_typed(sister, books, run_job):
    tax_id = books.location.company.tax_id
    sister.configure(suppliers=[{"taxId": f"sv {tax_id[:4]}-{tax_id[4:]}", "supplierNumber": 9}])
    invoice = books.invoice()
    run_job("economics")
    assert sister.sent_entries()[0]["supplier"] == {"supplierNumber": 9}
    assert [each["uploadType"] for each in sister.status(invoice)["uploads"]] == ["DEBTOR"]


def test_a_french_vat_number_names_the_company_with_that_siren():
    assert "303265045" in spellings("FR 40 303 265 045", "FR")


def test_a_buyer_in_another_account_or_environment_gets_no_upload(economic, books, sandbox):
    stranger = CompanyFactory(account=AccountFactory(), tax_id=books.client.tax_id)
    Accountant(Api.of(stranger.account), sandbox, stranger)
    twin = CompanyFactory(account=books.api.account, tax_id=books.client.tax_id)
    Accountant(books.api, sandbox, twin)
    twin.environment = "production"
    twin.save()
    books.invoice()
    assert EconomicsUpload.objects.get().upload_type == "ISSUER"


def test_what_e_conomic_would_book_wrongly_is_not_sent(economic, location, sell, run_job):
    economic.change_agreement(vatCodes={"U13": "13", "U25": "25"})
    sale = sell(location, items=[item(location), item(location, tax_exemption="exempt")])
    right = {"taxCode": "iva", "salesVatCode": "u13"}
    for settings, words in (
        ({"taxes": []}, "The tax IVA at 13 % has no VAT code."),
        ({"taxes": [{**right, "salesVatCode": "X"}]}, "The VAT code X is unknown"),
        ({"taxes": [{**right, "salesVatCode": "U25"}]}, "is 25 % in e-conomic, not 13 %"),
        ({"taxes": [right], "vatFreeAccount": None}, "Account 1010 has the VAT code U13"),
    ):
        economic.configure(**settings)
        run_job("economics", force=False)
        upload = economic.upload(sale)
        assert words in upload["lastError"]
        assert (upload["errorCode"], upload["nextAttemptAt"]) == ("setup", None)
    assert not economic.vouchers()

    economic.configure(taxes=[right, {"taxCode": "exempt", "salesAccount": 1020}])
    run_job("economics", force=False)
    assert economic.balances() == {1010: "-2.50", 1020: "-2.50", 6902: "-0.33", 5600: "5.33"}
