"""What the synchronous routes answer."""
# ruff: noqa: N815

from typing import Any

from rest_framework import serializers

from accounts.api.serializers import AmountField
from adapters.argentina.codes import PESOS
from adapters.argentina.printing import receipt
from adapters.money import trimmed
from invoicing.fiscal.snapshots import view_of
from invoicing.models import Invoice, InvoiceLine

_Shape = serializers.Serializer[Any]


class ArcaRemarkSerializer(_Shape):
    code = serializers.CharField()
    message = serializers.CharField()


class ArcaTaxSerializer(_Shape):
    code = serializers.CharField()
    name = serializers.CharField()
    kind = serializers.CharField()
    rate = AmountField(6)
    baseAmount = AmountField()
    amount = AmountField()


class ArcaLineSerializer(_Shape):
    lineNumber = serializers.IntegerField()
    productId = serializers.UUIDField(allow_null=True)
    description = serializers.CharField()
    quantity = AmountField(8)
    unitPrice = AmountField(8)
    discountAmount = AmountField()
    netAmount = AmountField()
    taxAmount = AmountField()
    totalAmount = AmountField()
    taxes = ArcaTaxSerializer(many=True)


class ArcaVoucherSerializer(_Shape):
    id = serializers.UUIDField(help_text="Also its id under `/v1/invoices`.")
    invoiceNumber = serializers.IntegerField(help_text="ARCA's number, within its series.")
    formattedNumber = serializers.CharField(help_text="As printed: `00001-00000123`.")
    internalNumber = serializers.CharField(help_text="The `invoice_number` of `/v1/invoices`.")
    invoiceType = serializers.ChoiceField(Invoice.Type.values)
    invoiceLetter = serializers.CharField()
    arcaVoucherCode = serializers.IntegerField()
    cae = serializers.CharField()
    caeDueDate = serializers.DateField(allow_null=True)
    pointOfSaleId = serializers.UUIDField()
    pointOfSaleNumber = serializers.IntegerField()
    clientId = serializers.UUIDField(allow_null=True)
    associatedInvoiceId = serializers.UUIDField(allow_null=True)
    issueDate = serializers.DateField()
    dueDate = serializers.DateField(allow_null=True)
    currency = serializers.CharField()
    paymentCurrency = serializers.CharField()
    exchangeRate = AmountField(6)
    netAmount = AmountField()
    taxAmount = AmountField()
    totalAmount = AmountField()
    items = ArcaLineSerializer(many=True)
    observations = ArcaRemarkSerializer(many=True, help_text="ARCA's warnings.")
    qrCodeUrl = serializers.CharField()
    createdAt = serializers.DateTimeField()


class ArcaReasonSerializer(ArcaRemarkSerializer):
    field = serializers.CharField()


class ArcaLoggedRequestSerializer(_Shape):
    id = serializers.UUIDField()
    operation = serializers.CharField()
    status = serializers.CharField()
    pointOfSaleId = serializers.UUIDField(source="point_of_sale_id")
    userId = serializers.CharField(source="actor_id", help_text="A JWT's user, or a key's id.")
    userName = serializers.CharField(source="actor_name")
    payload = serializers.JSONField()
    reasons = ArcaReasonSerializer(many=True)
    invoiceId = serializers.UUIDField(source="issued_invoice_id", allow_null=True)
    createdAt = serializers.DateTimeField(source="created_at")


def present_voucher(invoice: Invoice) -> dict[str, Any]:
    record = invoice.record
    printed = receipt(view_of(record))
    if printed is None:
        raise LookupError(f"Invoice {invoice.id} has no authorization.")
    voucher = printed.country_data
    paid_in_currency = invoice.country_data.get("paid_in_currency")
    return {
        "id": invoice.id,
        "invoiceNumber": voucher["number"],
        "formattedNumber": record.legal_number,
        "internalNumber": invoice.invoice_number,
        "invoiceType": invoice.invoice_type,
        "invoiceLetter": voucher["letter"],
        "arcaVoucherCode": voucher["voucher_type"],
        "cae": voucher["cae"],
        "caeDueDate": voucher["cae_due_date"],
        "pointOfSaleId": invoice.point_of_sale_id,
        "pointOfSaleNumber": voucher["point_of_sale"],
        "clientId": invoice.client_id,
        "associatedInvoiceId": invoice.references_id,
        "issueDate": voucher["voucher_date"],
        "dueDate": invoice.due_date,
        "currency": invoice.currency,
        "paymentCurrency": invoice.currency if paid_in_currency else PESOS,
        "exchangeRate": trimmed(invoice.exchange_rate) if invoice.exchange_rate else 1,
        "netAmount": invoice.net,
        "taxAmount": invoice.total_taxes,
        "totalAmount": invoice.total,
        "items": [_present_line(line) for line in invoice.line_list],
        "observations": record.remarks,
        "qrCodeUrl": printed.qr,
        "createdAt": invoice.created_at,
    }


def _present_line(line: InvoiceLine) -> dict[str, Any]:
    return {
        "lineNumber": line.number,
        "productId": line.product_id,
        "description": line.description,
        "quantity": trimmed(line.quantity),
        "unitPrice": trimmed(line.unit_price, 2),
        "discountAmount": line.discount_amount,
        "netAmount": line.net,
        "taxAmount": line.total_taxes,
        "totalAmount": line.total,
        "taxes": [
            {
                "code": tax.code,
                "name": tax.name,
                "kind": tax.kind,
                "rate": trimmed(tax.rate, 2),
                "baseAmount": tax.base,
                "amount": tax.amount,
            }
            for tax in line.tax_list
        ],
    }
