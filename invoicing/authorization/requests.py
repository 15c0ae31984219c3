"""The request bodies. Callers write camelCase; each field's `source` is our own name."""
# ruff: noqa: N815

from datetime import date, datetime
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from accounts.api.serializers import (
    AmountField,
    CreatedFilters,
    FlagField,
    IdField,
    StrictSerializer,
    TextField,
)
from adapters.argentina.dates import day_of
from invoicing.api.fields import CurrencyField, lines_field, price_field, quantity_field
from invoicing.authorization.models import ArcaRequest
from invoicing.models.catalogue import ItemKind


class DayField(serializers.DateField):
    """A calendar day. A time with an offset counts on the day that it is in Argentina."""

    def __init__(self, source: str) -> None:
        super().__init__(required=False, source=source)

    def to_internal_value(self, value: Any) -> date:
        try:
            moment = datetime.fromisoformat(value)
        except (TypeError, ValueError):
            raise ValidationError("Give a date as YYYY-MM-DD.", "invalid") from None
        if not 2000 <= moment.year <= 9000:
            raise ValidationError("The year is out of range.", "invalid")
        return day_of(moment) if moment.tzinfo else moment.date()


def _optional_id(source: str) -> IdField:
    return IdField(required=False, source=source)


class _ArcaLineSerializer(StrictSerializer):
    productId = _optional_id("product_id")
    description = TextField(1000, required=False)
    unitPrice = price_field(source="unit_price")


class ArcaItemSerializer(_ArcaLineSerializer):
    quantity = quantity_field()
    taxRate = AmountField(
        6,
        min_value=0,
        max_value=1,
        required=False,
        source="tax_rate",
        help_text="A fraction. Left out, the tax rules decide.",
    )
    taxCodes = serializers.ListField(
        child=TextField(30), max_length=10, required=False, source="tax_codes"
    )
    taxExemption = TextField(30, required=False, source="tax_exemption")
    discountPercentage = AmountField(
        6, min_value=0, max_value=100, required=False, source="discount_percentage"
    )
    kind = serializers.ChoiceField(ItemKind.values, required=False)


class ArcaCreditItemSerializer(_ArcaLineSerializer):
    lineNumber = serializers.IntegerField(min_value=1, required=False, source="line_number")
    quantity = quantity_field(required=False)


class _ArcaVoucherSerializer(StrictSerializer):
    pointOfSaleId = _optional_id("point_of_sale_id")
    locationId = _optional_id("location_id")
    clientId = _optional_id("client_id")
    issueDate = DayField("issue_date")
    dueDate = DayField("due_date")
    currency = CurrencyField()
    paymentCurrency = CurrencyField()
    exchangeRate = AmountField(
        6,
        min_value=0,
        required=False,
        source="exchange_rate",
        help_text="Ignored for ARS and on notes. ARCA's own applies if this is left out, or if "
        "the voucher is paid in its foreign currency.",
    )
    serviceFrom = DayField("country_data.service_from")
    serviceTo = DayField("country_data.service_to")
    notes = TextField(2000, required=False)


class ArcaInvoiceRequestSerializer(_ArcaVoucherSerializer):
    pricesIncludeTax = FlagField(required=False, source="prices_include_tax")
    items = lines_field(ArcaItemSerializer)


class ArcaCreditInvoiceRequestSerializer(ArcaInvoiceRequestSerializer):
    fceTransfer = TextField(3, required=False, source="country_data.fce_transfer")


class _ArcaNoteSerializer(_ArcaVoucherSerializer):
    associatedInvoiceId = IdField(source="associated_invoice_id")
    reason = TextField(500, required=False)


class ArcaDebitNoteRequestSerializer(_ArcaNoteSerializer):
    items = lines_field(ArcaItemSerializer)


class ArcaCreditNoteRequestSerializer(_ArcaNoteSerializer):
    buyerRejected = FlagField(required=False, source="country_data.buyer_rejected")
    items = lines_field(
        ArcaCreditItemSerializer, required=False, help_text="Left out: all that is left."
    )


class ArcaRequestFilters(CreatedFilters):
    status = serializers.ChoiceField(ArcaRequest.Status.values, required=False)
    pointOfSaleId = _optional_id("point_of_sale")
