"""Form fields for what a regime declares."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import translation
from django.utils.translation import gettext as _

from adapters.profile import Field
from adapters.registry import REGIMES, regime_class

_SETTING = re.compile(r"country_(?:config|data)\.(\w+)")


def label_for(declared: Field) -> str:
    return (
        declared.label_es if (translation.get_language() or "").startswith("es") else declared.label
    )


def with_labels(message: str, regimes: Iterable[str] = REGIMES) -> str:
    """An adapter names a setting as the API does, `country_config.nrc`."""
    profiles = [regime_class(name).profile for name in regimes] if "country_" in message else []
    groups = (g for p in profiles for g in (p.document_fields, p.client_fields, p.config_fields))
    labels = {each.name: f"“{label_for(each)}”" for group in groups for each in group}
    return _SETTING.sub(lambda found: labels.get(found[1], found[1]), message)


def choices_for(declared: Mapping[str, str], blank: str = "") -> list[tuple[str, str]]:
    """Adapters know no gettext. The catalogue has their English texts all the same."""
    return [("", blank), *((value, _(text)) for value, text in declared.items())]


def regime_field(declared: Field, value: Any = None) -> forms.Field:
    """Never required, because the service knows about defaults and what is stored already."""
    options: dict[str, Any] = {
        "label": label_for(declared),
        "help_text": _(declared.help) if declared.help else "",
        "required": False,
        "initial": None if declared.secret else declared.default if value is None else value,
    }
    if declared.secret:
        widget = forms.PasswordInput({"autocomplete": "new-password"})
        return forms.CharField(strip=False, widget=widget, **options)
    if declared.choices:
        return forms.ChoiceField(choices=choices_for(declared.choices), **options)
    if declared.type is bool:
        answers = [("unknown", ""), ("true", _("Yes")), ("false", _("No"))]
        field = forms.NullBooleanField(**options)
        field.widget.choices = answers
        return field
    kinds = {int: forms.IntegerField, Decimal: forms.DecimalField, date: forms.DateField}
    return kinds.get(declared.type, forms.CharField)(**options)  # type: ignore[no-any-return]


def regime_values(
    declared: Iterable[Field], cleaned: Mapping[str, Any], prefix: str = ""
) -> dict[str, Any]:
    """By their declared names, as the API would be given them. None: left empty."""
    given = {each.name: cleaned.get(prefix + each.name) for each in declared}
    return {name: _as_sent(value) for name, value in given.items()}


def _as_sent(value: Any) -> Any:
    if isinstance(value, Decimal):
        return format(value, "f")
    return value.isoformat() if isinstance(value, date) else None if value == "" else value
