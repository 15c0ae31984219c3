"""Invoices that an accountant writes, changes and then finalizes."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date, datetime, timedelta
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Conflict
from accounts.sites import find_till
from adapters.document import TaxKind
from adapters.errors import Invalid
from adapters.pricing import price
from invoicing.fiscal import counters
from invoicing.fiscal.snapshots import heading_of, line_of
from invoicing.ledger.balances import lock_invoice
from invoicing.ledger.issuing import issue
from invoicing.ledger.items import Entry, Item, entries_for
from invoicing.ledger.proposals import (
    lay_out,
    new_invoice,
    propose,
    set_buyer,
    set_date,
    store_lines,
)
from invoicing.ledger.reversals import lock_replaceable
from invoicing.models import Invoice, InvoiceLine

CREDIT_DAYS = 30
PLAIN_FIELDS = frozenset(
    {
        "payment_terms",
        "payment_method",
        "due_date",
        "notes",
        "currency",
        "exchange_rate",
        "prices_include_tax",
        "requested_type",
        "country_data",
        "metadata",
    }
)


@transaction.atomic
def create_draft(
    actor: Actor,
    *,
    location_id: UUID,
    items: Sequence[Item],
    point_of_sale_id: UUID | None = None,
    **fields: Any,
) -> Invoice:
    """`fields` are `PLAIN_FIELDS`, `client_id` or `customer`, and `replaces`."""
    invoice = new_invoice(find_till(actor, location_id, point_of_sale_id), timezone.now())
    _fill(invoice, items, fields)
    invoice.invoice_number = counters.take_invoice_number(invoice.company, invoice.issue_date.year)
    invoice.save(force_insert=True)
    audit.record(actor, "invoice.drafted", invoice, changes={"total": str(invoice.total)})
    return invoice


@transaction.atomic
def change_draft(
    actor: Actor, draft: Invoice, *, items: Sequence[Item] | None = None, **fields: Any
) -> Invoice:
    """Snapshots are retaken only of what is given. A new client has the taxes chosen again."""
    invoice = _lock_draft(draft)
    set_date(invoice, timezone.now())
    if items is None and ("client_id" in fields or "customer" in fields):
        items = [item_of(line) for line in invoice.line_list]
    _fill(invoice, items, fields)
    invoice.save()
    changes = {"fields": sorted(fields), "total": str(invoice.total)}
    audit.record(actor, "invoice.changed", invoice, changes=changes)
    return invoice


@transaction.atomic
def delete_draft(actor: Actor, draft: Invoice) -> None:
    invoice = _lock_draft(draft)
    audit.record(actor, "invoice.deleted", invoice, changes={"total": str(invoice.total)})
    invoice.delete()


@transaction.atomic
def finalize(actor: Actor, draft: Invoice, *, issued_at: datetime | None = None) -> Invoice:
    """Issue a draft as it was snapshotted. Follow the commit with `deliver_now`."""
    invoice = _lock_draft(draft)
    invoice.point_of_sale = find_till(actor, invoice.location_id, invoice.point_of_sale_id)
    set_date(invoice, issued_at or timezone.now())
    invoice.due_date = invoice.due_date or _usual_due_date(invoice)
    if invoice.references_id:
        invoice.references = lock_replaceable(invoice.company, invoice.references_id)
    proposal = propose(invoice, [entry_of(line) for line in invoice.line_list])
    return issue(actor, proposal)


def item_of(line: InvoiceLine) -> Item:
    """The item that would give this line again, at the price it has."""
    vat = next((tax for tax in line.tax_list if tax.kind == TaxKind.VAT), None)
    own_taxes: dict[str, Any] = {
        "tax_rate": vat.rate if vat else None if line.tax_exemption else 0,
        "tax_exemption": line.tax_exemption,
    }
    return Item(
        product_id=line.product_id,
        description=line.description,
        quantity=line.quantity,
        unit_price=line.unit_price,
        discount_percentage=line.discount_percentage,
        discount_amount=line.discount_amount if line.discount_percentage is None else None,
        kind=line.kind,
        unit=line.unit,
        identifiers=line.identifiers,
        metadata=line.metadata,
        **({} if line.product_id else own_taxes),
    )


def entry_of(line: InvoiceLine) -> Entry:
    return Entry(
        line=line_of(line),
        product_id=line.product_id,
        discount_percentage=line.discount_percentage,
        identifiers=line.identifiers,
        metadata=line.metadata,
    )


def _lock_draft(draft: Invoice) -> Invoice:
    try:
        invoice = lock_invoice(draft.id)
    except Invoice.DoesNotExist:
        raise Conflict("not_a_draft", _("The draft has been deleted.")) from None
    if invoice.status != Invoice.Status.DRAFT:
        message = _("%(number)s is no longer a draft. Use a credit note or a void to change it.")
        raise Conflict("not_a_draft", message % {"number": invoice.invoice_number})
    return invoice


def _fill(invoice: Invoice, items: Sequence[Item] | None, fields: dict[str, Any]) -> None:
    for name in PLAIN_FIELDS & fields.keys():
        setattr(invoice, name, fields[name])
    if "client_id" in fields or "customer" in fields:
        set_buyer(invoice, fields.get("client_id"), fields.get("customer"))
    if "replaces" in fields:
        replaced = fields["replaces"]
        invoice.references = replaced and lock_replaceable(invoice.company, replaced)
    if invoice.payment_terms == Invoice.Terms.ON_ACCOUNT and invoice.client is None:
        raise Invalid.at("client_id", "required", _("A sale on account needs a client."))
    if items is None:
        entries = [entry_of(line) for line in invoice.line_list]
    else:
        entries = entries_for(invoice, items)
    _price(invoice, entries)
    store_lines(invoice)


def _price(invoice: Invoice, entries: list[Entry]) -> None:
    """What the regime would refuse does not stop a draft. It is shown as its warnings."""
    given_due_date = invoice.due_date
    invoice.due_date = given_due_date or _usual_due_date(invoice)
    try:
        document, invoice.warnings = propose(invoice, entries).document, []
    except Invalid as refusal:
        if any(each.code in ("unknown_field", "amount_too_large") for each in refusal.problems):
            raise
        unchecked = heading_of(invoice, tuple(entry.line for entry in entries))
        document = price(unchecked, invoice.company.regime_class.profile.rounding)
        invoice.warnings = [asdict(problem) for problem in refusal.problems]
    invoice.keep_messages(*(each["message"] for each in invoice.warnings))
    invoice.due_date = given_due_date
    lay_out(invoice, document, entries)


def _usual_due_date(invoice: Invoice) -> date:
    days = 0 if invoice.payment_terms == Invoice.Terms.CASH else CREDIT_DAYS
    return invoice.issue_date + timedelta(days=days)
