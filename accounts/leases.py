"""Leases on rows with a `leased_until` column, so that no lock is held during a network call."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone


class Lease:
    """The end time is also the proof of holding it: a successor has written another."""

    def __init__(self, row: QuerySet[Any], length: timedelta) -> None:
        self._row = row
        self._length = length
        self._until: datetime | None = None

    def take(self) -> bool:
        return self._extend(self._row.filter(is_free()))

    def renew(self) -> bool:
        """In a transaction, this also keeps a successor out until the commit."""
        return self._extend(self._row.filter(leased_until=self._until))

    def release(self, **changes: Any) -> bool:
        """Stores the changes only if the lease is still ours."""
        ours = self._row.filter(leased_until=self._until)
        return bool(ours.update(leased_until=None, **changes))

    def _extend(self, row: QuerySet[Any]) -> bool:
        self._until = timezone.now() + self._length
        return bool(row.update(leased_until=self._until))


def is_free() -> Q:
    return Q(leased_until=None) | Q(leased_until__lte=timezone.now())
