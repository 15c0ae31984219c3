import pytest

from invoicing import checks
from tests.adapters.spain.tools import SAMPLES
from tests.support.books import expect


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_sale_its_refund_and_a_void_are_registered(api, open_location, sell, run_job, sample):
    location = open_location(sample)
    refunded, voided = sell(location), sell(location)
    made = [
        refunded,
        voided,
        expect(201, api.post(f"/v1/transactions/{refunded['id']}/refunds", {})),
    ]
    expect(200, api.post(f"/v1/transactions/{voided['id']}/void", {"reason": "Rung up twice"}))
    run_job("deliveries")
    now = [api.get(f"/v1/transactions/{each['id']}").json() for each in made]
    assert [each["status"] for each in now] == ["fiscalized"] * 3
    assert [*checks.records(), *checks.numbers()] == []
