"""Counting sales from the fiscal records, so that a sale itself counts nothing."""

from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from django.db.models import Count, Max, QuerySet
from django.db.models.functions import TruncHour
from django.utils import timezone

from accounts.billing import usage
from accounts.models import Company, Usage
from invoicing.models import FiscalRecord, Invoice

OVERLAP = timedelta(minutes=30)
"""Longer than any transaction that settles records, and than any skew between servers' clocks."""


def count_usage(*, force: bool = False) -> None:
    """A sale belongs to the hour of its issue. A late verdict has that hour counted again."""
    usage.gather_requests()
    started = timezone.now()
    fresh = _accepted_sales()
    if last_run := Usage.objects.aggregate(at=Max("sales_counted_at"))["at"]:
        fresh = fresh.filter(record__settled_at__gte=last_run - OVERLAP)
    hours: dict[tuple[UUID, bool, str], set[datetime]] = defaultdict(set)
    for *owner, hour in fresh.values_list("account", "live", "company__country", "hour").distinct():
        hours[tuple(owner)].add(hour)
    counts = {
        usage.Slot(*owner, hour): sales
        for owner, wanted in hours.items()
        for hour, sales in _recount(*owner, wanted).items()
    }
    usage.store_sales(counts, counted_at=started)


def _accepted_sales() -> QuerySet[Any]:
    """Notes, voids and documents issued as the buyer are not sales."""
    return Invoice.objects.filter(
        invoice_type=Invoice.Type.SALE, purchase=False, record__state__in=FiscalRecord.REGISTERED
    ).annotate(hour=TruncHour("issued_at", tzinfo=UTC))


def _recount(
    account_id: UUID, live: bool, country: str, hours: set[datetime]
) -> dict[datetime, int]:
    companies = list(Company.objects.filter(account=account_id, country=country))
    # The local dates are there for their index.
    days = {(hour + timedelta(days=shift)).date() for hour in hours for shift in (-1, 0, 1)}
    sales = _accepted_sales().filter(
        company__in=companies, live=live, issue_date__in=days, hour__in=hours
    )
    return dict(sales.values_list("hour").annotate(Count("id")).order_by())
