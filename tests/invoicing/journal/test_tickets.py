"""What a till writes in its journal: tickets, duplicates and events."""

import json
from base64 import urlsafe_b64decode
from datetime import timedelta

import pytest
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.hashes import SHA256
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from accounts.models import Alert, Certificate
from adapters.credentials import load_public_key
from invoicing import checks
from invoicing.journal.checks import journals
from tests.support.books import Books, expect, refusal
from tests.support.france import line, paris
from tests.support.racing import race
from tests.support.selling import sale_body


def test_tickets_are_signed_and_chained_as_the_notice_says(shop, travel):
    travel(paris(2027, 12, 29, 12, 30))
    sale = shop.sell(line("10.00"), line("5.00", "10"), timestamp=paris(2027, 12, 29, 12, 30))
    refund = shop.act(201, sale, "refunds", items=[{"line_number": 2}])

    first, second = (json.loads(shop.document(each)) for each in (sale, refund))

    assert first["signed_text"].startswith("2000:1200|1000:550,1750,20271229123000,1,1,SALE,")
    assert first["signed_text"].endswith(",N,")
    assert second["signed_text"].startswith("1000:-550,-550,")
    assert second["signed_text"].endswith(f",O,{first['signature']}")
    key = load_public_key(Certificate.objects.get().public_pem)
    signature = urlsafe_b64decode(second["signature"] + "==")
    key.verify(signature, second["signed_text"].encode(), PKCS1v15(), SHA256())


def test_the_receipt_has_the_required_text_and_claims_no_certificate(shop, settings, monkeypatch):
    data = shop.sell(country_data={"operator": "Caisse du matin"})["fiscal_data"]

    extract = "".join(data["signature"][place - 1] for place in (3, 7, 13, 19))
    for words in ("SIMULATION", "VENTE n° T1-00000001", "lignes : 1", "du matin", extract):
        assert words in data["required_text"]
    assert "certificat" not in data["required_text"]
    assert data["qr_code_raw"] is None

    monkeypatch.setitem(settings.FISCAL_OPERATOR, "FRANCE_CERTIFICATE_NUMBER", "0000-1")
    assert "certificat 0000-1" in shop.sell()["fiscal_data"]["required_text"]


def test_each_till_has_its_own_gapless_chain_however_sales_and_closings_race(api, shop):
    other = expect(201, api.post("/v1/points-of-sale", shop.here))["id"]
    first = shop.sell()
    work = [
        *[shop.sell, lambda: shop.sell(point_of_sale_id=other)] * 3,
        *[lambda: shop.post("closings"), lambda: shop.act(201, first, "duplicates")] * 2,
        lambda: shop.act(201, first, "refunds"),
    ]

    results = race(lambda step: step(), work)

    assert not [each for each in results if isinstance(each, BaseException)]
    numbers = sorted(each["fiscal_data"]["legal_number"] for each in results[1:6:2])
    assert numbers == ["T2-00000001", "T2-00000002", "T2-00000003"]
    copies = shop.list("entries", register="duplicate")
    assert [each["signed_data"]["copy"] for each in copies] == [1, 2]
    assert shop.post("closings")["totals"]["perpetual_total"] == 36
    assert [*journals(), *checks.records(), *checks.numbers()] == []


def test_a_ticket_reads_and_writes_nothing_of_the_journal_but_its_chain(shop):
    shop.sell()

    statements = []

    def note(execute, sql, *more):
        statements.append(sql)
        return execute(sql, *more)

    with connection.execute_wrapper(note):
        shop.sell()

    assert not [each for each in statements if "invoicing_journal" in each]
    assert sum("invoicing_chain" in each for each in statements) == 2


def test_each_reprint_is_numbered_once(api, shop):
    sale = shop.sell()
    path = f"/v1/transactions/{sale['id']}/duplicates"

    first = expect(201, api.post(path, {"reason": "Bourrage"}, idempotency_key="k"))
    assert expect(200, api.post(path, {"reason": "Bourrage"}, idempotency_key="k")) == first
    second = expect(201, api.post(path, {"operator": "Caisse, soir"}))

    assert "DUPLICATA n° 1" in first["required_text"]
    assert "DUPLICATA n° 2" in second["required_text"]
    assert second["signed_text"].startswith("2,TICKET,2,Caisse; soir,")
    assert second["signed_text"].endswith(first["signature"])
    assert (second["invoice_id"], len(api.get(path).json()["data"])) == (sale["id"], 2)


def test_an_invoice_on_account_to_a_business_is_not_in_the_journal(api, shop):
    books = Books(api, shop.location)

    assert expect(409, books.post(books.invoice(), "duplicates"))["code"] == "not_in_journal"
    assert shop.post("closings")["totals"]["count"] == 0


def test_the_tills_events_and_the_journals_own_share_one_chain(api, shop):
    shop.post("events", type="login", operator="Caisse du matin")
    shop.act(200, shop.sell(), "void", reason="Erreur")
    shop.configure(naf_code="47.11B")
    shop.post("closings")

    events = shop.list("entries", register="event")

    assert [each["signed_data"]["code"] for each in events] == [260, 80, 190, 240, 50]
    assert [each["number"] for each in events] == [1, 2, 3, 4, 5]
    forged = api.post("/v1/journal/events", {**shop.here, "type": "day_closed"})
    assert refusal(forged) == ("type", "invalid_choice")


def test_an_expired_certificate_stops_tickets_and_its_successor_carries_on(
    api, shop, sandbox, travel
):
    shop.sell()
    travel(timedelta(days=731))
    refused = api.post("/v1/transactions", sale_body(shop.location))
    assert refusal(refused) == ("location_id", "certificate_expired")
    shop.run_job("closings")
    assert "expired" in Alert.objects.get(code="journal_stopped").message

    pem = sandbox.control("POST", "certificates", {"subject": "CN=Caisse"})
    form = {**shop.here, "certificate": SimpleUploadedFile("caisse.pem", pem)}
    expect(201, api.upload("/v1/certificates", form))
    shop.run_job("closings")

    assert shop.sell()["fiscal_data"]["legal_number"] == "T1-00000002"
    assert not Alert.objects.filter(code="journal_stopped", resolved_at=None).exists()
    assert [*journals(), *checks.records()] == []


@pytest.mark.parametrize("what", ["events", "closings", "archives"])
def test_a_journal_is_its_tenants_alone(shop, other_api, what):
    sale = shop.sell()
    body = {
        "events": {"type": "login"},
        "archives": {"starts_on": "2027-12-01", "ends_on": "2027-12-29"},
    }.get(what, {})
    made = shop.post(what, **body)
    kind = "archives" if what == "archives" else "entries"

    assert expect(200, shop.api.get(f"/v1/journal/{kind}/{made['id']}")) == made
    expect(404, other_api.get(f"/v1/journal/{kind}/{made['id']}"))
    expect(404, other_api.post(f"/v1/journal/{what}", {**shop.here, **body}))
    expect(404, other_api.post(f"/v1/transactions/{sale['id']}/duplicates"))
    assert other_api.get(f"/v1/journal/{kind}").json()["data"] == []


def test_a_till_in_another_country_has_no_journal(api, open_location):
    body = {"location_id": str(open_location("el_salvador").id)}

    assert refusal(api.post("/v1/journal/closings", body)) == ("location_id", "no_journal")
