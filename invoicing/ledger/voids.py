"""Undoing a whole invoice, by a void or by a sale that replaces it.

Either way the original stays, and a reversing note brings books, balance and stock back to zero.
"""

from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Conflict
from accounts.models import Company
from adapters.errors import Invalid
from adapters.records import State
from invoicing import signals
from invoicing.delivery import settling
from invoicing.fiscal.snapshots import document_of, heading_of
from invoicing.ledger import balances
from invoicing.ledger.issuing import issue, issue_internally
from invoicing.ledger.items import Entry
from invoicing.ledger.notes import new_note, propose_credit
from invoicing.ledger.proposals import Proposal, lay_out, propose
from invoicing.models import FiscalRecord, Invoice

_STANDING_REFUND = Q(invoice_type=Invoice.Type.CREDIT_NOTE, status=Invoice.Status.FINALIZED)


@transaction.atomic
def void(actor: Actor, invoice: Invoice, *, reason: str, **fields: Any) -> Invoice:
    """Returns the reversing note. Follow the commit with `deliver_now(note.record)`."""
    settling.lock(FiscalRecord.objects.filter(invoice=invoice))
    adjusted = None
    if invoice.invoice_type != Invoice.Type.SALE and invoice.references_id:
        adjusted = balances.lock_invoice(invoice.references_id)
    original = balances.lock_invoice(invoice.id)
    _check_voidable(original, blocked_by=original.followers.exclude(_STANDING_REFUND))
    if adjusted is not None:
        if adjusted.status == Invoice.Status.VOID:
            raise Conflict("original_void", _("The invoice that this note adjusts is void."))
        balances.undo_set_off(original, adjusted)
    if _was_never_issued(original.record):
        FiscalRecord.objects.filter(invoice=original).update(state=State.CANCELLED)
        return _reverse_in_books(actor, original, reason)
    proposal = _propose_void(original, reason=reason, **fields)
    proposal.invoice.references = original
    _mark_void(original)
    note = issue(actor, proposal)
    _announce(actor, original, note)
    return note


def _propose_void(original: Invoice, **fields: Any) -> Proposal:
    if original.followers.filter(_STANDING_REFUND).exists():
        return propose_credit(original, (), voids=True, **fields)
    note, entries = _reversal(original, **fields)
    proposal = propose(note, entries)
    mirrored = replace(proposal.document, lines=tuple(entry.line for entry in entries))
    return replace(proposal, document=mirrored)


def lock_replaceable(company: Company, invoice_id: UUID) -> Invoice:
    profile = company.regime_class.profile
    if not profile.replaces_documents:
        message = _("%(system)s has no replacement of documents. Void it and issue a new one.")
        raise Invalid.at("replaces", "unsupported", message % {"system": profile.compliance_system})
    if not company.invoices.filter(id=invoice_id, invoice_type=Invoice.Type.SALE).exists():
        raise Invalid.at("replaces", "not_found", _("This company has no such sale."))
    original = balances.lock_invoice(invoice_id)
    _check_voidable(original, blocked_by=original.followers.all())
    return original


def issue_in_place_of_any_original(actor: Actor, proposal: Proposal) -> Invoice:
    """The authority learns of a replacement from the new sale, so only the books need a note."""
    if proposal.invoice.references is not None:
        _reverse_in_books(actor, proposal.invoice.references, _("Replaced by a later invoice"))
    return issue(actor, proposal)


def _check_voidable(original: Invoice, *, blocked_by: QuerySet[Invoice]) -> None:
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


def _was_never_issued(record: FiscalRecord) -> bool:
    """A rejected link of a chain exists all the same, so its regime has to annul it."""
    return record.state == State.REJECTED and not record.versions.exclude(chain=None).exists()


def _reversal(original: Invoice, **fields: Any) -> tuple[Invoice, list[Entry]]:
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


def _reverse_in_books(actor: Actor, original: Invoice, reason: str) -> Invoice:
    note, entries = _reversal(original, reason=reason)
    lay_out(note, heading_of(note, tuple(entry.line for entry in entries)), entries)
    _mark_void(original)
    issue_internally(actor, note)
    _announce(actor, original, note)
    return note


def _mark_void(original: Invoice) -> None:
    original.status = Invoice.Status.VOID
    original.save(update_fields=["status", *balances.MONEY_FIELDS])


def _announce(actor: Actor, original: Invoice, note: Invoice) -> None:
    changes = {"reason": note.reason, "note": note.invoice_number}
    audit.record(actor, "invoice.voided", original, changes=changes)
    signals.invoice_voided.send(Invoice, invoice=original)
