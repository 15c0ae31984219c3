"""Selling through the API as a till does, in any regime."""

from decimal import Decimal

import pytest
from django.utils import timezone

from invoicing.models import FiscalRecord


def sample_of(location):
    samples = location.company.regime_class.profile.samples.values()
    same = (each for each in samples if each.issuer.legal_name == location.company.legal_name)
    return next(same, next(iter(samples)))


def item(location, unit_price="2.50", quantity=1, **fields):
    rate = {} if "tax_exemption" in fields else {"tax_rate": sample_of(location).standard_rate}
    price = Decimal(unit_price)
    return {"description": "Espresso", "quantity": quantity, "unit_price": price, **rate, **fields}


def sale_body(location, **fields):
    """A valid request for one espresso. `fields` add to it or replace its parts."""
    return {
        "location_id": str(location.id),
        "timestamp": timezone.now().isoformat(),
        "payment_method": "card",
        "items": [item(location)],
        **sample_of(location).sale_fields,
        **fields,
    }


def record_of(reply):
    """The stored record of a transaction or invoice that the API returned."""
    return FiscalRecord.objects.get(invoice=reply["id"])


@pytest.fixture
def sell(api):
    """Post a sale, expect 201 and return the reply. A `timeout` of 0 leaves it to the jobs."""

    def post(location, *, timeout=None, key=None, **fields):
        headers = {"X-Fiscalization-Timeout": timeout, "Idempotency-Key": key}
        given = {name: str(value) for name, value in headers.items() if value is not None}
        reply = api.post("/v1/transactions", sale_body(location, **fields), **given)
        assert reply.status_code == 201, reply.json()
        return reply.json()

    return post
