"""Refunds, credit notes and debit notes. The original stays as it is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.errors import Conflict
from adapters.document import Line
from adapters.errors import Invalid
from adapters.money import ZERO, cents, round_to, total, trimmed
from adapters.pricing import line_amount
from adapters.records import State
from invoicing.fiscal.snapshots import credited_lines, description_of, line_of
from invoicing.ledger.balances import lock_invoice
from invoicing.ledger.issuing import issue
from invoicing.ledger.items import Entry, Item, entries_for
from invoicing.ledger.proposals import Proposal, new_note, propose
from invoicing.models import Invoice, InvoiceLine


@dataclass(frozen=True, slots=True, kw_only=True)
class Credit:
    """What to credit of one of the original's lines, named by number or by product.

    By default all that is left of it comes back. An `amount`, or a `unit_price` other than the
    line's, adjusts the price instead, and no goods move.
    """

    line_number: int | None = None
    product_id: UUID | None = None
    quantity: Decimal | None = None
    unit_price: Decimal | None = None
    amount: Decimal | None = None
    description: str = ""


@transaction.atomic
def credit(
    actor: Actor, original: Invoice, credits: Sequence[Credit] = (), **fields: Any
) -> Invoice:
    """With no `credits`, refund all that is left. Follow the commit with `deliver_now`."""
    return issue(actor, propose_credit(original, credits, **fields))


@transaction.atomic
def debit(actor: Actor, original: Invoice, items: Sequence[Item], **fields: Any) -> Invoice:
    return issue(actor, propose_debit(original, items, **fields))


def propose_credit(original: Invoice, credits: Sequence[Credit], **fields: Any) -> Proposal:
    """Locks the original, so that concurrent refunds cannot add up to more than it."""
    original = _lock_adjustable(original)
    note = new_note(original, Invoice.Type.CREDIT_NOTE, **fields)
    earlier = credited_lines(original)
    remainders = [_Remainder(original, line, earlier) for line in original.line_list]
    wanted = credits or [Credit(line_number=r.stored.number) for r in remainders if r.quantity]
    entries = [_find(remainders, each, i).take(each, i) for i, each in enumerate(wanted)]
    if not entries:
        message = _("The invoice has already been refunded in full.")
        raise Invalid.at("items", "refund_exceeds_original", message)
    proposal = propose(note, entries)
    left = original.total - total(line.total for line in earlier)
    if proposal.document.total > left:
        raise _exceeds("items", left)
    return proposal


def propose_debit(original: Invoice, items: Sequence[Item], **fields: Any) -> Proposal:
    original = _lock_adjustable(original)
    note = new_note(original, Invoice.Type.DEBIT_NOTE, **fields)
    note.payment_terms = original.payment_terms
    if note.due_date is None and original.due_date is not None:
        note.due_date = note.issue_date + max(original.due_date - original.issue_date, timedelta())
    return propose(note, entries_for(note, items))


def _lock_adjustable(invoice: Invoice) -> Invoice:
    original = lock_invoice(invoice.id)
    if original.status != Invoice.Status.FINALIZED:
        raise Conflict("not_finalized", _("Only a finalized invoice that is not void takes notes."))
    if original.invoice_type != Invoice.Type.SALE:
        raise Conflict("not_a_sale", _("A note cannot be adjusted. Void it instead."))
    if original.record.state == State.REJECTED:
        raise Conflict("original_rejected", _("The invoice was rejected. Correct or void it."))
    return original


class _Remainder:
    """What is left to credit of one line, in units and in money at the invoice's prices."""

    def __init__(self, original: Invoice, stored: InvoiceLine, earlier: list[InvoiceLine]) -> None:
        self.stored = stored
        self.line = replace(line_of(stored), description=description_of(original, stored))
        self.rounding = original.company.regime_class.profile.rounding
        taken = [each for each in earlier if each.original_number == stored.number]
        self.quantity = stored.quantity - sum(e.quantity for e in taken if not e.adjusts_price)
        self.amount = self._amount(self.line) - total(self._amount(line_of(e)) for e in taken)

    def take(self, credit: Credit, index: int) -> Entry:
        adjusts = credit.amount is not None or credit.unit_price not in (None, self.line.unit_price)
        line = self._adjusted(credit, index) if adjusts else self._returned(credit, index)
        self.amount -= self._amount(line)
        line = replace(
            line,
            number=index + 1,
            original_number=self.stored.number,
            description=credit.description or line.description,
        )
        return Entry(
            line=line,
            product_id=None if adjusts else self.stored.product_id,
            adjusts_price=adjusts,
            identifiers=self.stored.identifiers,
        )

    def _returned(self, credit: Credit, index: int) -> Line:
        quantity = trimmed(credit.quantity or self.quantity)
        if not 0 < quantity <= self.quantity:
            raise _exceeds(f"items[{index}].quantity", trimmed(self.quantity))
        # A share of what is left, so that the last unit takes the last cent.
        share = cents(self.amount * quantity / self.quantity, self.rounding)
        self.quantity -= quantity
        discount = cents(quantity * self.line.unit_price, self.rounding) - share
        if discount < 0:
            price = trimmed(round_to(share / quantity, 8), 2)
            return replace(self.line, quantity=quantity, unit_price=price, discount=ZERO)
        return replace(self.line, quantity=quantity, discount=discount)

    def _adjusted(self, credit: Credit, index: int) -> Line:
        if credit.amount is not None:
            quantity, price = Decimal(1), credit.amount
        else:
            quantity, price = credit.quantity or self.line.quantity, credit.unit_price or ZERO
        line = replace(self.line, quantity=quantity, unit_price=trimmed(price, 2), discount=ZERO)
        if self._amount(line) > self.amount:
            field = "amount" if credit.amount is not None else "unit_price"
            raise _exceeds(f"items[{index}].{field}", self.amount)
        return line

    def _amount(self, line: Line) -> Decimal:
        return line_amount(line, self.rounding)


def _find(remainders: list[_Remainder], credit: Credit, index: int) -> _Remainder:
    if credit.line_number is not None:
        field = "line_number"
        matches = [each for each in remainders if each.stored.number == credit.line_number]
    elif credit.product_id is not None:
        field = "product_id"
        matches = [each for each in remainders if each.stored.product_id == credit.product_id]
    else:
        field, matches = "line_number", remainders if len(remainders) == 1 else []
    if not matches:
        message = _("Name one of the original's lines, by its number or its product.")
        raise Invalid.at(f"items[{index}].{field}", "unknown_line", message)
    return next((each for each in matches if each.quantity >= (credit.quantity or 1)), matches[0])


def _exceeds(field: str, left: Decimal) -> Invalid:
    message = _("Only %(left)s is left to refund.") % {"left": format(left, "f")}
    return Invalid.at(field, "refund_exceeds_original", message)
