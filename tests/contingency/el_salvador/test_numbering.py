"""Control numbers through the API."""

from datetime import UTC, datetime

from invoicing import checks
from tests.support.selling import sale_body

NEW_YEARS_EVE = datetime(2027, 1, 1, 5, 59, tzinfo=UTC)


def number_of(sale):
    return int(sale["fiscal_data"]["el_salvador"]["numero_control"][-15:])


def test_numbers_go_on_from_another_systems_and_restart_at_local_new_year(
    open_location, sell, travel
):
    travel(NEW_YEARS_EVE)
    cafe = open_location("el_salvador", numbered_until="2026/1234")
    sales = [sell(cafe), sell(cafe)]
    travel(NEW_YEARS_EVE.replace(hour=6, minute=1))
    sales += [sell(cafe), sell(cafe, timestamp=NEW_YEARS_EVE.isoformat())]

    assert [number_of(sale) for sale in sales] == [1235, 1236, 1, 1237]
    assert {sale["status"] for sale in sales} == {"fiscalized"}
    assert not list(checks.numbers())


def test_identifiers_that_a_till_printed_are_stepped_over_and_taken_once(cafe, sell, api):
    printed = {"identifiers": {"numero_control": "DTE-01-M001P001-000000000000002"}}
    sales = [sell(cafe, offline=printed), sell(cafe), sell(cafe)]
    again = api.post("/v1/transactions", sale_body(cafe, offline=printed))

    assert [number_of(sale) for sale in sales] == [2, 1, 3]
    assert (again.status_code, again.json()["errors"][0]["code"]) == (400, "identifier_taken")
