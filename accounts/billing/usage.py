"""Keeping the hourly counts."""

from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import NamedTuple
from uuid import UUID

from django.db import transaction
from django.db.models import DateTimeField, F, IntegerField, Value
from django.db.models.functions import Greatest

from accounts import sql
from accounts.api.limits import this_minute
from accounts.models import ApiKey, Usage

_TAKE_REQUESTS = """
    DELETE FROM accounts_requestcount WHERE minute < %(before)s
    RETURNING caller, minute, country, account_id, live, requests
"""


class Slot(NamedTuple):
    account_id: UUID
    live: bool
    country: str
    hour: datetime


@transaction.atomic
def store_sales(counts: Mapping[Slot, int], *, counted_at: datetime) -> None:
    for slot in sorted(counts):
        _add(slot, sales=counts[slot], counted_at=counted_at)


@transaction.atomic
def gather_requests() -> None:
    """Move finished minutes out of the rate limit's table, and note when each key was used."""
    counts: Counter[Slot] = Counter()
    last_used: dict[str, datetime] = {}
    # A request of the minute before may still be running, and add its country.
    taken = sql.fetch(_TAKE_REQUESTS, {"before": this_minute() - 1})
    for caller, minute, country, account_id, live, requests in taken:
        if account_id is None:
            continue
        moment = datetime.fromtimestamp(minute * 60, UTC)
        last_used[caller] = max(moment, last_used.get(caller, moment))
        slot = Slot(account_id, live, country, moment.replace(minute=0))
        counts[slot] += requests
        if country:
            counts[slot._replace(country="")] -= requests
    for slot, requests in sorted((+counts).items()):
        _add(slot, requests=requests)
    for caller, moment in sorted(last_used.items()):
        if not caller.startswith("jwt:"):
            ApiKey.objects.filter(id=UUID(caller)).update(last_used_at=moment)


def _add(
    slot: Slot, *, sales: int = 0, requests: int = 0, counted_at: datetime | None = None
) -> None:
    Usage.objects.bulk_create(
        [Usage(created_at=slot.hour, **slot._asdict())], ignore_conflicts=True
    )
    # Sales are recounted whole, and an accepted sale stays counted while it is being amended.
    Usage.objects.filter(**slot._asdict()).update(
        sales=Greatest("sales", Value(sales), output_field=IntegerField()),
        api_requests=F("api_requests") + requests,
        sales_counted_at=Greatest("sales_counted_at", Value(counted_at, DateTimeField())),
    )
