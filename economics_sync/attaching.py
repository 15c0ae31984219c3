"""Attaches each invoice's PDF to its voucher, once."""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.leases import LeaseLost
from adapters.economic.replies import Place
from adapters.errors import ServiceError
from adapters.records import State
from economics_sync import statuses, waits
from economics_sync.books import Books, usable_connections
from economics_sync.claims import Claim
from economics_sync.failures import Blocked, Failure, failure_of
from economics_sync.models import Cause, EconomicsUpload, UploadAttempt
from invoicing.printing.pdf import invoice_file

MOST_PER_COMPANY = 1000
PATIENCE_WITH_AUTHORITY = timedelta(days=7)

Attachment = EconomicsUpload.Attachment


def attach_for_a_while(*, force: bool) -> None:
    """On one thread and for a set time, since rendering is slow. Companies take turns."""
    ends = time.monotonic() + waits.pdf_seconds()
    due = _due(force=force)
    connections = usable_connections(force=force).filter(company__in=due.values("company"))
    everyone = [Books(connection) for connection in connections.order_by("?")]
    turns = deque(_one_by_one(books, due) for books in everyone)
    faults: list[Exception] = []
    while turns:
        try:
            if next(turn := turns.popleft(), False):
                turns.append(turn)
        except Exception as fault:  # noqa: BLE001
            faults.append(fault)
        if time.monotonic() >= ends:
            break
    for books in everyone:
        statuses.resolve_alerts(books.company)
    if faults:
        raise faults[0]


def _due(*, force: bool) -> QuerySet[EconomicsUpload]:
    """A PDF cannot be replaced, so it waits for the authority's seal, which is printed on it."""
    now = timezone.now()
    due = Q(next_attachment_at__isnull=False) if force else Q(next_attachment_at__lte=now)
    is_final = Q(invoice__record__state__in=(State.ACCEPTED, State.CANCELLED))
    is_overdue = Q(created_at__lt=now - PATIENCE_WITH_AUTHORITY)
    return EconomicsUpload.objects.filter(due, is_final | is_overdue)


def _one_by_one(books: Books, due: QuerySet[EconomicsUpload]) -> Iterator[bool]:
    """Newest first, so that a backlog does not hold up today's invoices."""
    own = due.filter(company=books.company).order_by("-next_attachment_at")
    for upload_id in list(own.values_list("id", flat=True)[:MOST_PER_COMPANY]):
        with books.in_their_language(), suppress(LeaseLost):
            claim = Claim.take(due.filter(id=upload_id), UploadAttempt.Step.ATTACHMENT)
            failure = _attempt(books, claim) if claim else None
            if failure and (failure.stops_the_company or failure.cause == Cause.UNAVAILABLE):
                return
        yield True


def _attempt(books: Books, claim: Claim) -> Failure | None:
    books.before_call = claim.keep
    try:
        message = _attach(books, claim.upload)
    except LeaseLost:
        raise
    except Exception as error:
        failure = failure_of(error)
        _store_failure(claim, failure)
        books.rest_after(failure)
        if not isinstance(error, ServiceError | Blocked):
            raise
        return failure
    with transaction.atomic():
        claim.note(message)
        claim.release(
            attachment_status=Attachment.SUCCESS, attachment_error="", next_attachment_at=None
        )
    return None


def _attach(books: Books, upload: EconomicsUpload) -> str:
    place = _present_place(books, upload)
    if books.client.has_attachment(place):
        return _("The voucher already has its attachment.")
    books.client.attach(place, invoice_file(upload.invoice))
    return _("The PDF was attached.")


def _present_place(books: Books, upload: EconomicsUpload) -> Place:
    """The number that we know may since have gone to someone else's voucher."""
    if found := books.find(upload):
        return found[0].place
    raise Blocked(_("The voucher is no longer in e-conomic."), Cause.REFUSED)


@transaction.atomic
def _store_failure(claim: Claim, failure: Failure) -> None:
    earlier = claim.upload.attachment_failures
    wait = max(waits.wait_after(earlier), timedelta(seconds=failure.retry_after))
    claim.note(failure.message, failure.cause)
    claim.release(
        attachment_status=Attachment.FAILED,
        attachment_failures=earlier + 1,
        attachment_error=failure.message,
        next_attachment_at=timezone.now() + wait,
    )
    statuses.raise_alerts(claim.upload)
