"""One attempt at making an upload's voucher.

Three things keep it from being a second one. The lease admits one worker. The request is committed
before it is sent, so a repeat has the same key and bytes. And since e-conomic forgets a key after
an hour, whatever may have been sent is first looked for by its marker.
"""

from contextlib import suppress
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.leases import LeaseLost
from adapters.economic.replies import KEY_CONFLICTS, Place, Refused
from adapters.errors import ServiceError, Unavailable
from economics_sync import statuses, waits
from economics_sync.books import Books
from economics_sync.claims import Claim
from economics_sync.composing import compose
from economics_sync.failures import Blocked, Failure, failure_of
from economics_sync.models import EconomicsUpload

KEY_TRUSTED_FOR = timedelta(minutes=45)

Status = EconomicsUpload.Status


def attempt(books: Books, claim: Claim) -> Failure | None:
    """Raises `LeaseLost`, and any fault of our own once it has been noted."""
    books.before_call = claim.keep
    try:
        place, message = _make_voucher(books, claim)
    except LeaseLost:
        raise
    except Exception as error:
        failure = failure_of(error)
        _store_failure(claim, failure)
        books.rest_after(failure)
        if not isinstance(error, ServiceError | Blocked):
            raise
        return failure
    _store_success(books, claim, place, message % {"number": place.number})
    return None


def _make_voucher(books: Books, claim: Claim) -> tuple[Place, str]:
    upload, agreement = claim.upload, books.agreement.number
    if _may_exist(upload):
        try:
            found = books.find(upload)
        except Refused as refusal:
            raise Unavailable(refusal.service, str(refusal)) from None
        if found:
            party = next((each.party for each in found if each.party), upload.party_number)
            claim.save(agreement_number=agreement, party_number=party)
            return found[0].place, _("Voucher %(number)s was found in e-conomic.")
    if not upload.request_body or upload.agreement_number != agreement:
        voucher = compose(books, upload)
        claim.save(
            request_count=upload.request_count + 1,
            request_body=voucher.body().decode(),
            agreement_number=agreement,
            party_number=voucher.party,
            journal_number=voucher.journal,
            accounting_year=voucher.year,
        )
    return _send(books, claim), _("Voucher %(number)s was created.")


def _may_exist(upload: EconomicsUpload) -> bool:
    """A restored backup forgets what was sent, and a person may have entered it by hand."""
    is_old = upload.created_at < timezone.now() - KEY_TRUSTED_FOR
    return bool(upload.request_count or is_old or upload.requested_by)


def _send(books: Books, claim: Claim) -> Place:
    upload = claim.upload
    journal, body = upload.journal_number or 0, upload.request_body.encode()
    try:
        number = books.client.create_voucher(journal, body, upload.idempotency_key)
    except Refused as refusal:
        claim.save(request_body="")
        if refusal.code not in KEY_CONFLICTS:
            # e-conomic's code for a closed period is unknown, so its calendar is asked instead.
            with suppress(ServiceError):
                books.check_period(upload.invoice.issue_date)
        raise
    return Place(upload.accounting_year, number, journal)


@transaction.atomic
def _store_success(books: Books, claim: Claim, place: Place, message: str) -> None:
    upload, now = claim.upload, timezone.now()
    wants_pdf = books.connection.attach_till_receipts or not upload.invoice.from_till
    attachment, voucher = EconomicsUpload.Attachment, EconomicsUpload.Voucher
    claim.note(message, requested_by=upload.requested_by)
    claim.release(
        status=Status.SUCCESS,
        attempt_count=_retries_made(upload),
        last_attempt_at=now,
        next_attempt_at=None,
        requested_by="",
        cause="",
        last_error="",
        request_body="",
        accounting_year=place.year,
        journal_number=place.journal,
        voucher_number=place.number,
        voucher_status=voucher.BOOKED if place.journal is None else voucher.DRAFT,
        next_check_at=now,
        attachment_status=attachment.PENDING if wants_pdf else attachment.SKIPPED,
        next_attachment_at=now if wants_pdf else None,
    )
    statuses.update_invoice(upload.invoice_id)


@transaction.atomic
def _store_failure(claim: Claim, failure: Failure) -> None:
    upload = claim.upload
    retries, now = _retries_made(upload), timezone.now()
    claim.note(failure.message, failure.cause, upload.requested_by)
    claim.release(
        status=Status.FAILED,
        attempt_count=retries,
        last_attempt_at=now,
        next_attempt_at=_next_attempt(failure, retries, now),
        requested_by="",
        cause=failure.cause,
        last_error=failure.message,
    )
    statuses.raise_alerts(upload)


def _retries_made(upload: EconomicsUpload) -> int:
    is_automatic_retry = upload.status == Status.FAILED and not upload.requested_by
    return upload.attempt_count + is_automatic_retry


def _next_attempt(failure: Failure, retries: int, now: datetime) -> datetime | None:
    if failure.needs_a_person or retries >= waits.max_attempts():
        return None
    return now + max(waits.wait_after(retries), timedelta(seconds=failure.retry_after))
