"""Fixtures for every test. Each module of `tests/support` adds its own."""

import gc
import pkgutil
from datetime import UTC, datetime, timedelta
from functools import cache

import pytest
import time_machine
from cryptography.hazmat.primitives import serialization
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from accounts import background
from fiscal_project.schedule import JOBS
from tests import support

pytest_plugins = [f"tests.support.{each.name}" for each in pkgutil.iter_modules(support.__path__)]
pytest.register_assert_rewrite(*pytest_plugins)

hypothesis_settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
hypothesis_settings.load_profile("quick")


def pytest_collection_finish():
    # Spares every later garbage collection a walk through all that has been imported.
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _check_each_key_once():
    """Checking an RSA key takes 50 ms, and the sandbox hands test after test the same ones."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("load_pem_private_key", "load_der_private_key"):
            patch.setattr(serialization, name, cache(getattr(serialization, name)))
        yield


@pytest.fixture(autouse=True)
def nudges(monkeypatch):
    """The `(job, after)` of each committed nudge. No worker gets them."""
    sent = []
    monkeypatch.setattr(background.dispatcher, "add", lambda job, after: sent.append((job, after)))
    return sent


@pytest.fixture
def run_job(db):
    def run(*names, force=True):
        for name in names:
            JOBS[name].run(force=force)

    return run


@pytest.fixture
def travel(request):
    """Move our clock and the sandbox's to a moment, or on by a duration. Both keep ticking."""
    journeys = []

    def go(to: datetime | timedelta) -> None:
        moment = datetime.now(UTC) + to if isinstance(to, timedelta) else to.astimezone(UTC)
        # A timestamp leaves the process's time zone alone.
        journeys.append(time_machine.travel(moment.timestamp()))
        journeys[-1].start()
        if "sandbox" in request.fixturenames:
            request.getfixturevalue("sandbox").control("PUT", "clock", {"now": moment.isoformat()})

    yield go
    for journey in reversed(journeys):
        journey.stop()
