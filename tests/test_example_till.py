import pytest

from examples import till as example
from invoicing.models import Invoice

ESPRESSO = {"description": "Espresso", "quantity": 1, "unit_price": "2.50", "tax_rate": "0.13"}


@pytest.fixture
def till(api, open_location, live_server, tmp_path, monkeypatch):
    monkeypatch.setattr(example, "PAUSES", (0,))
    monkeypatch.setattr(example, "BUDGET_SECONDS", 30)
    return example.Till(live_server.url, api.key, str(open_location().id), tmp_path)


def test_it_sells_and_sets_a_refused_sale_aside(till):
    assert till.sell([ESPRESSO])["status"] == "fiscalized"

    with pytest.raises(ValueError, match="quantity"):
        till.sell([{**ESPRESSO, "quantity": 0}])
    assert (len(list(till.refused.iterdir())), till.sync()) == (1, 0)


def test_unacknowledged_sales_are_synced_once_whether_or_not_they_arrived(till, monkeypatch):
    post = till._post
    with monkeypatch.context() as patch:
        patch.setattr(till, "_post", lambda *_: (0, {}))
        assert till.sell([ESPRESSO]) is None
        patch.setattr(till, "_post", lambda *request: post(*request) and (0, {}))
        assert till.sell([ESPRESSO]) is None
    assert Invoice.objects.count() == 1

    assert (till.sync(), till.sync()) == (2, 0)
    assert Invoice.objects.count() == 2
