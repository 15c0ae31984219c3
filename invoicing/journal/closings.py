"""Closing a till's periods, and sealing them in archives."""

from datetime import date
from hashlib import sha256

from dateutil.relativedelta import relativedelta
from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts import audit
from accounts.actors import SYSTEM, Actor
from accounts.alerts import raise_alert
from accounts.models import PointOfSale
from adapters.errors import Invalid
from adapters.messages import Message
from adapters.till_journal import Register
from invoicing.journal import reports
from invoicing.journal.book import TillBook
from invoicing.journal.entries import writing
from invoicing.journal.models import JournalArchive, JournalEntry

_ALTERED = gettext_noop(
    "The journal of %(till)s has been altered: %(fault)s Sales go on. "
    "Have the operator run 'verify' and compare with a backup."
)


def close_day(actor: Actor, till: PointOfSale) -> JournalEntry:
    """Close today now. A later sale of the same day gets a further closing."""
    with writing(till) as book:
        closing = [e for e in _close(book, today_too=True) if e.register == Register.DAY][-1]
        audit.record(actor, "journal.closed", closing)
        return closing


def close_ended_periods(till: PointOfSale) -> None:
    with writing(till) as book:
        _close(book)


def create_archive(
    actor: Actor, till: PointOfSale, *, starts_on: date, ends_on: date
) -> JournalArchive:
    if ends_on > today_at(till):
        raise Invalid.at("ends_on", "invalid", _("The period cannot end after today."))
    if starts_on > ends_on:
        raise Invalid.at("starts_on", "invalid", _("The period cannot start after its end."))
    # BOI-TVA-DECLA-30-10-30.
    if ends_on >= starts_on + relativedelta(years=1):
        raise Invalid.at("starts_on", "invalid", _("An archive covers at most one year."))
    with writing(till) as book:
        _close(book)
        return _archive(actor, book, starts_on, ends_on)


def archive_closed_months(till: PointOfSale) -> None:
    own = JournalEntry.objects.filter(point_of_sale=till)
    archived = own.filter(
        register=Register.ARCHIVE,
        starts_on=OuterRef("starts_on"),
        ends_on=OuterRef("ends_on"),
        created_at__gte=OuterRef("created_at"),
    )
    due = own.filter(~Exists(archived), register=Register.MONTH).order_by("position")
    for month in list(due):
        with writing(till) as book:
            book.lock(Register.DAY)
            if due.filter(id=month.id).exists():
                _archive(SYSTEM, book, month.starts_on, month.ends_on)


def today_at(till: PointOfSale) -> date:
    return timezone.localdate(timezone=till.location.zone)


def raise_altered(till: PointOfSale, fault: str, target: JournalEntry | None = None) -> None:
    message = Message(_ALTERED, till=till, fault=fault)
    raise_alert(till.company, "journal_altered", message, key=str(till.id), target=target)


def _close(book: TillBook, *, today_too: bool = False) -> list[JournalEntry]:
    book.lock(Register.DAY)
    closings = book.journal.close(today_too=today_too)
    reports.open_periods(book, closings)
    rows = [book.row_of(closing) for closing in closings]
    for closing, row in zip(closings, rows, strict=True):
        if closing.faults:
            raise_altered(book.till, closing.faults[0], row)
    return rows


def _archive(actor: Actor, book: TillBook, first: date, last: date) -> JournalArchive:
    manifest, file = book.journal.archive(first, last)
    archive = JournalArchive.objects.create(
        manifest=book.row_of(manifest),
        file_name=file.name,
        media_type=file.media_type,
        size=len(file.content),
        sha256=sha256(file.content).hexdigest(),
        content=file.content,
    )
    if faults := book.journal.audit_archive(file.content, manifest.content):
        book.journal.log("check_failed", description=faults[0])
        raise_altered(book.till, faults[0], archive.manifest)
    audit.record(actor, "journal.archived", archive, changes={"sha256": archive.sha256})
    return archive
