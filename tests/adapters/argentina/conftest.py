from dataclasses import replace
from datetime import datetime
from functools import cache

import pytest

from adapters.argentina.dates import ZONE
from adapters.argentina.regime import Argentina
from tests.adapters.argentina.vouchers import ISSUER
from tests.support.sandbox import MemoryStore, make_site

A_WEDNESDAY = datetime(2026, 12, 9, 12, tzinfo=ZONE)


@cache
def _sites():
    return {}


@pytest.fixture
def regime(sandbox, travel):
    """Enrolled afresh for each test, but with one certificate, since making a key is slow."""
    travel(A_WEDNESDAY)
    if sandbox.url not in _sites():
        _sites()[sandbox.url] = make_site(sandbox, Argentina, ISSUER)
    sandbox.control("POST", "arca/taxpayers", {"cuit": ISSUER.tax_id})
    return Argentina(replace(_sites()[sandbox.url], store=MemoryStore()))
