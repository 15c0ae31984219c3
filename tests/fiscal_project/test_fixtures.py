"""The fixtures that other tests rely on keep their promises."""

from datetime import UTC, datetime, timedelta

import pytest
import requests
from django.contrib.sessions.models import Session
from django.utils import timezone

from adapters.credentials import read_x509
from tests.support.network import Guard


def add_session():
    return Session.objects.create(session_key="key", expire_date=timezone.now()).expire_date


@pytest.mark.parametrize("turn", ["first", "second"])
def test_each_test_gets_an_empty_database(db, turn):
    assert not Session.objects.exists()
    add_session()


def test_a_spawned_process_shares_our_database_and_clock(spawn, travel):
    start = datetime(2031, 5, 1, tzinfo=UTC)
    travel(start)
    travel(timedelta(days=1))
    assert (spawn(add_session).result() - start).days == 1
    assert Session.objects.count() == 1


def test_travel_moves_the_sandbox_too(sandbox, travel):
    travel(datetime(2031, 5, 1, 12, tzinfo=UTC))
    pem = sandbox.control("POST", "certificates", {"subject": "CN=Example", "days": 1})
    assert read_x509(pem, "").not_after.date().isoformat() == "2031-05-02"


def test_the_live_server_serves_pages_and_static_files(live_server):
    for path in ("/admin/login/", "/static/admin/js/core.js"):
        assert requests.get(f"{live_server}{path}", timeout=60).status_code == 200


def test_the_guard_passes_only_loopback_on_to_the_socket():
    guard, reached = Guard(), []
    connect = guard.around_connect(lambda sock, address: reached.append(address))
    lookup = guard.around_lookup(reached.append)
    connect(None, ("127.0.0.1", 80))
    with pytest.raises(OSError, match="loopback"):
        connect(None, ("192.0.2.1", 80))
    with pytest.raises(OSError, match="loopback"):
        lookup("authority.invalid")
    assert reached == [("127.0.0.1", 80)]
    assert guard.refused == ["192.0.2.1", "authority.invalid"]


def test_a_quick_run_leaves_out_what_needs_a_server(fiscal):
    files = (
        "fiscal_project/test_fixtures.py",
        "adapters/test_pricing.py",
        "console/test_walks.py",
    )
    listed = fiscal("test", "--quick", "--collect-only", "-q", *(f"tests/{each}" for each in files))

    assert "test_pricing.py::" in listed
    assert "test_walks.py::" not in listed
    assert "test_the_live_server" not in listed
