"""Events that the journal logs by itself."""

from contextlib import suppress
from typing import Any

from accounts.models import Company
from accounts.signals import credentials_changed
from adapters.errors import Invalid
from adapters.till_journal import journal_of
from invoicing.journal.book import TillBook, journalled_tills
from invoicing.models import Invoice
from invoicing.signals import invoice_finalized


def log_return(invoice: Invoice, **_: Any) -> None:
    """Log a refund or void in the till's journal. An ordinary sale costs no query here."""
    if invoice.invoice_type != Invoice.Type.CREDIT_NOTE:
        return
    version = invoice.record.version
    if version and version.link and journal_of(invoice.company.regime_class):
        operator = invoice.country_data.get("operator", "")
        journal = TillBook(invoice.point_of_sale).journal
        journal.log("return", description=version.legal_number, operator=operator)


def log_changed_settings(company: Company, **_: Any) -> None:
    if journal_of(company.regime_class) is None:
        return
    for till in journalled_tills().filter(company=company):
        book = TillBook(till)
        # With no certificate there is nothing to sign with. The audit log has the change.
        with suppress(Invalid):
            if book.heads():
                book.journal.log("settings_changed")


def connect() -> None:
    invoice_finalized.connect(log_return)
    credentials_changed.connect(log_changed_settings)
