"""The legal document as a file, and the names that files get in an archive."""

from django.utils.text import get_valid_filename
from django.utils.translation import gettext as _

from accounts.errors import Conflict
from accounts.models import Company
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


def folder_of(company: Company) -> str:
    return safe_name(f"{company.country}-{company.tax_id}-{company.environment}")


def safe_name(name: str) -> str:
    return get_valid_filename(name.replace("/", "-"))
