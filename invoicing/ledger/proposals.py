"""An invoice that has been checked and priced, but has no number and is not stored yet."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import PointOfSale
from accounts.sites import issuer_of, regime_for
from adapters.contract import Regime
from adapters.document import Document, Facts, Line
from adapters.errors import Invalid
from adapters.money import cents, total
from adapters.profile import clean_fields
from invoicing.bulk import insert_all
from invoicing.fiscal.parties import clean_buyer, find_client
from invoicing.fiscal.snapshots import amended, as_json, heading_of
from invoicing.ledger.items import LARGEST_AMOUNT, Entry, too_large
from invoicing.models import Invoice, InvoiceLine, LineTax


@dataclass(frozen=True, slots=True)
class Proposal:
    invoice: Invoice
    document: Document
    entries: Sequence[Entry]
    regime: Regime


def new_invoice(till: PointOfSale, issued_at: datetime, **fields: Any) -> Invoice:
    """Return an unsaved invoice of this till, with its date and issuer but no lines."""
    company = till.company
    fields["currency"] = fields.get("currency") or company.regime_class.profile.currency
    invoice = Invoice(
        account_id=company.account_id,
        live=company.live,
        company=company,
        location=till.location,
        point_of_sale=till,
        **fields,
    )
    set_date(invoice, issued_at)
    return invoice


def new_note(
    original: Invoice, invoice_type: str, *, till: PointOfSale | None = None, **fields: Any
) -> Invoice:
    """Return an unsaved note with its original's buyer, currency and till, and no lines yet.

    `fields` may be `reason`, `notes`, `country_data`, `metadata`, `issued_at` and the like.
    """
    issued_at = fields.pop("issued_at", None) or max(timezone.now(), original.issued_at)
    inherited = {
        "client": original.client,
        "buyer": amended(original, "buyer"),
        "from_till": original.from_till,
        "purchase": original.purchase,
        "currency": original.currency,
        "exchange_rate": original.exchange_rate,
        "prices_include_tax": original.prices_include_tax,
        "payment_method": original.payment_method,
        "customer_context": original.customer_context,
    }
    return new_invoice(
        till or original.point_of_sale,
        issued_at,
        invoice_type=invoice_type,
        references=original,
        **{**inherited, **fields},
    )


def set_date(invoice: Invoice, issued_at: datetime) -> None:
    """Date the invoice, and copy the issuer's present details onto it."""
    invoice.issued_at = issued_at
    invoice.issue_date = issued_at.astimezone(invoice.location.zone).date()
    invoice.issuer = as_json(issuer_of(invoice.point_of_sale))


def set_buyer(invoice: Invoice, client_id: UUID | None, customer: Facts | None) -> None:
    """Copy the client's or the inline customer's details onto the invoice. Raises `Invalid`."""
    if client_id and customer:
        message = _("Give either a client or an inline customer, not both.")
        raise Invalid.at("customer", "conflicting_fields", message)
    invoice.client = find_client(invoice.company, client_id) if client_id else None
    if invoice.client:
        invoice.buyer = as_json(invoice.client.party)
    else:
        invoice.buyer = as_json(clean_buyer(invoice.company, customer)) if customer else None


def propose(invoice: Invoice, entries: Sequence[Entry]) -> Proposal:
    """Have the regime price and check the invoice, and return the proposal. Raises `Invalid`."""
    regime = regime_for(invoice.point_of_sale)
    _check_currency(invoice, regime.profile.currency)
    fields = regime.profile.document_fields
    invoice.country_data = clean_fields(fields, invoice.country_data, path="country_data")
    document = regime.prepare(heading_of(invoice, tuple(entry.line for entry in entries)))
    if document.total * (invoice.exchange_rate or 1) > LARGEST_AMOUNT * 1000:
        raise too_large("items")
    return Proposal(invoice, document, entries, regime)


def _check_currency(invoice: Invoice, home_currency: str) -> None:
    if invoice.currency == home_currency:
        invoice.exchange_rate = None
    elif invoice.exchange_rate is None:
        message = _("A currency other than %(home)s needs an exchange_rate.")
        raise Invalid.at("currency", "exchange_rate_required", message % {"home": home_currency})


def lay_out(invoice: Invoice, document: Document, entries: Sequence[Entry]) -> None:
    """Copy a priced document onto the invoice and into its `line_list`, storing nothing."""
    by_number = {entry.line.number: entry for entry in entries}
    # A regime may add a line of its own, such as a stamp duty.
    invoice.line_list = [
        _stored_line(invoice, line, by_number.get(line.number) or Entry(line=line))
        for line in document.lines
    ]
    buyer = document.buyer
    invoice.buyer = as_json(buyer) if buyer else None
    invoice.buyer_name = buyer.legal_name if buyer else ""
    invoice.buyer_tax_id = buyer.tax_id if buyer else ""
    invoice.country_data = dict(document.country_data)
    invoice.net, invoice.total_taxes = document.net, document.tax
    invoice.total, invoice.total_withheld = invoice.net + invoice.total_taxes, document.withheld
    invoice.total_discount = total(_net_discount(document, line) for line in document.lines)


def store_lines(invoice: Invoice) -> None:
    """Write the invoice's lines and their taxes, in place of any that a draft had.

    This must come before the invoice is stored as finalized, which freezes its lines.
    """
    if not invoice._state.adding:
        invoice.lines.all().delete()
    insert_all([*invoice.line_list, *(tax for line in invoice.line_list for tax in line.tax_list)])


def _net_discount(document: Document, line: Line) -> Decimal:
    if not document.prices_include_tax or not line.discount:
        return line.discount
    rates = sum(each.tax.rate for each in line.charges if each.tax.kind.can_be_in_price)
    return cents(line.discount / (1 + rates))


def _stored_line(invoice: Invoice, line: Line, entry: Entry) -> InvoiceLine:
    stored = InvoiceLine(
        invoice_id=invoice.id,
        product_id=entry.product_id,
        number=line.number,
        original_number=line.original_number,
        adjusts_price=entry.adjusts_price,
        description=line.description,
        sku=line.sku,
        kind=line.kind,
        unit=line.unit,
        quantity=line.quantity,
        unit_price=line.unit_price,
        discount_percentage=entry.discount_percentage,
        discount_amount=line.discount,
        tax_exemption=line.exemption,
        net=line.net,
        total_taxes=line.tax,
        total=line.total,
        identifiers=entry.identifiers,
        metadata=entry.metadata,
    )
    stored.tax_list = [
        LineTax(
            invoice_id=invoice.id,
            line_id=stored.id,
            position=position,
            code=charge.tax.code,
            name=charge.tax.name,
            kind=charge.tax.kind,
            authority_code=charge.tax.authority_code,
            rate=charge.tax.rate,
            base=charge.base,
            amount=charge.amount,
        )
        for position, charge in enumerate(line.charges)
    ]
    return stored
