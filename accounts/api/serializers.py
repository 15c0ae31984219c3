"""Strict serializers, and the fields that all routes share."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from typing import Any, cast
from uuid import UUID

from django.utils.functional import cached_property
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail, ValidationError
from rest_framework.fields import Field, empty

from accounts.api.problems import MAX_LISTED, problems_in
from adapters.errors import Invalid

DECIMAL_TEXT = r"-?[0-9]{1,20}(\.[0-9]{1,40})?"
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses unknown fields. A null counts as leaving an optional field out, except in a PATCH.

    One instance checks all requests (see `validated`), so it has no `context` and keeps no state.
    """

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, Mapping):
            raise ValidationError({"non_field_errors": ["Give a JSON object."]}, "invalid")
        known = self._inputs
        unknown = [name for name in data if name not in known][:MAX_LISTED]
        errors: dict[str, Any] = {name: [self._unknown(name)] for name in unknown}
        given = {
            name: value
            for name, value in data.items()
            if name in known and (value is not None or known[name].allow_null or self.partial)
        }
        try:
            cleaned = super().to_internal_value(given)
        except ValidationError as error:
            raise ValidationError(errors | cast(dict[str, Any], error.detail)) from None
        if errors:
            raise ValidationError(errors)
        return cleaned

    def run_validators(self, value: Any) -> None:
        if self.validators:
            super().run_validators(value)

    @cached_property
    def _inputs(self) -> dict[str, Field[Any, Any, Any, Any]]:
        return {name: field for name, field in self.fields.items() if not field.read_only}

    def _unknown(self, name: str) -> ErrorDetail:
        close = get_close_matches(name[:100], self._inputs, n=1, cutoff=0.75)
        hint = f" Did you mean {close[0]}?" if close else ""
        return ErrorDetail(f"Unknown field.{hint}", "unknown_field")


def validated(
    serializer: type[serializers.Serializer[Any]], data: Any, *, partial: bool = False
) -> dict[str, Any]:
    """Return the checked values, or raise `Invalid` with a path for each fault."""
    try:
        cleaned: dict[str, Any] = shared(serializer, partial).run_validation(data)
    except ValidationError as error:
        raise Invalid(*problems_in(error.detail)) from None
    return cleaned


@cache
def shared(
    serializer: type[serializers.Serializer[Any]], partial: bool = False
) -> serializers.Serializer[Any]:
    """Making a serializer deep-copies its fields, which costs more than using it."""
    return serializer(partial=partial)


class TextField(serializers.CharField):
    """A JSON string with no control characters but tab and line breaks, which XML cannot carry."""

    def __init__(self, max_length: int = 250, **options: Any) -> None:
        if options.get("required") is False or options.get("default", empty) is not empty:
            options.setdefault("allow_blank", True)
        super().__init__(max_length=max_length, **options)
        # DRF's own checks for NUL and surrogates go through the text in Python.
        self.validators = [
            each for each in self.validators if "Prohibit" not in type(each).__name__
        ]

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            raise ValidationError("Give a text, in quotes.", "invalid")
        if _CONTROL_CHARACTER.search(data):
            raise ValidationError("Text may not hold control characters.", "forbidden_character")
        return super().to_internal_value(data)


class AmountField(serializers.DecimalField):
    """An exact number, or a decimal string. Zeros after the last decimal place do not count."""

    def __init__(self, places: int = 2, *, whole_digits: int = 12, **options: Any) -> None:
        for bound in ("min_value", "max_value"):
            if options.get(bound) is not None:
                options[bound] = Decimal(str(options[bound]))
        super().__init__(whole_digits + places, places, coerce_to_string=False, **options)
        self._step = Decimal(1).scaleb(-places)
        self._ceiling = Decimal(10) ** whole_digits

    def to_internal_value(self, data: Any) -> Decimal:
        is_text = isinstance(data, str) and re.fullmatch(DECIMAL_TEXT, data.strip())
        if not is_text and type(data) not in (int, Decimal):
            raise ValidationError("Give a number, such as 2.50.", "invalid")
        number = Decimal(data)
        if not number.is_finite() or abs(number) >= self._ceiling:
            raise ValidationError(f"Give a number below {self._ceiling:,f}.", "number_out_of_range")
        exact = number.quantize(self._step)
        if exact != number:
            message = f"Give at most {self.decimal_places} decimal places."
            raise ValidationError(message, "max_decimal_places")
        # Adding zero turns -0 into 0, and 1E+2 into 100.
        return max(number, exact, key=lambda each: each.as_tuple().exponent) + 0

    def to_representation(self, value: Any) -> Any:
        return value


class IdField(serializers.UUIDField):
    def to_internal_value(self, data: Any) -> UUID:
        if not isinstance(data, str | UUID):
            self.fail("invalid")
        return super().to_internal_value(data)


class FlagField(serializers.BooleanField):
    """True or false in a JSON body. A query string needs DRF's `BooleanField`."""

    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            raise ValidationError("Give true or false.", "invalid")
        return data


class MomentField(serializers.DateTimeField):
    """An ISO 8601 time. With no offset it is UTC, and a bare date is its midnight."""

    def to_internal_value(self, value: Any) -> datetime:
        try:
            # An unescaped + in a query string arrives as a space.
            moment = datetime.fromisoformat(re.sub(r"(T\S+) (?=\d\d:?\d\d$)", r"\1+", value[:64]))
        except (TypeError, ValueError, KeyError):
            raise ValidationError("Give a time such as 2026-12-20T14:30:00Z.", "invalid") from None
        if not 1900 <= moment.year <= 9000:
            raise ValidationError("The year is out of range.", "invalid")
        # Python takes offsets of up to a day, and PostgreSQL does not.
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


class CountryField(serializers.RegexField):
    def __init__(self, **options: Any) -> None:
        message = "Give a two-letter country code, such as SV."
        super().__init__("^[A-Za-z]{2}$", error_messages={"invalid": message}, **options)

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(data).upper()


class AddressSerializer(StrictSerializer):
    street = TextField(200, required=False)
    city = TextField(100, required=False)
    postal_code = TextField(20, required=False)
    region = TextField(100, required=False)
    country = CountryField(required=False, allow_blank=True)


class CreatedFilters(StrictSerializer):
    """A base for a list's filters. Each field's `source` is the lookup that it filters by."""

    created_after = MomentField(required=False, source="created_at__gte")
    created_before = MomentField(required=False, source="created_at__lt")
