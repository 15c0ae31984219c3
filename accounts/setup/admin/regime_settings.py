"""A regime's declared settings by scope, and as facts on a page."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from accounts import console
from accounts.console.regime_fields import label_for
from adapters.profile import Field, Profile, Scope


def settings_of(profile: Profile, *scopes: Scope) -> list[Field]:
    """`system` is left out: choosing the regime has settled it."""
    plain = (each for each in profile.config_fields if not each.secret and each.name != "system")
    return [each for each in plain if each.scope in scopes]


def secrets_of(profile: Profile) -> list[Field]:
    return [each for each in profile.config_fields if each.secret]


def facts_of(fields: Iterable[Field], values: Mapping[str, Any]) -> Iterator[tuple[str, object]]:
    for field in fields:
        value = values.get(field.name, field.default)
        if value is not None:
            yield label_for(field), _in_words(field, value)


def _in_words(field: Field, value: Any) -> object:
    if field.type is bool:
        return _("Yes") if value else _("No")
    if field.type is date:
        return console.day(date.fromisoformat(value))
    if field.type is Decimal:
        return console.number(Decimal(value))
    return _(field.choices[value]) if value in field.choices else value
