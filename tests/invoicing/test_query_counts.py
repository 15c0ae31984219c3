"""Each query in a sale's path costs every till time, so a new one must be a decision."""

import pytest
from django.db import connection

from economics_sync.sample import connect
from tests.support.selling import item

QUERIES = {
    "el_salvador": 16,
    "argentina": 14,
    "verifactu": 15,
    "gipuzkoa": 16,
    "italy": 15,
    "france": 18,
}
"""With delivery deferred."""


@pytest.mark.parametrize("sample", QUERIES)
def test_a_sale_takes_a_fixed_number_of_queries(open_location, sell, sample):
    shop = open_location(sample)
    connect(shop.company)
    sell(shop, timeout=0)

    queries = []

    def note(execute, sql, *rest):
        queries.append(" ".join(sql.split())[:100])
        return execute(sql, *rest)

    for lines in (3, 60):
        queries.clear()
        with connection.execute_wrapper(note):
            sell(shop, timeout=0, key=f"sale {lines}", items=[item(shop)] * lines)
        assert len(queries) == QUERIES[sample], "\n".join(queries)
