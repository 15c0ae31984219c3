"""Renders the console's detail page of an invoice, and the status badges in invoice lists."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.html import format_html
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts import console
from accounts.messages import restored
from adapters.document import TaxKind
from adapters.errors import Invalid
from adapters.records import State
from invoicing.admin.lines import EXEMPTIONS
from invoicing.admin.timeline import timeline
from invoicing.fiscal.rejections import Rejection, rejection_of
from invoicing.fiscal.snapshots import amended, description_of, party_from, record_or_none
from invoicing.models import FiscalRecord, Invoice, InvoiceLine

RECORD_TONES = {
    State.PENDING: "info",
    State.HELD: "warning",
    State.SUBMITTED: "info",
    State.ACCEPTED: "success",
    State.REJECTED: "danger",
}
_PAYMENT_TONES = {"paid": "success", "partial": "warning", "overdue": "danger"}


def state_badge(invoice: Invoice) -> str:
    if invoice.status != Invoice.Status.FINALIZED:
        return console.badge(invoice.get_status_display())
    record = invoice.record
    return console.badge(record.get_state_display(), RECORD_TONES.get(State(record.state), ""))


def payment_badge(invoice: Invoice) -> str:
    if invoice.status != Invoice.Status.FINALIZED:
        return ""
    tone = _PAYMENT_TONES.get(invoice.payment_status, "")
    return console.badge(invoice.get_payment_status_display(), tone)


def page_of(invoice: Invoice) -> dict[str, Any]:
    record = record_or_none(invoice)
    has_remarks = record and record.remarks and record.state in (State.REJECTED, State.ACCEPTED)
    return {
        "invoice": invoice,
        "record": record,
        "badges": [state_badge(invoice), payment_badge(invoice)],
        "rejection": _rejection(record) if record and has_remarks else None,
        "is_waiting": record and record.state in FiscalRecord.UNSETTLED,
        "warnings": [_warning(invoice, each) for each in invoice.warnings],
        "authority": invoice.company.regime_class.profile.authority,
        "about": _about(invoice),
        "buyer": _buyer(invoice),
        "legal": _legal(record) if record and not record.is_internal else "",
        "lines": _lines(invoice),
        "sums": _sums(invoice),
        "payments": _payments(invoice),
        "timeline": timeline(invoice),
    }


def _rejection(record: FiscalRecord) -> Rejection:
    """Some remarks are an adapter's and not the authority's, and those can be translated."""
    found = rejection_of(record, get_language() or "en")
    said = record.translated(*dict.fromkeys(record.remark_texts))
    meaning = said if found.meaning == found.original else found.meaning
    return replace(found, original=said, meaning=meaning)


def _warning(invoice: Invoice, warning: dict[str, str]) -> str:
    message = restored(warning["message"], invoice.kept_messages)
    return console.sentence(Invalid.at(warning["field"], warning["code"], message))


def _about(invoice: Invoice) -> str:
    is_draft = invoice.status == Invoice.Status.DRAFT
    return console.facts(
        [
            (_("issuer"), amended(invoice, "issuer").get("legal_name")),
            (_("location"), f"{invoice.location} · {invoice.point_of_sale}"),
            (
                _("issued"),
                "" if is_draft else console.moment(invoice.issued_at, invoice.location.zone),
            ),
            (_("terms"), "" if invoice.from_till else invoice.get_payment_terms_display()),
            (_("due date"), console.day(invoice.due_date)),
            (_("payment method"), invoice.get_payment_method_display()),
            (_("exchange rate"), console.number(invoice.exchange_rate)),
            (_("original"), console.link(invoice.references)),
            (_("reason"), invoice.reason),
            (_("notes"), invoice.notes),
        ]
    )


def _buyer(invoice: Invoice) -> str:
    snapshot = amended(invoice, "buyer")
    if not snapshot:
        return ""
    buyer = party_from(snapshot)
    at = buyer.address
    name = console.link(invoice.client, buyer.legal_name) if invoice.client else buyer.legal_name
    address = ", ".join(filter(None, (at.street, at.postal_code, at.city, at.region, at.country)))
    return console.facts(
        [
            (_("buyer"), name),
            (_("tax id"), buyer.tax_id),
            (_("address"), address),
            (_("e-mail"), buyer.email),
        ]
    )


def _legal(record: FiscalRecord) -> str:
    types = record.company.regime_class.profile.document_types
    return console.facts(
        [
            (_("document type"), types.get(record.document_type, record.document_type)),
            (_("legal number"), record.legal_number),
            (_("fiscal id"), record.fiscal_id if record.fiscal_id != record.legal_number else ""),
            (_("authority's reference"), record.reference),
            (_("state"), record.get_state_display()),
        ]
    )


def _lines(invoice: Invoice) -> str:
    headings = (_("description"), _("quantity"), _("unit price"), _("taxes"), _("net"))
    rows = (
        (
            _described(invoice, line),
            console.number(line.quantity),
            console.money(line.unit_price, invoice.currency),
            _taxes_on(line),
            console.money(line.net, invoice.currency),
        )
        for line in invoice.line_list
    )
    return console.table(headings, rows, numeric=(1, 2, 3, 4))


def _described(invoice: Invoice, line: InvoiceLine) -> str:
    discount = console.money(line.discount_amount, invoice.currency)
    notes = (line.sku, line.discount_amount and _("%s off") % discount)
    small = " · ".join(map(str, filter(None, notes)))
    return format_html('{}<div class="muted">{}</div>', description_of(invoice, line), small)


def _taxes_on(line: InvoiceLine) -> str:
    exemption = str(EXEMPTIONS.get(line.tax_exemption, line.tax_exemption))
    rates = (console.percent(tax.rate) for tax in line.tax_list)
    return ", ".join(filter(None, (exemption, *rates)))


def _sums(invoice: Invoice) -> list[tuple[str, str, bool]]:
    """Label, amount, and whether it stands out."""
    taxes: dict[str, Decimal] = defaultdict(Decimal)
    for line in invoice.line_list:
        for tax in line.tax_list:
            if tax.kind != TaxKind.WITHHOLDING:
                taxes[tax.name] += tax.amount
    deducted = {
        _("withheld"): invoice.total_withheld,
        _("paid"): invoice.amount_paid,
        _("set off"): invoice.amount_credited,
    }
    sums = [
        (_("net"), invoice.net, False),
        *((name, amount, False) for name, amount in taxes.items()),
        (_("total"), invoice.total, True),
        *((label, -amount, False) for label, amount in deducted.items() if amount),
    ]
    if invoice.status != Invoice.Status.DRAFT:
        sums.append((_("balance due"), invoice.balance_due, True))
    return [(label, console.money(amount, invoice.currency), bold) for label, amount, bold in sums]


def _payments(invoice: Invoice) -> str:
    rows = [
        (
            console.link(payment, console.day(payment.payment_date)),
            payment.get_payment_method_display(),
            _("Reversal") if payment.reverses_id else payment.reference_number,
            console.money(payment.amount, invoice.currency),
        )
        for payment in invoice.payments.order_by("created_at")
    ]
    headings = (_("date"), _("payment method"), _("reference"), _("amount"))
    return console.table(headings, rows, numeric=(3,)) if rows else ""
