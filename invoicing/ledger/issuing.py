"""The one transaction in which a proposal becomes a finalized invoice with its fiscal record.

Locks are taken in one order: the original, the client, products, then counters and the chain.
The counters come last because every sale of a company needs them.
"""

from dataclasses import replace
from datetime import datetime

from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from adapters.records import State
from invoicing import chains, signals
from invoicing.bulk import insert_all
from invoicing.delivery import settling
from invoicing.fiscal import building, counters
from invoicing.fiscal.snapshots import heading_of
from invoicing.ledger import balances, reversals, stock
from invoicing.ledger.proposals import Proposal, lay_out, store_lines
from invoicing.models import FiscalRecord, Invoice, Payment, PaymentMethod
from invoicing.procedures import procedure_for


@transaction.atomic(savepoint=False)
def issue(actor: Actor, proposal: Proposal, *, send_before: datetime | None = None) -> Invoice:
    """Finalize a proposal: book, number, sign and store it. Return the invoice with its `record`.

    Nothing is sent here: follow the commit with `deliver_now(invoice.record)`.

    With `send_before` the issue is conditional: the invoice stays hidden and out of the books
    until the authority approves it, and is deleted if it does not.
    """
    invoice, regime = proposal.invoice, proposal.regime
    if invoice.references and invoice.invoice_type == Invoice.Type.SALE and send_before is None:
        # The authority learns of a replacement from the new sale, so only the books need a note.
        reverse_in_books(actor, invoice.references, _("Replaced by a later invoice"))
    lay_out(invoice, proposal.document, proposal.entries)
    store_lines(invoice)
    if invoice.references is None:
        invoice.purchase = proposal.document.document_type in regime.profile.purchase_types
    if send_before is None:
        post(actor, invoice)
        balances.check_credit(invoice)
    else:
        invoice.status = Invoice.Status.AWAITING
        audit.record(actor, "invoice.requested", invoice, changes=_summary(invoice))

    procedure = procedure_for(invoice.company)
    arrangement = procedure.arrange(
        invoice.point_of_sale, proposal.document, conditional=send_before is not None
    )
    _give_number(invoice)
    document = replace(
        proposal.document,
        invoice_number=invoice.invoice_number,
        contingency=arrangement.contingency,
    )
    record = building.open_record(invoice, document, regime, held=arrangement.held)
    record.send_before = send_before
    _store_invoice(invoice, record)
    procedure.issued(record, document)
    if send_before is None:
        announce(invoice)
    if record.state == State.ACCEPTED:
        settling.announce([record])
    return invoice


def _store_invoice(invoice: Invoice, record: FiscalRecord) -> None:
    """Write the invoice, its record, the signed version and the chain's new head."""
    new_rows: list[Model] = [record, record.version] if record.version else [record]
    if invoice._state.adding:
        new_rows.append(invoice)
    else:
        invoice.save()  # It was a draft.
    # One statement, because the counters are locked.
    insert_all(new_rows, **chains.advancing(record.version))


def reverse_in_books(actor: Actor, original: Invoice, reason: str) -> Invoice:
    """Void a locked invoice without telling the authority. Return the reversing note."""
    note, entries = reversals.reversal_of(original, reason=reason)
    lay_out(note, heading_of(note, tuple(entry.line for entry in entries)), entries)
    reversals.mark_void(original)
    issue_internally(actor, note)
    reversals.announce_void(actor, original, note)
    return note


def issue_internally(actor: Actor, note: Invoice) -> Invoice:
    """Book and store a laid-out note that the authority need not hear of, and return it."""
    store_lines(note)
    post(actor, note)
    _give_number(note)
    _store_invoice(note, building.open_internal_record(note))
    announce(note)
    return note


def post(actor: Actor, invoice: Invoice) -> None:
    """Book an invoice: mark it finalized, record a till's payment, and move balances and stock.

    The caller then stores the invoice itself.
    """
    with balances.moving(invoice):
        invoice.status, invoice.finalized_at = Invoice.Status.FINALIZED, timezone.now()
        invoice.warnings = []
        if invoice.from_till and invoice.references is None:
            _pay_at_till(invoice)
    if invoice.references is not None:
        if invoice.invoice_type != Invoice.Type.SALE:
            balances.set_off(invoice, invoice.references)
        if invoice.from_till:
            with balances.moving(invoice):
                _pay_at_till(invoice)
    stock.move_for(invoice)
    audit.record(actor, "invoice.finalized", invoice, changes=_summary(invoice))
    signals.invoice_finalizing.send(Invoice, invoice=invoice)


def announce(invoice: Invoice) -> None:
    """Send `invoice_finalized` for an invoice that has been stored with its record."""
    signals.invoice_finalized.send(Invoice, invoice=invoice)


def _pay_at_till(invoice: Invoice) -> None:
    invoice.amount_paid = invoice.payable - invoice.amount_credited
    if invoice.amount_paid:
        payment = Payment(
            invoice_id=invoice.id,
            amount=invoice.amount_paid,
            payment_method=invoice.payment_method or PaymentMethod.OTHER,
            payment_date=invoice.issue_date,
        )
        insert_all([payment])


def _give_number(invoice: Invoice) -> None:
    if not invoice.invoice_number:
        year = invoice.issue_date.year
        invoice.invoice_number = counters.take_invoice_number(invoice.company, year)


def _summary(invoice: Invoice) -> dict[str, str]:
    return {"type": invoice.invoice_type, "total": str(invoice.total), "currency": invoice.currency}
