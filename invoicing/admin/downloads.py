"""Several invoices' PDFs and legal files as one ZIP."""

from tempfile import SpooledTemporaryFile
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from adapters.errors import Invalid
from invoicing.fiscal.files import folder_of, has_legal_file, legal_file, safe_name
from invoicing.models import Invoice
from invoicing.printing.pdf import invoice_file

MOST_IN_A_ZIP = 200
"""A PDF that was never opened takes a fifth of a second to make, while the user waits."""
_IN_MEMORY = 20 * 1024 * 1024


def zip_of(invoices: QuerySet[Invoice]) -> IO[bytes]:
    chosen = list(invoices[: MOST_IN_A_ZIP + 1])
    if len(chosen) > MOST_IN_A_ZIP:
        message = _("Select at most %s documents, or export the whole account.") % MOST_IN_A_ZIP
        raise Invalid.at("", "too_many", message)
    spool = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115 (the response closes it)
    with ZipFile(spool, "w", ZIP_DEFLATED) as archive:
        for invoice in chosen:
            folder = folder_of(invoice.company)
            files = [
                invoice_file(invoice),
                *([legal_file(invoice)] if has_legal_file(invoice) else []),
            ]
            for name, content in {safe_name(file.name): file.content for file in files}.items():
                archive.writestr(f"{folder}/{invoice.invoice_number}/{name}", content)
    spool.seek(0)
    return spool
