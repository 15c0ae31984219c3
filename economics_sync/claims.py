"""One worker at a time has an upload, for as long as it keeps renewing its lease."""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts import leases
from economics_sync.models import Cause, EconomicsUpload, UploadAttempt

LEASE = timedelta(seconds=90)
RENEW_AFTER = timedelta(seconds=15)
"""So a call, which ends within 20 s, always starts with over a minute of the lease left."""


LeaseLost = leases.LeaseLost  # Released under this module's name.


class Claim:
    """A leased upload, whose loaded row follows what is stored."""

    def __init__(self, upload: EconomicsUpload, step: str) -> None:
        self.upload, self._step = upload, step
        row = EconomicsUpload.objects.filter(id=upload.id)
        self._lease = leases.Lease(row, LEASE, until=upload.leased_until)

    @classmethod
    def take(cls, wanted: QuerySet[EconomicsUpload], step: str) -> "Claim | None":
        """Lease the first free upload among those wanted. Return None if there is none."""
        with transaction.atomic():
            free = wanted.filter(leases.is_free())
            upload = free.select_for_update(skip_locked=True, of=["self"], no_key=True).first()
            if upload is None:
                return None
            claim = cls(upload, step)
            if upload.leased_until is not None:
                claim.note(_("The attempt was interrupted."), Cause.INTERRUPTED)
            claim._lease.take_locked()
            claim._mirror(claim._lease.until, {})
        return claim

    def keep(self) -> None:
        """Renew the lease before a call, unless that has just been done."""
        if not self._lease.lasts(LEASE - RENEW_AFTER):
            self.save()

    def save(self, **changes: Any) -> None:
        """Store the changes and renew the lease, or raise `LeaseLost`."""
        if not self._lease.renew(**changes):
            raise leases.LeaseLost
        self._mirror(self._lease.until, changes)

    def release(self, **changes: Any) -> None:
        """Store the changes and free the upload, or raise `LeaseLost`."""
        if not self._lease.release(**changes):
            raise leases.LeaseLost
        self._mirror(None, changes)

    def note(self, message: str, cause: str = "", requested_by: str = "") -> None:
        UploadAttempt.objects.create(
            upload=self.upload,
            step=self._step,
            message=message,
            cause=cause,
            requested_by=requested_by,
        )

    def _mirror(self, until: datetime | None, changes: dict[str, Any]) -> None:
        vars(self.upload).update({"leased_until": until, **changes})
