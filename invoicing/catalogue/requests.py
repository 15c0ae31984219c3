"""What the catalogue's routes take. An imported row is checked by the same classes."""

from rest_framework import serializers

from accounts.api.serializers import (
    AmountField,
    CreatedFilters,
    FlagField,
    IdField,
    StrictSerializer,
    TextField,
)
from invoicing.api.fields import CustomerSerializer
from invoicing.models.catalogue import TAX_KINDS, ItemKind

TAX_KIND_NAMES = [name for name, _label in TAX_KINDS]


def _category(help_text: str) -> TextField:
    return TextField(40, required=False, allow_blank=False, help_text=help_text)


def _rate(*, required: bool) -> AmountField:
    return AmountField(
        6, min_value=0, max_value=1, required=required, help_text="A fraction: 13 % is 0.13."
    )


class OwnerSerializer(StrictSerializer):
    company_id = IdField(required=False, help_text="Needed only if there are several companies.")
    location_id = IdField(required=False, help_text="Names the company by one of its locations.")


class ClientFieldsSerializer(CustomerSerializer):
    tax_category = _category("Chooses among the tax rules. By default `standard`.")
    credit_limit = AmountField(
        min_value=0, required=False, allow_null=True, help_text="Null means no limit."
    )
    credit_blocked = FlagField(required=False)
    active = FlagField(required=False)


class ProductFieldsSerializer(StrictSerializer):
    sku = TextField(64)
    name = TextField(250)
    kind = serializers.ChoiceField(ItemKind.values, required=False)
    unit = TextField(20, required=False)
    unit_price = AmountField(8, whole_digits=11, min_value=0)
    tax_category = _category("`standard` (the default), `exempt`, or another of the tax rules.")
    track_stock = FlagField(required=False)
    stock_quantity = AmountField(
        8,
        whole_digits=9,
        required=False,
        allow_null=True,
        help_text="The stock as counted. The difference is entered as a movement.",
    )
    active = FlagField(required=False)


class StockAdjustmentSerializer(StrictSerializer):
    quantity = AmountField(8, whole_digits=9, help_text="Negative to take from the stock.")
    reason = TextField(250, required=False)


class DatedRateSerializer(StrictSerializer):
    rate = _rate(required=True)
    valid_from = serializers.DateField(required=False)


class TaxFieldsSerializer(StrictSerializer):
    code = TextField(30)
    name = TextField(100)
    kind = serializers.ChoiceField(TAX_KIND_NAMES, required=False, help_text="By default `vat`.")
    authority_code = TextField(20, required=False)
    rate = _rate(required=False)
    valid_from = serializers.DateField(
        required=False, help_text="When `rate` starts: by default always, or in a change today."
    )
    rates: serializers.ListSerializer = serializers.ListSerializer(
        child=DatedRateSerializer(),
        max_length=100,
        required=False,
        help_text="Instead of `rate`: all of the tax's rates. Each holds until the next.",
    )


class TaxRuleFieldsSerializer(StrictSerializer):
    product_category = TextField(40)
    client_category = TextField(40, required=False, help_text="Empty means any client.")
    tax_id = IdField(required=False, allow_null=True, help_text="One of `/v1/taxes`.")
    tax_exemption = TextField(30, required=False, help_text="Instead of a tax.")


class NewClientSerializer(OwnerSerializer, ClientFieldsSerializer):
    pass


class NewProductSerializer(OwnerSerializer, ProductFieldsSerializer):
    pass


class NewTaxSerializer(OwnerSerializer, TaxFieldsSerializer):
    pass


class NewTaxRuleSerializer(OwnerSerializer, TaxRuleFieldsSerializer):
    pass


class CatalogueFilters(CreatedFilters):
    company_id = IdField(required=False)
    location_id = IdField(required=False, source="company__locations")


class ClientFilters(CatalogueFilters):
    search = TextField(required=False, source="legal_name__icontains", help_text="In the name.")
    tax_id = TextField(30, required=False, help_text="As replies show it.")
    tax_category = TextField(40, required=False)
    active = serializers.BooleanField(required=False)


class ProductFilters(CatalogueFilters):
    search = TextField(required=False, source="name__icontains", help_text="In the name.")
    sku = TextField(64, required=False)
    kind = serializers.ChoiceField(ItemKind.values, required=False)
    tax_category = TextField(40, required=False)
    active = serializers.BooleanField(required=False)


class TaxFilters(CatalogueFilters):
    code = TextField(30, required=False)
    kind = serializers.ChoiceField(TAX_KIND_NAMES, required=False)


class TaxRuleFilters(CatalogueFilters):
    product_category = TextField(40, required=False)
    client_category = TextField(40, required=False)
    tax_id = IdField(required=False)
