"""The shapes of replies, for OpenAPI. `presenters` makes the replies themselves, much faster."""

from collections.abc import Callable, Mapping
from typing import Any

from drf_spectacular.utils import inline_serializer
from rest_framework import serializers as api

from accounts.api.schema import ProblemSerializer
from accounts.api.serializers import AmountField
from adapters.printing import ReceiptField
from adapters.records import State
from adapters.registry import REGIMES, regime_class
from invoicing.api.requests import STATES_BY_STATUS
from invoicing.models import Invoice

Reply = api.Serializer[Any]


def text(**options: Any) -> api.CharField:
    return api.CharField(allow_blank=True, **options)


def number(**options: Any) -> AmountField:
    return AmountField(8, whole_digits=16, **options)


class FiscalDataSerializer(Reply):
    """What the till prints, and one block with the values that only its country has."""

    fiscal_id = text()
    legal_number = text()
    sequence_number = api.IntegerField(allow_null=True)
    fiscal_timestamp = api.DateTimeField()
    qr_code_raw = text(allow_null=True)
    qr_code_data = text(allow_null=True, help_text="A PNG in base64.")
    qr_code_url = text(allow_null=True)
    required_text = text()
    header_text = text()
    footer_text = text()
    signature = text(allow_null=True)
    signature_algorithm = text(allow_null=True)
    verification_url = text(allow_null=True)
    tax_authority_name = text()
    compliance_system = text()

    def get_fields(self) -> dict[str, Any]:
        # Regimes of one country may share a block.
        blocks: dict[str, dict[str, ReceiptField]] = {}
        for regime in map(regime_class, REGIMES):
            blocks.setdefault(regime.profile.fiscal_data_key, {}).update(regime.receipt_fields)
        return super().get_fields() | {key: _block(key, each) for key, each in blocks.items()}


def _block(key: str, described: Mapping[str, ReceiptField]) -> Any:
    name = key.replace("_", " ").title()
    options: dict[str, Any] = {"required": False, "help_text": f"Only for {name}."}
    if not described:
        return api.DictField(**options)
    kinds: dict[type, Callable[..., Any]] = {
        str: text,
        int: api.IntegerField,
        bool: api.BooleanField,
    }
    fields = {
        field: kinds[each.type](
            required=False, allow_null=each.nullable, help_text=each.description
        )
        for field, each in described.items()
    }
    return inline_serializer(f"FiscalData{name.replace(' ', '')}", fields, **options)


class RejectionSerializer(Reply):
    code = text()
    message = text()
    resolution = text()
    tax_authority_code = text()
    tax_authority_message = text()
    translated_message = text()
    resolution_steps = api.ListField(child=text())


class RemarkSerializer(Reply):
    code = text()
    message = text()


class AppliedTaxSerializer(Reply):
    code = text()
    name = text()
    kind = text()
    rate = number()
    base = number()
    amount = number()


class LineSerializer(Reply):
    line_number = api.IntegerField()
    original_line_number = api.IntegerField(allow_null=True)
    description = text()
    kind = text()
    unit = text()
    quantity = number()
    unit_price = number()
    discount_amount = number()
    discount_percentage = number(allow_null=True)
    tax_rate = number()
    tax_exemption = text(allow_null=True)
    taxes = AppliedTaxSerializer(many=True)
    identifiers = api.DictField()
    metadata = api.DictField()


class SoldItemSerializer(LineSerializer):
    product_id = api.UUIDField(allow_null=True)
    pretax_amount = number()
    tax_amount = number()
    total_amount = number()


class InvoiceLineSerializer(LineSerializer):
    item_id = api.UUIDField(allow_null=True)
    sku = text()
    net = number()
    total_taxes = number()
    total = number()


class IssuedSerializer(Reply):
    id = api.UUIDField()
    object = text()
    account_id = api.UUIDField()
    location_id = api.UUIDField()
    point_of_sale_id = api.UUIDField()
    client_id = api.UUIDField(allow_null=True)
    invoice_number = text()
    invoice_type = api.ChoiceField(Invoice.Type.values)
    document_type = text(allow_null=True)
    currency = text()
    exchange_rate = number(allow_null=True)
    prices_include_tax = api.BooleanField()
    payment_method = text(allow_null=True)
    notes = text()
    reason = text()
    metadata = api.DictField()
    country_data = api.DictField()
    fiscal_id = text(allow_null=True)
    fiscal_state = api.ChoiceField([state.value for state in State], allow_null=True)
    fiscal_data = FiscalDataSerializer(allow_null=True)
    remarks = RemarkSerializer(many=True)
    error = RejectionSerializer(allow_null=True)
    retry_attempt = api.IntegerField(allow_null=True)
    next_retry_at = api.DateTimeField(allow_null=True)
    estimated_completion = api.DateTimeField(allow_null=True)
    last_error = text(allow_null=True)
    status_page_url = text(allow_null=True)
    basket_receipt_url = text(allow_null=True)
    processed_at = api.DateTimeField(allow_null=True)
    created_at = api.DateTimeField()


class TransactionSerializer(IssuedSerializer):
    status = api.ChoiceField(list(STATES_BY_STATUS))
    voided = api.BooleanField()
    timestamp = api.DateTimeField()
    references_transaction_id = api.UUIDField(allow_null=True)
    customer = api.DictField(allow_null=True)
    customer_context = api.DictField()
    offline = api.DictField(allow_null=True)
    items = SoldItemSerializer(many=True)
    pretax_amount = number()
    tax_amount = number()
    total_amount = number()
    withheld_amount = number()
    payable_amount = number()


class InvoiceSerializer(IssuedSerializer):
    status = api.ChoiceField(["draft", "finalized", "void"])
    fiscal_status = api.ChoiceField(list(STATES_BY_STATUS), allow_null=True)
    economics_status = api.ChoiceField(Invoice.EconomicsStatus.values)
    from_till = api.BooleanField()
    references_invoice_id = api.UUIDField(allow_null=True)
    issue_date = api.DateField()
    due_date = api.DateField(allow_null=True)
    finalized_at = api.DateTimeField(allow_null=True)
    payment_terms = api.ChoiceField(Invoice.Terms.values)
    payment_status = api.ChoiceField(Invoice.PaymentStatus.values)
    issuer_snapshot = api.DictField()
    client_snapshot = api.DictField(allow_null=True)
    line_items = InvoiceLineSerializer(many=True)
    subtotal = number(help_text="Before discounts and taxes.")
    total_discount = number()
    total_taxes = number()
    total = number()
    total_withheld = number()
    amount_paid = number()
    amount_credited = number()
    balance_due = number()
    warnings = api.ListField(child=api.DictField())


class VoidedTransactionSerializer(TransactionSerializer):
    reversal = TransactionSerializer()


class VoidedInvoiceSerializer(InvoiceSerializer):
    reversal = InvoiceSerializer()


class BatchResultSerializer(Reply):
    """A stored sale has all the fields of a transaction too."""

    object = api.ChoiceField(["transaction", "error"])
    idempotency_key = text(allow_null=True)
    status_code = api.IntegerField(help_text="What `POST /v1/transactions` would have answered.")
    problem = ProblemSerializer(required=False)


class BatchReplySerializer(Reply):
    object = api.ChoiceField(["list"])
    data = BatchResultSerializer(many=True)  # type: ignore[assignment]
    has_more = api.BooleanField()
    url = text()


class PaymentSerializer(Reply):
    id = api.UUIDField()
    object = text()
    invoice_id = api.UUIDField()
    amount = number()
    payment_method = text()
    payment_date = api.DateField()
    reference_number = text()
    notes = text()
    reverses_payment_id = api.UUIDField(allow_null=True)
    created_at = api.DateTimeField()


class ExchangeSerializer(Reply):
    id = api.UUIDField()
    object = text()
    service = text()
    operation = text()
    method = text()
    url = text()
    status = api.IntegerField(allow_null=True)
    error = text(allow_null=True)
    duration_ms = api.IntegerField()
    request = text()
    response = text()
    created_at = api.DateTimeField()
