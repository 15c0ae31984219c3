from datetime import timedelta

import pytest
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Alert, Certificate
from accounts.sites import first_till, regime_for
from adapters.credentials import read_x509
from tests.support.books import expect, refusal
from tests.support.selling import sale_body

PASSPHRASE = " pässword "


@pytest.fixture
def location(open_location):
    return open_location("argentina")


@pytest.fixture
def p12(sandbox, location):
    def issue(days=365):
        subject = f"serialNumber=CUIT {location.company.tax_id},CN=renewed"
        made = read_x509(
            sandbox.control("POST", "certificates", {"subject": subject, "days": days}), ""
        )
        locked = BestAvailableEncryption(PASSPHRASE.encode())
        return pkcs12.serialize_key_and_certificates(b"key", made.key, made.chain[0], None, locked)

    return issue


@pytest.fixture
def upload(api, location):
    def post(data, headers=None, **fields):
        form = {"location_id": location.id, "passphrase": PASSPHRASE, **fields}
        file = SimpleUploadedFile("certificate.p12", data)
        return api.upload("/v1/certificates", {**form, "certificate": file}, **headers or {})

    return post


def subject_in_use(location):
    (credential,) = regime_for(first_till(location)).site.credentials.values()
    return credential.subject


def test_an_upload_replaces_the_certificate_at_once_and_erases_the_old_key(
    api, location, p12, upload, sell
):
    assert "renewed" not in subject_in_use(location)
    data = p12()
    made = expect(201, upload(data, {"idempotency_key": "k"}))
    assert (made["status"], made["subject_dn"]) == ("active", subject_in_use(location))
    assert expect(200, upload(data, {"idempotency_key": "k"})) == made
    assert Certificate.objects.get(replaced_at__isnull=False).private_pem == ""
    listed = api.get("/v1/certificates", {"location_id": location.id, "in_use": "true"})
    assert listed.json()["data"] == [made]
    assert sell(location)["status"] == "fiscalized"


def test_a_bad_upload_says_what_is_wrong_and_keeps_the_old_one(
    api, other_api, location, p12, upload
):
    good = p12()
    assert refusal(upload(good, passphrase="wrong")) == ("passphrase", "wrong_passphrase")
    assert refusal(upload(p12(days=-1))) == ("certificate", "certificate_expired")
    assert refusal(upload(b"not a certificate")) == ("certificate", "certificate_unreadable")
    assert refusal(upload(b"")) == ("certificate", "empty")
    assert refusal(upload(b"x" * (100 * 1024 + 1))) == ("certificate", "too_large")
    assert refusal(upload(good, type="other")) == ("type", "invalid")
    assert refusal(upload(good, passphrase="a\0"))[0] == "passphrase"
    assert refusal(upload(good, colour="red")) == ("colour", "unknown_field")
    assert (
        refusal(upload(good, {"authorization": f"Bearer {other_api.key}"}), 404)[0] == "location_id"
    )
    assert api.post("/v1/certificates", {}).status_code == 415
    assert api.post("/v1/certificates", b"x", content_type="multipart/form-data").status_code == 400
    assert Certificate.objects.get().replaced_at is None


def test_a_new_certificate_releases_the_documents_that_waited_for_it(
    api, location, p12, upload, sell, run_job
):
    waiting = f"/v1/transactions/{sell(location, timeout=0)['id']}"
    assert api.delete(f"/v1/certificates/{Certificate.objects.get().id}").status_code == 204
    assert refusal(api.post("/v1/transactions", sale_body(location)))[1] == "certificate_missing"
    run_job("deliveries", "deliveries", "deliveries", "deliveries")
    assert api.get(waiting).json()["status"] == "pending_fiscalization"
    expect(201, upload(p12()))
    run_job("deliveries", force=False)
    assert api.get(waiting).json()["status"] == "fiscalized"


def test_warnings_come_at_thirty_days_at_seven_and_at_expiry(
    location, listen, receiver, run_job, travel, mailoutbox, p12, upload
):
    listen("certificate.expiring", "certificate.expired")
    end = Certificate.objects.get().not_after
    told = []
    for days in (31, 29.9, 8, 6.9, 1, -0.1, -5):
        travel(end - timedelta(days=days))
        run_job("certificates", "notifications")
        told.append(len(mailoutbox))
    assert told == [0, 1, 1, 2, 2, 3, 3]
    events = [request.json() for request in receiver.requests]
    assert [(each["type"], each["data"]["object"]["status"]) for each in events] == [
        ("certificate.expiring", "expiring"),
        ("certificate.expiring", "expiring"),
        ("certificate.expired", "expired"),
    ]
    assert Alert.objects.get(resolved_at=None).code == "certificate_expired"
    expect(201, upload(p12()))
    assert not Alert.objects.filter(resolved_at=None).exists()
