"""Outages, refusals, and what a person does about them."""

from datetime import datetime, timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured

from accounts.models import AuditEntry
from economics_sync import waits
from economics_sync.models import EconomicsUpload
from tests.economics_sync.accountant import Accountant
from tests.support.accounts import open_alerts

MARGIN = timedelta(seconds=30)


def moments(upload):
    return [datetime.fromisoformat(upload[name]) for name in ("lastAttemptAt", "nextAttemptAt")]


def wait_of(upload):
    last, following = moments(upload)
    return round((following - last).total_seconds())


def test_an_outage_is_retried_after_each_wait_and_then_waits_for_a_person(
    economic, books, run_job, sandbox, travel
):
    invoice = books.invoice()
    sandbox.set("economic", "down")
    run_job("economics", force=False)
    for retries, seconds in enumerate((60, 300, 900, 3600, 14400)):
        upload = economic.upload(invoice)
        assert (upload["status"], upload["attemptCount"]) == ("FAILED", retries)
        assert wait_of(upload) == seconds
        assert economic.stats() == {"pending": 0, "success": 0, "failed": 1, "retryable": 1}
        assert not open_alerts()
        travel(moments(upload)[1] - MARGIN)
        run_job("economics", force=False)
        assert economic.upload(invoice) == upload
        travel(MARGIN)
        run_job("economics", force=False)

    sandbox.set("economic", "up")
    travel(timedelta(days=1))
    run_job("economics")
    upload = economic.upload(invoice)
    assert (upload["status"], upload["attemptCount"], upload["nextAttemptAt"]) == (
        "FAILED",
        5,
        None,
    )
    assert upload["lastError"] == "e-conomic is not answering. (e-conomic answered HTTP 503.)"
    assert economic.stats()["retryable"] == 0
    assert open_alerts() == ["economics_upload_failed"]
    assert books.read(invoice)["economics_status"] == "PENDING"

    counts = {"successCount": 1, "failedCount": 0, "queuedCount": 0, "totalCount": 1}
    assert economic.retry(invoice) == {"message": "1 of 1 uploads succeeded.", **counts}
    upload = economic.upload(invoice)
    assert (upload["status"], upload["attemptCount"], upload["lastError"]) == ("SUCCESS", 5, None)
    history = [(each["succeeded"], bool(each["requestedBy"])) for each in upload["attempts"]]
    assert history == [(False, False)] * 6 + [(True, True)]
    assert AuditEntry.objects.get(action="economics_upload.retried").target_id == upload["uuid"]
    assert len(economic.vouchers()) == 1
    assert not open_alerts()


def test_waits_are_settings_and_a_manual_retry_uses_none_up(
    economic, books, run_job, sandbox, operator_sets
):
    operator_sets(ECONOMIC_RETRY_SECONDS="7, 20", ECONOMIC_MAX_ATTEMPTS="3")
    invoice = books.invoice()
    sandbox.set("economic", "down")
    seen = []
    for _ in range(3):
        run_job("economics")
        assert economic.retry(invoice)["failedCount"] == 1
        upload = economic.upload(invoice)
        seen.append((upload["attemptCount"], upload["maxAttempts"], wait_of(upload)))
    assert seen == [(0, 3, 7), (1, 3, 20), (2, 3, 20)]

    operator_sets(ECONOMIC_RETRY_SECONDS="1m")
    with pytest.raises(ImproperlyConfigured, match="FISCAL_ECONOMIC_RETRY_SECONDS"):
        waits.wait_after(0)


def test_retry_after_holds_back_the_whole_agreement(economic, books, run_job, sandbox, travel):
    first, second = books.invoice(), books.invoice()
    sandbox.options("economic", retry_after=600)
    run_job("economics", force=False)
    assert wait_of(economic.upload(first)) == 600
    assert economic.upload(second)["status"] == "PENDING"

    sandbox.options("economic", retry_after=0)
    travel(timedelta(seconds=600) - 2 * MARGIN)
    run_job("economics", force=False)
    assert "asked for a pause" in economic.retry(second)["message"]
    assert sandbox.calls("economic").total() == 1

    travel(2 * MARGIN)
    run_job("economics", force=False)
    assert economic.stats()["success"] == 2


def test_a_dead_service_is_only_probed(economic, location, sell, run_job, sandbox, travel):
    for _ in range(8):
        sell(location, timeout=0)
    sandbox.set("economic", "down")
    run_job("economics", force=False)
    assert economic.stats() == {"pending": 3, "success": 0, "failed": 5, "retryable": 5}
    travel(timedelta(minutes=1))
    run_job("economics", force=False)
    assert sandbox.calls("economic").total() == 6

    sandbox.set("economic", "up")
    travel(timedelta(minutes=5))
    run_job("economics", force=False)
    assert economic.stats()["success"] == len(economic.vouchers()) == 8


def test_a_validation_error_stops_at_once_and_mending_it_resumes(economic, books, run_job):
    economic.configure(defaultCustomerNumber=404)
    invoice = books.invoice()
    run_job("economics", "economics")
    upload = economic.upload(invoice)
    assert (upload["errorCode"], upload["nextAttemptAt"]) == ("refused", None)
    assert "Customer '404' not found." in upload["lastError"]
    assert len(upload["attempts"]) == 1

    # The sandbox would answer the old key with the old refusal, or with PayloadChanged.
    economic.configure(defaultCustomerNumber=2)
    run_job("economics", force=False)
    assert economic.sent_entries()[0]["customer"] == {"customerNumber": 2}
    assert economic.upload(invoice)["attemptCount"] == 0


@pytest.mark.parametrize(
    ("setting", "length", "words"),
    [("closedMonths", 7, "The period from"), ("closedYears", 4, "The accounting year")],
)
def test_a_closed_period_is_named_and_the_date_stays(
    economic, books, run_job, setting, length, words
):
    invoice = books.invoice()
    economic.change_agreement(**{setting: [invoice["issue_date"][:length]]})
    run_job("economics")
    upload = economic.upload(invoice)
    assert (upload["errorCode"], upload["nextAttemptAt"]) == ("closed_period", None)
    assert upload["lastError"].startswith(f"{words} {invoice['issue_date'][:length]}")

    economic.change_agreement(**{setting: []})
    assert economic.retry(invoice)["successCount"] == 1
    assert economic.sent_entries()[0]["date"] == invoice["issue_date"]


def test_revoked_tokens_alert_and_hold_up_no_other_company(
    economic, books, run_job, open_location, sell, api, sandbox
):
    elsewhere = open_location("italy")
    other = Accountant(api, sandbox, elsewhere.company)
    first, second = books.invoice(), books.invoice()
    sell(elsewhere, timeout=0)
    economic.change_agreement(revoked=True)
    run_job("economics", force=False)
    assert "Enter new ones" in economic.upload(first)["lastError"]
    assert economic.upload(second)["status"] == "PENDING"
    assert open_alerts() == ["economics_upload_failed"]
    assert len(other.vouchers()) == 1

    economic.change_agreement(revoked=False, appSecretToken="renewed")
    economic.configure(appSecretToken="renewed")
    run_job("economics", force=False)
    assert len(economic.vouchers()) == 2
    assert not open_alerts()


def test_a_paused_connection_queues_and_loses_nothing(economic, books, run_job):
    economic.configure(paused=True)
    invoice = books.invoice()
    run_job("economics")
    assert "paused" in economic.retry(invoice)["message"]
    assert not economic.vouchers()
    economic.configure(paused=False)
    run_job("economics", force=False)
    assert len(economic.vouchers()) == 1


def test_a_fault_of_ours_is_shown_and_retried(economic, books, run_job, monkeypatch):
    invoice = books.invoice()
    with monkeypatch.context() as patch:
        patch.setattr("economics_sync.uploading.compose", lambda *_: 1 / 0)
        run_job("economics")
    assert economic.upload(invoice)["errorCode"] == "internal"
    run_job("economics")
    assert EconomicsUpload.objects.get().status == "SUCCESS"


def test_a_half_failed_internal_invoice_repeats_only_its_failed_side(
    economic, sister, books, run_job
):
    sister.change_agreement(suppliers=[])
    invoice = books.invoice(books.line(1, "50.00"))
    run_job("economics")
    status = economic.status(invoice)
    assert status["economicsStatus"] == "PARTIALLY_UPLOADED"
    sides = [(each["uploadType"], each["status"]) for each in status["uploads"]]
    assert sides == [("ISSUER", "SUCCESS"), ("DEBTOR", "FAILED")]

    economic.do("book")
    run_job("economics_states")
    assert economic.status(invoice)["economicsStatus"] == "PARTIALLY_UPLOADED"

    sister.change_agreement(suppliers=[1])
    retried = economic.retry(invoice)
    assert (retried["successCount"], retried["totalCount"]) == (1, 1)
    assert economic.status(invoice)["economicsStatus"] == "BOOKED"
    assert economic.balances() == {1010: "-50.00", 6902: "-6.50", 5600: "56.50"}
    assert sister.balances() == {1310: "50.00", 6903: "6.50", 6800: "-56.50"}

    sister.do("book")
    sister.do("pay")
    run_job("economics_states")
    assert sister.upload(invoice)["voucherStatus"] == "PAID"
    assert economic.status(invoice)["economicsStatus"] == "BOOKED"
