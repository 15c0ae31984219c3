"""The `caea` job. The vouchers themselves are reported by the ordinary delivery queue."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from django.db.models import Q

from accounts.background import in_parallel
from accounts.models import Company
from accounts.sites import first_till, regime_for
from adapters.argentina.client import Client
from adapters.argentina.profile import PROFILE
from adapters.errors import ServiceError
from contingency.argentina import fortnights, outages
from contingency.argentina.models import CaeaPoint
from invoicing.delivery.exchanges import LoggedWire

SETTING = "caea_point_of_sale"

logger = logging.getLogger(__name__)


def run(*, force: bool = False) -> None:
    periods = outages.unfinished().select_related(
        "company", "point_of_sale__company", "point_of_sale__location"
    )
    in_parallel(partial(outages.advance, force=force), list(periods))
    configured = Q(locations__active=True, locations__country_config__has_key=SETTING)
    owing = Q(caeas__points__status=CaeaPoint.Status.OPEN)
    companies = Company.objects.filter(regime=PROFILE.name)
    in_parallel(_look_after, list({*companies.filter(configured), *companies.filter(owing)}))


def _look_after(company: Company) -> None:
    locations = list(company.locations.all())
    client = Client(regime_for(first_till(locations[0])).site, LoggedWire(company))
    points = {each.country_config.get(SETTING) for each in locations if each.active} - {None}
    if points:
        with _until_next_run(company):
            fortnights.obtain(company, client, points)
            # With a ticket at hand, a till meets an outage in a short call, not in a long login.
            client.ticket()
    for point in fortnights.unaccounted(company):
        with _until_next_run(company):
            fortnights.account_for(point, client)
        if point.status == CaeaPoint.Status.OPEN:
            fortnights.watch_deadline(point)


@contextmanager
def _until_next_run(company: Company) -> Iterator[None]:
    try:
        yield
    except ServiceError as error:
        logger.info("The CAEA duties of company %s must wait: %s", company.id, error)
