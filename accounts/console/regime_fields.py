"""Form fields for what a regime declares."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import translation
from django.utils.translation import gettext as _

from adapters.profile import Field


def label_for(declared: Field) -> str:
    return declared.label_es if translation.get_language().startswith("es") else declared.label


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
