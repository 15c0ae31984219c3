"""The engine's guarantees, shown on regimes that have no outage procedure in the way."""

from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from accounts.models import Alert
from adapters.records import Outcome, State, Verdict
from adapters.wire import Call
from invoicing.delivery import circuits, claims, settling
from invoicing.delivery.attempts import attempt
from invoicing.delivery.exchanges import LoggedWire
from invoicing.delivery.jobs import deliver_due
from invoicing.models import Circuit, FiscalRecord
from tests.support.processes import wait_for
from tests.support.selling import record_of

SERVICE = "ticketbai"


@pytest.fixture
def shop(open_location):
    return open_location("gipuzkoa")


def states():
    return list(FiscalRecord.objects.order_by("created_at").values_list("state", flat=True))


def submissions(sandbox):
    return sum(sandbox.calls(SERVICE).values())


def work():
    deliver_due(force=True)


def test_retries_climb_the_ladder_and_are_never_given_up(shop, sell, sandbox, run_job):
    profile = shop.company.regime_class.profile
    sandbox.set(SERVICE, "down")
    sale = sell(shop, timeout=0)
    waits = []
    for _ in range(len(profile.quick_retries) + 7):
        run_job("deliveries")
        record = record_of(sale)
        waits.append((record.next_attempt_at - record.last_attempt_at).total_seconds())

    ladder = [min(w, profile.retry_ceiling) for w in (60, 300, 900, 3600, 14400, 86400, 86400)]
    assert waits == [*profile.quick_retries, *ladder]


def test_the_fiftieth_failure_alerts_until_the_document_is_through(shop, sell, sandbox, run_job):
    sell(shop, timeout=0)
    FiscalRecord.objects.update(attempts=48)
    sandbox.set(SERVICE, "down")
    alerts = Alert.objects.filter(code="delivery_failing", resolved_at=None)

    counts = []
    for mode in ("down", "down", "up"):
        sandbox.set(SERVICE, mode)
        run_job("deliveries")
        counts.append(alerts.count())

    assert (counts, states()) == ([0, 1, 0], ["accepted"])


def test_an_open_circuit_spares_tills_and_a_probe_drains_the_backlog(
    shop, sell, sandbox, run_job, travel
):
    sandbox.set(SERVICE, "down")
    sell(shop, timeout=0)
    for _ in range(Circuit.OPENS_AFTER):
        run_job("deliveries")
    calls = submissions(sandbox)

    sandbox.set(SERVICE, "up")
    assert [sell(shop)["status"] for _ in range(2)] == ["pending_fiscalization"] * 2
    run_job("deliveries", force=False)
    assert submissions(sandbox) == calls

    travel(timedelta(seconds=31))
    run_job("deliveries", force=False)
    assert states() == ["accepted"] * 3
    assert not Circuit.objects.get().is_open


def test_only_one_caller_gets_a_probe(db, travel):
    for _ in range(Circuit.OPENS_AFTER):
        circuits.note_failure("service", "sandbox")
    travel(timedelta(seconds=31))

    assert [circuits.take_probe("service", "sandbox") for _ in range(2)] == [True, False]
    assert not circuits.is_open("service", "production")


def test_a_try_cut_short_by_the_tills_budget_is_not_held_against_the_service(shop, sell, sandbox):
    sandbox.set(SERVICE, "hang")

    sale = sell(shop, timeout=2)

    assert (sale["status"], sale["retry_attempt"]) == ("pending_fiscalization", 0)
    assert not Circuit.objects.exists()


def test_a_worker_whose_lease_ran_out_neither_sends_nor_overwrites(shop, sell, sandbox, travel):
    record = record_of(sell(shop, timeout=0))
    slow = claims.claim(claims.Queue.of(record), claims.ANY_TIME, seconds=1)
    assert claims.claim(claims.Queue.of(record), claims.ANY_TIME, seconds=1) is None

    travel(timedelta(minutes=2))
    successor = claims.claim(claims.Queue.of(record), claims.ANY_TIME, seconds=1)

    assert not attempt(slow)
    assert settling.settle({str(record.id): Verdict(Outcome.REJECTED)}, lease=slow.lease) == []
    assert submissions(sandbox) == 0
    assert attempt(successor)
    assert states() == ["accepted"]


def test_a_worker_killed_during_a_call_is_succeeded(shop, sell, sandbox, spawn, travel, run_job):
    sell(shop, timeout=0)
    sandbox.set(SERVICE, "hang", count=1)
    worker = spawn(work)
    wait_for(lambda: submissions(sandbox))
    worker.kill()

    run_job("deliveries")
    assert states() == ["pending"]

    travel(timedelta(minutes=2))
    run_job("deliveries")
    assert states() == ["accepted"]
    assert len(sandbox.documents(SERVICE)) == 1


def test_racing_workers_send_each_document_once_and_in_order(shop, sell, sandbox, spawn):
    for _ in range(30):
        sell(shop, timeout=0)

    for worker in [spawn(work) for _ in range(3)]:
        worker.result()

    settled = FiscalRecord.objects.order_by("settled_at")
    assert list(settled.values_list("sequence_number", "remarks")) == [
        (n, []) for n in range(1, 31)
    ]
    assert submissions(sandbox) == 30


def test_an_acceptance_is_never_undone(shop, sell):
    record = record_of(sell(shop))

    for outcome in (Outcome.REJECTED, Outcome.RECEIVED, Outcome.ABSENT):
        [after] = settling.settle({str(record.id): Verdict(outcome)})
        assert (after.state, after.settled_at) == (State.ACCEPTED, record.settled_at)


def test_a_fault_in_an_adapter_delays_a_sale_but_does_not_lose_it(shop, sell, monkeypatch, run_job):
    with monkeypatch.context() as patch:
        patch.setattr(shop.company.regime_class, "send", lambda *_: 1 / 0)
        sale = sell(shop)
    assert sale["status"] == "pending_fiscalization"
    assert record_of(sale).next_attempt_at > timezone.now()

    run_job("deliveries")
    assert states() == ["accepted"]


def test_no_call_is_made_inside_a_transaction(shop, sandbox):
    call = Call(service="sandbox", operation="list", method="GET", url=f"{sandbox.url}/_control/")

    with transaction.atomic(), pytest.raises(RuntimeError, match="lock"):
        LoggedWire(shop.company).call(call)
