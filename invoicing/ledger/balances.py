"""Keeps what each invoice and each client owes in step. Callers hold the invoices' locks."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from uuid import UUID

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Company
from adapters.errors import Invalid
from adapters.money import ZERO
from invoicing.models import Client, Invoice

MONEY_FIELDS = ["amount_paid", "amount_credited", "balance_due", "payment_status"]


def lock_invoice(invoice_id: UUID) -> Invoice:
    """Where a note and its original are both locked, the original comes first."""
    # Locked on its own: a joined row would not be read afresh after waiting for the lock.
    Invoice.objects.select_for_update(no_key=True).values("id").get(id=invoice_id)
    related = ("company", "location", "point_of_sale__company", "point_of_sale__location")
    return Invoice.objects.select_related(*related).get(id=invoice_id)


@contextmanager
def moving(*invoices: Invoice) -> Iterator[None]:
    """Wrap a change to amounts paid or credited, then update what invoice and client owe.

    The client's balance is stored. The invoices are not saved.
    """
    before = [invoice.exposure for invoice in invoices]
    yield
    for invoice, exposure in zip(invoices, before, strict=True):
        invoice.balance_due = invoice.payable - invoice.amount_paid - invoice.amount_credited
        invoice.payment_status = payment_status(invoice)
        if invoice.client_id and (change := invoice.exposure - exposure):
            clients = Client.objects.filter(id=invoice.client_id)
            clients.update(current_balance=F("current_balance") + change)


def set_off(note: Invoice, original: Invoice) -> None:
    """Let a note settle as much of its original as both have open. Saves only the original."""
    amount = min(note.balance_due, original.balance_due)
    if note.sign != original.sign and amount > ZERO:
        _credit_both(note, original, amount)


def undo_set_off(note: Invoice, original: Invoice) -> None:
    if note.amount_credited:
        _credit_both(note, original, -note.amount_credited)


def _credit_both(note: Invoice, original: Invoice, amount: Decimal) -> None:
    with moving(note, original):
        note.amount_credited += amount
        original.amount_credited += amount
    original.save(update_fields=MONEY_FIELDS)


def payment_status(invoice: Invoice) -> Invoice.PaymentStatus:
    """Return whether the invoice is unpaid, partly paid, paid or overdue today."""
    status = Invoice.PaymentStatus
    if not invoice.balance_due:
        was_never_paid = invoice.status == Invoice.Status.VOID and not invoice.amount_paid
        return status.UNPAID if was_never_paid else status.PAID
    today = timezone.localdate(timezone=invoice.location.zone)
    if invoice.due_date and invoice.due_date < today:
        return status.OVERDUE
    return status.PARTIAL if invoice.amount_paid else status.UNPAID


def check_credit(invoice: Invoice) -> None:
    """Raise `Invalid`, or add a warning, if a sale on account exceeds the client's credit.

    Call once the invoice counts in the client's balance, and so with the client locked.
    """
    if invoice.payment_terms != Invoice.Terms.ON_ACCOUNT or invoice.exposure <= 0:
        return
    if invoice.client_id is None:
        raise Invalid.at("client_id", "required", _("A sale on account needs a client."))
    client = Client.objects.get(id=invoice.client_id)
    if client.credit_blocked:
        raise Invalid.at("client_id", "credit_blocked", _("The client's credit is blocked."))
    if client.credit_limit is None or client.current_balance <= client.credit_limit:
        return
    message = _("The client would owe %(owed)s, over the credit limit of %(limit)s.") % {
        "owed": client.current_balance,
        "limit": client.credit_limit,
    }
    if invoice.company.credit_policy == Company.CreditPolicy.REFUSE:
        raise Invalid.at("client_id", "credit_limit_exceeded", message)
    invoice.warnings = [{"field": "client_id", "code": "credit_limit_exceeded", "message": message}]
