"""E-reporting: a closing opens the reports that it bears on, and each is made once its period ends.

A sale that arrives after that opens the period again, and a corrective report replaces it whole.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Max, Min, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.alerts import resolve_alert
from accounts.background import nudge
from accounts.errors import Conflict
from accounts.models import Company
from adapters.printing import File
from adapters.till_journal import BrokenEntry, Entry, Journal, Period, Register
from invoicing.journal.book import TillBook, journalled_tills
from invoicing.journal.entries import broken
from invoicing.journal.models import JournalEntry, JournalReport

Status = JournalReport.Status
REJECTED_ALERT = "report_rejected"
ONE_DAY = timedelta(days=1)


def company_journal(company: Company) -> Journal:
    """What is reported is the company's, so any of its tills can speak for it."""
    return TillBook(journalled_tills().filter(company=company)[0]).journal


def open_periods(book: TillBook, closings: Iterable[Entry]) -> None:
    company = book.till.company
    due = {each for closing in closings for each in book.journal.report_periods(closing)}
    for day, period in sorted(due, key=lambda each: each[1]):
        _open(company, _among_existing(company, day, period))


def make_ended(company: Company, today: date) -> None:
    ended = JournalReport.objects.filter(company=company, status=Status.OPEN, ends_on__lt=today)
    for report_id in list(ended.order_by("starts_on").values_list("id", flat=True)):
        with transaction.atomic():
            for report in ended.select_for_update().filter(id=report_id):
                # A corrective report needs to know what became of the one before it.
                if not _revisions(report).filter(status__in=JournalReport.ON_THE_WAY).exists():
                    _make_unless_same(report, company_journal(company))


@transaction.atomic
def send_report(actor: Actor, report: JournalReport) -> JournalReport:
    """Queue a report that was left to be filed by hand, or a new revision of a rejected one."""
    journal = company_journal(report.company)
    report = JournalReport.objects.select_for_update().get(id=report.id)
    if report.status not in (Status.READY, Status.REJECTED):
        message = _("Only a report that is ready to file, or was rejected, can be sent.")
        raise Conflict("not_sendable", message)
    if _revisions(report).last() != report:
        raise Conflict("superseded", _("A later report has replaced this one."))
    if not journal.sends_reports:
        message = _("Give the company its platform's credentials, and turn on send_reports.")
        raise Conflict("no_platform", message)
    if report.status == Status.REJECTED:
        report = _open(report.company, report.period)
        _take_totals(report, journal)
        _make(report, journal)
    else:
        report.status = Status.PENDING
        report.save(update_fields=["status"])
    audit.record(actor, "journal.report_queued", report)
    nudge("closings")
    return report


def report_file(report: JournalReport) -> File:
    if report.status == Status.OPEN:
        raise Conflict("period_open", _("The report is made once its period has ended."))
    return report.file


def alert_key(report: JournalReport) -> str:
    return f"{report.kind}:{report.starts_on}"


def _open(company: Company, period: Period) -> JournalReport:
    """The lock makes whoever makes the report wait for this transaction's closings."""
    return JournalReport.objects.select_for_update().get_or_create(
        company=company,
        kind=period.kind,
        starts_on=period.first,
        revision=None,
        defaults={"ends_on": period.last},
    )[0]


def _among_existing(company: Company, day: date, period: Period) -> Period:
    """After a change of VAT regime the periods differ, and no day may be reported in two."""
    own = JournalReport.objects.filter(company=company, kind=period.kind)
    if holding := own.filter(starts_on__lte=day, ends_on__gte=day).defer("content").first():
        return holding.period
    before = own.filter(ends_on__lt=day).aggregate(day=Max("ends_on"))["day"]
    after = own.filter(starts_on__gt=day).aggregate(day=Min("starts_on"))["day"]
    return replace(
        period,
        first=max(period.first, before + ONE_DAY) if before else period.first,
        last=min(period.last, after - ONE_DAY) if after else period.last,
    )


def _revisions(report: JournalReport) -> QuerySet[JournalReport]:
    same = JournalReport.objects.filter(
        company=report.company_id, kind=report.kind, starts_on=report.starts_on
    )
    return same.exclude(revision=None).order_by("revision")


def _make_unless_same(report: JournalReport, journal: Journal) -> None:
    _take_totals(report, journal)
    latest = _revisions(report).last()
    if report.totals == (latest.totals if latest else []):
        report.delete()
    else:
        _make(report, journal)


def _take_totals(report: JournalReport, journal: Journal) -> None:
    # A sale is never in a closing of a day before its own, but may be in any later one.
    closings = JournalEntry.objects.filter(
        company=report.company_id, register=Register.DAY, ends_on__gte=report.starts_on
    )
    report.closing_ids = list(closings.values_list("id", flat=True))
    contents = map(
        bytes, closings.filter(id__in=report.closing_ids).values_list("content", flat=True)
    )
    try:
        report.totals = journal.report_totals(contents, report.period)
    except BrokenEntry as fault:
        raise broken(str(fault)) from fault


def _make(report: JournalReport, journal: Journal) -> None:
    earlier = _revisions(report)
    report.revision = earlier.count() + 1
    report.corrective = earlier.exclude(status=Status.REJECTED).exists()
    file = journal.report_file(
        report.totals, report.period, id=str(report.id), corrective=report.corrective
    )
    report.file_name, report.media_type, report.content = file.name, file.media_type, file.content
    report.status = Status.PENDING if journal.sends_reports else Status.READY
    report.sealed_at = timezone.now()
    report.save()
    resolve_alert(report.company, REJECTED_ALERT, alert_key(report))
