"""The simulated e-conomic is no kinder than the real one."""

from datetime import UTC, datetime

import pytest
import requests

DAY = datetime.now(UTC).date()
ENTRY = {
    "date": str(DAY),
    "dueDate": str(DAY),
    "amount": 125,
    "currency": {"code": "DKK"},
    "customer": {"customerNumber": 1},
    "contraAccount": {"accountNumber": 1010},
}


@pytest.fixture
def call(sandbox):
    agreement = sandbox.control("POST", "economic/agreements", {})
    tokens = {
        "X-AppSecretToken": agreement["appSecretToken"],
        "X-AgreementGrantToken": agreement["agreementGrantToken"],
    }

    def send(method, path, key=None, **options):
        headers = {**tokens, "Idempotency-Key": key}
        return requests.request(method, f"{sandbox.url}/economic{path}", headers=headers, **options)

    return send


def post(call, *, journal=1, key=None, **changes):
    entries = {"manualCustomerInvoices": [{**ENTRY, **changes}]}
    body = {"accountingYear": {"year": str(DAY.year)}, "entries": entries}
    return call("POST", f"/journals/{journal}/vouchers", key, json=body)


def test_a_key_replays_only_the_same_request(call):
    first, again = post(call, key="k"), post(call, key="k")
    assert (again.json(), again.headers["X-ResultFromCache"]) == (first.json(), "true")
    assert post(call, key="k", amount=1).json()["errorCode"] == "PayloadChanged"
    assert post(call, key="k", journal=2).json()["errorCode"] == "URLChanged"


def test_a_faulty_entry_is_refused(call, sandbox):
    for fault in (
        {"amount": 0.1 + 0.2},
        {"text": None},
        {"text": "x" * 251},
        {"customerInvoice": "INV-1"},
        {"exchangeRate": 99},
        {"date": "1999-01-01"},
        {"contraAccount": {"accountNumber": 5600}},
        {"contraVatAccount": {"vatCode": "X"}},
        {"customer": {}},
        {"journal": 3},
    ):
        assert post(call, **fault).status_code == 400, fault
    assert not sandbox.documents("economic")


def test_lists_have_short_pages_and_few_filters_and_unknown_fields_are_dropped(call):
    for _ in range(21):
        post(call, customerInvoiceNumber=5)
    page = call("GET", "/journals/1/entries").json()
    assert (len(page["collection"]), "nextPage" in page["pagination"]) == (20, True)
    assert "customerInvoiceNumber" not in page["collection"][0]
    refused = call("GET", "/journals/1/entries", params={"filter": "customerInvoice$eq:5"})
    assert "text" in refused.json()["allowedFilteringFields"]


def test_a_second_file_is_refused_by_post_and_appended_by_patch(call):
    post(call)
    path = f"/journals/1/vouchers/{DAY.year}-1/attachment"
    statuses = [
        call(method, f"{path}/file", files={"file": ("a.pdf", content)}).status_code
        for method, content in (
            ("POST", b"<xml/>"),
            ("POST", b"%PDF-"),
            ("POST", b"%PDF-"),
            ("PATCH", b"%PDF-"),
        )
    ]
    assert (statuses, call("GET", path).json()["pages"]) == ([400, 201, 400, 201], 2)
