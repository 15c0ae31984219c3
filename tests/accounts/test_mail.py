from base64 import b64encode
from datetime import timedelta
from smtplib import SMTPRecipientsRefused

import pytest
from django.test import Client

from accounts.alerts import raise_alert, resolve_alert
from accounts.models import Alert, BlockedAddress, Mail
from tests.support.accounts import CompanyFactory, UserFactory

ACCEPTED = {"ErrorCode": 0, "Message": "OK", "MessageID": "pm-1"}


@pytest.fixture
def alert(account):
    company = CompanyFactory(account=account, legal_name="Café <b>&\r\nBcc: x@example.com")
    return lambda key="": raise_alert(company, "trouble", "Look at <this> & that.", key=key)


@pytest.fixture
def postmark(settings, receiver):
    settings.EMAIL_BACKEND = "anymail.backends.postmark.EmailBackend"
    settings.ANYMAIL = {
        "POSTMARK_SERVER_TOKEN": "token",
        "POSTMARK_API_URL": receiver.url,
        "WEBHOOK_SECRET": "postmark:word",
    }
    return receiver


def report(kind, mail, login=b"postmark:word"):
    bounce = {"RecordType": "Bounce", "ID": 1, "Type": kind, "Email": mail.recipient.upper()}
    return Client().post(
        "/anymail/postmark/tracking/",
        {**bounce, "MessageID": "pm-1", "Metadata": {"mail_id": str(mail.id)}},
        content_type="application/json",
        headers={"authorization": f"Basic {b64encode(login).decode()}"},
    )


def test_an_open_alert_is_mailed_once_to_the_account_and_its_owners(
    account, alert, run_job, mailoutbox
):
    UserFactory(account=account, email="ana@example.com")
    UserFactory(account=account, email="viewer@example.com", role="viewer")
    alert(), alert()
    run_job("notifications", "notifications")
    assert sorted(mail.to[0] for mail in mailoutbox) == sorted([account.email, "ana@example.com"])
    assert "Look at <this> & that." in mailoutbox[0].body
    assert mailoutbox[0].message()["Bcc"] is None
    resolve_alert(Alert.objects.get().company, "trouble")
    alert()
    assert Mail.objects.count() == 4


def test_mail_waits_out_an_outage_of_postmark(account, alert, postmark, run_job, travel):
    postmark.answer(500)
    alert()
    run_job("notifications", "notifications", force=False)
    assert (len(postmark.requests), Mail.objects.get().status) == (1, "pending")
    postmark.answer(200, {**ACCEPTED, "To": account.email})
    travel(timedelta(seconds=61))
    run_job("notifications", force=False)
    mail = Mail.objects.get()
    assert (mail.status, mail.message_id, mail.error) == ("sent", "pm-1", "")
    assert postmark.requests[1].json()["Metadata"] == {"mail_id": str(mail.id)}


@pytest.mark.parametrize(("kind", "then"), [("HardBounce", "suppressed"), ("SoftBounce", "sent")])
def test_only_a_hard_bounce_blocks_the_address(account, alert, postmark, run_job, kind, then):
    postmark.answer(200, {**ACCEPTED, "To": account.email})
    alert("first")
    run_job("notifications")
    assert report(kind, Mail.objects.get()).status_code == 200
    alert("second")
    run_job("notifications")
    assert [mail.status for mail in Mail.objects.order_by("created_at")] == ["bounced", then]


def test_a_report_needs_the_secret(alert, postmark, settings):
    alert()
    assert report("HardBounce", Mail.objects.get(), login=b"postmark:guess").status_code == 400
    settings.ANYMAIL = {}
    assert report("HardBounce", Mail.objects.get()).status_code == 404
    assert not BlockedAddress.objects.exists()


def test_an_address_that_postmark_calls_inactive_is_not_retried(account, alert, postmark, run_job):
    refusal = (
        f"Found inactive addresses: {account.email}. Inactive recipients are ones that bounced."
    )
    postmark.answer(422, {"ErrorCode": 406, "Message": refusal})
    alert()
    run_job("notifications", "notifications")
    assert (len(postmark.requests), BlockedAddress.objects.get().email) == (1, account.email)


@pytest.mark.parametrize(
    ("reply", "status"),
    [
        ((550, b"5.1.1 No such user"), "bounced"),
        ((450, b"4.2.0 Greylisted"), "pending"),
        ((550, b"5.7.1 Relaying denied"), "pending"),
    ],
)
def test_smtp_blocks_an_address_only_for_its_own_fault(
    account, alert, run_job, monkeypatch, reply, status
):
    def refuse(backend, messages):
        raise SMTPRecipientsRefused({account.email: reply})

    monkeypatch.setattr("django.core.mail.backends.locmem.EmailBackend.send_messages", refuse)
    alert()
    run_job("notifications")
    assert Mail.objects.get().status == status
    assert BlockedAddress.objects.exists() == (status == "bounced")
