"""Works off one company's due uploads, oldest first."""

import time
from collections.abc import Iterator
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.background import nudge
from accounts.leases import LeaseLost, is_free
from adapters.economic.endpoints import SERVICE
from economics_sync import statuses, uploading
from economics_sync.books import Books, usable_connections
from economics_sync.claims import Claim
from economics_sync.failures import Failure
from economics_sync.models import Cause, EconomicsUpload, UploadAttempt
from invoicing.delivery import circuits
from invoicing.models import Invoice
from invoicing.models.invoices import with_lines

BATCH = 200
TURN_SECONDS = 50
"""After this, other companies get the thread."""
SECONDS_OF_SILENCE = 30
"""A forced run ignores the circuit, but does not wait for a hanging service upload by upload."""


def due_uploads(*, force: bool) -> QuerySet[EconomicsUpload]:
    """Forcing skips a wait. It does not wake an upload that waits for a person."""
    due = Q(next_attempt_at__isnull=False) if force else Q(next_attempt_at__lte=timezone.now())
    return EconomicsUpload.objects.filter(due)


def bookable_invoices() -> QuerySet[Invoice]:
    return Invoice.objects.select_related("company", "record").prefetch_related(*with_lines())


def drain(company_id: UUID, *, force: bool) -> None:
    started, turn_ends = timezone.now(), time.monotonic() + TURN_SECONDS
    due = due_uploads(force=force).filter(company=company_id, created_at__lte=started)
    due = due.exclude(last_attempt_at__gt=started)
    # Read for each batch, so that pausing or editing a connection holds soon.
    while connection := usable_connections(force=force).filter(company=company_id).first():
        books = Books(connection)
        with books.in_their_language():
            try:
                more = _work_off_batch(books, due, force=force)
            finally:
                statuses.resolve_alerts(books.company)
        if not more:
            return
        if not force and time.monotonic() > turn_ends:
            nudge("economics")
            return


def _work_off_batch(books: Books, due: QuerySet[EconomicsUpload], *, force: bool) -> bool:
    """Returns whether to go on."""
    environment = books.company.environment
    is_open = circuits.is_open(SERVICE, environment)
    if is_open and not force and not circuits.take_probe(SERVICE, environment):
        return False
    tried, last_answer = 0, time.monotonic()
    for claim in _claims(due):
        try:
            failure = uploading.attempt(books, claim)
        except LeaseLost:
            continue
        tried += 1
        is_open = feed_circuit(books, failure)
        if not failure or failure.cause != Cause.UNAVAILABLE:
            last_answer = time.monotonic()
        is_down = time.monotonic() - last_answer > SECONDS_OF_SILENCE if force else is_open
        if is_down or (failure and failure.stops_the_company):
            return False
    return tried > 0


def _claims(due: QuerySet[EconomicsUpload]) -> Iterator[Claim]:
    """Each is taken only when its turn comes, so a crash leaves one lease behind."""
    waiting = due.filter(is_free()).order_by("next_attempt_at").values_list("id", "invoice")
    batch = list(waiting[:BATCH])
    invoices = bookable_invoices().in_bulk([invoice_id for _id, invoice_id in batch])
    for upload_id, invoice_id in batch:
        if claim := Claim.take(due.filter(id=upload_id), UploadAttempt.Step.VOUCHER):
            claim.upload.invoice = invoices[invoice_id]
            yield claim


def feed_circuit(books: Books, failure: Failure | None) -> bool:
    """Returns whether the circuit is open."""
    if failure and failure.cause == Cause.UNAVAILABLE:
        return circuits.note_failure(SERVICE, books.company.environment)
    if not failure or failure.cause != Cause.INTERNAL:
        circuits.note_success(SERVICE, books.company.environment)
    return False
