"""One worker at a time has an upload, for as long as it keeps renewing its lease."""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.leases import is_free
from economics_sync.models import Cause, EconomicsUpload, UploadAttempt

LEASE = timedelta(seconds=90)
RENEW_AFTER = timedelta(seconds=15)
"""So a call, which ends within 20 s, always starts with over a minute of the lease left."""


class LeaseLost(Exception):  # noqa: N818
    """Another worker has the upload now. This one may neither send nor store."""


class Claim:
    """The lease's end is also the proof of holding it: a successor has written another."""

    def __init__(self, upload: EconomicsUpload, step: str) -> None:
        self.upload, self._step = upload, step

    @classmethod
    def take(cls, wanted: QuerySet[EconomicsUpload], step: str) -> "Claim | None":
        with transaction.atomic():
            free = wanted.filter(is_free())
            upload = free.select_for_update(skip_locked=True, of=["self"], no_key=True).first()
            if upload is None:
                return None
            claim = cls(upload, step)
            if upload.leased_until is not None:
                claim.note(_("The attempt was interrupted."), Cause.INTERRUPTED)
            claim.save()
        return claim

    def keep(self) -> None:
        until = self.upload.leased_until
        if until is None or until - timezone.now() < LEASE - RENEW_AFTER:
            self.save()

    def save(self, **changes: Any) -> None:
        """Stores the changes and renews the lease, or raises `LeaseLost`."""
        changes = {"leased_until": timezone.now() + LEASE, **changes}
        ours = {"id": self.upload.id, "leased_until": self.upload.leased_until}
        if not EconomicsUpload.objects.filter(**ours).update(**changes):
            raise LeaseLost
        vars(self.upload).update(changes)

    def release(self, **changes: Any) -> None:
        self.save(leased_until=None, **changes)

    def note(self, message: str, cause: str = "", requested_by: str = "") -> None:
        UploadAttempt.objects.create(
            upload=self.upload,
            step=self._step,
            message=message,
            cause=cause,
            requested_by=requested_by,
        )
