"""Who may deliver a notification: the SdI behind the operator's proxy, or the tenant by hand."""

from base64 import b64decode, b64encode
from datetime import UTC, datetime, timedelta
from urllib.parse import quote

import pytest
from cryptography.hazmat.primitives.serialization import Encoding

from accounts.models import AuditEntry, Company
from adapters import xades, xml
from adapters.enrolment import issue_certificate
from adapters.wire import Wire
from invoicing.inbound.models import AuthorityNotification
from tests.support.accounts import Api
from tests.support.sdi import collect, notification, push, rejection, upload
from tests.support.selling import record_of


def inline(file):
    """The call with the file in Base64, as the SdI may also make it."""
    envelope = xml.soap_envelope(
        xml.Builder()("call", xml.Builder()("File", b64encode(file).decode()))
    )
    return {"headers": {"Content-Type": "text/xml"}, "body": b64encode(envelope)}


@pytest.fixture
def sale(open_location, sell):
    return sell(open_location("italy", channel="by_hand"))


@pytest.fixture
def proxy(sandbox, settings, monkeypatch, tmp_path):
    """The headers that the operator's proxy adds to a call from the SdI."""
    certificate = issue_certificate(sandbox.operator, Wire(), "CN=SdI di prova")
    (pinned := tmp_path / "sdi.pem").write_text(certificate.public_pem)
    monkeypatch.setitem(settings.FISCAL_OPERATOR, "SDI_PROXY_SECRET", "a long shared secret")
    monkeypatch.setitem(settings.FISCAL_OPERATOR, "SDI_TEST_CALLER_CERTIFICATE_FILE", str(pinned))
    forwarded = quote(certificate.public_pem)
    return {
        "X-Proxy-Secret": "a long shared secret",
        "X-Client-Certificate": forwarded,
    }, certificate


def test_a_real_environment_wants_both_the_secret_and_the_pinned_certificate(sale, proxy, sandbox):
    Company.objects.update(environment="authority_test")
    (headers, certificate), call = proxy, inline(notification(sale))
    stranger = quote(issue_certificate(sandbox.operator, Wire(), "CN=SdI di prova").public_pem)
    for wrong in (
        {"X-Proxy-Secret": ""},
        {"X-Proxy-Secret": "è"},
        {"X-Client-Certificate": ""},
        {"X-Client-Certificate": stranger},
    ):
        assert push(call, "authority_test", **{**headers, **wrong}) == 403
    assert push(call, "production", **headers) == 403
    assert push(call, "elsewhere", **headers) == 404
    assert not AuthorityNotification.objects.exists()

    as_der = {"X-Client-Certificate": b64encode(certificate.chain[0].public_bytes(Encoding.DER))}
    assert push(call, "authority_test", **headers) == 200
    assert push(call, "authority_test", **{**headers, **as_der}) == 200
    assert (record_of(sale).state, record_of(sale).reference) == ("accepted", "42")


def test_what_cannot_be_matched_or_read_is_kept_for_the_operator(sale, proxy, api):
    assert push(inline(notification(sale)), "authority_test", **proxy[0]) == 200
    assert push(inline(b"garbled"), "authority_test", **proxy[0]) == 400
    assert AuthorityNotification.objects.filter(record=None).count() == 2
    assert record_of(sale).state == "pending"
    assert api.get("/v1/authority-notifications").json()["data"] == []


def test_the_sandbox_is_known_by_its_signature(open_location, sell, sandbox):
    sale = sell(open_location("italy"))
    [genuine] = collect(sandbox)
    changed = b64decode(genuine["body"]).replace(b"<MessageId>", b"<MessageId>9")
    taxpayer = issue_certificate(sandbox.operator, Wire(), "CN=Taxpayer")
    forged = xades.sign(xml.parse(notification(sale)), taxpayer, now=datetime.now(UTC))
    for call in ({**genuine, "body": b64encode(changed)}, inline(forged.content), inline(b"<a/>")):
        assert push(call) == 403
    assert push(genuine, "production") == 403
    assert push(genuine) == 200


def test_without_a_channel_the_file_and_its_notification_go_by_hand(sale, api, sandbox, run_job):
    run_job("deliveries")
    assert sandbox.documents("sdi") == []
    assert sale["fiscal_data"]["italy"]["sdi_status"] == "to_send_by_hand"
    download = api.get(f"/v1/transactions/{sale['id']}/document")
    assert f"{sale['fiscal_id']}.xml" in download["Content-Disposition"]

    first, again = (upload(api, notification(sale)).json() for _ in range(2))
    assert first == again
    assert (first["kind"], first["applied"], first["invoice_id"]) == ("RC", True, sale["id"])
    assert upload(api, rejection(sale, "00404")).json()["applied"] is False
    assert record_of(sale).state == "accepted"
    assert AuditEntry.objects.filter(action="notification.uploaded").count() == 2
    listed = api.get("/v1/authority-notifications", {"invoice_id": sale["id"]}).json()["data"]
    assert [each["kind"] for each in listed] == ["NS", "RC"]
    assert api.get(f"/v1/authority-notifications/{first['id']}/file").content == notification(sale)


def test_no_one_settles_or_reads_another_tenants_document(sale, api, open_location, other_api):
    open_location("italy", owner=other_api.account)
    refused = upload(other_api, notification(sale))
    assert (refused.status_code, refused.json()["errors"][0]["code"]) == (400, "document_not_found")
    assert upload(Api.of(api.account, live=True), notification(sale)).status_code == 400
    assert record_of(sale).state == "pending"
    kept = upload(api, notification(sale)).json()
    assert other_api.get(f"/v1/authority-notifications/{kept['id']}/file").status_code == 404


def test_a_duplicate_notice_that_nothing_followed_can_be_applied_after_five_days(
    open_location, sell, sandbox, run_job, api, travel
):
    sandbox.set("sdi", "down", count=1)
    sale = sell(open_location("italy"))
    run_job("deliveries")
    assert upload(api, rejection(sale, "00404")).json()["applied"] is False
    travel(timedelta(days=6))
    assert upload(api, rejection(sale, "00404")).json()["applied"] is True
    assert record_of(sale).state == "rejected"
