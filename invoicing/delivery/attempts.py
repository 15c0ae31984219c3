"""One try at getting claimed records to their authority: ask, build, sign, send, settle."""

import logging
import math
from collections.abc import Sequence

from django.db import DatabaseError, transaction
from django.utils import timezone

from accounts.leases import LeaseLost
from accounts.sites import regime_for
from adapters.errors import Invalid, NotSent, ServiceError, SetupProblem
from adapters.records import Outcome, Remark, Report, State, Verdict
from invoicing.delivery import circuits, settling
from invoicing.delivery.claims import Claim
from invoicing.delivery.exchanges import LoggedWire
from invoicing.delivery.failures import record_failure
from invoicing.fiscal import building, counters
from invoicing.fiscal.snapshots import view_of
from invoicing.models import FiscalRecord

UNDECIDED = Verdict(Outcome.UNDECIDED)

logger = logging.getLogger(__name__)


def attempt(claim: Claim, *, budget: float = math.inf) -> bool:
    """Send the claimed records and store the verdicts or the failure. Return whether it went well.

    The authority is first asked about any record that it may already hold.
    """
    run = _Attempt(claim, budget)
    try:
        run.deliver()
    except LeaseLost:
        claim.free_lane()
        return False
    except ServiceError as error:
        run.fail(error)
        return False
    except DatabaseError:
        raise
    except Exception:
        logger.exception("Delivery to %s failed inside Fiscal.", claim.queue.service)
        run.fail(ServiceError(claim.queue.service, "Fiscal failed while sending; see its log."))
        return False
    return True


class _Attempt:
    def __init__(self, claim: Claim, budget: float) -> None:
        self.claim = claim
        self.company = claim.records[0].company
        self.regime = regime_for(claim.records[0].point_of_sale)
        ids = [record.id for record in claim.records]
        self.wire = LoggedWire(self.company, ids, budget=budget, before_call=claim.cover)
        self.verdicts: dict[str, Verdict] = {}
        self.pause = 0.0
        self.is_signing = False
        self.has_sent = False

    def deliver(self) -> None:
        sendable = self._ask_first(self.claim.records)
        expired = [each for each in sendable if _is_expired(each)]
        ready = [each for each in sendable if each not in expired and self._make_ready(each)]
        if ready:
            self.has_sent = True
            report = self.regime.send([view_of(each) for each in ready], self.wire)
            self._note(ready, report)
        self._finish(expired)

    def fail(self, error: ServiceError) -> None:
        may_have_left = self.has_sent and not isinstance(error, NotSent)
        unsent = [r.id for r in self.claim.records if not (may_have_left or r.maybe_delivered)]
        record_failure(self.claim, error, unsent=unsent, signing=self.is_signing)

    def _ask_first(self, records: Sequence[FiscalRecord]) -> list[FiscalRecord]:
        """Ask about whatever the authority may hold, and return what is safe to send."""
        doubtful = [record for record in records if _may_be_there(record)]
        if doubtful:
            self._note(doubtful, self.regime.ask([view_of(each) for each in doubtful], self.wire))
        sendable = []
        for record in records:
            outcome = self.verdicts.get(str(record.id), Verdict(Outcome.ABSENT)).outcome
            if outcome == Outcome.UNDECIDED:
                break  # Nothing overtakes it.
            if outcome == Outcome.ABSENT and record.state == State.PENDING:
                self.verdicts.pop(str(record.id), None)
                sendable.append(record)
        return sendable

    def _make_ready(self, record: FiscalRecord) -> bool:
        try:
            if record.awaits_build:
                self._build(record)
        except Invalid as refusal:
            if refusal.problems[0].code.startswith("certificate_"):
                raise SetupProblem(record.service, str(refusal)) from refusal
            remarks = tuple(Remark(each.code, each.message) for each in refusal.problems)
            self.verdicts[str(record.id)] = Verdict(Outcome.REJECTED, remarks=remarks)
            return False
        if record.awaits_signature:
            self._sign(record)
        return True

    def _build(self, record: FiscalRecord) -> None:
        number = self._next_number(record) if record.route.confirmed_numbers else None
        record.maybe_delivered = False
        with self.claim.locked(record):
            building.build_late(record, self.regime, number=number)

    def _next_number(self, record: FiscalRecord) -> int:
        last = counters.last_confirmed(self.company, record.series)
        if last is None:
            last = self.regime.last_number(record.series, self.wire)
        return last + 1

    def _sign(self, record: FiscalRecord) -> None:
        self.is_signing = True
        artifact = self.regime.sign(view_of(record), self.wire)
        with self.claim.locked(record):
            building.store_signed(record, artifact)
        self.is_signing = False
        for signer in self.wire.services_called - {record.service}:
            circuits.note_success(signer, self.company.environment)

    def _note(self, records: Sequence[FiscalRecord], report: Report) -> None:
        self.pause = max(self.pause, report.pause)
        for record in records:
            self.verdicts[str(record.id)] = report.verdicts.get(str(record.id), UNDECIDED)

    def _finish(self, expired: list[FiscalRecord]) -> None:
        judged = {*self.verdicts, *(str(each.id) for each in expired)}
        untouched = [each for each in self.claim.records if str(each.id) not in judged]
        with transaction.atomic():
            self.claim.free_lane(rest=self.pause)
            settling.settle(self.verdicts, lease=self.claim.lease)
            if expired:
                ids = [each.id for each in expired]
                settling.withdraw(settling.lock(self.claim.held().filter(id__in=ids)))
            if untouched:
                fresh = [each.id for each in untouched if not each.maybe_delivered]
                self.claim.held().filter(id__in=fresh).update(maybe_delivered=False)
                self.claim.free_records()
        if self.wire.services_called:
            circuits.note_success(self.claim.queue.service, self.company.environment)


def _may_be_there(record: FiscalRecord) -> bool:
    if record.state != State.PENDING:
        return True
    return record.maybe_delivered and not (record.awaits_build or record.awaits_signature)


def _is_expired(record: FiscalRecord) -> bool:
    return record.send_before is not None and record.send_before <= timezone.now()
