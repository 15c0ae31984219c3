"""The adapters' `Store`: login tokens and tickets that all processes share."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from accounts import sql
from accounts.encryption import decrypt
from accounts.models import StoredToken
from adapters.errors import OutOfTime

RENEWAL_LEASE = timedelta(seconds=45)
POLL_SECONDS = 0.05

_READ = """
    SELECT value FROM accounts_storedtoken
    WHERE key = %(key)s AND value <> '' AND expires_at > %(now)s
"""
_CLAIM = """
    INSERT INTO accounts_storedtoken AS token (key, value, renewing_until)
    VALUES (%(key)s, '', %(until)s)
    ON CONFLICT (key) DO UPDATE SET renewing_until = %(until)s
    WHERE (token.value = '' OR token.expires_at <= %(now)s)
      AND (token.renewing_until IS NULL OR token.renewing_until <= %(now)s)
"""


@dataclass(frozen=True, slots=True)
class TokenStore:
    """Keys are kept apart by owner, so that claiming another's tax id yields none of its tokens."""

    owner: str

    def obtain(self, key: str, renew: Callable[[], tuple[str, datetime]], *, wait: float) -> str:
        deadline = time.monotonic() + wait
        while True:
            now = timezone.now()
            values = {"key": self._own(key), "now": now, "until": now + RENEWAL_LEASE}
            if stored := sql.fetch(_READ, values):
                return decrypt(stored[0][0])
            if sql.execute(_CLAIM, values):
                return self._renew(key, renew, now + RENEWAL_LEASE)
            if time.monotonic() + POLL_SECONDS > deadline:
                raise OutOfTime("login", "Another process is still logging in.")
            time.sleep(POLL_SECONDS)

    def forget(self, key: str, value: str) -> None:
        row = StoredToken.objects.filter(key=self._own(key))
        with transaction.atomic():
            if value in row.select_for_update().values_list("value", flat=True):
                row.update(value="")

    def _renew(self, key: str, renew: Callable[[], tuple[str, datetime]], lease: datetime) -> str:
        row = StoredToken.objects.filter(key=self._own(key))
        try:
            value, expires_at = renew()
            # Kept even if the lease ran out: a service may refuse to hand out a second one.
            row.update(value=value, expires_at=expires_at)
        finally:
            row.filter(renewing_until=lease).update(renewing_until=None)
        return value

    def _own(self, key: str) -> str:
        return f"{self.owner}:{key}"
