"""What a till adds to its journal besides sales: events and duplicates."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Conflict
from accounts.messages import translated
from accounts.models import PointOfSale
from adapters.errors import Invalid
from adapters.till_journal import BrokenEntry, Register, journal_of
from invoicing.journal.book import TillBook
from invoicing.journal.models import JournalEntry
from invoicing.models import Invoice, RecordVersion


@contextmanager
def writing(till: PointOfSale) -> Iterator[TillBook]:
    """A transaction on a till's book, which a damaged entry turns into a refusal."""
    try:
        with transaction.atomic():
            yield TillBook(till)
    except BrokenEntry as fault:
        raise broken(str(fault)) from fault


def broken(fault: str) -> Conflict:
    message = _("The journal has been altered (%(fault)s). Have the operator run 'verify'.")
    return Conflict("journal_broken", message % {"fault": translated(fault).rstrip(".")})


def log_event(
    actor: Actor, till: PointOfSale, *, type: str, description: str = "", operator: str = ""
) -> JournalEntry:
    with writing(till) as book:
        if type not in book.journal.till_events:
            message = _("Give one of: %s.") % ", ".join(book.journal.till_events)
            raise Invalid.at("type", "invalid_choice", message)
        event = book.journal.log(type, description=description, operator=operator or actor.name)
        return book.row_of(event)


def record_duplicate(
    actor: Actor, invoice: Invoice, *, operator: str = "", reason: str = ""
) -> JournalEntry:
    """Sign and number a reprint, in the journal of the till that made the original."""
    original = RecordVersion.objects.filter(record__invoice=invoice).exclude(chain=None).first()
    if original is None or journal_of(invoice.company.regime_class) is None:
        message = _("%(number)s is not in a till's journal, so its copies are not recorded.")
        raise Conflict("not_in_journal", message % {"number": invoice})
    with writing(invoice.point_of_sale) as book:
        book.lock(Register.DUPLICATE)
        duplicate = book.journal.duplicate(
            str(original.record_id),
            book.journal.sale_entry(original.artifact),
            copy=JournalEntry.objects.filter(record=original.record_id).count() + 1,
            operator=operator or actor.name,
            reason=reason,
        )
        audit.record(actor, "invoice.duplicated", invoice, changes={"reason": reason})
        return book.row_of(duplicate)
