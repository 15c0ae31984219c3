"""Invoices as the API and webhooks show them. `replies` describes these shapes."""

import re
from base64 import b64encode
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from adapters.document import TaxKind
from adapters.money import ZERO, trimmed
from adapters.records import State
from invoicing.fiscal import qr
from invoicing.fiscal.rejections import rejection_of
from invoicing.fiscal.snapshots import amended, description_of, record_or_none, view_of
from invoicing.models import Exchange, FiscalRecord, Invoice, InvoiceLine, Payment
from invoicing.models.invoices import with_lines

Json = dict[str, Any]

RECOVERY_RUNS_EVERY = timedelta(minutes=10)
USUAL_TIME_TO_VERDICT = timedelta(minutes=5)
MAX_SHOWN_BYTES = 64 * 1024


def as_line_item(path: str) -> str:
    """The ledger names fields as a till sends them. An invoice's caller knows other names."""
    return re.sub(r"^items\b", "line_items", re.sub(r"^(items.*)product_id$", r"\1item_id", path))


def presentable() -> QuerySet[Invoice]:
    """Return invoices with all that presenting them needs, in a fixed number of queries."""
    related = ("company", "location", "record__company", "record__version")
    return Invoice.objects.select_related(*related).prefetch_related(*with_lines())


def present_transaction(invoice: Invoice, language: str = "en") -> Json:
    """Return the JSON of a till's sale or refund, as replies and webhooks show it."""
    return {
        **_common(invoice, "transaction", language),
        "status": invoice.record.fiscal_status,
        "voided": invoice.status == Invoice.Status.VOID,
        "timestamp": invoice.issued_at,
        "references_transaction_id": invoice.references_id,
        "customer": amended(invoice, "buyer"),
        "customer_context": invoice.customer_context,
        "offline": invoice.offline,
        "items": [
            {
                **_line(invoice, line),
                "product_id": line.product_id,
                "pretax_amount": line.net,
                "tax_amount": line.total_taxes,
                "total_amount": line.total,
            }
            for line in invoice.line_list
        ],
        "pretax_amount": invoice.net,
        "tax_amount": invoice.total_taxes,
        "total_amount": invoice.total,
        "withheld_amount": invoice.total_withheld,
        "payable_amount": invoice.payable,
    }


def present_invoice(invoice: Invoice, language: str = "en") -> Json:
    record = record_or_none(invoice)
    return {
        **_common(invoice, "invoice", language),
        "status": invoice.status,
        "fiscal_status": record.fiscal_status if record else None,
        "economics_status": invoice.economics_status,
        "from_till": invoice.from_till,
        "references_invoice_id": invoice.references_id,
        "issue_date": invoice.issue_date,
        "due_date": invoice.due_date,
        "finalized_at": invoice.finalized_at,
        "payment_terms": invoice.payment_terms,
        "payment_status": invoice.payment_status,
        "issuer_snapshot": amended(invoice, "issuer"),
        "client_snapshot": amended(invoice, "buyer"),
        "line_items": [
            {
                **_line(invoice, line),
                "item_id": line.product_id,
                "sku": line.sku,
                "net": line.net,
                "total_taxes": line.total_taxes,
                "total": line.total,
            }
            for line in invoice.line_list
        ],
        "subtotal": invoice.subtotal,
        "total_discount": invoice.total_discount,
        "total_taxes": invoice.total_taxes,
        "total": invoice.total,
        "total_withheld": invoice.total_withheld,
        "amount_paid": invoice.amount_paid,
        "amount_credited": invoice.amount_credited,
        "balance_due": invoice.balance_due,
        "warnings": [{**each, "field": as_line_item(each["field"])} for each in invoice.warnings],
    }


def present_payment(payment: Payment) -> Json:
    return {
        "id": payment.id,
        "object": "payment",
        "invoice_id": payment.invoice_id,
        "amount": payment.amount,
        "payment_method": payment.payment_method,
        "payment_date": payment.payment_date,
        "reference_number": payment.reference_number,
        "notes": payment.notes,
        "reverses_payment_id": payment.reverses_id,
        "created_at": payment.created_at,
    }


def present_exchange(exchange: Exchange) -> Json:
    return {
        "id": exchange.id,
        "object": "exchange",
        "service": exchange.service,
        "operation": exchange.operation,
        "method": exchange.method,
        "url": exchange.url,
        "status": exchange.status,
        "error": exchange.error or None,
        "duration_ms": exchange.duration_ms,
        "request": bytes(exchange.request[:MAX_SHOWN_BYTES]).decode(errors="replace"),
        "response": bytes(exchange.response[:MAX_SHOWN_BYTES]).decode(errors="replace"),
        "created_at": exchange.created_at,
    }


def present_rejection(record: FiscalRecord, language: str = "en") -> Json:
    rejection = rejection_of(record, language)
    return {
        "code": rejection.code,
        "message": rejection.meaning,
        "resolution": " ".join(rejection.steps),
        "tax_authority_code": rejection.code,
        "tax_authority_message": rejection.original,
        "translated_message": rejection.meaning,
        "resolution_steps": list(rejection.steps),
    }


def _common(invoice: Invoice, name: str, language: str) -> Json:
    record = record_or_none(invoice)
    fiscal_data = _fiscal_data(invoice, record) if record else None
    is_rejected = record is not None and record.state == State.REJECTED
    page = f"{settings.FISCAL_BASE_URL}/receipts/{invoice.receipt_token}" if record else None
    return {
        "id": invoice.id,
        "object": name,
        "account_id": invoice.account_id,
        "location_id": invoice.location_id,
        "point_of_sale_id": invoice.point_of_sale_id,
        "client_id": invoice.client_id,
        "invoice_number": invoice.invoice_number,
        "invoice_type": invoice.invoice_type,
        "document_type": record.document_type if record else invoice.requested_type or None,
        "currency": invoice.currency,
        "exchange_rate": invoice.exchange_rate and trimmed(invoice.exchange_rate),
        "prices_include_tax": invoice.prices_include_tax,
        "payment_method": invoice.payment_method or None,
        "notes": invoice.notes,
        "reason": invoice.reason,
        "metadata": invoice.metadata,
        "country_data": amended(invoice, "country_data"),
        "fiscal_id": fiscal_data and fiscal_data["fiscal_id"],
        "fiscal_state": record and record.state,
        "fiscal_data": fiscal_data,
        "remarks": record.remarks if record else [],
        "error": present_rejection(record, language) if record and is_rejected else None,
        **_progress(record),
        "status_page_url": page,
        "basket_receipt_url": page and f"{page}/basket.pdf",
        "processed_at": (record and record.settled_at) or invoice.finalized_at,
        "created_at": invoice.created_at,
    }


def _progress(record: FiscalRecord | None) -> Json:
    if record is None or record.state not in FiscalRecord.UNSETTLED:
        return dict.fromkeys(
            ("retry_attempt", "next_retry_at", "estimated_completion", "last_error")
        )
    next_try = record.next_attempt_at
    if record.state == State.HELD:
        next_try = timezone.now() + RECOVERY_RUNS_EVERY
    return {
        "retry_attempt": record.attempts + record.signing_attempts,
        "next_retry_at": next_try,
        "estimated_completion": next_try and next_try + USUAL_TIME_TO_VERDICT,
        "last_error": record.last_error or None,
    }


def _fiscal_data(invoice: Invoice, record: FiscalRecord) -> Json | None:
    regime = invoice.company.regime_class
    receipt = None if record.is_internal else regime.receipt(view_of(record))
    if receipt is None:
        return None
    return {
        "fiscal_id": record.fiscal_id,
        "legal_number": record.legal_number,
        "sequence_number": record.sequence_number,
        "fiscal_timestamp": invoice.issued_at,
        "qr_code_raw": receipt.qr,
        "qr_code_data": receipt.qr and b64encode(qr.png(receipt.qr)).decode(),
        "qr_code_url": receipt.qr,
        "required_text": receipt.required_text,
        "header_text": receipt.header_text,
        "footer_text": receipt.footer_text,
        "signature": (record.version and record.version.signature) or None,
        "signature_algorithm": receipt.signature_algorithm,
        "verification_url": receipt.verification_url,
        "tax_authority_name": regime.profile.authority,
        "compliance_system": regime.profile.compliance_system,
        regime.profile.fiscal_data_key: receipt.country_data,
    }


def _line(invoice: Invoice, line: InvoiceLine) -> Json:
    vat_rate = next((tax.rate for tax in line.tax_list if tax.kind == TaxKind.VAT), ZERO)
    return {
        "line_number": line.number,
        "original_line_number": line.original_number,
        "description": description_of(invoice, line),
        "kind": line.kind,
        "unit": line.unit,
        "quantity": trimmed(line.quantity),
        "unit_price": trimmed(line.unit_price, 2),
        "discount_amount": line.discount_amount,
        "discount_percentage": line.discount_percentage and trimmed(line.discount_percentage),
        "tax_rate": trimmed(vat_rate, 2),
        "tax_exemption": line.tax_exemption or None,
        "taxes": [
            {
                "code": tax.code,
                "name": tax.name,
                "kind": tax.kind,
                "rate": trimmed(tax.rate, 2),
                "base": tax.base,
                "amount": tax.amount,
            }
            for tax in line.tax_list
        ],
        "identifiers": line.identifiers,
        "metadata": line.metadata,
    }
