from typing import Any

from accounts.actors import SYSTEM
from adapters.records import State
from invoicing.ledger import balances, issuing
from invoicing.models import FiscalRecord, Invoice
from invoicing.signals import records_settled


def conclude_conditional_invoices(records: list[FiscalRecord], **_: Any) -> None:
    """Finalize each conditional invoice that the authority approved, and delete the others."""
    for record in records:
        if record.send_before is None or record.invoice_id is None:
            continue
        invoice = balances.lock_invoice(record.invoice_id)
        if invoice.status != Invoice.Status.AWAITING:
            continue
        if record.state == State.ACCEPTED:
            record.invoice = invoice
            _finalize(invoice)
        else:
            invoice.delete()
            record.invoice = None


def _finalize(invoice: Invoice) -> None:
    if invoice.references_id:
        invoice.references = balances.lock_invoice(invoice.references_id)
    issuing.post(SYSTEM, invoice)
    invoice.save()
    issuing.announce(invoice)


def connect() -> None:
    records_settled.connect(conclude_conditional_invoices)
