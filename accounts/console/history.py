"""Audit entries in words."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.console.display import EMPTY
from accounts.models import AuditEntry

VERBS: dict[str, Any] = {
    "created": _("Created"),
    "updated": _("Changed"),
    "deleted": _("Deleted"),
    "revoked": _("Revoked"),
    "suspended": _("Suspended"),
    "restored": _("Restored"),
    "cancelled": _("Cancelled"),
}
"""By a whole action, such as `invoice.voided`, or by its last part. Packages add their own."""


def what_happened(entry: AuditEntry) -> str:
    verb = entry.action.rpartition(".")[2]
    told = VERBS.get(entry.action) or VERBS.get(verb) or _button_label(entry.action)
    return str(told or capfirst(verb.replace("_", " ")))


def changes_of(entry: AuditEntry) -> Iterator[str]:
    """Such as `Name: Centro → Norte`."""
    model = _model(entry.target_type)
    fields = {each.attname: each for each in model._meta.concrete_fields} if model else {}
    for name, change in entry.changes.items():
        field = fields.get(name)
        if field and field.is_relation:
            continue
        label = capfirst(str(field.verbose_name) if field else gettext(name.replace("_", " ")))
        choices = dict(field.flatchoices) if field else {}
        is_pair = isinstance(change, dict) and change.keys() == {"from", "to"}
        old, new = (change["from"], change["to"]) if is_pair else (None, change)
        before = "" if old is None else f"{_in_words(old, choices)} → "
        yield f"{label}: {before}{_in_words(new, choices)}"


def _in_words(value: Any, choices: dict[Any, Any]) -> str:
    match value:
        case bool():
            return gettext("Yes") if value else gettext("No")
        case dict() if value:
            pairs = (f"{key.replace('_', ' ')} {_in_words(v, {})}" for key, v in value.items())
            return ", ".join(pairs)
        case list() if value:
            return ", ".join(_in_words(each, choices) for each in value)
        case None | "" | dict() | list():
            return EMPTY
    return gettext("hidden") if value == audit.HIDDEN else str(choices.get(value, value))


def _model(label: str) -> type[Model] | None:
    try:
        return apps.get_model(label)
    except (LookupError, ValueError):
        return None


def _button_label(name: str) -> Any:
    """The frame audits an action as `<model>.<method>`."""
    model_name, _dot, method = name.partition(".")
    for model, model_admin in admin.site._registry.items():
        actions = getattr(model_admin, "console_actions", {})
        if model._meta.model_name == model_name and method in actions:
            return actions[method].label
    return None
