"""Lists a period's documents in signed events, and cuts lotes once an event is in."""

from itertools import groupby
from operator import itemgetter

from django.db.models import QuerySet
from django.utils import timezone

from adapters import exact_json
from adapters.el_salvador.codes import SALES
from adapters.el_salvador.events import (
    MOST_PER_EVENT,
    MOST_PER_LOTE,
    Outage,
    write_contingency_event,
)
from adapters.el_salvador.identifiers import new_code
from adapters.records import Outcome, State, Verdict
from contingency.el_salvador import deadlines
from contingency.el_salvador.shifts import Shift
from contingency.models import ContingencyEntry, ContingencyEvent, ContingencyPeriod, Lote
from invoicing.delivery import settling
from invoicing.models import FiscalRecord

Status = ContingencyEvent.Status


def unlisted(period: ContingencyPeriod) -> QuerySet[ContingencyEntry]:
    return period.entries.filter(event=None, record__state=State.HELD)


def report(shift: Shift) -> bool:
    """Try each unreported event once. Returns whether Hacienda now has them all."""
    period = shift.period
    in_order = unlisted(period).order_by("id").values_list("id", flat=True)
    while ids := list(in_order[:MOST_PER_EVENT]):
        with shift.storing():
            event = period.events.create(generation_code=new_code(), document_count=len(ids))
            deadlines.set_for(event)
            ContingencyEntry.objects.filter(id__in=ids).update(event=event)
    waiting = period.events.filter(status__in=ContingencyEvent.UNREPORTED).order_by("id")
    for event_id in list(waiting.values_list("id", flat=True)):
        shift.check_time()
        _send(shift, period.events.get(id=event_id))
    return not waiting.exists()


def _send(shift: Shift, event: ContingencyEvent) -> None:
    entries = event.entries.filter(record__state=State.HELD).order_by("id")
    listed = list(entries.values_list("record", "record__document_type", "record__fiscal_id"))
    if not listed:
        with shift.storing():
            complete(event)
        return
    is_repeat = event.maybe_delivered
    if not is_repeat:
        # Written just before each try, because `fTransmision` may not be a past day.
        event.signed = _sign(shift, event, [(kind, code) for _, kind, code in listed])
        event.document_count, event.sent_at = len(listed), timezone.now()
    event.maybe_delivered, event.attempts = True, event.attempts + 1
    with shift.storing():
        event.save()
    verdict = shift.hacienda(row[0] for row in listed).send_event(event.signed)
    with shift.storing():
        _apply(event, verdict, is_repeat=is_repeat)


def _sign(shift: Shift, event: ContingencyEvent, documents: list[tuple[str, str]]) -> str:
    period = shift.period
    outage = Outage(
        type=period.type,
        reason=period.reason,
        start=period.started_at,
        end=period.ended_at or timezone.now(),
        documents=documents,
    )
    site = shift.regime.site
    written = write_contingency_event(site, outage, event.generation_code, timezone.now())
    return shift.regime.sign_payload(exact_json.dumps(written), shift.wire([event.id]))


def _apply(event: ContingencyEvent, verdict: Verdict, *, is_repeat: bool) -> None:
    """No service tells of an event, and a refused repeat may only mean that the first try is in.

    So its lotes are sent, and show which it was: without an event they come back as 012.
    """
    event.maybe_delivered = False
    event.remarks = [remark.message for remark in verdict.remarks]
    if verdict.outcome == Outcome.REJECTED and not is_repeat:
        reject(event)
        return
    event.status, event.seal, event.accepted_at = Status.ACCEPTED, verdict.reference, timezone.now()
    event.save()
    deadlines.set_for(event)
    _cut_lotes(event)


def reject(event: ContingencyEvent) -> None:
    """It is written anew for its next try, under the same code."""
    event.status, event.accepted_at = Status.REJECTED, None
    event.rejected_at = event.rejected_at or timezone.now()
    event.save()
    # A first try that landed late would be a cause.
    event.entries.filter(was_tried=True).update(must_ask=True)
    deadlines.set_for(event)


def complete(event: ContingencyEvent) -> None:
    event.status, event.completed_at = Status.COMPLETED, timezone.now()
    event.save(update_fields=["status", "completed_at"])
    deadlines.set_for(event)


def _cut_lotes(event: ContingencyEvent) -> None:
    entries = event.entries.filter(lote=None, record__state=State.HELD)
    # A note or return must follow its original's seal, which the ordinary queue sees to.
    adjustments = entries.exclude(record__document_type__in=SALES)
    if adjustments.exists():
        settling.release(FiscalRecord.objects.filter(id__in=adjustments.values("record")))
    # Whether a lote may mix types is not documented.
    rows = entries.order_by("record__document_type", "id").values_list(
        "record__document_type", "id"
    )
    for _, of_one_type in groupby(list(rows), itemgetter(0)):
        ids = [entry_id for _, entry_id in of_one_type]
        for start in range(0, len(ids), MOST_PER_LOTE):
            members = ids[start : start + MOST_PER_LOTE]
            lote = Lote.objects.create(
                event=event, document_count=len(members), next_attempt_at=timezone.now()
            )
            ContingencyEntry.objects.filter(id__in=members).update(lote=lote)
