"""Italian invoices from the till to their last notification, against the simulated SdI."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from adapters import xml
from adapters.italy.profile import SAMPLE
from adapters.wire import Wire
from invoicing.inbound.jobs import watch_verdicts
from invoicing.inbound.models import AuthorityNotification
from tests.support.accounts import AccountFactory, Api, open_alerts
from tests.support.processes import wait_for
from tests.support.sdi import collect, deliver_notifications, notification, push, upload
from tests.support.selling import item, record_of, sale_body

ADDRESS = SAMPLE.sale_fields["customer"]["address"]


def buyer(recipient_code):
    config = {"recipient_code": recipient_code}
    party = {"legal_name": "Ente di Esempio", "tax_id": "07654320584", "address": ADDRESS}
    return {**party, "country_config": config}


@pytest.fixture
def shop(open_location):
    return open_location("italy")


@pytest.fixture
def look(api):
    """A sale's status, and what the SdI last said of it."""

    def statuses(sale):
        now = api.get(f"/v1/transactions/{sale['id']}").json()
        return now["status"], now["fiscal_data"]["italy"]["sdi_status"]

    return statuses


def test_the_sandbox_pushes_the_verdict_to_a_real_server(shop, sell, look, sandbox, live_server):
    sandbox.control("PUT", "sdi/receiver", {"url": f"{live_server.url}/inbound/italy/sandbox"})
    sale = sell(shop, customer=buyer("ESEMPIO"))
    wait_for(lambda: look(sale) == ("fiscalized", "delivered"))
    sandbox.control("PUT", "sdi/receiver", {"url": None})
    assert sale["fiscal_data"]["qr_code_raw"] is None


def test_an_undelivered_invoice_is_issued_and_repeats_change_nothing(shop, sell, look, sandbox):
    sale = sell(shop)
    assert look(sale) == ("pending_fiscalization", "submitted")
    [undelivered] = deliver_notifications(sandbox)
    assert push(undelivered) == 200
    assert look(sale) == ("fiscalized", "not_delivered")
    assert bytes(AuthorityNotification.objects.get().content) == undelivered["file"].encode()


def test_a_rejected_invoice_is_resent_with_its_number_under_a_new_name(
    shop, sell, look, api, sandbox
):
    sandbox.options("sdi", unknown_recipients=["ERRATO1"])
    sale = sell(shop, customer=buyer("ERRATO1"))
    [rejection] = deliver_notifications(sandbox)
    assert api.get(f"/v1/transactions/{sale['id']}").json()["error"]["code"] == "00311"

    correction = {"customer": {"country_config": {"recipient_code": "esempio"}}}
    assert api.post(f"/v1/transactions/{sale['id']}/correct", correction).status_code == 200
    stale = rejection["file"].encode() + b"\n"
    assert upload(api, stale).json()["applied"] is False
    deliver_notifications(sandbox)

    assert look(sale) == ("fiscalized", "delivered")
    first, second = sandbox.documents("sdi")
    assert (first["state"], second["state"]) == ("rejected", "accepted")
    assert first["key"] != second["key"]
    assert field(first, "Numero") == field(second, "Numero") == record_of(sale).legal_number


@pytest.mark.parametrize("order", [list, reversed])
def test_after_a_lost_reply_the_duplicate_notice_never_fails_the_invoice(
    shop, sell, look, sandbox, run_job, order
):
    sandbox.set("sdi", "lose_reply", count=1)
    sale = sell(shop, customer=buyer("ESEMPIO"))
    run_job("deliveries")
    first, duplicate = collect(sandbox)
    assert "00002" in duplicate["file"]
    for each in order([first, duplicate]):
        assert push(each) == 200
        assert look(sale)[0] != "failed"
    assert look(sale) == ("fiscalized", "delivered")
    assert record_of(sale).reference == xml.text(parsed(first["file"]), "IdentificativoSdI")
    assert [each["state"] for each in sandbox.documents("sdi")] == ["accepted"]


def test_a_verdict_that_comes_before_the_retry_saves_the_resend(shop, sell, sandbox, run_job):
    sandbox.set("sdi", "lose_reply", count=1)
    sale = sell(shop)
    deliver_notifications(sandbox)
    run_job("deliveries")
    assert record_of(sale).state == "accepted"
    assert sandbox.calls("sdi")["receive_file"] == 1


def test_a_duplicate_notice_does_not_hide_the_first_copys_rejection(shop, sell, sandbox, run_job):
    sandbox.options("sdi", unknown_recipients=["ERRATO1"])
    sandbox.set("sdi", "lose_reply", count=1)
    sale = sell(shop, customer=buyer("ERRATO1"))
    run_job("deliveries")
    deliver_notifications(sandbox)
    assert [each["code"] for each in record_of(sale).remarks] == ["00311"]


def test_a_note_waits_for_its_invoice_and_cites_it(shop, sell, api, sandbox, run_job):
    sale = sell(shop, items=[item(shop, quantity=2)])
    refund = {"items": [{"line_number": 1, "quantity": 1}]}
    assert api.post(f"/v1/transactions/{sale['id']}/refunds", refund).status_code == 201
    run_job("deliveries")
    assert len(sandbox.documents("sdi")) == 1
    deliver_notifications(sandbox)
    run_job("deliveries")
    invoice, note = sandbox.documents("sdi")
    assert (note["state"], field(note, "TipoDocumento")) == ("accepted", "TD04")
    assert field(note, "DatiFattureCollegate/IdDocumento") == field(invoice, "Numero")


@pytest.mark.parametrize(
    ("event", "status", "alerts"),
    [
        ("EC01", "accepted_by_buyer", []),
        ("EC02", "refused_by_buyer", ["notification"]),
        ("DT", "deadline_passed", []),
        ("AT", "undeliverable", ["notification"]),
    ],
)
def test_a_public_bodys_outcome_outlasts_a_late_delivery_notice(
    shop, sell, look, sandbox, travel, event, status, alerts
):
    sandbox.options("sdi", unreachable_recipients=["UFABCD"] if event == "AT" else [])
    sale = sell(shop, customer=buyer("UFABCD"))
    if event.startswith("EC"):
        answer = {"key": sale["fiscal_data"]["italy"]["file_name"], "outcome": event}
        sandbox.control("POST", "sdi/answer", answer)
    travel(timedelta(days=16))
    assert [push(each) for each in reversed(collect(sandbox))] == [200, 200]
    assert look(sale) == ("fiscalized", status)
    assert open_alerts() == alerts


@pytest.mark.parametrize("order", [("MC", "RC"), ("RC", "MC")])
def test_a_delivery_ends_the_warning_that_there_was_none(shop, sell, look, api, order):
    sale = sell(shop, customer=buyer("UFABCD"))
    roots = {"MC": "NotificaMancataConsegna", "RC": "RicevutaConsegna"}
    for kind in order:
        upload(api, notification(sale, roots[kind]))
    assert look(sale) == ("fiscalized", "delivered")
    assert [each["code"] for each in record_of(sale).remarks] == ["RC"]


@pytest.mark.parametrize(
    "garble",
    [lambda body: body[: len(body) // 2], lambda body: b"<html>Errore</html>", lambda body: b""],
    ids=["cut", "html", "empty"],
)
def test_a_garbled_reply_is_no_verdict_and_leaves_one_invoice(
    shop, sell, look, sandbox, run_job, monkeypatch, garble
):
    def garbling(wire, call, make=Wire.call):
        reply = make(wire, call)
        return replace(reply, body=garble(reply.body))

    with monkeypatch.context() as patch:
        patch.setattr(Wire, "call", garbling)
        sale = sell(shop, customer=buyer("ESEMPIO"))
    assert look(sale) == ("pending_fiscalization", "pending")
    run_job("deliveries")
    deliver_notifications(sandbox)
    assert look(sale) == ("fiscalized", "delivered")
    assert [each["state"] for each in sandbox.documents("sdi")] == ["accepted"]


def test_tenants_with_one_vat_number_share_neither_names_nor_numbers(
    shop, sell, open_location, sandbox
):
    other = AccountFactory()
    twin = open_location("italy", owner=other)
    sell(shop)
    assert Api.of(other).post("/v1/transactions", sale_body(twin)).status_code == 201
    assert [each["state"] for each in sandbox.documents("sdi")] == ["accepted", "accepted"]


def test_a_number_that_another_program_used_can_take_a_suffix(
    shop, sell, open_location, sandbox, look, api
):
    other = AccountFactory()
    api.patch(f"/v1/locations/{shop.id}", {"country_config": {"series": "A"}})
    Api.of(other).post(
        "/v1/transactions", sale_body(open_location("italy", owner=other, series="A"))
    )
    sale = sell(shop)
    deliver_notifications(sandbox)
    assert record_of(sale).remarks[0]["code"] == "00404"
    api.post(f"/v1/transactions/{sale['id']}/correct", {"country_data": {"number_suffix": "R"}})
    deliver_notifications(sandbox)
    assert look(sale)[0] == "fiscalized"
    assert record_of(sale).legal_number.endswith("/1/R")


def test_a_sale_to_nobody_needs_a_receipt_and_never_reaches_the_sdi(shop, sell, api, sandbox):
    refused = api.post("/v1/transactions", sale_body(shop, customer=None))
    assert refused.status_code == 400
    assert "registratore telematico" in refused.json()["errors"][0]["message"]

    sale = sell(shop, customer=None, country_data={"receipt_number": "0123-0045"})
    assert (sale["status"], sale["fiscal_id"]) == ("fiscalized", "0123-0045")
    assert "non fiscale" in sale["fiscal_data"]["required_text"]
    refund = api.post(f"/v1/transactions/{sale['id']}/refunds", {}).json()
    assert refund["fiscal_data"]["italy"]["original_receipt_number"] == "0123-0045"
    assert sandbox.documents("sdi") == []


def test_an_invoice_that_replaces_a_receipt_cites_it(shop, sell, sandbox):
    receipt = sell(shop, customer=None, country_data={"receipt_number": "0123-0045"})
    sell(shop, replaces=receipt["id"])
    [invoice] = sandbox.documents("sdi")
    assert (invoice["state"], field(invoice, "RiferimentoTesto")) == ("accepted", "0123-0045")
    assert field(invoice, "Numero").endswith("/1")


def test_under_split_payment_the_buyer_owes_only_the_net(shop, sell):
    sale = sell(shop, customer=buyer("UFABCD"), items=[item(shop, "100.00")])
    invoice = record_of(sale).invoice
    assert (invoice.total, invoice.payable) == (Decimal("122.00"), Decimal("100.00"))


def test_five_days_of_silence_raise_an_alert_that_the_verdict_ends(shop, sell, sandbox, travel):
    sell(shop)
    travel(timedelta(days=4))
    watch_verdicts()
    assert open_alerts() == []
    travel(timedelta(days=2))
    watch_verdicts()
    assert open_alerts() == ["verdict_overdue"]
    deliver_notifications(sandbox)
    watch_verdicts()
    assert open_alerts() == []


def parsed(text):
    return xml.parse(text.encode())


def field(held, path):
    return xml.text(parsed(held["payload"]), path)
