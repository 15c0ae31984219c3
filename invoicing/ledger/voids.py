"""Voiding an invoice. It stays, and a reversing note brings books, balance and stock to zero."""

from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.errors import Conflict
from adapters.records import State
from invoicing.delivery import settling
from invoicing.ledger import balances, reversals
from invoicing.ledger.issuing import issue, reverse_in_books
from invoicing.ledger.notes import propose_credit
from invoicing.ledger.proposals import Proposal, propose
from invoicing.models import FiscalRecord, Invoice

_STANDING_REFUND = Q(invoice_type=Invoice.Type.CREDIT_NOTE, status=Invoice.Status.FINALIZED)

# These were released under this module's name.
lock_replaceable = reversals.lock_replaceable
issue_in_place_of_any_original = issue


@transaction.atomic
def void(actor: Actor, invoice: Invoice, *, reason: str, **fields: Any) -> Invoice:
    """Void the invoice and return its reversing note. Follow the commit with `deliver_now`."""
    settling.lock(FiscalRecord.objects.filter(invoice=invoice))
    adjusted = None
    if invoice.invoice_type != Invoice.Type.SALE and invoice.references_id:
        adjusted = balances.lock_invoice(invoice.references_id)
    original = balances.lock_invoice(invoice.id)
    reversals.check_voidable(original, blocked_by=original.followers.exclude(_STANDING_REFUND))
    if adjusted is not None:
        if adjusted.status == Invoice.Status.VOID:
            raise Conflict("original_void", _("The invoice that this note adjusts is void."))
        balances.undo_set_off(original, adjusted)
    if _was_never_issued(original.record):
        FiscalRecord.objects.filter(invoice=original).update(state=State.CANCELLED)
        return reverse_in_books(actor, original, reason)
    proposal = _propose_void(original, reason=reason, **fields)
    proposal.invoice.references = original
    reversals.mark_void(original)
    note = issue(actor, proposal)
    reversals.announce_void(actor, original, note)
    return note


def _propose_void(original: Invoice, **fields: Any) -> Proposal:
    if original.followers.filter(_STANDING_REFUND).exists():
        return propose_credit(original, (), voids=True, **fields)
    note, entries = reversals.reversal_of(original, **fields)
    proposal = propose(note, entries)
    mirrored = replace(proposal.document, lines=tuple(entry.line for entry in entries))
    return replace(proposal, document=mirrored)


def _was_never_issued(record: FiscalRecord) -> bool:
    """A rejected link of a chain exists all the same, so its regime has to annul it."""
    return record.state == State.REJECTED and not record.versions.exclude(chain=None).exists()
