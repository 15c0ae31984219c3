from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from adapters.el_salvador.profile import PROFILE
from adapters.el_salvador.regime import ElSalvador
from invoicing.fiscal.snapshots import as_json


@pytest.fixture(autouse=True)
def _no_pauses(monkeypatch):
    monkeypatch.setattr(ElSalvador, "profile", replace(PROFILE, quick_retries=(0, 0)))


@pytest.fixture
def cafe(open_location):
    return open_location("el_salvador")


@pytest.fixture
def bakery(open_location):
    return open_location("el_salvador_firmador")


@pytest.fixture
def recover(run_job):
    """One `./run jobs`."""
    return lambda: run_job("deliveries", "contingency", "lotes")


@pytest.fixture
def backlog(cafe, sell):
    """Three sales that an offline till has just synced."""
    earlier = (timezone.now() - timedelta(hours=2)).isoformat()
    return [sell(cafe, timestamp=earlier) for _ in range(3)]


@pytest.fixture
def business():
    client = as_json(PROFILE.samples["el_salvador"].business_client)
    return {name: value for name, value in client.items() if value}
