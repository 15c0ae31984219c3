"""The `caea` job. The vouchers themselves are reported by the ordinary delivery queue."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from accounts.background import in_parallel
from accounts.models import Company
from adapters.errors import ServiceError
from contingency.argentina import fortnights, outages
from contingency.argentina.models import CaeaPoint

logger = logging.getLogger(__name__)


def run(*, force: bool = False) -> None:
    periods = outages.unfinished().select_related(
        "company", "point_of_sale__company", "point_of_sale__location"
    )
    in_parallel(partial(outages.advance, force=force), list(periods))
    owing = Company.objects.filter(caeas__points__status=CaeaPoint.Status.OPEN)
    in_parallel(_look_after, list({*fortnights.companies_with_caea(), *owing}))


def _look_after(company: Company) -> None:
    with _until_next_run(company):
        fortnights.obtain(company)
    for point in fortnights.unaccounted(company):
        with _until_next_run(company):
            fortnights.account_for(point)
        if point.status == CaeaPoint.Status.OPEN:
            fortnights.watch_deadline(point)


@contextmanager
def _until_next_run(company: Company) -> Iterator[None]:
    try:
        yield
    except ServiceError as error:
        logger.info("The CAEA duties of company %s must wait: %s", company.id, error)
