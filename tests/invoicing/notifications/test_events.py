import os
import signal
from email import message_from_bytes

import pytest

from accounts import background
from accounts.models import Mail, WebhookDelivery
from invoicing.models import Invoice
from tests.support.accounts import Api
from tests.support.books import Books
from tests.support.processes import wait_for
from tests.support.selling import sale_body


@pytest.fixture
def location(open_location):
    return open_location("el_salvador")


def heard(receiver):
    return [
        (event["type"], event["data"]["object"]) for event in (r.json() for r in receiver.requests)
    ]


def test_a_sale_its_rejection_and_a_void_are_each_told(
    api, location, sandbox, listen, receiver, sell, run_job
):
    listen()
    sale = sell(location)
    sandbox.set("hacienda", "reject", count=1)
    refused = sell(location)
    run_job("notifications")
    events = heard(receiver)
    assert [(kind, shown["id"], shown["status"]) for kind, shown in events] == [
        ("invoice.finalized", sale["id"], "finalized"),
        ("transaction.fiscalized", sale["id"], "fiscalized"),
        ("invoice.finalized", refused["id"], "finalized"),
        ("transaction.failed", refused["id"], "failed"),
    ]
    assert events[1][1]["fiscal_data"]["el_salvador"] == sale["fiscal_data"]["el_salvador"]
    assert events[3][1]["error"] == refused["error"]

    assert (
        api.post(f"/v1/transactions/{refused['id']}/void", {"reason": "Mistake"}).status_code < 300
    )
    run_job("notifications")
    assert [(s["id"], s["status"]) for kind, s in heard(receiver) if kind == "invoice.voided"] == [
        (refused["id"], "void")
    ]


def sell_and_die_after_the_commit(key, body):
    def die(*args, **kwargs):
        os.kill(os.getpid(), signal.SIGKILL)

    background.dispatcher.add = die
    Api(key).post("/v1/transactions", body)


def test_a_crash_between_commit_and_send_loses_no_event(
    api, location, listen, receiver, spawn, run_job
):
    listen("invoice.finalized")
    process = spawn(sell_and_die_after_the_commit, api.key, sale_body(location))
    wait_for(lambda: not process.running)
    assert (WebhookDelivery.objects.get().status, receiver.requests) == ("pending", [])
    run_job("notifications", force=False)
    assert [shown["id"] for _, shown in heard(receiver)] == [str(Invoice.objects.get().id)]


def test_the_buyer_gets_the_sealed_document_and_its_pdf(api, location, sell, run_job, mailoutbox):
    sell(location)
    sale = sell(location, timeout=0, customer_context={"email": "buyer@example.com"})
    assert not Mail.objects.exists()
    run_job("deliveries", "notifications", "notifications")
    (mail,) = mailoutbox
    assert (mail.to, mail.reply_to) == (["buyer@example.com"], [location.email])
    assert mail.subject.startswith("[PRUEBA] Café de Ejemplo: ")
    assert sale["status_page_url"] in mail.body
    parts = message_from_bytes(mail.message().as_bytes()).get_payload()[1:]
    document, pdf = (part.get_payload(decode=True) for part in parts)
    assert document == api.get(f"/v1/transactions/{sale['id']}/document").content
    assert pdf.startswith(b"%PDF")


def test_an_invoice_is_mailed_to_its_client_unless_it_is_rejected(api, location, sandbox):
    books = Books(api, location)
    sandbox.set("hacienda", "reject", count=1)
    books.invoice()
    accepted = books.invoice()
    mail = Mail.objects.get(kind="receipt")
    assert (mail.recipient, str(mail.target_id)) == (books.client.email, accepted["id"])
