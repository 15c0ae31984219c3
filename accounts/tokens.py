"""The adapters' `Store`: login tokens and tickets that all processes share."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from accounts import sql
from accounts.encryption import decrypt
from accounts.leases import Lease
from accounts.models import StoredToken
from adapters.errors import OutOfTime
from adapters.messages import Message

RENEWAL_LEASE = timedelta(seconds=45)
POLL_SECONDS = 0.05

_READ = """
    SELECT value FROM accounts_storedtoken
    WHERE key = %(key)s AND value <> '' AND expires_at > %(now)s
"""


@dataclass(frozen=True, slots=True)
class TokenStore:
    """Keys are kept apart by owner, so that claiming another's tax id yields none of its tokens."""

    owner: str

    def obtain(self, key: str, renew: Callable[[], tuple[str, datetime]], *, wait: float) -> str:
        """Return the stored token. Once it has expired, one caller renews it and others wait."""
        deadline = time.monotonic() + wait
        while True:
            if stored := sql.fetch(_READ, {"key": self._own(key), "now": timezone.now()}):
                return decrypt(stored[0][0])
            if lease := self._lease_renewal(key):
                return self._renew(key, renew, lease)
            if time.monotonic() + POLL_SECONDS > deadline:
                raise OutOfTime("login", Message("Another process is still logging in."))
            time.sleep(POLL_SECONDS)

    def forget(self, key: str, value: str) -> None:
        row = StoredToken.objects.filter(key=self._own(key))
        with transaction.atomic():
            if value in row.select_for_update().values_list("value", flat=True):
                row.update(value="")

    def _lease_renewal(self, key: str) -> Lease | None:
        StoredToken.objects.bulk_create([StoredToken(key=self._own(key))], ignore_conflicts=True)
        row = StoredToken.objects.filter(key=self._own(key))
        lease = Lease(row, RENEWAL_LEASE, column="renewing_until")
        is_stale = Q(value="") | Q(expires_at__lte=timezone.now())
        return lease if lease.take(is_stale) else None

    def _renew(self, key: str, renew: Callable[[], tuple[str, datetime]], lease: Lease) -> str:
        try:
            value, expires_at = renew()
            # Kept even if the lease ran out: a service may refuse to hand out a second one.
            row = StoredToken.objects.filter(key=self._own(key))
            row.update(value=value, expires_at=expires_at)
        finally:
            lease.release()
        return value

    def _own(self, key: str) -> str:
        return f"{self.owner}:{key}"
