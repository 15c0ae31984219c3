"""Tries the authority while the caller waits. What does not fit goes on in a worker."""

import logging
import random
import time

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from adapters.records import State
from invoicing import procedures
from invoicing.delivery import circuits, claims, retries, settling
from invoicing.delivery.attempts import attempt
from invoicing.delivery.claims import Queue
from invoicing.models import FiscalRecord

DEFAULT_SECONDS = 10
SHORTEST_TRY = 0.1
LONGEST_LINE = 16
"""With more than this ahead in its lane, a till is better served by an answer now."""

logger = logging.getLogger(__name__)


def deliver_now(record: FiscalRecord, *, seconds: float = DEFAULT_SECONDS) -> None:
    """Try to send a record for up to `seconds`, update it in place, and leave the rest to a worker.

    Call after the commit that issued or corrected it. A failure to send is not raised.
    """
    deadline = time.monotonic() + seconds
    try:
        if seconds >= SHORTEST_TRY:
            _try_until(record, deadline)
        if record.send_before and record.state == State.PENDING:
            _withdraw_if_unsent(record)
    except Exception:
        # The sale is committed, so the caller must hear of it. The sweep does the rest.
        logger.exception("Record %s could not be sent while its caller waited.", record.id)
    retries.wake_worker([record])


def _try_until(record: FiscalRecord, deadline: float) -> None:
    if not _is_worth_trying(record):
        _let_procedure_attend(record, deadline)
        return
    patience, hurries = 0.01, True
    while record.state == State.PENDING and record.next_attempt_at is not None:
        pause = max((record.next_attempt_at - timezone.now()).total_seconds(), 0)
        if time.monotonic() + pause + SHORTEST_TRY > deadline:
            return
        if not _may_call(record):
            _let_procedure_attend(record, deadline)
            return
        time.sleep(pause)
        left = deadline - time.monotonic()
        claim = claims.claim(Queue.of(record), _claimable(record, hurries=hurries), seconds=left)
        if claim is None:
            time.sleep(min(patience * random.uniform(1, 2), SHORTEST_TRY))
            patience *= 2
        went_well = claim is None or attempt(claim, budget=left)
        _reload(record)
        if claim and not went_well:
            _let_procedure_attend(record, deadline)
            # A caller who needs a verdict stays in line behind a record that has failed.
            waits_on = record in claim.records or record.send_before
            if not waits_on or not record.route.immediate:
                return
            hurries = False


def _claimable(record: FiscalRecord, *, hurries: bool) -> Q:
    """In a lane, the record ahead is tried for it: once even before its own time."""
    due = Q(next_attempt_at__lte=timezone.now())
    if not record.lane:
        return due & Q(id=record.id)
    return claims.ANY_TIME if hurries else due


def _let_procedure_attend(record: FiscalRecord, deadline: float) -> None:
    procedure = procedures.procedure_for(record.company)
    if procedure is not procedures.NONE and record.state in (State.PENDING, State.HELD):
        procedure.attend(record, deadline - time.monotonic())
        _reload(record)


def _is_worth_trying(record: FiscalRecord) -> bool:
    if record.state != State.PENDING or not record.route.immediate:
        return False
    if record.waits_for and record.waits_for.state not in FiscalRecord.REGISTERED:
        return False
    if not record.lane or record.send_before:
        return True
    return not Queue.of(record).records()[LONGEST_LINE:].exists()


def _may_call(record: FiscalRecord) -> bool:
    service, environment = record.service, record.company.environment
    if not circuits.is_open(service, environment):
        return True
    # A till never pays for a probe. A caller who needs a verdict has nothing to lose.
    return record.send_before is not None and circuits.take_probe(service, environment)


def _withdraw_if_unsent(record: FiscalRecord) -> None:
    unsent = FiscalRecord.objects.filter(id=record.id, state=State.PENDING, maybe_delivered=False)
    with transaction.atomic():
        settling.withdraw(settling.lock(unsent))
    _reload(record)


def _reload(record: FiscalRecord) -> None:
    """Like `refresh_from_db`, but keeps the loaded relations that have not changed."""
    for name, value in FiscalRecord.objects.values().get(id=record.id).items():
        setattr(record, name, value)
