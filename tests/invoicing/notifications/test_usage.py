from datetime import timedelta

from django.utils import timezone

from accounts.models import ApiKey, RequestCount, Usage
from tests.support.accounts import Api


def counted():
    rows = Usage.objects.order_by("hour", "country")
    return [(row.hour.hour, row.country, row.sales, row.api_requests) for row in rows]


def test_accepted_sales_and_requests_are_counted_once_by_hour_and_country(
    api, account, other_api, open_location, sandbox, sell, run_job, travel
):
    travel(timezone.now().replace(hour=15, minute=5))
    location = open_location("el_salvador")
    refunded = sell(location)
    assert (
        api.post(f"/v1/transactions/{refunded['id']}/void", {"reason": "Mistake"}).status_code < 300
    )
    sandbox.set("hacienda", "reject", count=1)
    sell(location)
    sell(location, timeout=0)
    travel(timedelta(hours=3))
    run_job("usage", "usage")
    assert counted() == [(15, "", 0, 1), (15, "SV", 1, 3)]
    assert not RequestCount.objects.exists()
    assert ApiKey.objects.get(account=account).last_used_at.hour == 15

    travel(timedelta(hours=3))
    run_job("deliveries", "usage", "usage")
    assert counted() == [(15, "", 0, 1), (15, "SV", 2, 3)]

    page = api.get("/v1/usage", {"limit": 1}).json()
    assert page["totals"] == {"sales": 2, "billable_sales": 0, "api_requests": 4}
    assert api.get("/v1/usage", {"country": "sv"}).json()["data"][0]["sales"] == 2
    for stranger in (other_api, Api.of(account, live=True)):
        assert stranger.get("/v1/usage").json()["totals"]["sales"] == 0
