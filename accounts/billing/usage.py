"""Keeping the hourly counts."""

from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import NamedTuple
from uuid import UUID

from django.db import transaction

from accounts import sql
from accounts.api.limits import this_minute
from accounts.models import ApiKey, new_id

_TAKE_REQUESTS = """
    DELETE FROM accounts_requestcount WHERE minute < %(before)s
    RETURNING caller, minute, country, account_id, live, requests
"""
# Sales are recounted whole, and an accepted sale stays counted while it is being amended.
_ADD = """
    INSERT INTO accounts_usage AS usage (
        id, created_at, account_id, live, hour, country, sales, api_requests, reported_sales,
        sales_counted_at
    ) VALUES (
        %(id)s, %(hour)s, %(account_id)s, %(live)s, %(hour)s, %(country)s, %(sales)s, %(requests)s,
        0, %(counted_at)s
    ) ON CONFLICT (account_id, live, hour, country) DO UPDATE SET
        sales = GREATEST(usage.sales, excluded.sales),
        api_requests = usage.api_requests + excluded.api_requests,
        sales_counted_at = GREATEST(usage.sales_counted_at, excluded.sales_counted_at)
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
    counts = {"sales": sales, "requests": requests, "counted_at": counted_at}
    sql.execute(_ADD, {"id": new_id(), **slot._asdict(), **counts})
