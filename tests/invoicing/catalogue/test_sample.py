import pytest

from invoicing.catalogue.sample import stock
from tests.support.accounts import find_sample


@pytest.mark.parametrize("name", ["el_salvador", "argentina"])
def test_a_new_location_sells_the_sample_product_at_the_standard_rate(open_location, sell, name):
    location, sample = open_location(name), find_sample(name)
    client, product = stock(location, sample)

    items = [{"product_id": str(product.id), "quantity": 2}]
    sale = sell(location, client_id=str(client.id), items=items, timeout=0)

    assert sale["items"][0]["tax_rate"] == sample.standard_rate
    assert stock(location, sample) == (client, product)
    product.refresh_from_db()
    assert product.stock_quantity == 998
