"""Encrypting every stored secret again with the newest key."""

from collections.abc import Iterator

from django.apps import apps
from django.db import transaction
from django.db.models import Model

from accounts.encryption import EncryptedTextField


def reencrypt_all() -> Iterator[tuple[str, int]]:
    """Yields each column and how many values it rewrote. Safe to interrupt, and while serving."""
    for model in apps.get_models():
        for field in model._meta.local_fields:
            if isinstance(field, EncryptedTextField):
                yield f"{model._meta.label}.{field.name}", _reencrypt(model, field.name)


def _reencrypt(model: type[Model], name: str) -> int:
    filled = model._base_manager.exclude(**{name: ""}).filter(**{f"{name}__isnull": False})
    done = 0
    for key in list(filled.values_list("pk", flat=True)):
        with transaction.atomic():
            row = filled.filter(pk=key)
            for value in row.select_for_update(no_key=True).values_list(name, flat=True):
                done += row.update(**{name: value})
    return done
