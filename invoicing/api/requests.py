"""What callers may send to the routes for till sales and invoices."""

from typing import Any

from rest_framework import serializers

from accounts.api.serializers import (
    AmountField,
    CreatedFilters,
    FlagField,
    IdField,
    StrictSerializer,
    TextField,
)
from adapters.money import CENT
from adapters.records import State
from invoicing.api import fields
from invoicing.models import FiscalRecord, Invoice, PaymentMethod

MAX_BATCH = 500
STATES_BY_STATUS = {
    "fiscalized": FiscalRecord.REGISTERED,
    "pending_fiscalization": FiscalRecord.UNSETTLED,
    "failed": (State.REJECTED,),
}


class SumsSerializer(StrictSerializer):
    pretax_amount = AmountField(8, required=False)
    tax_amount = AmountField(8, required=False)
    total_amount = AmountField(8, required=False)


class SaleItemSerializer(fields.ItemSerializer, SumsSerializer):
    pass


class OfflineSerializer(StrictSerializer):
    type = serializers.IntegerField(min_value=1, max_value=5, default=3)
    reason = TextField(500, required=False)
    identifiers = serializers.DictField(
        child=TextField(100), required=False, help_text="What the till has already printed."
    )
    codigo_generacion = TextField(100, required=False, source="identifiers.codigo_generacion")
    numero_control = TextField(100, required=False, source="identifiers.numero_control")


class DocumentSerializer(StrictSerializer):
    client_id = IdField(required=False)
    customer = fields.CustomerSerializer(required=False)
    currency = fields.CurrencyField()
    exchange_rate = fields.exchange_rate_field()
    prices_include_tax = FlagField(required=False)
    notes = TextField(3000, required=False)
    metadata = fields.MetadataField(50, 500)
    country_data = fields.country_data_field()
    replaces = IdField(required=False, help_text="An earlier sale whose place this one takes.")


class SaleSerializer(DocumentSerializer, SumsSerializer):
    location_id = IdField()
    point_of_sale_id = IdField(required=False)
    timestamp = fields.TimestampField()
    payment_method = serializers.ChoiceField(PaymentMethod.values)
    document_type = TextField(30, required=False)
    items = fields.lines_field(SaleItemSerializer, allow_empty=False)
    customer_context = fields.CustomerContextSerializer(required=False)
    offline = OfflineSerializer(required=False)


class BatchSerializer(StrictSerializer):
    transactions = serializers.ListField(
        allow_empty=False,
        max_length=MAX_BATCH,
        help_text="Sales as for `POST /v1/transactions`, each with an `idempotency_key`.",
    )


class LineItemSerializer(fields.ItemSerializer):
    item_id = IdField(required=False, source="product_id", help_text="The product.")


class DraftChangeSerializer(DocumentSerializer):
    client_id = IdField(required=False, allow_null=True)
    payment_terms = serializers.ChoiceField(Invoice.Terms.values, required=False)
    payment_method = serializers.ChoiceField(PaymentMethod.values, required=False)
    due_date = serializers.DateField(required=False, allow_null=True)
    document_type = TextField(30, required=False, source="requested_type")
    line_items = fields.lines_field(LineItemSerializer, allow_empty=False)


class DraftSerializer(DraftChangeSerializer):
    location_id = IdField()
    point_of_sale_id = IdField(required=False)


class CreditSerializer(StrictSerializer):
    line_number = serializers.IntegerField(min_value=1, max_value=9999, required=False)
    product_id = IdField(required=False)
    item_id = IdField(required=False, source="product_id", help_text="The same as `product_id`.")
    quantity = fields.quantity_field(required=False)
    unit_price = fields.price_field(help_text="Credit this much a unit; no goods come back.")
    amount = AmountField(min_value=CENT, required=False, help_text="Likewise, for the whole line.")
    description = TextField(1000, required=False)


class NoteSerializer(StrictSerializer):
    reason = TextField(500, required=False)
    notes = TextField(3000, required=False)
    payment_method = serializers.ChoiceField(PaymentMethod.values, required=False)
    metadata = fields.MetadataField(50, 500)
    country_data = fields.country_data_field()


class RefundSerializer(NoteSerializer):
    items = fields.lines_field(CreditSerializer, required=False, allow_empty=False)


class CreditNoteSerializer(RefundSerializer):
    line_items = fields.lines_field(
        CreditSerializer, required=False, allow_empty=False, source="items"
    )


class DebitNoteSerializer(NoteSerializer):
    due_date = serializers.DateField(required=False)
    line_items = fields.lines_field(LineItemSerializer, allow_empty=False)


class VoidSerializer(StrictSerializer):
    reason = TextField(500)
    country_data = fields.country_data_field()


class DescriptionSerializer(StrictSerializer):
    line_number = serializers.IntegerField(min_value=1, max_value=9999)
    description = TextField(1000)


class CorrectionSerializer(StrictSerializer):
    client_id = IdField(required=False, help_text="Take the buyer's data from this client.")
    customer = fields.CustomerSerializer(required=False, help_text="Only the fields to change.")
    items = fields.lines_field(DescriptionSerializer, required=False)
    country_data = fields.country_data_field()


class NewPaymentSerializer(StrictSerializer):
    amount = AmountField(min_value=CENT, whole_digits=15)
    payment_method = serializers.ChoiceField(PaymentMethod.values)
    reference_number = TextField(100, required=False)
    payment_date = serializers.DateField(required=False)
    notes = TextField(500, required=False)


class ReversalSerializer(StrictSerializer):
    reason = TextField(500, required=False)


class FiscalStatusField(serializers.ChoiceField):
    def __init__(self) -> None:
        super().__init__(list(STATES_BY_STATUS), required=False, source="record__state__in")

    def to_internal_value(self, data: Any) -> Any:
        return STATES_BY_STATUS[super().to_internal_value(data)]


class DocumentFilters(CreatedFilters):
    location_id = IdField(required=False)
    point_of_sale_id = IdField(required=False)
    client_id = IdField(required=False)
    invoice_number = TextField(30, required=False, allow_blank=False)
    fiscal_id = TextField(200, required=False, allow_blank=False, source="record__fiscal_id")
    invoice_type = serializers.ChoiceField(Invoice.Type.values, required=False)


class TransactionFilters(DocumentFilters):
    status = FiscalStatusField()


class InvoiceFilters(DocumentFilters):
    status = serializers.ChoiceField(["draft", "finalized", "void"], required=False)
    fiscal_status = FiscalStatusField()
    payment_status = serializers.ChoiceField(Invoice.PaymentStatus.values, required=False)
    references_invoice_id = IdField(required=False, source="references_id")
    from_till = serializers.BooleanField(required=False)
