import base64
import io
from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

import pytest
import zxingcpp
from django.utils import timezone
from PIL import Image

from invoicing.models import Counter, FiscalRecord, Invoice
from tests.support.books import expect, refusal
from tests.support.selling import item, record_of, sale_body


def test_a_sale_is_sealed_before_the_till_is_answered(shop, sell, sandbox):
    sale = sell(shop)

    totals = sale["pretax_amount"], sale["tax_amount"], sale["total_amount"]
    assert totals == (Decimal("2.50"), Decimal("0.33"), Decimal("2.83"))
    assert sale["status"] == "fiscalized"
    assert sale["invoice_number"].endswith("-00001")
    assert [each["key"] for each in sandbox.documents("hacienda")] == [sale["fiscal_id"]]


def test_a_pending_sale_has_a_qr_that_reads_back(shop, sell):
    sale = sell(shop, timeout=0)

    picture = Image.open(io.BytesIO(base64.b64decode(sale["fiscal_data"]["qr_code_data"])))
    assert zxingcpp.read_barcode(picture.convert("L")).text == sale["fiscal_data"]["qr_code_raw"]
    assert sale["status"] == "pending_fiscalization"
    assert sale["next_retry_at"] < sale["estimated_completion"]


def test_a_stored_sale_reads_as_it_was_answered(api, shop, sell):
    items = [item(shop, discount_percentage=10, metadata={"size": "L"}), item(shop, "0.335", 3)]
    sale = sell(shop, items=items, metadata={"table": 4})

    assert api.get(f"/v1/transactions/{sale['id']}").json() == sale


def test_a_repeat_gives_the_first_reply_even_days_later(api, shop, sandbox, travel):
    body = sale_body(shop)
    first = api.post("/v1/transactions", body, **{"Idempotency-Key": "a"})
    travel(timedelta(days=3))
    again = api.post("/v1/transactions", body, **{"Idempotency-Key": "a"})

    assert (again.status_code, again.headers["X-Idempotent-Replayed"]) == (200, "true")
    assert again.json() == first.json()
    assert Invoice.objects.count() == 1


BAD_ITEMS = [
    ({"total_amount": Decimal("2.84")}, "total_amount", "amount_mismatch"),
    ({"quantity": 0}, "quantity", "min_value"),
    ({"quantity": "NaN"}, "quantity", "invalid"),
    ({"unit_price": Decimal("-1")}, "unit_price", "min_value"),
    ({"unit_price": None}, "unit_price", "required"),
    ({"unit_price": 10**10, "quantity": 10**8}, "unit_price", "amount_too_large"),
    ({"description": "a\x00b"}, "description", "forbidden_character"),
    ({"tax_rate": 13}, "tax_rate", "max_value"),
    ({"tax_rate": None}, "tax_rate", "required"),
    ({"tax_exemption": "exempt"}, "tax_rate", "conflicting_fields"),
    ({"tax_codes": ["NONE"]}, "tax_codes", "unknown_tax"),
    ({"discount_amount": 3}, "discount_amount", "discount_too_large"),
    ({"discount_amount": 1, "discount_percentage": 1}, "discount_amount", "conflicting_fields"),
    ({"product_id": str(uuid4())}, "product_id", "not_found"),
    ({"colour": "red"}, "colour", "unknown_field"),
    ({"metadata": dict.fromkeys("abcdefghijk", "x")}, "metadata", "max_length"),
]
BAD_SALES = [
    ({"total_amount": 3}, "total_amount", "amount_mismatch"),
    ({"items": []}, "items", "empty"),
    ({"payment_method": "barter"}, "payment_method", "invalid_choice"),
    ({"timestamp": "2026-12-20T14:30:00"}, "timestamp", "invalid"),
    ({"timestamp": "2999-01-01T00:00:00Z"}, "timestamp", "timestamp_in_future"),
    ({"timestamp": "1999-01-01T00:00:00Z"}, "timestamp", "timestamp_too_old"),
    ({"currency": "EUR"}, "currency", "exchange_rate_required"),
    ({"client_id": str(uuid4())}, "client_id", "not_found"),
    ({"replaces": str(uuid4())}, "replaces", "unsupported"),
    ({"offline": {"type": 6}}, "offline.type", "max_value"),
    ({"country_data": {"x": 1}}, "country_data.x", "unknown_field"),
    (
        {"customer_context": {"card_token": "4111 1111 1111 1111"}},
        "customer_context.card_token",
        "card_number",
    ),
]


def test_bad_input_names_its_field_and_uses_no_number(api, shop):
    cases = BAD_SALES + [
        ({"items": [item(shop), {**item(shop), **change}]}, f"items[1].{field}", code)
        for change, field, code in BAD_ITEMS
    ]
    cases.append(({"items": [item(shop)] * 2001}, "items", "max_length"))

    answers = [refusal(api.post("/v1/transactions", sale_body(shop, **case[0]))) for case in cases]

    assert answers == [case[1:] for case in cases]
    assert not Invoice.objects.exists()
    assert not Counter.objects.exists()


def test_a_wrong_sum_is_answered_with_the_right_one(api, shop):
    reply = api.post("/v1/transactions", sale_body(shop, tax_amount=Decimal("0.32")))

    assert "0.33" in reply.json()["errors"][0]["message"]


def test_a_till_may_round_each_lines_tax_by_itself(shop, sell):
    sale = sell(shop, items=[item(shop, tax_amount=Decimal("0.33"))] * 3)

    assert (
        sale["tax_amount"] == sum(each["tax_amount"] for each in sale["items"]) == Decimal("0.98")
    )


@pytest.mark.parametrize("seconds", ["31", "-1", "soon", "nan"])
def test_the_time_budget_is_checked(api, shop, seconds):
    reply = api.post("/v1/transactions", sale_body(shop), **{"X-Fiscalization-Timeout": seconds})

    assert refusal(reply) == ("X-Fiscalization-Timeout", "invalid")


def test_a_day_old_sale_must_say_that_it_was_offline(api, open_location):
    shop = open_location("verifactu")
    old = sale_body(shop, timestamp=(timezone.now() - timedelta(hours=25)).isoformat())

    assert refusal(api.post("/v1/transactions", old)) == ("timestamp", "timestamp_too_old")
    assert api.post("/v1/transactions", {**old, "offline": {"type": 3}}).status_code == 201


def test_another_account_finds_nothing(other_api, shop, sell):
    path = f"/v1/transactions/{sell(shop)['id']}"

    reads = [other_api.get(path + tail) for tail in ("", "/document", "/exchanges")]
    writes = [other_api.post(path + tail, {}) for tail in ("/refunds", "/void", "/correct")]
    selling = other_api.post("/v1/transactions", sale_body(shop))

    assert {reply.status_code for reply in [*reads, *writes, selling]} == {404}
    assert other_api.get("/v1/transactions").json()["data"] == []


def test_lists_filter_and_take_a_fixed_number_of_queries(
    api, shop, sell, django_assert_max_num_queries
):
    sealed = sell(shop)
    pending = [sell(shop, timeout=0)["id"] for _ in range(6)]

    def ids(path):
        return [each["id"] for each in expect(200, api.get(path))["data"]]

    with django_assert_max_num_queries(6):
        assert ids("/v1/transactions?status=pending_fiscalization") == pending[::-1]
    assert ids(f"/v1/locations/{shop.id}/transactions?status=fiscalized") == [sealed["id"]]
    assert ids("/v1/transactions?created_before=2020-01-01") == []


def test_a_batch_gives_each_sale_its_own_result(api, shop):
    good = {**sale_body(shop), "idempotency_key": "1"}
    wrong = {**sale_body(shop, total_amount=9), "idempotency_key": "2"}

    body = {"transactions": [good, wrong, sale_body(shop), good, 7]}
    results = expect(200, api.post("/v1/transactions/batch", body))["data"]

    assert [each["status_code"] for each in results] == [201, 400, 400, 200, 400]
    assert results[1]["problem"]["errors"][0]["field"] == "total_amount"
    assert results[0]["id"] == results[3]["id"] == str(Invoice.objects.get().id)
    assert results[0]["offline"]["type"] == 3


def test_a_sale_that_did_arrive_is_not_doubled_by_the_later_batch(api, shop):
    body = sale_body(shop)
    first = api.post("/v1/transactions", body, **{"Idempotency-Key": "k"}).json()

    batch = {"transactions": [{**body, "idempotency_key": "k"}]}
    [result] = api.post("/v1/transactions/batch", batch).json()["data"]

    assert (result["status_code"], result["id"]) == (200, first["id"])


def test_a_batch_has_a_limit(api, db):
    reply = api.post("/v1/transactions/batch", {"transactions": [{}] * 501})

    assert refusal(reply) == ("transactions", "max_length")


def test_the_counter_steps_over_a_number_that_a_till_printed(api, shop, sell):
    first = sell(shop)["fiscal_data"]["el_salvador"]["numero_control"]
    printed = {"codigo_generacion": str(uuid4()).upper(), "numero_control": first[:-1] + "3"}

    offline = sell(shop, offline={"type": 3, **printed})
    later = [sell(shop)["fiscal_data"]["sequence_number"] for _ in range(2)]
    again = api.post("/v1/transactions", sale_body(shop, offline={"type": 3, **printed}))

    assert printed.items() <= offline["fiscal_data"]["el_salvador"].items()
    assert later == [2, 4]
    assert refusal(again) == ("offline.identifiers", "identifier_taken")


def test_a_rejected_sale_is_explained_corrected_and_resent(api, shop, sell, sandbox):
    sandbox.set("hacienda", "reject", count=1)
    sale = sell(shop)
    assert sale["status"] == "failed"
    assert sale["error"]["message"] != sale["error"]["tax_authority_message"]

    path = f"/v1/transactions/{sale['id']}"
    mended = {"items": [{"line_number": 1, "description": "Café solo"}]}
    corrected = expect(200, api.post(f"{path}/correct", mended))

    assert (corrected["status"], corrected["fiscal_id"]) == ("fiscalized", sale["fiscal_id"])
    assert corrected["items"][0]["description"] == "Café solo"
    assert "Café solo" in api.get(f"{path}/document").content.decode()
    assert record_of(sale).versions.count() == 2
    assert refusal(api.post(f"{path}/correct", {}), 409)[1] == "not_rejected"


def test_exchanges_show_the_calls_but_no_password(api, shop, sell):
    reply = api.get(f"/v1/transactions/{sell(shop)['id']}/exchanges")

    assert [each["status"] for each in reply.json()["data"]] == [200, 200]
    shop.company.refresh_from_db()
    assert all(secret not in reply.content.decode() for secret in shop.company.secrets.values())
    assert b"Bearer" not in reply.content


def test_a_tills_refunds_are_paid_out_and_end_at_the_sale(api, shop, sell):
    sale = sell(shop, items=[item(shop, quantity=3)])
    path = f"/v1/transactions/{sale['id']}/refunds"

    one = {"items": [{"line_number": 1, "quantity": 1}]}
    refunds = [expect(201, api.post(path, body)) for body in (one, one, {})]

    assert sum(each["total_amount"] for each in refunds) == sale["total_amount"]
    assert refusal(api.post(path, one)) == ("items[0].quantity", "refund_exceeds_original")
    assert set(Invoice.objects.values_list("balance_due", flat=True)) == {0}


def test_voiding_a_rejected_sale_asks_nothing_of_the_authority(api, shop, sell, sandbox):
    sandbox.set("hacienda", "reject", count=1)
    sale = sell(shop)
    calls = sandbox.calls("hacienda")

    voided = expect(200, api.post(f"/v1/transactions/{sale['id']}/void", {"reason": "Mistake"}))

    assert (voided["voided"], voided["fiscal_state"]) == (True, "cancelled")
    assert voided["reversal"]["document_type"] == FiscalRecord.INTERNAL
    assert sandbox.calls("hacienda") == calls
