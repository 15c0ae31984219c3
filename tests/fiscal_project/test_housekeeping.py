from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.sites import first_till, regime_for
from invoicing.delivery.exchanges import LoggedWire
from invoicing.models import Exchange


def logged():
    return set(Exchange.objects.values_list("id", flat=True))


@pytest.mark.parametrize(
    ("days", "after", "is_pruned"), [(90, 89, False), (90, 91, True), (7, 8, True), (0, 999, False)]
)
def test_old_probes_are_pruned_and_the_calls_of_sales_events_and_lotes_stay(
    open_location, sell, run_job, travel, settings, days, after, is_pruned
):
    settings.FISCAL_EXCHANGE_DAYS = days
    shop = open_location("el_salvador_firmador")
    sell(shop)
    sell(shop, timestamp=(timezone.now() - timedelta(hours=2)).isoformat())
    run_job("deliveries", "contingency", "lotes")
    regime_for(first_till(shop)).probe(LoggedWire(shop.company))
    everything = logged()
    evidence = dict(
        Exchange.objects.exclude(operation="consultadte").values_list("id", "operation")
    )
    assert {"recepciondte", "contingencia", "firmardocumento"} <= set(evidence.values())

    travel(timedelta(days=after))
    run_job("housekeeping")

    assert everything > set(evidence)
    assert logged() == (set(evidence) if is_pruned else everything)
