"""Request fields that sales, invoices and notes share."""

import re
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from stdnum import luhn

from accounts.api.serializers import (
    AddressSerializer,
    AmountField,
    IdField,
    MomentField,
    StrictSerializer,
    TextField,
)
from accounts.models.taxpayers import PersonType
from invoicing.models.catalogue import ItemKind

SMALLEST_STEP = Decimal("0.00000001")


def quantity_field(**options: Any) -> AmountField:
    return AmountField(8, whole_digits=9, min_value=SMALLEST_STEP, **options)


def price_field(**options: Any) -> AmountField:
    return AmountField(8, whole_digits=11, min_value=0, required=False, **options)


def exchange_rate_field() -> AmountField:
    return AmountField(6, whole_digits=6, min_value=Decimal("0.000001"), required=False)


def country_data_field() -> serializers.DictField:
    return serializers.DictField(required=False, help_text="Fields that only some regimes have.")


def lines_field(item: type[StrictSerializer], **options: Any) -> serializers.ListSerializer[Any]:
    return serializers.ListSerializer(child=item(), max_length=2000, **options)


class CurrencyField(serializers.RegexField):
    def __init__(self) -> None:
        message = "Give a three-letter currency code, such as USD."
        super().__init__("^[A-Za-z]{3}$", required=False, error_messages={"invalid": message})

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data).upper()


class TimestampField(MomentField):
    def to_internal_value(self, value: Any) -> Any:
        moment = super().to_internal_value(value)
        # A till's local time taken for UTC would put an evening's sales on the wrong day.
        if not re.search(r"[T ]\d.*([Zz]|[+-]\d\d(:?\d\d)?)$", value):
            raise ValidationError("Give the time with its offset, or Z for UTC.", "invalid")
        return moment


@extend_schema_field({"type": "object", "additionalProperties": {}})
class MetadataField(serializers.Field[Any, Any, Any, Any]):
    """The caller's own flat notes. Numbers with decimals are kept as text."""

    def __init__(self, max_keys: int, max_length: int) -> None:
        self.max_keys, self.max_length = max_keys, max_length
        limits = f"Up to {max_keys} keys, with values of up to {max_length} characters."
        super().__init__(required=False, help_text=limits)

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if not isinstance(data, dict):
            raise ValidationError("Give a JSON object.", "invalid")
        if len(data) > self.max_keys:
            raise ValidationError(f"Give at most {self.max_keys} keys.", "max_length")
        for key, value in data.items():
            if isinstance(value, dict | list):
                raise ValidationError({key: ["Give a text, a number or true or false."]}, "invalid")
            if max(len(key), len(str(value))) > self.max_length:
                message = f"Give at most {self.max_length} characters."
                raise ValidationError({key: [message]}, "max_length")
        return {k: format(v, "f") if isinstance(v, Decimal) else v for k, v in data.items()}


def refuse_card_number(value: str) -> None:
    digits = re.sub(r"[ -]", "", value)
    if re.fullmatch(r"[2-6][0-9]{12,18}", digits) and luhn.is_valid(digits):
        raise ValidationError("This looks like a card number. Send a token.", "card_number")


class CustomerContextSerializer(StrictSerializer):
    card_token = TextField(required=False, validators=[refuse_card_number])
    loyalty_id = TextField(required=False)
    customer_ref = TextField(required=False, validators=[refuse_card_number])
    email = serializers.EmailField(max_length=254, required=False, allow_blank=True)
    phone = TextField(30, required=False)


class CustomerSerializer(StrictSerializer):
    legal_name = TextField(required=False)
    trade_name = TextField(150, required=False)
    tax_id = TextField(30, required=False)
    tax_id_type = TextField(30, required=False)
    person_type = serializers.ChoiceField(PersonType.values, required=False, allow_blank=True)
    taxpayer_type = TextField(40, required=False)
    address = AddressSerializer(required=False)
    email = serializers.EmailField(max_length=254, required=False, allow_blank=True)
    phone = TextField(30, required=False)
    country_config = country_data_field()
    name = TextField(required=False, source="legal_name", help_text="Short for `legal_name`.")


class IdentifiersSerializer(StrictSerializer):
    sku = TextField(64, required=False)
    ean = TextField(64, required=False)
    upc = TextField(64, required=False)
    gtin = TextField(64, required=False)
    isbn = TextField(64, required=False)
    plu = TextField(64, required=False)


class ItemSerializer(StrictSerializer):
    product_id = IdField(required=False)
    description = TextField(1000, required=False)
    quantity = quantity_field()
    unit_price = price_field()
    tax_rate = AmountField(
        6, min_value=0, max_value=1, required=False, help_text="A fraction: 13 % is 0.13."
    )
    tax_codes = serializers.ListField(
        child=TextField(30), max_length=10, required=False, help_text="Further taxes, by code."
    )
    tax_exemption = TextField(
        30,
        required=False,
        help_text="`exempt`, `not_subject`, `reverse_charge`, `export`, or the regime's own code.",
    )
    discount_amount = AmountField(min_value=0, required=False, help_text="For the whole line.")
    discount_percentage = AmountField(6, min_value=0, max_value=100, required=False)
    kind = serializers.ChoiceField(ItemKind.values, required=False)
    unit = TextField(20, required=False)
    identifiers = IdentifiersSerializer(required=False)
    metadata = MetadataField(10, 100)
