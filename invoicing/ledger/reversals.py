"""What a void and a replacement share: the checks on the original, and its reversing note."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Conflict
from accounts.models import Company
from adapters.errors import Invalid
from invoicing import signals
from invoicing.fiscal.snapshots import document_of
from invoicing.ledger import balances
from invoicing.ledger.items import Entry
from invoicing.ledger.proposals import new_note
from invoicing.models import Invoice


def lock_replaceable(company: Company, invoice_id: UUID) -> Invoice:
    """Lock and return the sale that a new one is to replace. Raises `Invalid` or `Conflict`."""
    profile = company.regime_class.profile
    if not profile.replaces_documents:
        message = _("%(system)s has no replacement of documents. Void it and issue a new one.")
        raise Invalid.at("replaces", "unsupported", message % {"system": profile.compliance_system})
    if not company.invoices.filter(id=invoice_id, invoice_type=Invoice.Type.SALE).exists():
        raise Invalid.at("replaces", "not_found", _("This company has no such sale."))
    original = balances.lock_invoice(invoice_id)
    check_voidable(original, blocked_by=original.followers.all())
    return original


def check_voidable(original: Invoice, *, blocked_by: QuerySet[Invoice]) -> None:
    """Raise `Conflict` unless the invoice is finalized and no note in `blocked_by` stands."""
    if original.status == Invoice.Status.VOID:
        raise Conflict("already_void", _("The invoice is already void."))
    if original.status != Invoice.Status.FINALIZED:
        raise Conflict("not_finalized", _("A draft is not voided. Delete it instead."))
    if original.voids:
        raise Conflict("is_a_void", _("A void cannot be undone. Issue the invoice again."))
    standing = [Invoice.Status.FINALIZED, Invoice.Status.AWAITING]
    notes = blocked_by.filter(status__in=standing).order_by("created_at")
    if numbers := ", ".join(notes.values_list("invoice_number", flat=True)[:5]):
        message = _("It has notes that stand (%(numbers)s). Void those first.")
        raise Conflict("has_notes", message % {"numbers": numbers})


def reversal_of(original: Invoice, **fields: Any) -> tuple[Invoice, list[Entry]]:
    """Return an unsaved note that undoes the whole invoice, and the note's lines."""
    is_credit = original.invoice_type == Invoice.Type.CREDIT_NOTE
    opposite = Invoice.Type.DEBIT_NOTE if is_credit else Invoice.Type.CREDIT_NOTE
    entries = [
        Entry(
            line=replace(line, original_number=line.number),
            product_id=stored.product_id,
            adjusts_price=stored.adjusts_price,
            discount_percentage=stored.discount_percentage,
            identifiers=stored.identifiers,
        )
        for stored, line in zip(original.line_list, document_of(original).lines, strict=True)
    ]
    return new_note(original, opposite, voids=True, **fields), entries


def mark_void(original: Invoice) -> None:
    """Store the locked original as void."""
    original.status = Invoice.Status.VOID
    original.save(update_fields=["status", *balances.MONEY_FIELDS])


def announce_void(actor: Actor, original: Invoice, note: Invoice) -> None:
    """Write the audit entry and send `invoice_voided`, once the note has been issued."""
    changes = {"reason": note.reason, "note": note.invoice_number}
    audit.record(actor, "invoice.voided", original, changes=changes)
    signals.invoice_voided.send(Invoice, invoice=original)
