"""Outages, lost replies, crashes and races: never a second invoice, a gap or a stuck series."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from functools import partial

import pytest

from accounts.sites import regime_for
from adapters import xml
from adapters.argentina import delivery
from adapters.argentina.client import Client
from adapters.argentina.regime import Argentina
from adapters.wire import Wire
from invoicing import checks
from invoicing.authorization.admission import admitted
from invoicing.authorization.models import ArcaRequest
from invoicing.delivery import circuits
from invoicing.models import FiscalRecord, Invoice
from tests.invoicing.authorization.calling import held_by_arca
from tests.support.accounts import Api
from tests.support.books import expect
from tests.support.processes import wait_for


@pytest.fixture
def one_try(monkeypatch):
    """No quick retries, so that a failure ends the request however fast the machine is."""
    monkeypatch.setattr(Argentina, "profile", replace(Argentina.profile, quick_retries=()))
    monkeypatch.setattr(delivery, "_SECONDS_TO_LAND", 0)


def test_a_lost_reply_is_settled_within_the_request(arca, sandbox):
    sandbox.set("arca", "lose_reply", count=1)

    assert [arca.issue()["invoiceNumber"] for _ in range(2)] == [1, 2]
    assert sandbox.calls("arca")["authorize"] == 2


@pytest.mark.parametrize("worker_is_first", [False, True])
def test_after_a_503_the_same_key_gets_the_cae_that_arca_gave(
    arca, sandbox, one_try, run_job, worker_is_first
):
    sandbox.set("arca", "lose_reply", count=1)
    assert expect(503, arca.post(key="k"))["code"] == "outcome_unknown"
    assert expect(200, arca.api.get("/v1/invoices"))["data"] == []

    if worker_is_first:
        run_job("deliveries")
        assert arca.log()[0]["status"] == "authorized"
    assert arca.issue(key="k")["invoiceNumber"] == 1
    assert arca.post(key="k").status_code == 200
    assert (sandbox.calls("arca")["authorize"], Invoice.objects.count()) == (1, 1)


def test_a_voucher_that_arca_lacks_is_not_authorized_behind_the_callers_back(
    arca, sandbox, one_try, run_job
):
    sandbox.set("arca", "down", count=1)
    assert expect(503, arca.post(key="k"))["code"] == "outcome_unknown"

    run_job("deliveries")
    assert (held_by_arca(sandbox), Invoice.objects.count()) == ([], 0)
    assert arca.log()[0]["status"] == "not_issued"
    assert arca.issue()["invoiceNumber"] == 1
    assert arca.issue(key="k")["invoiceNumber"] == 2


def test_a_try_that_arrives_after_it_was_given_up_is_adopted_by_the_repeat(
    arca, sandbox, one_try, run_job, travel
):
    arca.issue()
    sandbox.set("arca", "down", count=1)
    body = arca.body()
    assert post(arca.api.key, body, "k")[0] == 503
    run_job("deliveries")
    given_up = FiscalRecord.objects.get(state="withdrawn")
    Client(regime_for(arca.till).site, Wire()).call(xml.parse(bytes(given_up.version.content)))

    travel(timedelta(hours=1))
    status, reply = post(arca.api.key, body, "k")
    assert (status, reply["invoiceNumber"]) == (201, 2)
    assert len(held_by_arca(sandbox)) == Invoice.objects.count() == 2


@pytest.mark.parametrize(
    "garble",
    [
        lambda body: body[: len(body) // 2],
        lambda body: b"<html>Service Unavailable</html>",
        lambda body: body.replace(b"<CAE>", b"<CAE>9"),
    ],
    ids=["cut", "html", "long code"],
)
def test_a_garbled_approval_is_looked_up_and_not_sent_again(arca, sandbox, monkeypatch, garble):
    def garbling(wire, call, make=Wire.call):
        reply = make(wire, call)
        is_approval = call.operation == "FECAESolicitar"
        return replace(reply, body=garble(reply.body)) if is_approval else reply

    monkeypatch.setattr(Wire, "call", garbling)

    assert arca.issue()["invoiceNumber"] == 1
    assert (sandbox.calls("arca")["authorize"], sandbox.calls("arca")["consult"]) == (1, 1)


def test_the_next_request_clears_an_abandoned_voucher_from_the_series(arca, sandbox, one_try):
    sandbox.set("arca", "down", count=1)
    expect(503, arca.post(items=[arca.item(price=7)]))

    assert arca.issue()["invoiceNumber"] == 1
    assert [each["status"] for each in arca.log()] == ["not_issued", "authorized"]


def test_an_open_circuit_does_not_outlast_the_outage(arca, sandbox, one_try):
    sandbox.set("arca", "down")
    for _ in range(6):
        assert expect(503, arca.post(key="k"))["code"] == "service_unavailable"
    assert circuits.is_open("arca", "sandbox")
    assert not Invoice.objects.exists()

    sandbox.set("arca", "up")
    assert arca.issue(key="k")["invoiceNumber"] == 1
    assert ArcaRequest.objects.count() == 1


def test_a_setup_problem_is_named_in_the_503(arca, sandbox):
    closed = {"cuit": arca.till.company.tax_id, "closed_points_of_sale": [1]}
    sandbox.control("POST", "arca/taxpayers", closed)

    assert "11002" in expect(503, arca.post())["detail"]


def post(api_key, body, key):
    headers = {"idempotency_key": key, "x_fiscalization_timeout": 30}
    reply = Api(api_key).post("/v1/arca/invoices", body, **headers)
    return reply.status_code, reply.json()


def die_once_authorized(api_key, body):
    delivery._accepted = lambda approval: os.kill(os.getpid(), signal.SIGKILL)
    post(api_key, body, "k")


@pytest.mark.parametrize("caller_returns", [True, False])
def test_a_crash_after_authorization_ends_with_that_cae_adopted(
    arca, sandbox, spawn, travel, run_job, caller_returns
):
    process = spawn(die_once_authorized, arca.api.key, arca.body())
    wait_for(lambda: not process.running)
    assert len(held_by_arca(sandbox)) == 1
    assert FiscalRecord.objects.get().state == "pending"

    body = arca.body()
    assert post(arca.api.key, body, "k")[0] == 409
    travel(timedelta(minutes=1))
    if caller_returns:
        status, reply = post(arca.api.key, body, "k")
        assert (status, reply["invoiceNumber"]) == (201, 1)
    else:
        run_job("deliveries", force=False)
    assert Invoice.objects.get(status="finalized").record.fiscal_id == held_by_arca(sandbox)[0]
    assert sandbox.calls("arca")["authorize"] == 1
    assert arca.issue()["invoiceNumber"] == 2


def test_one_series_hanging_does_not_hold_up_another(arca, sandbox, spawn):
    arca.issue()
    sandbox.set("arca", "hang", count=1)
    hanging = spawn(post, arca.api.key, arca.body(), "k")
    wait_for(lambda: sandbox.calls("arca")["authorize"] == 2)

    assert arca.issue(clientId=None)["invoiceLetter"] == "B"
    assert hanging.running


def test_a_caller_behind_a_crowd_gets_a_503_and_nothing_is_sent_for_it(arca, sandbox):
    series = (arca.till.company_id, "00001-001")
    with admitted(series, seconds=0):
        assert "still waiting" in expect(503, arca.post(key="k", seconds=1))["detail"]
        assert not FiscalRecord.objects.exists()
        assert arca.issue(clientId=None)["invoiceLetter"] == "B"

    assert expect(201, arca.post(key="k"))["invoiceNumber"] == 1


def post_until_answered(api_key, bodies):
    def insist(key):
        while (answer := post(api_key, bodies[key], key))[0] not in (201, 400):
            assert answer[0] == 503, answer
            time.sleep(1)
        return answer

    with ThreadPoolExecutor(len(bodies)) as pool:
        return list(pool.map(insist, bodies))


def has_been_called(sandbox, times):
    time.sleep(0.2)  # Asking without a pause would take the CPU from the callers.
    return sandbox.calls("arca")["authorize"] >= times


def test_200_concurrent_requests_with_rejections_and_lost_replies_leave_no_gap(
    arca, sandbox, spawn
):
    bodies = [(f"key-{n}", arca.body(items=[arca.item(1, n + 1)])) for n in range(200)]
    processes = [spawn(post_until_answered, arca.api.key, dict(bodies[n::4])) for n in range(4)]
    for calls in range(0, 120, 10):
        wait_for(partial(has_been_called, sandbox, calls))
        sandbox.set("arca", "lose_reply" if calls % 20 else "reject", count=2)
    answers = [answer for process in processes for answer in process.result()]

    issued = {reply["invoiceNumber"]: reply for status, reply in answers if status == 201}
    rejected = [reply for status, reply in answers if status == 400]
    assert len(issued) + len(rejected) == 200
    assert {each["tax_authority_code"] for each in rejected} == {"10048"}
    assert sandbox.calls("arca")["consult"] > 0
    assert sorted(issued) == list(range(1, len(issued) + 1))
    theirs = {d["key"]: d["payload"] for d in sandbox.documents("arca") if d["state"] == "accepted"}
    ours = FiscalRecord.objects.filter(invoice__isnull=False).select_related("version")
    assert {r.fiscal_id: bytes(r.version.content).decode() for r in ours} == theirs
    assert {r.sequence_number: r.reference for r in ours} == {
        n: r["cae"] for n, r in issued.items()
    }
    assert Invoice.objects.count() == len(issued)
    assert [*checks.records(), *checks.numbers()] == []
