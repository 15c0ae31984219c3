"""The PDF has a state of its own, and is attached once."""

from datetime import timedelta

import pytest

from accounts.models import Alert

pytestmark = pytest.mark.usefixtures("quick_pdfs")


@pytest.fixture
def invoice(economic, books, run_job):
    invoice = books.invoice()
    run_job("economics")
    return invoice


def attachments(economic):
    return [voucher["attachments"] for voucher in economic.vouchers()]


def test_a_failed_attachment_leaves_the_upload_a_success_and_is_never_given_up(
    economic, invoice, run_job, sandbox, travel
):
    sandbox.set("economic", "reject", only="attach")
    run_job("economics_attachments", "economics_attachments", force=False)
    upload = economic.upload(invoice)
    assert (upload["status"], upload["attachmentStatus"]) == ("SUCCESS", "FAILED")
    assert "not a PDF" in upload["attachmentError"]
    assert economic.status(invoice)["economicsStatus"] == "UPLOADED"
    assert sandbox.calls("economic")["attach"] == 1

    run_job(*["economics_attachments"] * 7)
    assert Alert.objects.get(resolved_at=None).code == "economics_attachment_failed"

    sandbox.set("economic", "up")
    travel(timedelta(hours=4))
    run_job("economics_attachments", force=False)
    upload = economic.upload(invoice)
    assert (upload["attachmentStatus"], upload["attachmentError"]) == ("SUCCESS", None)
    assert attachments(economic) == [1]
    assert not Alert.objects.filter(resolved_at=None)


@pytest.mark.parametrize(
    ("act", "operation"), [(None, "attach"), ("move", "attach"), ("book", "attach_document")]
)
def test_a_lost_reply_attaches_no_second_file(economic, invoice, run_job, sandbox, act, operation):
    if act:
        economic.do(act, journal=2)
    sandbox.options("economic", no_attachment_is_404=bool(act))
    sandbox.set("economic", "lose_reply", count=1, only=operation)
    run_job("economics_attachments")
    assert economic.upload(invoice)["attachmentStatus"] == "FAILED"

    assert economic.retry(invoice)["message"] == "PDFs queued for another try: 1."
    run_job("economics_attachments", force=False)
    assert economic.upload(invoice)["attachmentStatus"] == "SUCCESS"
    assert attachments(economic) == [1]
    assert sandbox.calls("economic")[operation] == 1


def test_the_pdf_waits_for_the_seal(economic, location, sell, run_job):
    sell(location, timeout=0)
    run_job("economics", "economics_attachments")
    assert attachments(economic) == [0]
    run_job("deliveries", "economics_attachments")
    assert attachments(economic) == [1]


def test_a_run_stops_when_its_time_is_up_and_begins_with_the_newest(
    economic, invoice, books, run_job, operator_sets
):
    operator_sets(ECONOMIC_PDF_SECONDS="0")
    books.invoice()
    run_job("economics", "economics_attachments")
    assert attachments(economic) == [0, 1]
    run_job("economics_attachments")
    assert attachments(economic) == [1, 1]


def test_till_receipts_can_be_left_out(economic, invoice, location, sell, run_job):
    economic.configure(attachTillReceipts=False)
    sale = sell(location)
    run_job("economics", "economics_attachments")
    assert economic.upload(sale)["attachmentStatus"] == "SKIPPED"
    assert attachments(economic) == [1, 0]


def test_a_pdf_that_cannot_be_rendered_holds_up_no_other_company(
    economic, sister, books, run_job, monkeypatch
):
    def engine(html, **_):
        monkeypatch.setattr("invoicing.printing.engine.to_pdf", lambda *_, **__: b"%PDF-%%EOF")
        raise MemoryError

    books.invoice()
    run_job("economics")
    monkeypatch.setattr("invoicing.printing.engine.to_pdf", engine)
    with pytest.raises(MemoryError):
        run_job("economics_attachments")
    assert sorted(attachments(economic) + attachments(sister)) == [0, 1]
