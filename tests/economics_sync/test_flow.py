"""From finalizing to paid."""

from datetime import timedelta

import pytest
from django.db import connection

from accounts.models import Alert, WebhookDelivery
from economics_sync.models import EconomicsUpload
from economics_sync.retries import upload_again
from invoicing.signals import invoice_finalized
from tests.support.books import expect


def test_an_invoice_goes_from_pending_to_paid(economic, books, run_job, sandbox):
    invoice = books.invoice(books.line(10, "10.00"))
    assert invoice["economics_status"] == "PENDING"
    assert not sandbox.calls("economic")
    assert economic.stats() == {"pending": 1, "success": 0, "failed": 0, "retryable": 0}

    run_job("economics", force=False)
    status = economic.status(invoice)
    [upload] = status["uploads"]
    assert status["economicsStatus"] == "UPLOADED"
    assert (status["invoiceUuid"], status["invoiceNumber"]) == (
        invoice["id"],
        invoice["invoice_number"],
    )
    expected = {
        "uploadType": "ISSUER",
        "status": "SUCCESS",
        "attemptCount": 0,
        "maxAttempts": 5,
        "voucherNumber": economic.vouchers()[0]["number"],
        "lastError": None,
        "attachmentStatus": "PENDING",
    }
    assert expected.items() <= upload.items()

    run_job("economics_attachments", "economics_states", force=False)
    assert economic.upload(invoice)["attachmentStatus"] == "SUCCESS"
    assert [voucher["attachments"] for voucher in economic.vouchers()] == [1]
    assert books.read(invoice)["economics_status"] == "UPLOADED"

    # The revenue and VAT entries come first and have no remainder.
    for act, options, then in (
        ("book", {}, "BOOKED"),
        ("pay", {"share": "0.5"}, "BOOKED"),
        ("pay", {}, "PAID"),
    ):
        economic.do(act, **options)
        run_job("economics_states", force=False)
        assert books.read(invoice)["economics_status"] == then

    calls = sandbox.calls("economic")
    run_job("economics", "economics_attachments", "economics_states")
    assert sandbox.calls("economic") == calls


def test_a_company_without_a_connection_shows_na(api, books):
    invoice = books.invoice()
    status = expect(200, api.get(f"/v1/invoices/{invoice['id']}/economics-upload-status"))
    assert (status["economicsStatus"], status["uploads"]) == ("NA", [])
    retried = expect(200, api.post(f"/v1/invoices/{invoice['id']}/retry-economics-upload"))
    assert (retried["totalCount"], retried["message"]) == (0, "There is nothing to retry.")


def test_queueing_costs_a_sale_one_statement(economic, location, sell):
    statements = []

    def note(execute, sql, *rest):
        statements.append(sql)
        return execute(sql, *rest)

    with connection.execute_wrapper(note):
        sell(location, timeout=0)
    assert sum("economics_sync" in sql for sql in statements) == 1
    assert EconomicsUpload.objects.count() == 1


def test_the_upload_is_undone_with_its_invoice(economic, books):
    def fail(**_):
        assert EconomicsUpload.objects.exists()
        raise RuntimeError

    draft = books.draft()
    invoice_finalized.connect(fail)
    try:
        expect(500, books.post(draft, "finalize"))
    finally:
        invoice_finalized.disconnect(fail)
    assert not EconomicsUpload.objects.exists()
    assert books.read(draft)["economics_status"] == "NA"


def test_the_webhook_tells_of_the_queued_upload(economic, books, listen):
    listen("invoice.finalized")
    books.invoice()
    assert '"economics_status":"PENDING"' in WebhookDelivery.objects.get().body


def test_another_tenant_sees_nothing(economic, books, other_api):
    invoice = books.invoice()
    expect(404, other_api.get(f"/v1/invoices/{invoice['id']}/economics-upload-status"))
    expect(404, other_api.post(f"/v1/invoices/{invoice['id']}/retry-economics-upload"))
    assert expect(200, other_api.get("/v1/invoices/economics-upload-stats"))["pending"] == 0


def test_a_backlog_takes_one_call_a_voucher_and_keeps_its_order(
    economic, location, sell, run_job, sandbox, monkeypatch
):
    monkeypatch.setattr("economics_sync.draining.BATCH", 5)
    sales = [sell(location, timeout=0) for _ in range(12)]
    run_job("economics", force=False)
    assert [economic.upload(sale)["voucherNumber"] for sale in sales] == list(range(1, 13))
    assert sandbox.calls("economic") == {
        "create_voucher": 12,
        **dict.fromkeys(("agreement", "years", "vat_codes"), 3),
    }

    economic.do("book")
    economic.do("pay", sales[7])
    sandbox.options("economic", largest_page=20)
    run_job("economics_states")
    states = [economic.status(sale)["economicsStatus"] for sale in sales]
    assert states == ["BOOKED"] * 7 + ["PAID"] + ["BOOKED"] * 4
    assert sandbox.calls("economic")["booked_entries"] == 2


@pytest.mark.parametrize("looked_between", [True, False])
def test_a_moved_voucher_is_followed_to_its_new_number(economic, books, run_job, looked_between):
    invoice = books.invoice()
    run_job("economics")
    economic.do("move", journal=2)
    if looked_between:
        run_job("economics_states")
        assert economic.upload(invoice)["voucherNumber"] == 10_000_001
    economic.do("book")
    run_job("economics_states")
    upload = economic.upload(invoice)
    assert (upload["voucherNumber"], upload["voucherStatus"]) == (10_000_001, "BOOKED")


def test_a_deleted_voucher_is_told_of_and_made_again_only_when_asked(
    economic, books, run_job, actor
):
    invoice = books.invoice()
    run_job("economics")
    economic.do("delete")
    run_job("economics_states", "economics")
    assert economic.retry(invoice)["totalCount"] == 0
    assert economic.upload(invoice)["voucherStatus"] == "MISSING"
    assert Alert.objects.get(resolved_at=None).code == "economics_voucher_missing"
    assert not economic.vouchers()

    upload_again(actor, EconomicsUpload.objects.get())
    run_job("economics")
    assert [voucher["number"] for voucher in economic.vouchers()] == [2]
    assert economic.upload(invoice)["voucherNumber"] == 2
    assert not Alert.objects.filter(resolved_at=None)


def test_an_outage_makes_no_voucher_look_deleted(economic, books, run_job, sandbox):
    invoice = books.invoice()
    run_job("economics")
    economic.do("book")
    sandbox.set("economic", "down", only="booked_entries")
    run_job("economics_states")
    assert economic.upload(invoice)["voucherStatus"] == "DRAFT"


def test_an_old_open_voucher_is_asked_for_daily(economic, books, run_job, sandbox, travel):
    books.invoice()
    run_job("economics")
    asked = []
    for wait in (timedelta(days=8), timedelta(hours=1), timedelta(hours=23)):
        travel(wait)
        before = sandbox.calls("economic").total()
        run_job("economics_states", force=False)
        asked.append(sandbox.calls("economic").total() > before)
    assert asked == [True, False, True]


def test_a_split_year_is_found_by_its_dates(economic, books, run_job, quick_pdfs):
    invoice = books.invoice()
    day = invoice["issue_date"]
    economic.change_agreement(
        years=[
            {"year": "2000", "fromDate": "2000-01-01", "toDate": "2000-12-31"},
            {"year": "2025/2026a", "fromDate": f"{day[:8]}01", "toDate": day},
        ]
    )
    run_job("economics", "economics_attachments")
    economic.do("book")
    run_job("economics_states")
    upload = economic.upload(invoice)
    assert (upload["accountingYear"], upload["voucherStatus"]) == ("2025/2026a", "BOOKED")
    assert upload["attachmentStatus"] == "SUCCESS"
