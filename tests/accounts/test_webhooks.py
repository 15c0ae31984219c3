import hmac
import socket
import threading
import time
from contextlib import suppress
from datetime import timedelta
from itertools import pairwise
from types import SimpleNamespace

import pytest
from django.db import connection, connections, transaction
from django.test.utils import CaptureQueriesContext

from accounts.models import Alert, WebhookAttempt, WebhookDelivery, WebhookEndpoint
from accounts.notifications import delivering, jobs, posting
from accounts.notifications.addresses import target_of
from accounts.notifications.events import publish
from adapters.errors import Invalid
from sandbox.authority import CertificateAuthority
from tests.support.accounts import CompanyFactory
from tests.support.processes import wait_for
from tests.support.receiver import Receiver


@pytest.fixture
def company(account):
    return CompanyFactory(account=account)


@pytest.fixture
def happen(company):
    def publish_one(event="invoice.finalized", **payload):
        publish(company, event, lambda: payload)

    return publish_one


def deliveries(api, webhook):
    return api.get(f"/v1/webhooks/{webhook['id']}/deliveries").json()["data"]


def test_an_event_arrives_signed_over_https(api, listen, happen, run_job, operator_sets, tmp_path):
    authority = CertificateAuthority(tmp_path)
    with Receiver(identity=tmp_path / "server.key.pem") as receiver:
        webhook = listen(to=receiver)
        happen(name="Café")
        run_job("notifications")
        assert "not trusted" in deliveries(api, webhook)[0]["attempts"][0]["error"]
        operator_sets(WEBHOOK_CA_FILE=str(authority.certificate_file))
        run_job("notifications")
    (request,) = receiver.requests
    parts = dict(
        each.split("=") for each in request.headers["X-Fiscalization-Signature"].split(",")
    )
    signed = f"{parts['t']}.".encode() + request.body
    assert parts["v1"] == hmac.new(webhook["secret"].encode(), signed, "sha256").hexdigest()
    assert abs(int(parts["t"]) - time.time()) < 300
    event = request.json()
    assert (event["object"], event["type"]) == ("event", "invoice.finalized")
    assert event["data"] == {"object": {"name": "Café"}}
    assert webhook["secret"].startswith("whsec_")
    assert "secret" not in api.get(f"/v1/webhooks/{webhook['id']}").json()


def test_only_subscribers_of_that_account_mode_and_type_get_it(listen, happen, account):
    listen("transaction.success")
    happen("invoice.finalized")
    for other in (CompanyFactory(), CompanyFactory(account=account, environment="production")):
        publish(other, "transaction.fiscalized", dict)
    assert not WebhookDelivery.objects.exists()
    happen("transaction.fiscalized")
    assert WebhookDelivery.objects.get().event_type == "transaction.fiscalized"


def test_with_no_listener_publishing_is_one_query_and_builds_nothing(company):
    with CaptureQueriesContext(connection) as queries:
        publish(company, "invoice.finalized", lambda: pytest.fail("The payload was built."))
    assert len(queries) == 1


def test_an_event_is_undone_with_its_cause(listen, happen, nudges):
    listen()
    with transaction.atomic():
        happen()
        transaction.set_rollback(True)
    assert (WebhookDelivery.objects.count(), nudges) == (0, [])


def test_retries_climb_the_ladder_to_a_dead_letter_that_can_be_redelivered(
    api, listen, happen, receiver, run_job, travel
):
    webhook = listen()
    receiver.answer(500, b"\0" + b"x" * 100_000)
    happen()
    for _ in range(5):
        run_job("notifications", "notifications", force=False)
        if due := WebhookDelivery.objects.get().next_attempt_at:
            travel(due)
    times = WebhookAttempt.objects.values_list("created_at", flat=True)
    assert [(b - a) // timedelta(minutes=1) for a, b in pairwise(times)] == [1, 5, 15, 60]
    (dead,) = deliveries(api, webhook)
    assert dead["status"] == "dead_letter"
    assert {(a["response_status"], len(a["response_body"])) for a in dead["attempts"]} == {
        (500, 1023)
    }

    receiver.answer(204)
    run_job("notifications")
    assert len(receiver.requests) == 5
    api.post(f"/v1/webhooks/{webhook['id']}/deliveries/{dead['id']}/redeliver")
    run_job("notifications", force=False)
    assert deliveries(api, webhook)[0]["status"] == "delivered"
    assert len({request.body for request in receiver.requests}) == 1


def test_ten_failures_in_a_row_disable_it_and_mail_the_owner(
    api, account, listen, happen, receiver, run_job, mailoutbox
):
    webhook = listen()
    path = f"/v1/webhooks/{webhook['id']}"
    receiver.answer(503)
    for _ in range(12):
        happen()
    run_job("notifications", "notifications")
    assert (len(receiver.requests), api.get(path).json()["status"]) == (10, "disabled")
    assert [(mail.to, receiver.url in mail.body) for mail in mailoutbox] == [
        ([account.email], True)
    ]

    receiver.answer(200)
    api.patch(path, {"status": "enabled"})
    run_job("notifications", force=False)
    assert [each["status"] for each in deliveries(api, webhook)] == ["delivered"] * 12
    assert Alert.objects.get().resolved_at


def test_one_success_starts_the_count_again(listen, happen, receiver, run_job):
    listen()
    happen()
    receiver.answer(500)
    run_job("notifications")
    assert WebhookEndpoint.objects.get().consecutive_failures == 1
    receiver.answer(200)
    run_job("notifications")
    assert WebhookEndpoint.objects.get().consecutive_failures == 0


def test_a_redirect_is_a_failure_and_is_not_followed(api, listen, happen, receiver, run_job):
    webhook = listen()
    receiver.answer(307, Location=f"{receiver.url}/elsewhere")
    happen()
    run_job("notifications")
    assert [request.path for request in receiver.requests] == ["/hook"]
    assert deliveries(api, webhook)[0]["status"] == "pending"


def send_notifications():
    try:
        jobs.send_due()
    finally:
        connections.close_all()


def test_a_slow_receiver_delays_no_one_and_is_not_called_twice(
    listen, happen, receiver, monkeypatch
):
    monkeypatch.setattr(posting, "TIMEOUT_SECONDS", 120)
    with Receiver() as slow:
        slow.open.clear()
        listen(to=slow)
        listen()
        happen()
        worker = threading.Thread(target=send_notifications)
        worker.start()
        wait_for(lambda: slow.requests and receiver.requests)
        wait_for(lambda: WebhookEndpoint.objects.filter(leased_until=None).exists())
        happen()
        jobs.send_due()
        assert (len(slow.requests), len(receiver.requests)) == (1, 2)
    worker.join()


def test_an_account_with_many_receivers_does_not_go_ahead_of_another(
    listen, happen, other_api, receiver
):
    for _ in range(10):
        listen()
    theirs = other_api.post("/v1/webhooks", {"url": receiver.url}).json()["id"]
    happen()
    publish(CompanyFactory(account=other_api.account), "invoice.voided", dict)
    assert theirs in map(str, delivering.endpoints_due(force=False)[:2])


def test_a_reply_that_trickles_is_cut_off(operator_sets, monkeypatch):
    operator_sets(WEBHOOK_ALLOW_PRIVATE="1")
    monkeypatch.setattr(posting, "TIMEOUT_SECONDS", 0.3)

    def trickle(server):
        with server.accept()[0] as link, suppress(OSError):
            while link.send(b"H"):
                time.sleep(0.02)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=trickle, args=[server], daemon=True).start()
        outcome = posting.post(f"http://127.0.0.1:{server.getsockname()[1]}", "whsec_x", b"{}")
    assert outcome.error == "No answer within 0.3 s."


def test_a_worker_killed_while_sending_loses_no_event(
    listen, happen, receiver, spawn, travel, run_job
):
    listen()
    happen()
    receiver.open.clear()
    worker = spawn(send_notifications)
    wait_for(lambda: receiver.requests)
    worker.kill()
    receiver.open.set()
    travel(timedelta(minutes=2))
    run_job("notifications", force=False)
    assert WebhookDelivery.objects.get().status == "delivered"
    assert receiver.requests[0].body == receiver.requests[1].body


@pytest.mark.parametrize(
    ("url", "code"),
    [
        ("http://example.com/hook", "https_required"),
        ("ftp://example.com", "https_required"),
        ("https://user:word@example.com", "invalid"),
        ("https://example.com:99999", "invalid"),
        ("https://exa mple.com", "invalid"),
        ("https://a..b", "invalid"),
        ("https://[", "invalid"),
        *(
            (f"https://{host}/hook", "private_address")
            for host in (
                *("localhost", "LOCALHOST.", "db", "printer.local", "127.0.0.1", "0x7f.1"),
                *("2130706433", "10.1.2.3", "100.64.0.1", "169.254.1.1", "0.0.0.0", "224.0.0.1"),
                *("[::1]", "[fd00::1]", "[::ffff:10.0.0.1]", "[64:ff9b::a00:1]", "[::10.0.0.1]"),
            )
        ),
    ],
)
def test_an_address_is_refused_on_sight(url, code):
    """Only the text is judged: nothing is looked up or contacted."""
    with pytest.raises(Invalid) as refused:
        target_of(url)
    assert refused.value.problems[0].code == code


def test_a_name_that_resolves_to_a_private_address_is_never_contacted(
    api, happen, receiver, run_job, monkeypatch
):
    assert api.post("/v1/webhooks", {"url": receiver.url}).status_code == 400
    webhook = api.post("/v1/webhooks", {"url": f"https://hooks.example:{receiver.port}"}).json()
    resolver = SimpleNamespace(
        **{
            **vars(socket),
            "getaddrinfo": lambda host, port, **_: [(0, 0, 0, "", ("127.0.0.1", port))],
        }
    )
    monkeypatch.setattr("accounts.notifications.addresses.socket", resolver)
    happen()
    run_job("notifications")
    assert "private" in deliveries(api, webhook)[0]["attempts"][0]["error"]


def test_deleting_a_webhook_ends_its_deliveries_and_is_audited(api, other_api, listen, happen):
    path = f"/v1/webhooks/{listen()['id']}"
    happen()
    assert other_api.get(f"{path}/deliveries").status_code == 404
    assert api.post(f"{path}/rotate-secret").json()["secret"].startswith("whsec_")
    assert api.delete(path).status_code == 204
    assert not WebhookDelivery.objects.exists()
    logged = api.get("/v1/audit-logs", {"target_type": "accounts.webhookendpoint"}).json()["data"]
    assert [e["action"] for e in logged] == [
        "webhook.deleted",
        "webhook.secret_rotated",
        "webhook.created",
    ]
