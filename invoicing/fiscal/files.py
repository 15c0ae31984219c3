"""The legal document as a file."""

from django.utils.translation import gettext as _

from accounts.errors import Conflict
from adapters.printing import File
from invoicing.fiscal.snapshots import record_or_none, view_of
from invoicing.models import Invoice


def has_legal_file(invoice: Invoice) -> bool:
    record = record_or_none(invoice)
    return record is not None and record.version_id is not None


def legal_file(invoice: Invoice) -> File:
    if not has_legal_file(invoice):
        raise Conflict("no_document", _("%(number)s has no legal document.") % {"number": invoice})
    return invoice.company.regime_class.legal_file(view_of(invoice.record))
