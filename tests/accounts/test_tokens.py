import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connections
from django.utils import timezone

from accounts.tokens import TokenStore
from adapters.errors import OutOfTime, Unavailable

STORE = TokenStore("company")


def login(value):
    return lambda: (value, timezone.now() + timedelta(hours=1))


def test_a_token_lasts_until_it_expires_or_is_refused(db, travel):
    assert [STORE.obtain("k", login(each), wait=0) for each in "ab"] == ["a", "a"]
    travel(timedelta(hours=1))
    assert STORE.obtain("k", login("c"), wait=0) == "c"
    STORE.forget("k", "a")
    assert STORE.obtain("k", login("d"), wait=0) == "c"
    STORE.forget("k", "c")
    assert STORE.obtain("k", login("e"), wait=0) == "e"
    assert TokenStore("another").obtain("k", login("f"), wait=0) == "f"


def test_one_caller_logs_in_while_the_others_wait(db):
    started, go_on = threading.Event(), threading.Event()

    def slow_login():
        started.set()
        go_on.wait(60)
        return login("first")()

    def obtain(renew):
        try:
            return STORE.obtain("k", renew, wait=60)
        finally:
            connections.close_all()

    with ThreadPoolExecutor() as pool:
        first = pool.submit(obtain, slow_login)
        started.wait(60)
        patient = pool.submit(obtain, login("second"))
        with pytest.raises(OutOfTime):
            STORE.obtain("k", login("third"), wait=0)
        go_on.set()
    assert (first.result(), patient.result()) == ("first", "first")


def test_a_failed_login_lets_the_next_caller_try(db):
    def fail():
        raise Unavailable("hacienda", "Down.")

    with pytest.raises(Unavailable):
        STORE.obtain("k", fail, wait=0)
    assert STORE.obtain("k", login("a"), wait=0) == "a"
