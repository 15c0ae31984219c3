"""What follows from a try that ended without a verdict."""

from collections.abc import Collection
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from accounts import leases
from accounts.alerts import raise_alert
from accounts.background import nudge
from adapters.errors import OutOfTime, ServiceError, SetupProblem, Unavailable
from adapters.records import State
from adapters.wire import storable
from invoicing.bulk import update_all
from invoicing.delivery import circuits, retries, settling
from invoicing.delivery.claims import Claim
from invoicing.models import FiscalRecord
from invoicing.procedures import procedure_for


def record_failure(
    claim: Claim, error: ServiceError, *, unsent: Collection[UUID], signing: bool
) -> None:
    """`unsent` names the records that are certain never to have left."""
    company = claim.records[0].company
    service = error.service if signing else claim.queue.service
    is_outage = isinstance(error, Unavailable) and not isinstance(error, OutOfTime)
    is_open = is_outage and circuits.note_failure(service, company.environment)
    with transaction.atomic():
        claim.free_lane()
        records = settling.lock(claim.held())
        for record in records:
            record.maybe_delivered = record.id not in unsent
            _put_back(record, error, signing=signing)
        update_all(records, settling.PROGRESS_FIELDS)
        if isinstance(error, SetupProblem):
            raise_alert(company, "setup_problem", str(error), key=claim.queue.service)
        quick_tries = len(company.regime_class.profile.quick_retries) + 1
        stalled = [
            each
            for each in records
            if each.state == State.PENDING
            and (is_open or (each.signing_attempts if signing else each.attempts) >= quick_tries)
        ]
        if is_outage and stalled and isinstance(error, Unavailable):
            procedure_for(company).stalled(stalled, error)
        retries.wake_worker(records)
        if is_open:
            nudge("deliveries", after=circuits.PROBE_AFTER.total_seconds())


def _put_back(record: FiscalRecord, error: ServiceError, *, signing: bool) -> None:
    now = timezone.now()
    leases.revoke(record)
    record.last_attempt_at, record.last_error = now, storable(str(error))
    record.keep_messages(record.last_error, *record.remark_texts)
    if not isinstance(error, OutOfTime):
        quickly = isinstance(error, Unavailable)
        retries.count_failure(
            record, quickly=quickly, signing=signing, at_least=error.retry_after, failed_at=now
        )
