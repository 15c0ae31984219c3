"""Replies as they come, and as they come cut short or garbled."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from email.utils import format_datetime
from uuid import uuid4

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters import exact_json
from adapters.economic import replies, search
from adapters.economic.client import Client, Tokens
from adapters.economic.endpoints import Hosts, hosts_for, in_path
from adapters.economic.replies import Entry, Place, Refused, Throttled
from adapters.economic.vouchers import MARKER, Posting, Voucher, marker_of
from adapters.errors import ServiceError, Unavailable
from adapters.site import Operator
from adapters.wire import Reply
from tests.support.garbling import variants

OURS = marker_of(uuid4())
DRAFT, BOOKED = Place("2026", 7, 1), Place("2026", 7, None)
SPAN = {"fromDate": "2026-01-01", "toDate": "2026-12-31"}
VOUCHER = {"voucherNumber": 7, "accountingYear": {"year": "2026"}}
ENTRY = {"text": f"INV {OURS}", "amount": Decimal("1.5"), "customer": {"customerNumber": 1}}
ERROR = {
    "message": "Validation failed.",
    "logId": "abc",
    "errors": {"entries": {"items": [{"arrayIndex": 0, "a": {"errors": [{"message": "No."}]}}]}},
}


def listing(*rows):
    return {"collection": list(rows), "pagination": {"results": len(rows)}}


CALLS = {
    "agreement": (
        Client.agreement,
        {"agreementNumber": 1, "company": {"name": "A"}, "settings": {"baseCurrency": "DKK"}},
    ),
    "years": (Client.years, listing({"year": "2026", **SPAN})),
    "periods": (lambda c: c.periods("2026"), listing({"periodNumber": 1, "closed": True, **SPAN})),
    "journals": (Client.journals, listing({"journalNumber": 1, "settings": {}})),
    "vat_codes": (Client.vat_codes, listing({"vatCode": "U25", "ratePercentage": 25})),
    "account": (lambda c: c.account(1), {"accountNumber": 1, "vatAccount": {"vatCode": "U25"}}),
    "parties": (lambda c: c.usable_parties("customer", [1]), listing({"customerNumber": 1})),
    "create": (lambda c: c.create_voucher(1, b"{}", "key"), [VOUCHER]),
    "drafts": (lambda c: c.draft_entries(1, ""), listing({**ENTRY, "voucher": VOUCHER})),
    "booked": (
        lambda c: c.booked_entries("2026", ""),
        listing({**ENTRY, "voucherNumber": 7, "account": {"accountNumber": 5}, "remainder": 0}),
    ),
    "pages": (lambda c: c.has_attachment(DRAFT), {"pages": 2}),
    "documents": (
        lambda c: c.has_attachment(BOOKED),
        {"items": [{"voucherNumber": 7, "accountingYear": "2026"}]},
    ),
}
JUNK = (None, True, -1, Decimal("1.5"), Decimal("1E+400"), "", "x\0", [], [[]], {}, {"a": None})


class Answering:
    def __init__(self, body, status=200, headers=None):
        content = body if isinstance(body, bytes) else exact_json.dumps(body)
        self.reply = Reply("economic", status, headers or {}, content)

    def call(self, call):
        return self.reply


def client(*reply):
    return Client(Hosts("rest", "apis"), Tokens("a", "b"), Answering(*reply))


@pytest.mark.parametrize(("call", "body"), CALLS.values(), ids=CALLS)
def test_a_reply_cut_anywhere_is_unknown(call, body):
    assert call(client(body))
    whole = exact_json.dumps(body)
    for length in range(len(whole)):
        with pytest.raises(Unavailable):
            call(client(whole[:length]))


@pytest.mark.parametrize(("call", "body"), CALLS.values(), ids=CALLS)
def test_a_garbled_reply_is_read_or_unknown(call, body):
    unknown = 0
    for variant in variants(body, JUNK):
        try:
            assert "\\x00" not in repr(call(client(variant)))
        except Unavailable:
            unknown += 1
    assert unknown >= len(JUNK)


@pytest.mark.parametrize("body", [{}, [], {"collection": None}, listing({}), b"<html>OK</html>"])
def test_a_strange_list_never_means_that_the_voucher_is_absent(body):
    for name in ("drafts", "booked", "journals", "years"):
        with pytest.raises(Unavailable):
            CALLS[name][0](client(body))


def test_a_list_without_end_is_given_up():
    with pytest.raises(Unavailable, match="does not end"):
        client({**CALLS["journals"][1], "pagination": {"nextPage": "more"}}).journals()


@given(st.sampled_from(list(CALLS.values())), st.integers(0, 999), st.binary(max_size=4))
def test_noise_raises_nothing_but_a_service_error(case, position, noise):
    for body, status in ((case[1], 200), (ERROR, 400)):
        whole = exact_json.dumps(body)
        cut = position % len(whole)
        try:
            case[0](client(whole[:cut] + noise + whole[cut + 1 :], status))
        except ServiceError:
            continue
        assert status == 200


@pytest.mark.parametrize(
    ("body", "text"),
    [
        (ERROR, "Validation failed. No."),
        ({"message": "Bad filter.", "errors": ["One.", "Two.", "One."]}, "Bad filter. One. Two."),
        ({"title": "Invalid.", "errors": [{"message": "No."}], "traceId": "t"}, "Invalid. No."),
    ],
)
def test_every_shape_of_error_is_put_in_words(body, text):
    with pytest.raises(Refused) as refused:
        client(body, 400).agreement()
    assert str(refused.value) == text
    for variant in variants(body, JUNK):
        with pytest.raises((Refused, Unavailable)):
            client(variant, 400).agreement()


def test_a_400_that_is_not_e_conomics_own_proves_nothing():
    with pytest.raises(Unavailable):
        client(b"<html>Bad Request</html>", 400).create_voucher(1, b"{}", "key")


@pytest.mark.parametrize(
    ("header", "seconds"), [("120", 120), ("", 60), ("soon", 60), ("-5", 60), ("9" * 99, 86400)]
)
def test_retry_after_in_seconds(header, seconds):
    with pytest.raises(Throttled) as throttled:
        client(b"", 429, {"Retry-After": header}).agreement()
    assert throttled.value.retry_after == seconds


def test_retry_after_as_a_date_on_an_outage():
    header = format_datetime(datetime.now(UTC) + timedelta(hours=2), usegmt=True)
    with pytest.raises(Unavailable) as outage:
        client(b"", 503, {"Retry-After": header}).agreement()
    assert round(outage.value.retry_after / 3600) == 2


def test_a_voucher_is_read_from_an_array_or_an_object():
    assert replies.voucher_number([VOUCHER]) == replies.voucher_number(VOUCHER) == 7


def test_only_the_receivable_entries_decide_on_payment():
    revenue = Entry(marker=OURS, place=BOOKED, account=1010, party=1, remainder=Decimal(0))
    settled = replace(revenue, account=5600)
    assert search.is_paid([replace(revenue, remainder=Decimal(9)), settled], {5600})
    for entries in (
        [revenue],
        [revenue, replace(settled, remainder=None)],
        [revenue, replace(settled, party=None)],
        [settled, replace(settled, remainder=Decimal("-0.01"))],
    ):
        assert not search.is_paid(entries, {5600})


def test_a_name_in_a_path_is_escaped_in_one_pass():
    assert in_path("2025/2026a_ +") == "2025_6_2026a_8__9__13_"


def test_a_sandbox_company_never_gets_the_real_address():
    operator = Operator({"SANDBOX_URL": "http://sandbox", "ECONOMIC_URL": "https://proxy/"})
    assert hosts_for("sandbox", operator) == Hosts(*["http://sandbox/economic"] * 2)
    assert hosts_for("production", operator).rest == "https://proxy"


@given(st.text(max_size=200), st.decimals(-(10**11), 10**11, places=2))
def test_any_name_fits_and_leaves_one_marker(name, amount):
    voucher = Voucher(
        marker=OURS,
        journal=1,
        year="2026",
        day=date(2026, 1, 1),
        due=date(2026, 1, 1),
        invoice_number="INV-2026-00042",
        description=f"{marker_of(uuid4())} {name}" + "😀" * 130,
        to_supplier=False,
        party=1,
        currency="USD",
        exchange_rate=Decimal("0.123456789"),
        postings=(Posting(1010, "", amount),),
    )
    [entry] = exact_json.loads(voucher.body())["entries"]["manualCustomerInvoices"]
    assert MARKER.findall(entry["text"]) == [OURS]
    assert len(entry["text"].encode("utf-16-le")) <= 500
    assert (entry["amount"], entry["customerInvoice"]) == (amount, 42)
    assert entry["exchangeRate"] == Decimal("12.345679")
