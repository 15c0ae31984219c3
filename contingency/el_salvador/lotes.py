"""Submits a period's lotes, polls them, applies their verdicts and completes what is done."""

from datetime import datetime, timedelta
from uuid import UUID, uuid4

from django.db.models import Exists, Min, OuterRef, Q, QuerySet
from django.utils import timezone

from accounts.background import nudge
from accounts.messages import keep
from adapters.el_salvador.replies import DUPLICATE, NO_EVENT, says
from adapters.errors import ServiceError
from adapters.records import Outcome, Verdict
from contingency import periods
from contingency.el_salvador import deadlines, doubts, events, signatures
from contingency.el_salvador.shifts import LOTES_JOB, RECOVERY_JOB, Shift
from contingency.models import ContingencyEntry, ContingencyEvent, ContingencyPeriod, Lote
from invoicing.delivery import settling
from invoicing.fiscal.snapshots import view_of
from invoicing.models import FiscalRecord

Status = Lote.Status

POLL_WAITS = (0, 2, 10, 60, 180)
"""Seconds before each poll. The last repeats."""
PROCESSING_TIME = timedelta(minutes=3)
"""Manual Técnico 3.4. Until it has passed, an absent document may still be in Hacienda's queue."""
SILENT_FOR = timedelta(minutes=30)
"""After this, a lote that still lacks verdicts is treated like one whose receipt was lost."""


def open_lotes() -> QuerySet[Lote]:
    sendable = Q(status=Status.PENDING, event__status=ContingencyEvent.Status.ACCEPTED)
    return Lote.objects.filter(sendable | Q(status=Status.SUBMITTED))


def due_lotes(forced_since: datetime | None) -> QuerySet[Lote]:
    return (
        open_lotes() if forced_since else open_lotes().filter(next_attempt_at__lte=timezone.now())
    )


def unsettled_entries() -> QuerySet[ContingencyEntry]:
    return ContingencyEntry.objects.filter(record__state__in=FiscalRecord.UNSETTLED)


def work(shift: Shift) -> None:
    submitted, lost = Q(status=Status.SUBMITTED), Q(code="")
    try:
        if _due(shift).exists():
            shift.probe_if_failing()
            # All are sent before any is polled, so that Hacienda works while we do.
            for stage in (submitted & lost, Q(status=Status.PENDING), submitted & ~lost):
                _work_through(shift, _due(shift).filter(stage))
            shift.note_progress()
    except ServiceError as error:
        again = timezone.now() + shift.note(error)
        waiting = open_lotes().filter(event__period=shift.period, next_attempt_at__lt=again)
        waiting.update(next_attempt_at=again)
    _complete_what_is_done(shift)
    own = open_lotes().filter(event__period=shift.period)
    if first := own.aggregate(first=Min("next_attempt_at"))["first"]:
        nudge(LOTES_JOB, after=(first - timezone.now()).total_seconds())


def _due(shift: Shift) -> QuerySet[Lote]:
    return due_lotes(shift.forced_since).filter(event__period=shift.period)


def _work_through(shift: Shift, lotes: QuerySet[Lote]) -> None:
    # One that keeps failing goes last, so that it cannot hold up the others.
    for lote_id in list(lotes.order_by("last_error", "id").values_list("id", flat=True)):
        shift.check_time()
        lote = lotes.select_related("event").defer("event__signed").filter(id=lote_id).first()
        if lote is None:
            continue
        try:
            _LoteWork(shift, lote).advance()
        except ServiceError as error:
            Lote.objects.filter(id=lote_id).update(
                last_error=str(error), kept_messages=keep(str(error))
            )
            raise


class _LoteWork:
    def __init__(self, shift: Shift, lote: Lote) -> None:
        self.shift, self.lote = shift, lote
        self.held = signatures.held().filter(contingency_entry__lote=lote).order_by("id")

    def advance(self) -> None:
        if self.lote.status == Status.PENDING:
            self._submit()
        elif self.lote.code:
            self._poll()
        else:
            self._ask_about_each()

    def _submit(self) -> None:
        lote = self.lote
        rows = list(self.held.values_list("id", "fiscal_id", "version__content"))
        if not rows:
            self._store(Status.COMPLETED)
            return
        lote.code, lote.sent_codes = "", [code for _, code, _ in rows]
        lote.submitted_at, lote.submissions, lote.polls = timezone.now(), lote.submissions + 1, 0
        # A crash from here on leaves a submitted lote with no code: its fate is asked for.
        self._store(Status.SUBMITTED)
        documents = [bytes(content).decode() for _, _, content in rows]
        hacienda = self.shift.hacienda(row[0] for row in rows)
        receipt = hacienda.send_lote(str(uuid4()).upper(), documents)
        with self.shift.storing():
            lote.code = receipt.code
            if receipt.refusal:
                # Hacienda also takes them one by one, and then gives each its own verdict.
                settling.release(FiscalRecord.objects.filter(contingency_entry__lote=lote))
            self._store(Status.REFUSED if receipt.refusal else Status.SUBMITTED, receipt.refusal)

    def _poll(self) -> None:
        lote, codes = self.lote, dict(self.held.values_list("id", "fiscal_id"))
        answers = self.shift.hacienda(codes).poll_lote(lote.code, lote.sent_codes) if codes else {}
        verdicts, duplicates = self._judge(codes, answers)
        lote.polls, lote.last_polled_at = lote.polls + 1, timezone.now()
        with self.shift.storing():
            if lote.submissions == 1:
                # The contingency version had never been sent, so the seal is not its own.
                doubts.adopt_for_normal_versions({key: verdicts.pop(key) for key in duplicates})
            settling.settle(verdicts)
            if not self.held.exists():
                self._store(Status.COMPLETED)
            elif all(code in answers for code in codes.values()):
                self._send_rest_again(answers)
            else:
                lote.code = "" if self._age() > SILENT_FOR else lote.code
                self._store(Status.SUBMITTED, wait=POLL_WAITS[min(lote.polls, len(POLL_WAITS) - 1)])

    def _judge(
        self, codes: dict[UUID, str], answers: dict[str, Verdict]
    ) -> tuple[dict[str, Verdict], list[str]]:
        """The final verdicts by record id, and those of them that were found behind a 004."""
        verdicts, duplicates = {}, []
        for record_id, code in codes.items():
            verdict = answers.get(code)
            if verdict is None or verdict.outcome == Outcome.UNDECIDED or self._is_early(verdict):
                continue
            if says(verdict, DUPLICATE):
                record = view_of(FiscalRecord.objects.get(id=record_id))
                verdict = self.shift.hacienda([record_id]).resolve(record, verdict)
                duplicates += [str(record_id)] if verdict.outcome == Outcome.ACCEPTED else []
            verdicts[str(record_id)] = verdict
        return verdicts, duplicates

    def _is_early(self, verdict: Verdict) -> bool:
        """It was refused only because the lote came before any sealed event."""
        return says(verdict, NO_EVENT) and not (self.lote.event.seal and self._follows_event())

    def _follows_event(self) -> bool:
        accepted, submitted = self.lote.event.accepted_at, self.lote.submitted_at
        return accepted is not None and submitted is not None and accepted <= submitted

    def _send_rest_again(self, answers: dict[str, Verdict]) -> None:
        lacks_event = any(map(self._is_early, answers.values()))
        if lacks_event and self._follows_event():
            events.reject(self.lote.event)
            self.shift.update(next_attempt_at=timezone.now())
            nudge(RECOVERY_JOB)
        self._store(Status.PENDING, wait=0 if lacks_event else POLL_WAITS[-1])

    def _ask_about_each(self) -> None:
        records = list(self.held.defer("version__content"))
        seals = doubts.seals_of(self.shift, records)
        left = (PROCESSING_TIME - self._age()).total_seconds()
        with self.shift.storing():
            settling.settle(seals)
            if len(seals) == len(records):
                self._store(Status.COMPLETED)
            elif left > 0 and self.shift.forced_since is None:
                self._store(Status.SUBMITTED, wait=left)
            else:
                self._store(Status.PENDING)

    def _age(self) -> timedelta:
        return timezone.now() - (self.lote.submitted_at or self.lote.created_at)

    def _store(self, status: str, error: str = "", *, wait: float = 0) -> None:
        lote, now = self.lote, timezone.now()
        is_over = status in (Status.COMPLETED, Status.REFUSED)
        lote.status, lote.last_error = status, error
        lote.completed_at = now if is_over else None
        lote.next_attempt_at = None if is_over else now + timedelta(seconds=wait)
        with self.shift.storing():
            lote.save()


def _complete_what_is_done(shift: Shift) -> None:
    period, unsettled = shift.period, unsettled_entries()
    accepted = period.events.filter(status=ContingencyEvent.Status.ACCEPTED).defer("signed")
    with shift.storing():
        for event in accepted.exclude(Exists(unsettled.filter(event=OuterRef("id")))):
            events.complete(event)
        reporting = ContingencyPeriod.objects.filter(id=period.id, status=periods.Status.REPORTING)
        locked = reporting.select_for_update(no_key=True).first()
        if locked and not unsettled.filter(period=period).exists():
            periods.complete(locked)
            deadlines.resolve_alerts(locked)
