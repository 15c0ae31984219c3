"""Follows vouchers through the books: moved, booked, paid or deleted."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from adapters.economic import search
from adapters.economic.replies import Entry
from adapters.errors import ServiceError
from economics_sync import statuses
from economics_sync.books import Books
from economics_sync.failures import failure_of
from economics_sync.models import EconomicsConnection, EconomicsUpload

BATCH = 1000
WATCHED_CLOSELY_FOR = timedelta(days=7)
LATER_CHECKS = timedelta(hours=23, minutes=30)

Voucher = EconomicsUpload.Voucher


def due_checks(*, force: bool) -> QuerySet[EconomicsUpload]:
    due = Q(next_check_at__isnull=False) if force else Q(next_check_at__lte=timezone.now())
    return EconomicsUpload.objects.filter(due)


def follow(connection: EconomicsConnection, *, force: bool) -> None:
    """A failed call changes nothing: the next run asks again."""
    books = Books(connection)
    try:
        due = due_checks(force=force).filter(
            company=books.company, agreement_number=books.agreement.number
        )
        ids = list(due.order_by("next_check_at").values_list("id", flat=True))
        drafts = search.all_drafts(books.client) if ids else {}
        for start in range(0, len(ids), BATCH):
            _check(books, list(due.filter(id__in=ids[start : start + BATCH])), drafts)
    except ServiceError as error:
        books.rest_after(failure_of(error))
        raise
    finally:
        statuses.resolve_alerts(books.company)


def _check(books: Books, uploads: list[EconomicsUpload], drafts: dict[str, list[Entry]]) -> None:
    gone = [upload.place for upload in uploads if upload.marker not in drafts]
    booked = search.booked_at(books.client, gone) if gone else {}
    accounts = books.connection.party_accounts()
    for upload in uploads:
        entries = drafts.get(upload.marker) or booked.get(upload.marker) or books.find(upload)
        now = _state_of(upload, entries, accounts)
        if any(getattr(upload, name) != value for name, value in now.items()):
            _store(upload, now)
    # A sale whose payment nobody ever matches must not cost a call an hour for ever.
    still_open = due_checks(force=True).filter(id__in=[upload.id for upload in uploads])
    old = still_open.filter(created_at__lt=timezone.now() - WATCHED_CLOSELY_FOR)
    old.update(next_check_at=timezone.now() + LATER_CHECKS)


def _state_of(
    upload: EconomicsUpload, entries: Sequence[Entry], accounts: set[int]
) -> dict[str, Any]:
    if not entries:
        return {"voucher_status": Voucher.MISSING}
    place = entries[0].place
    found = {
        "accounting_year": place.year,
        "journal_number": place.journal,
        "voucher_number": place.number,
    }
    if place.journal is not None:
        return {**found, "voucher_status": Voucher.DRAFT}
    if search.is_paid(entries, accounts):
        return {**found, "voucher_status": Voucher.PAID, "next_check_at": None}
    return {**found, "voucher_status": Voucher.BOOKED}


@transaction.atomic
def _store(upload: EconomicsUpload, changes: dict[str, Any]) -> None:
    """Unless another run, or a person, has got there first."""
    as_read = {"voucher_status": upload.voucher_status, "request_count": upload.request_count}
    if EconomicsUpload.objects.filter(id=upload.id, **as_read).update(**changes):
        statuses.update_invoice(upload.invoice_id)
        if changes["voucher_status"] == Voucher.MISSING:
            statuses.raise_alerts(upload)
