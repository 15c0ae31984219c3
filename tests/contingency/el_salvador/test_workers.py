"""Large backlogs, and real processes that race or die."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connections, transaction
from django.utils import timezone

from contingency import periods
from contingency.el_salvador import jobs
from contingency.el_salvador.shifts import work_on
from contingency.models import ContingencyEvent, ContingencyPeriod, Lote
from tests.contingency.el_salvador.outcomes import assert_all_sealed_once, events_at, period
from tests.support.processes import wait_for
from tests.support.selling import sale_body


@pytest.fixture
def sync(api, cafe):
    def post(count):
        sale = sale_body(cafe, offline={"type": 3})
        for start in range(0, count, 500):
            keys = range(start, min(start + 500, count))
            batch = [{**sale, "idempotency_key": f"sale-{key}"} for key in keys]
            assert api.post("/v1/transactions/batch", {"transactions": batch}).status_code < 300

    return post


def work_until_completed():
    while jobs.unfinished().exists():
        jobs.recover()
        jobs.work_lotes()


def test_2500_documents_take_three_events_and_25_lotes(sync, sandbox, recover):
    sync(2500)
    recover()

    assert [len(event["detalleDTE"]) for event in events_at(sandbox)] == [1000, 1000, 500]
    assert list(Lote.objects.values_list("status", "document_count")) == [("completed", 100)] * 25
    assert set(ContingencyEvent.objects.values_list("status", flat=True)) == {"completed"}
    assert_all_sealed_once(sandbox, 2500)


def test_two_racing_workers_send_each_event_and_lote_once(sync, sandbox, spawn):
    sync(120)
    ContingencyPeriod.objects.update(next_attempt_at=timezone.now() + timedelta(hours=1))
    workers = [spawn(work_until_completed) for _ in range(2)]
    with connections["default"].cursor() as cursor:
        wait_for(lambda: _processes_polling(cursor) >= 2)
    ContingencyPeriod.objects.update(next_attempt_at=timezone.now())
    for worker in workers:
        worker.result()

    calls = sandbox.calls("hacienda")
    assert (calls["contingencia"], calls["recepcionlote"]) == (1, 2)
    assert_all_sealed_once(sandbox, 120)


def _processes_polling(cursor):
    cursor.execute(
        "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
        "AND pid <> pg_backend_pid() AND query LIKE '%contingency_contingencyperiod%'"
    )
    return cursor.fetchone()[0]


@pytest.mark.parametrize("step", ["recepcionlote", "consultadtelote"])
def test_a_worker_killed_mid_lote_is_taken_over_when_its_lease_runs_out(
    backlog, sandbox, spawn, run_job, travel, step
):
    run_job("contingency")
    sandbox.set("hacienda", "hang", count=1, only=step)
    worker = spawn(work_until_completed)
    wait_for(lambda: sandbox.calls("hacienda")[step])
    worker.kill()
    assert period().leased_until is not None

    travel(timedelta(minutes=5))
    run_job("lotes", force=False)
    assert_all_sealed_once(sandbox, 3)


def test_a_worker_that_lost_its_lease_stores_nothing(backlog, travel):
    def outlast_the_lease(shift):
        travel(timedelta(minutes=5))
        take(lambda successor: successor.update(last_error="successor"))
        with shift.storing():
            ContingencyPeriod.objects.update(last_error="stale")

    def take(work):
        work_on(period().id, due=jobs.unfinished(), job="lotes", work=work, forced_since=None)

    take(outlast_the_lease)
    assert period().last_error == "successor"


def test_sales_that_race_to_open_a_period_share_one(cafe):
    till = cafe.points_of_sale.get()

    def join(_):
        try:
            with transaction.atomic():
                now = timezone.now()
                return periods.join_or_open(till, started_at=now, type=3, origin="offline")[1]
        finally:
            connections.close_all()

    with ThreadPoolExecutor(6) as pool:
        assert sum(pool.map(join, range(6))) == 1
    assert ContingencyPeriod.objects.count() == 1
