"""Counting requests, for the rate limit and for usage, in a table that all processes share."""

import time
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db import connections

from accounts import sql
from accounts.api.problems import ApiProblem
from accounts.models import RequestCount
from accounts.operator_settings import whole_number

COUNT_FROM = """
    INSERT INTO accounts_requestcount AS seen (caller, minute, country, account_id, live, requests)
    {source}
    ON CONFLICT (caller, minute, country) DO UPDATE SET requests = seen.requests + 1
    RETURNING requests
"""
_COUNT = COUNT_FROM.format(
    source="VALUES (%(caller)s, %(minute)s, %(country)s, %(account)s, %(live)s, 1)"
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Window:
    """A caller's present minute."""

    caller: str
    account_id: UUID | None
    live: bool
    minute: int

    def count(self, country: str = "") -> int:
        """Count one more request, and return how many this minute has had."""
        values = {"caller": self.caller, "account": self.account_id, "live": self.live}
        [(requests,)] = sql.fetch(_COUNT, {**values, "minute": self.minute, "country": country})
        return int(requests)

    @property
    def limit(self) -> int:
        if self.account_id is None:
            return whole_number("RATE_LIMIT_SIGNUP", 10)
        if self.live:
            return whole_number("RATE_LIMIT_LIVE", 10_000)
        return whole_number("RATE_LIMIT_TEST", 1000)

    def enforce(self, requests: int, headers: dict[str, str]) -> None:
        """Add the rate limit's headers, and refuse the request that is one too many."""
        limit, reset = self.limit, (self.minute + 1) * 60
        headers["X-RateLimit-Limit"] = str(limit)
        headers["X-RateLimit-Remaining"] = str(max(limit - requests, 0))
        headers["X-RateLimit-Reset"] = str(reset)
        if requests > limit:
            wait = max(reset - int(time.time()), 1)
            detail = f"The limit is {limit} requests a minute. Try again in {wait} s."
            raise ApiProblem(429, "rate_limited", detail, headers={"Retry-After": str(wait)})


def this_minute() -> int:
    """Return the number of whole minutes since the Unix epoch."""
    return int(time.time()) // 60


def make_counts_unlogged(*, using: str, **_signal: Any) -> None:
    """Django has no option for it, so this runs after every `migrate`."""
    table = RequestCount._meta.db_table
    with connections[using].cursor() as cursor:
        cursor.execute("SELECT relpersistence FROM pg_class WHERE oid = to_regclass(%s)", [table])
        if cursor.fetchone() == ("p",):
            cursor.execute(f"ALTER TABLE {table} SET UNLOGGED")
