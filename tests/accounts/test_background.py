import queue
import threading

import pytest
from django.db import transaction

from accounts import background
from accounts.background import Dispatcher, collect_failures, in_parallel, nudge
from accounts.request_context import request_id
from adapters.errors import Unavailable

PATIENCE = 60


def test_a_nudge_waits_for_the_commit(db, nudges):
    with transaction.atomic():
        nudge("lotes", after=3)
        assert nudges == []
    assert nudges == [("lotes", 3)]


def test_a_rolled_back_nudge_is_never_sent(db, nudges):
    with transaction.atomic():
        nudge("lotes")
        transaction.set_rollback(True)
    assert nudges == []


def test_nudges_pile_up_into_one_while_the_broker_hangs():
    sent, released = queue.SimpleQueue(), threading.Event()

    def send(job):
        sent.put(job)
        released.wait(PATIENCE)

    dispatcher = Dispatcher(send)
    dispatcher.add("first", 0)
    assert sent.get(timeout=PATIENCE) == "first"
    for _ in range(1000):
        dispatcher.add("deliveries", 0)
    dispatcher.add("later", 600)
    threading.Event().wait(2 * background.SLOT_SECONDS)
    released.set()
    assert sent.get(timeout=PATIENCE) == "deliveries"
    dispatcher.add("last", 0)
    assert sent.get(timeout=PATIENCE) == "last"
    dispatcher.discard_waiting()


def test_a_failing_broker_does_not_end_the_dispatcher():
    tried = queue.SimpleQueue()

    def send(job):
        tried.put(job)
        raise ConnectionRefusedError

    dispatcher = Dispatcher(send)
    for job in ("deliveries", "lotes"):
        dispatcher.add(job, 0)
        assert tried.get(timeout=PATIENCE) == job


def test_items_run_side_by_side_under_the_callers_request_id():
    meeting, seen = threading.Barrier(3, timeout=PATIENCE), []

    def meet(item):
        meeting.wait()
        seen.append(request_id.get())

    token = request_id.set("req_example")
    in_parallel(meet, range(3))
    request_id.reset(token)
    assert seen == ["req_example"] * 3


@pytest.mark.parametrize(
    ("error", "counts"), [(KeyError("bug"), True), (Unavailable("arca", "Down."), False)]
)
def test_one_items_failure_spares_the_others(error, counts):
    done = []

    def work(item):
        if item == 0:
            raise error
        done.append(item)

    with collect_failures() as failures:
        in_parallel(work, range(20))
    assert sorted(done) == list(range(1, 20))
    assert failures == ([error] if counts else [])
