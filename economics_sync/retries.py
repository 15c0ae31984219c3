"""Retries that a person asks for. They use up none of the automatic ones."""

import time
from dataclasses import dataclass, field
from uuid import UUID

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.background import nudge
from accounts.errors import Conflict
from accounts.leases import LeaseLost, is_free
from economics_sync import statuses, uploading
from economics_sync.books import Books, usable_connections
from economics_sync.claims import Claim
from economics_sync.draining import bookable_invoices, feed_circuit
from economics_sync.models import EconomicsUpload, UploadAttempt

MOST_AT_ONCE = 20
SECONDS_AT_ONCE = 10
"""No upload is begun after this. What is left is queued."""
SECONDS_IN_ALL = 25

Status = EconomicsUpload.Status
_UNFINISHED = Q(status__in=(Status.PENDING, Status.FAILED))
_LACKS_PDF = Q(attachment_status=EconomicsUpload.Attachment.FAILED)


@dataclass(slots=True)
class Tally:
    succeeded: int = 0
    queued: int = 0
    pdfs_queued: int = 0
    errors: list[str] = field(default_factory=list)

    @property
    def failed(self) -> int:
        return len(self.errors)

    @property
    def total(self) -> int:
        return self.succeeded + self.failed + self.queued

    @property
    def message(self) -> str:
        counts = {"succeeded": self.succeeded, "tried": self.total - self.queued}
        sentences = [
            _("%(succeeded)d of %(tried)d uploads succeeded.") % counts if counts["tried"] else "",
            *list(dict.fromkeys(self.errors))[:3],
            _("Uploads queued for the background: %d.") % self.queued if self.queued else "",
            _("PDFs queued for another try: %d.") % self.pdfs_queued if self.pdfs_queued else "",
        ]
        return " ".join(filter(None, sentences)) or _("There is nothing to retry.")


def can_be_retried(upload: EconomicsUpload) -> bool:
    lacks_pdf = upload.attachment_status == EconomicsUpload.Attachment.FAILED
    return upload.status != Status.SUCCESS or lacks_pdf


def retry_now(actor: Actor, uploads: QuerySet[EconomicsUpload]) -> Tally:
    """Tries a few at once, and leaves a large selection to the job."""
    started, tally = time.monotonic(), Tally()
    chosen = list(uploads.filter(_UNFINISHED | _LACKS_PDF).order_by("created_at", "-upload_type"))
    rows = EconomicsUpload.objects.filter(id__in=[upload.id for upload in chosen])
    left = [upload for upload in chosen if upload.status != Status.SUCCESS]
    with transaction.atomic():
        for upload in rows.select_related("company"):
            audit.record(actor, "economics_upload.retried", upload)
        tally.pdfs_queued = rows.filter(_LACKS_PDF).update(next_attachment_at=timezone.now())
    if tally.pdfs_queued:
        nudge("economics_attachments")
    opened: dict[UUID, Books] = {}
    while 0 < len(left) <= MOST_AT_ONCE and time.monotonic() - started < SECONDS_AT_ONCE:
        budget = SECONDS_IN_ALL - (time.monotonic() - started)
        if error := _try(actor, left.pop(0), opened, budget):
            tally.errors.append(error)
        else:
            tally.succeeded += 1
    queue(actor, rows.filter(id__in=[upload.id for upload in left]))
    tally.queued = len(left)
    for books in opened.values():
        statuses.resolve_alerts(books.company)
    return tally


def queue(actor: Actor, uploads: QuerySet[EconomicsUpload]) -> None:
    waiting = uploads.filter(_UNFINISHED, is_free())
    if waiting.update(next_attempt_at=timezone.now(), requested_by=_name_of(actor)):
        nudge("economics")


@transaction.atomic
def upload_again(actor: Actor, upload: EconomicsUpload) -> None:
    """For a voucher that was deleted in e-conomic. It is looked for once more first."""
    row = EconomicsUpload.objects.filter(id=upload.id)
    if not row.filter(is_free(), voucher_status=EconomicsUpload.Voucher.MISSING).update(
        status=Status.PENDING,
        leased_until=None,
        attempt_count=0,
        voucher_number=None,
        voucher_status="",
        next_check_at=None,
        attachment_status=EconomicsUpload.Attachment.PENDING,
        attachment_failures=0,
        attachment_error="",
        next_attachment_at=None,
    ):
        raise Conflict("not_missing", _("Only a voucher that is missing can be uploaded again."))
    audit.record(actor, "economics_upload.repeated", upload)
    statuses.update_invoice(upload.invoice_id)
    statuses.resolve_alerts(upload.company)
    queue(actor, row)


@transaction.atomic
def let_go(actor: Actor, upload: EconomicsUpload) -> None:
    """For a voucher that was deleted in e-conomic on purpose: stop looking for it."""
    row = EconomicsUpload.objects.filter(
        id=upload.id, voucher_status=EconomicsUpload.Voucher.MISSING
    )
    if row.update(next_check_at=None, next_attachment_at=None):
        without_pdf = row.exclude(attachment_status=EconomicsUpload.Attachment.SUCCESS)
        without_pdf.update(
            attachment_status=EconomicsUpload.Attachment.SKIPPED, attachment_error=""
        )
        audit.record(actor, "economics_upload.let_go", upload)
        statuses.resolve_alerts(upload.company)


def _try(actor: Actor, upload: EconomicsUpload, opened: dict[UUID, Books], budget: float) -> str:
    """Returns why it did not succeed, or an empty text."""
    connection = usable_connections(force=True).filter(company=upload.company_id).first()
    if connection is None:
        return _("The connection to e-conomic is paused or has been removed.")
    row = EconomicsUpload.objects.filter(id=upload.id)
    if connection.rests_until and connection.rests_until > timezone.now():
        queue(actor, row)
        return _("e-conomic has asked for a pause. The upload is tried as soon as that ends.")
    busy = _("Another attempt is under way.")
    claim = Claim.take(row.filter(_UNFINISHED), UploadAttempt.Step.VOUCHER)
    if claim is None:
        return "" if row.filter(status=Status.SUCCESS).exists() else busy
    claim.upload.invoice = bookable_invoices().get(id=upload.invoice_id)
    claim.upload.requested_by = _name_of(actor)
    books = opened.setdefault(upload.company_id, Books(connection, budget=budget))
    try:
        with books.in_their_language():
            failure = uploading.attempt(books, claim)
    except LeaseLost:
        return busy
    feed_circuit(books, failure)
    return failure.message if failure else ""


def _name_of(actor: Actor) -> str:
    return actor.name or actor.kind
