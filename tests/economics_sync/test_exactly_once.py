"""Never a second voucher."""

import os
import signal
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import pytest

from accounts.actors import SYSTEM
from adapters.economic.client import Client
from adapters.economic.vouchers import MARKER
from economics_sync import jobs, uploading
from economics_sync.books import Books
from economics_sync.claims import LEASE, Claim, LeaseLost
from economics_sync.composing import compose
from economics_sync.models import EconomicsConnection, EconomicsUpload
from economics_sync.retries import retry_now
from invoicing.models import Invoice
from tests.support.processes import wait_for
from tests.support.racing import race

PAST_THE_KEY = timedelta(minutes=81)


@pytest.fixture
def lost(economic, books, run_job, sandbox):
    """An invoice whose voucher exists, although no reply said so."""
    invoice = books.invoice()
    sandbox.set("economic", "lose_reply", count=1)
    run_job("economics")
    assert economic.upload(invoice)["status"] == "FAILED"
    assert len(economic.vouchers()) == 1
    return invoice


def assert_one_voucher_each(economic):
    held = Counter((MARKER.search(v["payload"])[0], v["number"]) for v in economic.vouchers())
    ours = Counter((each.marker, each.voucher_number) for each in EconomicsUpload.objects.all())
    assert held == ours


@pytest.mark.parametrize("meanwhile", [(), ("book",), ("move",), ("move", "book")], ids=str)
def test_a_lost_reply_is_found_by_its_marker_81_minutes_later(
    economic, lost, run_job, travel, sandbox, meanwhile
):
    for act in meanwhile:
        economic.do(act, journal=2)
    travel(PAST_THE_KEY)
    run_job("economics", force=False)
    assert_one_voucher_each(economic)
    assert sandbox.calls("economic")["create_voucher"] == 1
    assert economic.status(lost)["economicsStatus"] == (
        "BOOKED" if "book" in meanwhile else "UPLOADED"
    )


@pytest.mark.parametrize(("wait", "vouchers"), [(timedelta(minutes=1), 1), (PAST_THE_KEY, 2)])
def test_without_the_search_only_the_key_protects_and_only_for_an_hour(
    economic, lost, run_job, travel, monkeypatch, wait, vouchers
):
    monkeypatch.setattr(Books, "find", lambda *_: [])
    economic.configure(defaultCustomerNumber=2, journalNumber=2)
    travel(wait)
    run_job("economics")
    assert economic.upload(lost)["status"] == "SUCCESS"
    assert len(economic.vouchers()) == vouchers


def test_a_failed_search_sends_nothing(economic, lost, travel, sandbox):
    economic.do("book")
    travel(timedelta(days=1))
    for operation in ("journals", "draft_entries", "booked_entries"):
        sandbox.set("economic", "down", only=operation)
        assert economic.retry(lost)["failedCount"] == 1
    sandbox.set("economic", "up")
    assert economic.retry(lost)["successCount"] == 1
    assert_one_voucher_each(economic)


@pytest.mark.parametrize("text_filter", ["refused", "ignored"])
def test_the_search_does_not_depend_on_the_text_filter(
    economic, books, run_job, travel, sandbox, text_filter
):
    books.invoice(), books.invoice()
    run_job("economics")
    books.invoice()
    sandbox.set("economic", "lose_reply", count=1)
    run_job("economics")
    economic.do("book")
    sandbox.options("economic", text_filter=text_filter, largest_page=2)
    travel(PAST_THE_KEY)
    run_job("economics", "economics_states")
    assert_one_voucher_each(economic)
    assert {each.economics_status for each in Invoice.objects.all()} == {"BOOKED"}


def test_a_request_that_never_arrived_is_sent_the_next_day(
    economic, books, run_job, travel, sandbox
):
    books.invoice()
    sandbox.set("economic", "down", count=1)
    run_job("economics")
    travel(timedelta(days=1))
    run_job("economics", force=False)
    assert_one_voucher_each(economic)


@pytest.mark.parametrize("wait", [timedelta(minutes=1), timedelta(days=1)])
def test_a_restored_backup_books_nothing_twice(economic, books, run_job, travel, wait):
    books.invoice()
    backup = EconomicsUpload.objects.values().get()
    run_job("economics")
    EconomicsUpload.objects.update(**backup)
    economic.configure(defaultCustomerNumber=2)
    travel(wait)
    run_job("economics", "economics")
    assert_one_voucher_each(economic)


def test_a_voucher_entered_by_hand_with_the_marker_is_adopted(economic, books, run_job):
    invoice = books.invoice()
    year = int(invoice["issue_date"][:4])
    economic.change_agreement(closedYears=[str(year)])
    run_job("economics")
    theirs = Books(EconomicsConnection.objects.get())
    economic.change_agreement(closedYears=[])
    voucher = compose(theirs, EconomicsUpload.objects.get())
    later = replace(voucher, journal=2, year=str(year + 1), day=date(year + 1, 1, 1))
    theirs.client.create_voucher(2, later.body(), "by hand")
    economic.do("book")

    assert economic.retry(invoice)["successCount"] == 1
    assert economic.upload(invoice)["accountingYear"] == str(year + 1)
    assert_one_voucher_each(economic)


def die_at_the_call(sends):
    create_voucher = Client.create_voucher

    def fatal(*arguments):
        if sends:
            create_voucher(*arguments)
        os.kill(os.getpid(), signal.SIGKILL)

    Client.create_voucher = fatal
    jobs.upload_due()


@pytest.mark.parametrize("sends", [True, False])
def test_a_killed_worker_leaves_one_voucher(economic, books, spawn, run_job, travel, sends):
    invoice = books.invoice()
    worker = spawn(die_at_the_call, sends)
    with pytest.raises(AssertionError, match="No result came"):
        worker.result()
    assert len(economic.vouchers()) == sends
    assert EconomicsUpload.objects.get().request_count == 1

    travel(PAST_THE_KEY)
    run_job("economics", force=False)
    assert_one_voucher_each(economic)
    history = [each["errorCode"] for each in economic.upload(invoice)["attempts"]]
    assert history == ["interrupted", None]


def test_a_worker_that_slept_through_its_lease_neither_sends_nor_stores(
    economic, books, run_job, travel, sandbox
):
    invoice = books.invoice()
    stale = Claim.take(EconomicsUpload.objects.all(), "VOUCHER")
    run_job("economics")
    assert economic.retry(invoice)["message"].endswith("Another attempt is under way.")
    assert not economic.vouchers()

    travel(LEASE)
    run_job("economics")
    calls, done = sandbox.calls("economic"), economic.upload(invoice)
    with pytest.raises(LeaseLost):
        uploading.attempt(Books(EconomicsConnection.objects.get()), stale)
    assert (sandbox.calls("economic"), economic.upload(invoice)) == (calls, done)
    assert_one_voucher_each(economic)


def work(role):
    if role == "job":
        return jobs.upload_due(force=True)
    return retry_now(SYSTEM, EconomicsUpload.objects.all()) and None


def work_with_the_others(role, folder):
    (folder / str(os.getpid())).touch()
    wait_for(lambda: len(list(folder.iterdir())) == 2)
    work(role)


def test_a_manual_retry_races_the_job_in_another_process(
    economic, location, sell, spawn, sandbox, run_job, tmp_path
):
    for _ in range(15):
        sell(location, timeout=0)
    workers = [spawn(work_with_the_others, role, tmp_path) for role in ("job", "person")]
    for worker in workers:
        worker.result()
    run_job("economics")
    assert_one_voucher_each(economic)
    # Counted as calls, so that the idempotency key cannot hide a second one.
    assert sandbox.calls("economic")["create_voucher"] == 15


def test_both_sides_finishing_at_once_leave_the_invoice_uploaded(
    economic, sister, books, sandbox, run_job
):
    for _ in range(4):
        books.invoice()
    assert race(work, ["job", "person", "job", "person"]) == [None] * 4
    run_job("economics")
    assert sandbox.calls("economic")["create_voucher"] == 8
    assert {each.economics_status for each in Invoice.objects.all()} == {"UPLOADED"}
