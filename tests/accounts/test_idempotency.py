import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection, connections
from rest_framework.response import Response

from accounts.actors import SYSTEM
from accounts.api.idempotency import once
from accounts.api.problems import ApiProblem
from accounts.keys import create_api_key
from accounts.models import ApiKey, IdempotencyKey
from adapters.errors import Invalid, Unavailable
from tests.support.accounts import Api


def test_a_repeat_gets_the_first_body_and_makes_nothing(api):
    first = api.post("/v1/api-keys", b'{"name": "a", "expires_at": null}', idempotency_key="k")
    again = api.post("/v1/api-keys", b'{"expires_at":null,"name":"a"}', idempotency_key="k")
    assert (first.status_code, again.status_code) == (201, 200)
    assert (again.content, again["X-Idempotent-Replayed"]) == (first.content, "true")
    assert "X-Idempotent-Replayed" not in first
    assert ApiKey.objects.filter(name="a").count() == 1


def test_a_key_is_bound_to_its_path_and_body(api, account):
    api.post("/v1/api-keys", {}, idempotency_key="k")
    assert api.post("/v1/api-keys", {"name": "b"}, idempotency_key="k").status_code == 422
    assert api.post(f"/v1/accounts/{account.id}/cancel", {}, idempotency_key="k").status_code == 422


def test_keys_are_shared_within_an_account_and_mode_only(api, other_api, account):
    callers = (api, Api.of(account), other_api, Api.of(account, live=True))
    statuses = [each.post("/v1/api-keys", idempotency_key="k").status_code for each in callers]
    assert statuses == [201, 200, 201, 201]


def test_a_refused_request_leaves_its_key_free(api):
    assert api.post("/v1/api-keys", {"name": 1}, idempotency_key="k").status_code == 400
    assert api.post("/v1/api-keys", {"name": "1"}, idempotency_key="k").status_code == 201


@pytest.mark.parametrize("key", ["", "k" * 256, "a\tb"])
def test_a_malformed_key_is_named(api, key):
    reply = api.post("/v1/api-keys", idempotency_key=key)
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (400, "Idempotency-Key")


class Work:
    """A request in two steps. `answers` are raised or called in turn; after them it is a 201."""

    def __init__(self, actor, *answers, permanent=False):
        self.actor, self.answers, self.permanent = actor, list(answers), permanent
        self.before_commit = lambda: None

    def commit(self):
        key, _ = create_api_key(SYSTEM, self.actor.account_id, live=False)
        self.before_commit()
        return key.id

    def answer(self, made):
        assert not connection.in_atomic_block
        if self.answers:
            step = self.answers.pop(0)
            if isinstance(step, BaseException):
                raise step
            step()
        return Response({"id": made, "total": Decimal("2.50")}, 201)

    def run(self, body=None):
        try:
            return once(
                self.actor,
                "k",
                body,
                self.commit,
                self.answer,
                seconds=600,
                permanent=self.permanent,
            )
        except ApiProblem as problem:
            return problem.response()

    def run_on_thread(self):
        try:
            return self.run()
        finally:
            connections.close_all()


def test_numbers_that_differ_only_in_zeros_are_the_same_body(actor):
    work = Work(actor)
    bodies = ({"n": 10}, {"n": Decimal("10.00")}, {"n": Decimal("10.01")})
    assert [work.run(body).status_code for body in bodies] == [201, 200, 422]
    assert str(work.run({"n": 10}).data["total"]) == "2.50"


@pytest.mark.parametrize("step", ["commit", "answer"])
def test_a_repeat_is_a_409_while_the_first_runs(actor, step):
    reached, go_on = threading.Event(), threading.Event()

    def pause():
        reached.set()
        go_on.wait(60)

    first = Work(actor, pause) if step == "answer" else Work(actor)
    if step == "commit":
        first.before_commit = pause
    with ThreadPoolExecutor() as pool:
        running = pool.submit(first.run_on_thread)
        assert reached.wait(60)
        repeat = Work(actor).run()
        go_on.set()
    assert (running.result().status_code, repeat.status_code) == (201, 409)
    assert ApiKey.objects.count() == 1


def test_racing_repeats_commit_once(actor):
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda _: Work(actor).run_on_thread(), range(24)))
    statuses = [reply.status_code for reply in replies]
    assert (statuses.count(201), ApiKey.objects.count()) == (1, 1)
    assert set(statuses) <= {200, 201, 409}


def test_after_a_503_only_the_answer_is_tried_again(actor):
    work = Work(actor, Unavailable("arca", "Down."))
    assert [work.run().status_code for _ in range(3)] == [503, 201, 200]
    assert ApiKey.objects.count() == 1


def test_a_refusal_after_the_commit_is_repeated_as_it_was(actor):
    work = Work(actor, Invalid.at("items", "rejected", "No."))
    first, again = work.run(), work.run()
    assert (again.status_code, again.data) == (400, first.data)
    assert again.content_type == "application/problem+json"


def test_a_crash_after_the_commit_frees_the_key_when_its_lease_ends(actor, travel):
    work = Work(actor, SystemExit())
    with pytest.raises(SystemExit):
        work.run()
    assert work.run().status_code == 409
    travel(timedelta(seconds=601))
    assert work.run().data["id"] == ApiKey.objects.get().id


def test_keys_expire_unless_they_are_a_sales(api, actor, travel, run_job):
    api.post("/v1/api-keys", idempotency_key="passing")
    Work(actor, permanent=True).run()
    travel(timedelta(hours=24))
    run_job("housekeeping")
    assert IdempotencyKey.objects.count() == 2
    travel(timedelta(days=400))
    run_job("housekeeping")
    assert IdempotencyKey.objects.get().key == "k"
