"""The simulated services: one real process for the run, reset before each test."""

import os
import threading
from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime
from uuid import uuid4
from zoneinfo import ZoneInfo

import pytest
import requests

from adapters.site import Environment, Operator, Site, Till
from adapters.wire import Wire
from fiscal_project.embedded.sandbox import SandboxProcess
from fiscal_project.embedded.stack import python_path
from tests.support import REFERENCE


class Sandbox:
    def __init__(self, addresses):
        self.addresses = addresses
        self.operator = Operator(addresses)
        self.url = addresses["SANDBOX_URL"]

    def control(self, method, path, json=None):
        """Call a route below `/_control` and return its JSON, or else its bytes."""
        url = f"{self.url}/_control/{path.lstrip('/')}"
        reply = requests.request(method, url, json=json, timeout=120)
        assert reply.ok, f"{method} {path}: {reply.status_code} {reply.text}"
        return reply.json() if "json" in reply.headers["Content-Type"] else reply.content

    def set(self, service, mode, count=None, only=None):
        self.control("PUT", service, {"mode": mode, "count": count, "only": only})

    def options(self, service, **switches):
        self.control("PUT", service, {"options": switches})

    def documents(self, service):
        return self.control("GET", f"{service}/documents")

    def calls(self, service):
        """How many requests each operation got. One that got none counts 0."""
        return Counter(self.control("GET", service)["calls"])


@pytest.fixture(scope="session")
def _sandbox_addresses(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sandbox")
    env = {**os.environ, "PYTHONPATH": python_path()}
    if REFERENCE.is_dir():
        env["FISCAL_REFERENCE_DIR"] = str(REFERENCE)
    process = SandboxProcess(folder / "data", log=folder / "sandbox.log", env=env)
    process.child.start()
    try:
        yield process.read_addresses(), process.child.log
    finally:
        process.child.kill()


@pytest.fixture
def sandbox(_sandbox_addresses, settings, monkeypatch):
    addresses, log = _sandbox_addresses
    for name, value in addresses.items():
        monkeypatch.setitem(settings.FISCAL_OPERATOR, name, value)
    running = Sandbox(dict(addresses))
    running.control("POST", "reset")
    logged_before = log.stat().st_size
    yield running
    # pytest shows this beside a failure.
    print(log.read_bytes()[logged_before:].decode(errors="replace"), end="")


class MemoryStore:
    """The `Store` of a single process."""

    def __init__(self):
        self.entries = {}
        self._lock = threading.RLock()

    def obtain(self, key, renew, *, wait):
        with self._lock:
            if key not in self.entries or self.entries[key][1] <= datetime.now(UTC):
                self.entries[key] = renew()
            return self.entries[key][0]

    def forget(self, key, value):
        with self._lock:
            if key in self.entries and self.entries[key][0] == value:
                del self.entries[key]


def make_site(sandbox, regime_class, issuer, **overrides):
    """An enrolled `Site` that needs no database. `overrides` replace its fields."""
    declared = regime_class.profile.config_fields
    defaults = {each.name: each.default for each in declared if each.default is not None}
    issuer = regime_class.clean_party(issuer, is_issuer=True)
    site = Site(
        environment=Environment.SANDBOX,
        account_id=str(uuid4()),
        company_id=str(uuid4()),
        location_id=str(uuid4()),
        till=Till(id=str(uuid4()), number=1),
        time_zone=ZoneInfo(regime_class.time_zone_for(issuer)),
        issuer=replace(issuer, country_config={**defaults, **issuer.country_config}),
        operator=sandbox.operator,
        store=MemoryStore(),
    )
    enrolling = replace(site, **{**overrides, "environment": Environment.SANDBOX})
    enrolment = regime_class(enrolling).enrol(Wire())
    config = {**defaults, **enrolment.config, **issuer.country_config}
    enrolled = replace(
        site,
        issuer=replace(issuer, country_config=config),
        secrets=enrolment.secrets,
        credentials=enrolment.credentials,
    )
    return replace(enrolled, **overrides)
