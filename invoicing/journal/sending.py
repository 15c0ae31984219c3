"""Takes reports to the authority: claim, call outside any transaction, keep the verdict."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_noop

from accounts.alerts import raise_alert, resolve_alert
from accounts.background import nudge
from accounts.leases import Lease
from accounts.messages import keep
from accounts.models import Company
from adapters.errors import ServiceError, SetupProblem
from adapters.messages import Message, joined
from adapters.records import Outcome, Verdict
from invoicing.delivery.exchanges import LoggedWire
from invoicing.journal import reports
from invoicing.journal.models import JournalReport

Status = JournalReport.Status
TRY_SECONDS = 120
LEASE = timedelta(seconds=2 * TRY_SECONDS)
LATE_AFTER = timedelta(days=1)
"""The shortest legal deadline is ten days after the period."""
LATE_ALERT = "report_undelivered"

_STATUSES = {Outcome.ACCEPTED: Status.ACCEPTED, Outcome.REJECTED: Status.REJECTED}
_REJECTED = gettext_noop(
    "The e-report for %(first)s to %(last)s was rejected: %(reason)s Mend that and send it."
)
_LATE = gettext_noop(
    "The e-report for %(first)s to %(last)s has not been accepted yet. Tries go on. %(reason)s"
)


def deliver_reports(company: Company) -> None:
    on_the_way = Q(status__in=JournalReport.ON_THE_WAY)
    waiting = JournalReport.objects.filter(on_the_way, company=company)
    for report_id in list(waiting.order_by("sealed_at").values_list("id", flat=True)):
        lease = Lease(JournalReport.objects.filter(id=report_id), LEASE)
        if lease.take(on_the_way):
            _try(lease.held().get(), lease)


def _try(report: JournalReport, lease: Lease) -> None:
    journal = reports.company_journal(report.company)
    wire = LoggedWire(report.company, [report.id], budget=TRY_SECONDS)
    try:
        verdict = journal.deliver_report(str(report.id), report.file, report.reference, wire)
    except ServiceError as error:
        if lease.release(last_error=str(error), kept_messages=keep(str(error))):
            _warn_if_late(report, str(error), at_once=isinstance(error, SetupProblem))
    else:
        _settle(report, verdict, lease)


@transaction.atomic
def _settle(report: JournalReport, verdict: Verdict, lease: Lease) -> None:
    status = _STATUSES.get(verdict.outcome, Status.SUBMITTED)
    remarks = [{"code": each.code, "message": each.message} for each in verdict.remarks]
    texts = [each.message for each in verdict.remarks]
    said = {"remarks": remarks, "last_error": "", "kept_messages": keep(*texts)}
    if not lease.release(status=status, reference=verdict.reference, **said):
        return
    if status == Status.SUBMITTED:
        _warn_if_late(report, "")
        if report.status == Status.PENDING:
            nudge("closings", after=60)
        return
    resolve_alert(report.company, LATE_ALERT, reports.alert_key(report))
    if status == Status.REJECTED:
        _alert(report, reports.REJECTED_ALERT, _REJECTED, joined(texts))


def _warn_if_late(report: JournalReport, reason: str, *, at_once: bool = False) -> None:
    if at_once or (report.sealed_at and report.sealed_at + LATE_AFTER < timezone.now()):
        _alert(report, LATE_ALERT, _LATE, reason)


def _alert(report: JournalReport, code: str, text: str, reason: str) -> None:
    message = Message(text, first=report.starts_on, last=report.ends_on, reason=reason)
    raise_alert(report.company, code, message, key=reports.alert_key(report), target=report)
