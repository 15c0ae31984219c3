"""Payments are only ever added. A mistake is undone by a reversing entry."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Conflict
from adapters.errors import Invalid
from invoicing.ledger import balances
from invoicing.models import Invoice, Payment


@transaction.atomic
def record_payment(
    actor: Actor,
    invoice: Invoice,
    *,
    amount: Decimal,
    payment_method: str,
    reference_number: str = "",
    payment_date: date | None = None,
    notes: str = "",
) -> Payment:
    """On a credit note, this is money paid out to the client."""
    invoice = balances.lock_invoice(invoice.id)
    if invoice.status != Invoice.Status.FINALIZED:
        message = _("Only a finalized invoice that is not void takes payments.")
        raise Conflict("not_finalized", message)
    if amount <= 0:
        raise Invalid.at("amount", "min_value", _("The amount must be above zero."))
    if amount > invoice.balance_due:
        message = _("Only %(due)s is due.") % {"due": invoice.balance_due}
        raise Invalid.at("amount", "overpayment", message)
    payment = Payment(
        invoice=invoice,
        amount=amount,
        payment_method=payment_method,
        reference_number=reference_number,
        payment_date=payment_date or _today(invoice),
        notes=notes,
    )
    return _enter(actor, payment, "payment.recorded")


@transaction.atomic
def reverse_payment(actor: Actor, payment: Payment, *, reason: str = "") -> Payment:
    original_id = payment.invoice.references_id
    original = balances.lock_invoice(original_id) if original_id else None
    invoice = balances.lock_invoice(payment.invoice_id)
    if payment.reverses_id or Payment.objects.filter(reverses=payment).exists():
        raise Conflict("already_reversed", _("This entry is a reversal or has been reversed."))
    reversal = Payment(
        invoice=invoice,
        amount=-payment.amount,
        payment_method=payment.payment_method,
        reference_number=payment.reference_number,
        payment_date=_today(invoice),
        notes=reason,
        reverses=payment,
    )
    _enter(actor, reversal, "payment.reversed")
    _set_off_again(invoice, original)
    return reversal


def _set_off_again(invoice: Invoice, original: Invoice | None) -> None:
    """What a reversal opens again is first settled by whatever stands against it."""
    open_notes = invoice.followers.filter(status=Invoice.Status.FINALIZED, balance_due__gt=0)
    pairs = [(balances.lock_invoice(note.id), invoice) for note in open_notes]
    if original is not None and invoice.status == Invoice.Status.FINALIZED:
        pairs.append((invoice, original))
    for note, against in pairs:
        if note.invoice_type != Invoice.Type.SALE:
            balances.set_off(note, against)
            note.save(update_fields=balances.MONEY_FIELDS)


def _enter(actor: Actor, payment: Payment, action: str) -> Payment:
    invoice = payment.invoice
    with balances.moving(invoice):
        invoice.amount_paid += payment.amount
    invoice.save(update_fields=balances.MONEY_FIELDS)
    payment.save(force_insert=True)
    changes = {"amount": str(payment.amount), "payment": str(payment.id)}
    audit.record(actor, action, invoice, changes=changes)
    return payment


def _today(invoice: Invoice) -> date:
    return timezone.localdate(timezone=invoice.location.zone)
