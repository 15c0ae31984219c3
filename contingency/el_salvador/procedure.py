"""How a sale meets an outage: it joins its till's period and is signed for contingency."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from accounts.background import nudge
from accounts.leases import is_free
from accounts.models import PointOfSale
from accounts.sites import regime_for
from adapters.document import Document, Facts
from adapters.el_salvador.codes import FIRMADOR, HACIENDA, DocumentType
from adapters.el_salvador.identifiers import numbered_elsewhere
from adapters.el_salvador.replies import DUPLICATE, NO_EVENT, OUTSIDE_EVENT
from adapters.errors import Invalid, ServiceError, Unavailable
from adapters.messages import Message
from adapters.records import State
from contingency import periods
from contingency.el_salvador import signatures
from contingency.el_salvador.shifts import RECOVERY_JOB, is_failing
from contingency.models import ContingencyEntry, ContingencyPeriod
from invoicing.delivery import circuits, settling
from invoicing.delivery.exchanges import LoggedWire
from invoicing.fiscal import building, counters
from invoicing.fiscal.snapshots import invoice_of
from invoicing.models import FiscalRecord
from invoicing.procedures import Arrangement, Procedure

Origin, Type = ContingencyPeriod.Origin, ContingencyPeriod.Type

FIRST_PROBE_AFTER = timedelta(seconds=5)
"""Also how long a till must stop syncing before its offline period ends."""
SIGNING_SECONDS = 2
_FAILURES = {
    HACIENDA: (Origin.AUTHORITY, Type.AUTHORITY_DOWN, "El sistema del MH no responde"),
    FIRMADOR: (Origin.SIGNER, Type.ISSUER_DOWN, "El firmador no responde"),
}


class Contingency(Procedure):
    def arrange(self, till: PointOfSale, document: Document, *, conditional: bool) -> Arrangement:
        """Return whether the document is held for a contingency period, or is sent as usual."""
        if document.document_type == DocumentType.INVALIDATION:
            # Normativa 13.1: never in contingency. It waits in the ordinary queue.
            return Arrangement()
        period = _period_for(till, document)
        if (last := numbered_elsewhere(document)) and (
            series := regime_for(till).route(document).series
        ):
            counters.start_after(till.company, series, last)
        return Arrangement(_facts(period), held=True) if period else Arrangement()

    def issued(self, record: FiscalRecord, document: Document) -> None:
        """Add a document that was issued in contingency to its period."""
        if record.contingency:
            ContingencyEntry.objects.create(period_id=record.contingency["period"], record=record)

    def attend(self, record: FiscalRecord, seconds: float) -> None:
        """The buyer is owed a signed document now (Normativa 6.3)."""
        environment = record.company.environment
        if record.state == State.PENDING and circuits.is_open(HACIENDA, environment):
            pending = FiscalRecord.objects.filter(is_free(), state=State.PENDING)
            with transaction.atomic():
                locked = settling.lock(pending.filter(id=record.id))
                silent = Message("%(service)s has not been answering.", service="Hacienda")
                self.stalled(locked, Unavailable(HACIENDA, silent))
        if record.awaits_signature and not is_failing(FIRMADOR, environment):
            _sign_if_held(record, seconds)

    def stalled(self, records: Sequence[FiscalRecord], error: Unavailable) -> None:
        for record in records:
            # One that an event already covers only has to arrive.
            if record.contingency or record.document_type == DocumentType.INVALIDATION:
                continue
            try:
                _move_to_contingency(record, error)
            except Invalid:
                # With an expired certificate it cannot be signed again. It stays on the ladder.
                continue

    def corrected(self, record: FiscalRecord, document: Document) -> None:
        """It goes on its own under its event, unless Hacienda has it in none."""
        if not record.contingency:
            return
        code = record.details.get("rejection_code")
        has_new_code = code == DUPLICATE and "code_taken" in record.details
        if not (has_new_code or code in (NO_EVENT, OUTSIDE_EVENT)):
            return
        settling.hold([record])
        ContingencyEntry.objects.filter(record=record).update(event=None, lote=None)
        ContingencyPeriod.objects.filter(id=record.contingency["period"]).update(
            status=periods.Status.REPORTING, completed_at=None, next_attempt_at=timezone.now()
        )
        nudge(RECOVERY_JOB)


def _period_for(till: PointOfSale, document: Document) -> ContingencyPeriod | None:
    if offline := document.offline:
        return _join(till, document.issued_at, Origin.OFFLINE, offline.type, offline.reason)
    active = periods.lock_active(till)
    return _stretch(active, document.issued_at) if active else None


def _facts(period: ContingencyPeriod) -> Facts:
    """An event has one type, so every document takes its period's."""
    return {"period": str(period.id), "type": period.type, "reason": period.reason}


def _join(
    till: PointOfSale, issued_at: datetime, origin: str, type: int, reason: str
) -> ContingencyPeriod:
    now = timezone.now()
    period, is_new = periods.join_or_open(
        till,
        started_at=issued_at,
        type=type,
        reason=reason[:500],
        origin=origin,
        restored_at=now if origin == Origin.OFFLINE else None,
        next_attempt_at=now + FIRST_PROBE_AFTER,
    )
    if period.restored_at and not is_new:
        period.restored_at = now if origin == Origin.OFFLINE else None
        period.next_attempt_at = now + FIRST_PROBE_AFTER
        period.save(update_fields=["restored_at", "next_attempt_at"])
    if is_new or period.restored_at:
        nudge(RECOVERY_JOB, after=FIRST_PROBE_AFTER.total_seconds())
    return period


def _stretch(period: ContingencyPeriod, issued_at: datetime) -> ContingencyPeriod:
    """Hacienda refuses a document that lies outside its event's times."""
    if issued_at < period.started_at:
        period.started_at = issued_at
        period.save(update_fields=["started_at"])
    if period.restored_at and issued_at > period.restored_at:
        period.restored_at = issued_at
        period.save(update_fields=["restored_at"])
    return period


@transaction.atomic
def _move_to_contingency(record: FiscalRecord, error: Unavailable) -> None:
    """Same code, number, time and amounts, signed again. The normal version is kept."""
    cause = _FAILURES.get(error.service, _FAILURES[HACIENDA])
    period = _join(record.point_of_sale, invoice_of(record).issued_at, *cause)
    was_tried = record.maybe_delivered and not record.awaits_signature
    building.reissue(record, _facts(period), held=True)
    ContingencyEntry.objects.create(
        period=period, record=record, was_tried=was_tried, must_ask=was_tried
    )


def _sign_if_held(record: FiscalRecord, seconds: float) -> None:
    held = signatures.unsigned().filter(id=record.id).first()
    if held is None or seconds <= 0:
        return
    wire = LoggedWire(record.company, [record.id], budget=min(seconds, SIGNING_SECONDS))
    try:
        signatures.sign(held, regime_for(record.point_of_sale), wire)
    except ServiceError as error:
        # From here on, sales leave the firmador to the recovery job.
        if isinstance(error, Unavailable) and seconds >= SIGNING_SECONDS:
            circuits.note_failure(FIRMADOR, record.company.environment)
