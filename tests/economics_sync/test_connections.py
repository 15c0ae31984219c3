"""Setting up a connection through the API."""

import pytest
from django.db import connection

from accounts.models import AuditEntry
from invoicing.models import Exchange
from tests.support.accounts import Api, CompanyFactory
from tests.support.books import expect, refusal

CONNECTIONS = "/v1/economics/connections"


@pytest.fixture
def body(sandbox, location):
    agreement = sandbox.control("POST", "economic/agreements", {"vatRates": [13]})
    return {
        "companyUuid": str(location.company_id),
        "appSecretToken": agreement["appSecretToken"],
        "agreementGrantToken": agreement["agreementGrantToken"],
        "journalNumber": 1,
        "revenueAccount": 1010,
        "receivableAccount": 5600,
        "defaultCustomerNumber": 1,
        "taxes": [{"taxCode": "IVA", "salesVatCode": "U13"}],
    }


def test_a_connection_is_made_tested_used_and_removed(api, body, books, run_job, sandbox):
    earlier = books.invoice()
    made = expect(201, api.post(CONNECTIONS, body, idempotency_key="once"))
    path = f"{CONNECTIONS}/{made['uuid']}"
    assert expect(200, api.get(CONNECTIONS))["data"] == [made]
    expect(409, api.post(CONNECTIONS, body))
    assert expect(200, api.post(f"{path}/test")) == {
        "ok": True,
        "problems": [],
        "agreementNumber": 1_000_001,
        "agreementName": "Sandbox ApS",
    }
    assert expect(200, api.get(path))["testedAt"]

    books.invoice()
    run_job("economics")
    [voucher] = sandbox.documents("economic")
    assert earlier["invoice_number"] not in voucher["payload"]

    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT c::text FROM economics_sync_economicsconnection c"
            " UNION ALL SELECT k::text FROM accounts_idempotencykey k"
        )
        stored = cursor.fetchall()
    logged = [
        (each.url, bytes(each.request), bytes(each.response)) for each in Exchange.objects.all()
    ]
    seen = repr([made, stored, logged, list(AuditEntry.objects.values())])
    assert body["appSecretToken"] not in seen
    assert body["agreementGrantToken"] not in seen

    assert api.delete(path).status_code == 204
    assert books.invoice()["economics_status"] == "NA"


def test_the_test_names_everything_that_is_wrong(api, economic, sandbox):
    economic.configure(
        journalNumber=3,
        revenueAccount=1000,
        vatFreeAccount=1010,
        costAccount=4711,
        receivableAccount=1310,
        defaultCustomerNumber=11,
        suppliers=[{"taxId": "B1", "supplierNumber": 12}],
        taxes=[{"rate": "0.15", "salesVatCode": "U13", "purchaseVatCode": "I99"}],
    )
    assert expect(200, api.post(f"{economic.path}/test"))["problems"] == [
        "Journal 3 is restricted to another type of entry.",
        "Account 1000 takes no direct entries.",
        "Account 1010 is for amounts without VAT, but has a VAT code.",
        "Account 1310 is not one for receivables or payables.",
        "Account 4711 is unknown or barred.",
        "The VAT code U13 is 13 % in e-conomic, not 15 %.",
        "The VAT code I99 is unknown or barred in e-conomic.",
        "Customer 11 is unknown or barred.",
        "Supplier 12 is unknown or barred.",
    ]
    economic.configure(agreementGrantToken="wrong")
    found = expect(200, api.post(f"{economic.path}/test"))
    assert (found["ok"], found["agreementNumber"]) == (False, None)
    assert "refused the tokens" in found["problems"][0]


def test_bad_input_names_its_field_and_changes_nothing(api, economic):
    twice = [{"taxCode": "IVA", "rate": "0.13"}, {"taxCode": "iva", "rate": "0.130"}]
    stranger = {"clientUuid": economic.connection["uuid"], "customerNumber": 1}
    for change, field in (
        ({"appSecretToken": "two\nlines"}, "appSecretToken"),
        ({"agreementGrantToken": "señal"}, "agreementGrantToken"),
        ({"agreementGrantToken": ""}, "agreementGrantToken"),
        ({"journalNumber": None}, "journalNumber"),
        ({"revenueAccount": 10**12}, "revenueAccount"),
        ({"journalNumber": 2, "taxes": twice}, "taxes[1].taxCode"),
        ({"taxes": [{"salesVatCode": "U13"}]}, "taxes[0].taxCode"),
        ({"taxes": [{"rate": 13}]}, "taxes[0].rate"),
        ({"customers": [stranger]}, "customers[0].clientUuid"),
        ({"customers": [{}]}, "customers[0].clientUuid"),
        ({"suppliers": [{"taxId": "B1"}]}, "suppliers[0].supplierNumber"),
        ({"suppliers": [{"taxId": "--", "supplierNumber": 1}]}, "suppliers[0].taxId"),
        ({"suppliers": [{"supplierNumber": 1}]}, "suppliers[0].taxId"),
    ):
        assert refusal(api.patch(economic.path, change))[0] == field
    assert expect(200, api.get(economic.path)) == economic.connection


def test_a_connection_belongs_to_its_tenant_and_mode(economic, other_api, account, body):
    live_api = Api.of(account, live=True)
    for caller in (other_api, live_api):
        assert expect(200, caller.get(CONNECTIONS))["data"] == []
        expect(404, caller.patch(economic.path, {"paused": True}))
        expect(404, caller.post(f"{economic.path}/test"))
        expect(404, caller.post(CONNECTIONS, body))
    live = CompanyFactory(account=account, environment="production")
    expect(409, live_api.post(f"{CONNECTIONS}/sandbox", {"companyUuid": str(live.id)}))
