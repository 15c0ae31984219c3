"""The one lease algorithm. A lease keeps other workers off a row while no lock is held.

- Take: write an end time into a row whose own has passed.
- Extend: move that end on, before a call that could outlast it.
- Fence: write only through `Lease.held`, which matches nothing once a successor has taken over.
- Release: clear the end time. After a crash it runs out by itself.
"""

from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

MARGIN = timedelta(seconds=10)
"""How much longer than its call a lease lasts, to leave time for storing the result."""
_END, _TOKEN = "leased_until", "lease"


class LeaseLost(Exception):  # noqa: N818
    """Another worker has taken over. This one may neither send nor store."""


class Lease:
    """A lease on the `size` rows of a queryset, whose `column` holds the time when it ends.

    The proof of holding it is the `token`, in tables that have a `lease` column. In the others
    it is the end time, since a successor writes a later one. Give `until` to go on with a lease
    that has already been taken.
    """

    def __init__(
        self,
        row: QuerySet[Any],
        length: timedelta = MARGIN,
        *,
        token: UUID | None = None,
        until: datetime | None = None,
        size: int = 1,
        column: str = _END,
    ) -> None:
        self.until = until
        self._rows, self._size, self._column = row, size, column
        self._length, self._token = length, token

    def take(self, *conditions: Q) -> bool:
        """Take the lease if it is free and the row meets the conditions. Return whether we did."""
        free = self._rows.filter(is_free(self._column), *conditions)
        return self._write(free, end_after(self._length))

    def take_locked(self, **changes: Any) -> None:
        """Take the lease on rows that the caller has locked and found free, and store `changes`."""
        self._write(self._rows, end_after(self._length), **changes)

    def held(self) -> QuerySet[Any]:
        """Return the rows that are still ours."""
        if self._token:
            return self._rows.filter(**{_TOKEN: self._token})
        return self._rows.filter(**{self._column: self.until}) if self.until else self._rows.none()

    def renew(self, **changes: Any) -> bool:
        """Extend the lease by its length and store `changes`. Return False if it is lost.

        In a transaction, this also keeps a successor out until the commit.
        """
        return self._extend(self._length, **changes)

    def lasts(self, duration: timedelta) -> bool:
        """Return whether this much of the lease is left. Costs no query."""
        return self.until is not None and end_after(duration) <= self.until

    def covers(self, seconds: float) -> bool:
        """Return whether the lease outlasts a call of this length. Costs no query."""
        return self.lasts(timedelta(seconds=seconds) + MARGIN / 2)

    def cover(self, seconds: float) -> None:
        """Extend the lease, if need be, to outlast a call of this length. Raises `LeaseLost`."""
        if not self.covers(seconds) and not self._extend(timedelta(seconds=seconds) + MARGIN):
            raise LeaseLost

    def release(self, **changes: Any) -> bool:
        """Free the rows that are still ours and store `changes`. Return False if there are none."""
        cleared = {self._column: None, _TOKEN: None} if self._token else {self._column: None}
        return bool(self.held().update(**cleared | changes))

    def _extend(self, length: timedelta, **changes: Any) -> bool:
        until = end_after(length)
        return self._write(self.held(), max(until, self.until or until), **changes)

    def _write(self, rows: QuerySet[Any], until: datetime, /, **changes: Any) -> bool:
        proof = {_TOKEN: self._token} if self._token else {}
        if rows.update(**{self._column: until, **proof, **changes}) < self._size:
            return False
        self.until = until
        return True


def end_after(length: timedelta) -> datetime:
    """Return the end of a lease that begins now, such as for a row that is inserted leased."""
    return timezone.now() + length


def is_free(column: str = _END) -> Q:
    """Return the filter for rows that have no lease, or one that has run out."""
    return Q(**{column: None}) | Q(**{f"{column}__lte": timezone.now()})


def is_taken(row: Any) -> bool:
    """Return the opposite of `is_free` for a loaded row."""
    return row.leased_until is not None and row.leased_until > timezone.now()


def revoke(row: Any) -> None:
    """End whatever lease a locked row has, so that its holder is fenced out. Saves nothing."""
    row.lease = row.leased_until = None
