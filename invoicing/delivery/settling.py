"""Applies verdicts, wherever they come from: a reply, a poll, a batch or a notification."""

from collections.abc import Iterable, Mapping
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts import leases
from accounts.alerts import raise_alert, resolve_alert
from accounts.background import nudge
from adapters.messages import about
from adapters.records import Outcome, State, Verdict
from adapters.wire import storable
from invoicing import signals
from invoicing.bulk import update_all
from invoicing.delivery import retries
from invoicing.fiscal import counters
from invoicing.models import FiscalRecord

RENUMBERINGS_AT_ONCE = 3
_FINAL = (State.ACCEPTED, State.REJECTED, State.WITHDRAWN)
PROGRESS_FIELDS = (
    "state",
    "lane",
    "sequence_number",
    "legal_number",
    "fiscal_id",
    "awaits_build",
    "next_attempt_at",
    "last_attempt_at",
    "attempts",
    "signing_attempts",
    "maybe_delivered",
    "lease",
    "leased_until",
    "last_error",
    "reference",
    "details",
    "remarks",
    "kept_messages",
    "settled_at",
)


def lock(records: QuerySet[FiscalRecord]) -> list[FiscalRecord]:
    """Lock the records in order of id until the transaction ends, and return them."""
    locked = records.select_for_update(of=["self"], no_key=True).order_by("id")
    return list(locked.prefetch_related("company"))


@transaction.atomic
def settle(verdicts: Mapping[str, Verdict], *, lease: UUID | None = None) -> list[FiscalRecord]:
    """Apply verdicts by record id, in a fixed number of queries, and return those records.

    With a `lease`, a record that has since passed to someone else is left alone. An acceptance
    is never undone, so repeats and disorder do no harm.
    """
    chosen = FiscalRecord.objects.filter(id__in=list(verdicts))
    records = lock(leases.Lease(chosen, token=lease).held() if lease else chosen)
    was_failing = {(each.company, each.service) for each in records if each.last_error}
    states = {record.id: record.state for record in records}
    for record in records:
        _apply(record, verdicts[str(record.id)])
    update_all(records, PROGRESS_FIELDS)
    settled = [each for each in records if each.state in _FINAL and each.state != states[each.id]]
    for company, service in was_failing if settled else ():
        resolve_alert(company, "setup_problem", service)
        resolve_alert(company, "delivery_failing", service)
    announce(settled)
    retries.wake_worker(records)
    return records


def announce(settled: list[FiscalRecord]) -> None:
    """Send `records_settled`, mark annulled originals, and wake the notes that were waiting."""
    if not settled:
        return
    accepted = [record for record in settled if record.state == State.ACCEPTED]
    if cancelling := [record.id for record in accepted if record.routing.get("cancels_original")]:
        originals = FiscalRecord.objects.filter(invoice__followers__record__in=cancelling)
        originals.update(state=State.CANCELLED, next_attempt_at=None)
    awaited = [record.id for record in accepted if record.service]
    if awaited and FiscalRecord.objects.filter(waits_for__in=awaited).exists():
        nudge("deliveries")
    signals.records_settled.send(FiscalRecord, records=settled)


def withdraw(records: Iterable[FiscalRecord]) -> None:
    """End locked conditional records that the authority is known not to hold."""
    ended = list(records)
    for record in ended:
        cause = record.last_error
        _finish(record, State.WITHDRAWN)
        _free_number(record)
        record.last_error = cause
    update_all(ended, PROGRESS_FIELDS)
    announce(ended)


def hold(records: Iterable[FiscalRecord]) -> None:
    """Take locked, pending records out of the ordinary queue as they are."""
    held = list(records)
    for record in held:
        record.state, record.next_attempt_at = State.HELD, None
        leases.revoke(record)
    update_all(held, PROGRESS_FIELDS)


def release(records: QuerySet[FiscalRecord]) -> None:
    """Hand held records back to the ordinary queue."""
    records.filter(state=State.HELD).update(state=State.PENDING, next_attempt_at=timezone.now())
    nudge("deliveries")


def _apply(record: FiscalRecord, verdict: Verdict) -> None:
    record.last_attempt_at = timezone.now()
    record.details = {**record.details, **verdict.details}
    if record.state in FiscalRecord.UNSETTLED:
        _apply_to_unsettled(record, verdict)
    elif record.state == State.REJECTED and verdict.outcome == Outcome.ACCEPTED:
        _accept(record, verdict)
    elif record.state in FiscalRecord.REGISTERED and verdict.outcome != Outcome.REJECTED:
        record.remarks = _remarks(verdict) or record.remarks
        _follow_up(record, verdict)
    else:
        record.next_attempt_at = None
    leases.revoke(record)
    record.keep_messages(record.last_error, *record.remark_texts)
    for remark in _remarks(verdict)[:1] if verdict.needs_a_person else ():
        news = about(record, remark["message"])
        key = f"{record.id}:{remark['code']}"[:200]
        raise_alert(record.company, "document_contested", news, key=key, target=record)


def _apply_to_unsettled(record: FiscalRecord, verdict: Verdict) -> None:
    match verdict.outcome:
        case Outcome.ACCEPTED:
            _accept(record, verdict)
        case Outcome.REJECTED:
            _finish(record, State.WITHDRAWN if record.send_before else State.REJECTED)
            record.remarks = _remarks(verdict)
            _free_number(record)
        case Outcome.RECEIVED:
            record.state, record.lane, record.last_error = State.SUBMITTED, "", ""
            record.reference = storable(verdict.reference)[:200] or record.reference
            _follow_up(record, verdict)
        case Outcome.RENUMBER:
            _renumber(record, verdict)
        case Outcome.ABSENT if record.state == State.SUBMITTED:
            record.state, record.lane = State.PENDING, record.route.lane
            retries.retry_in(record, 0)
        case _ if record.state != State.HELD:
            _postpone(record, verdict)


def _accept(record: FiscalRecord, verdict: Verdict) -> None:
    _finish(record, State.ACCEPTED)
    record.reference = storable(verdict.reference)[:200] or record.reference
    record.remarks = _remarks(verdict)
    _follow_up(record, verdict)
    if record.routing.get("confirmed_numbers"):
        counters.set_confirmed(record.company, record.series, record.sequence_number)


def _finish(record: FiscalRecord, state: State) -> None:
    record.state, record.settled_at = state, timezone.now()
    record.lane, record.next_attempt_at = "", None
    record.maybe_delivered, record.last_error = False, ""


def _follow_up(record: FiscalRecord, verdict: Verdict) -> None:
    if verdict.follow_up is not None:
        retries.retry_in(record, verdict.follow_up)
    elif verdict.outcome == Outcome.UNDECIDED and record.next_attempt_at is not None:
        retries.count_failure(record, quickly=False)
    else:
        record.next_attempt_at = None


def _postpone(record: FiscalRecord, verdict: Verdict) -> None:
    if verdict.outcome == Outcome.ABSENT:
        # It no longer jumps its lane's queue, where it may be waiting for an earlier record.
        record.maybe_delivered = False
    if verdict.remarks:
        record.last_error = storable(verdict.remarks[0].message)
    if verdict.follow_up is not None:
        retries.retry_in(record, verdict.follow_up)
    elif not record.route.by_hand:
        retries.count_failure(record, quickly=True)


def _renumber(record: FiscalRecord, verdict: Verdict) -> None:
    for remark in verdict.remarks[:1]:
        raise_alert(record.company, "series_shared", storable(remark.message), key=record.series)
    counters.set_confirmed(record.company, record.series, None)
    _free_number(record)
    record.maybe_delivered = False
    retries.count_failure(record, quickly=True)
    if record.attempts <= RENUMBERINGS_AT_ONCE:
        retries.retry_in(record, 0)
        record.last_attempt_at = None


def _free_number(record: FiscalRecord) -> None:
    if record.routing.get("confirmed_numbers"):
        record.sequence_number, record.legal_number, record.fiscal_id = None, "", ""
        record.awaits_build = True


def _remarks(verdict: Verdict) -> list[dict[str, str]]:
    return [
        {"code": storable(each.code), "message": storable(each.message)} for each in verdict.remarks
    ]
