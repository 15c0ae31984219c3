"""How the catalogue's rows look in replies."""

from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as fields

from accounts.api.serializers import AddressSerializer, AmountField
from accounts.routes.shapes import ObjectName, RowSerializer, show
from adapters.money import trimmed
from invoicing.catalogue.companies import today_at
from invoicing.catalogue.requests import TAX_KIND_NAMES
from invoicing.models import Client, Tax
from invoicing.models.catalogue import ItemKind


class Figure(AmountField):
    """Shown with `shown` decimals, and more only where it has them."""

    def __init__(self, shown: int = 2, **options: Any) -> None:
        super().__init__(8, whole_digits=16, **options)
        self._shown = shown

    def to_representation(self, value: Any) -> Any:
        return trimmed(value, self._shown)


class OwnedSerializer(RowSerializer):
    company_id = fields.UUIDField()


class ClientSerializer(OwnedSerializer):
    object = ObjectName("client")
    legal_name = fields.CharField()
    trade_name = fields.CharField()
    tax_id = fields.CharField()
    tax_id_type = fields.CharField()
    person_type = fields.CharField()
    taxpayer_type = fields.CharField()
    address = AddressSerializer()
    email = fields.CharField()
    phone = fields.CharField()
    country_config = fields.DictField()
    tax_category = fields.CharField()
    currency = fields.SerializerMethodField(help_text="Of the limit and the balance.")
    credit_limit = Figure(allow_null=True)
    current_balance = Figure()
    credit_status = fields.ChoiceField(Client.CreditStatus.values)
    credit_blocked = fields.BooleanField()
    active = fields.BooleanField()

    def get_currency(self, client: Client) -> str:
        return client.company.regime_class.profile.currency


class ProductSerializer(OwnedSerializer):
    object = ObjectName("product")
    sku = fields.CharField()
    name = fields.CharField()
    kind = fields.ChoiceField(ItemKind.values)
    unit = fields.CharField()
    unit_price = Figure()
    tax_category = fields.CharField()
    track_stock = fields.BooleanField()
    stock_quantity = Figure(0)
    active = fields.BooleanField()


class StockMovementSerializer(RowSerializer):
    object = ObjectName("stock_movement")
    product_id = fields.UUIDField()
    invoice_id = fields.UUIDField(allow_null=True)
    quantity = Figure(0)
    reason = fields.CharField()


class TaxRateSerializer(fields.Serializer[Any]):
    rate = Figure()
    valid_from = fields.DateField()


class TaxSerializer(OwnedSerializer):
    object = ObjectName("tax")
    code = fields.CharField()
    name = fields.CharField()
    kind = fields.ChoiceField(TAX_KIND_NAMES)
    authority_code = fields.CharField()
    rate = fields.SerializerMethodField(help_text="Today's.")
    rates = fields.SerializerMethodField()

    @extend_schema_field(Figure(allow_null=True))
    def get_rate(self, tax: Tax) -> Decimal | None:
        rate = tax.rate_on(today_at(tax.company))
        return None if rate is None else trimmed(rate, 2)

    @extend_schema_field(TaxRateSerializer(many=True))
    def get_rates(self, tax: Tax) -> list[dict[str, Any]]:
        rates = sorted(tax.rates.all(), key=lambda each: each.valid_from)
        return [show(TaxRateSerializer, each) for each in rates]


class TaxRuleSerializer(OwnedSerializer):
    object = ObjectName("tax_rule")
    product_category = fields.CharField()
    client_category = fields.CharField()
    tax_id = fields.UUIDField(allow_null=True)
    tax_code = fields.CharField(source="tax.code", allow_null=True)
    tax_exemption = fields.CharField()
