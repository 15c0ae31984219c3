"""Encryption at rest. The newest of the operator's keys encrypts, and any of them decrypts."""

import json
from base64 import urlsafe_b64encode
from functools import cache, lru_cache
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.core.exceptions import FieldError, ImproperlyConfigured
from django.db import models

if TYPE_CHECKING:
    _TextColumn = models.TextField[Any, Any]
else:
    _TextColumn = models.TextField


class KeyMissing(ImproperlyConfigured):
    def __init__(self) -> None:
        super().__init__(
            "A stored secret was encrypted with a key that FISCAL_ENCRYPTION_KEYS does not list."
        )


def encrypt(text: str) -> str:
    return _cipher(tuple(settings.FISCAL_ENCRYPTION_KEYS)).encrypt(text.encode()).decode()


def decrypt(token: str) -> str:
    """Return the plain text of an encrypted value. Raises `KeyMissing` if no key fits."""
    return _decrypt(token, tuple(settings.FISCAL_ENCRYPTION_KEYS))


@lru_cache(maxsize=2048)
def _decrypt(token: str, keys: tuple[str, ...]) -> str:
    try:
        return _cipher(keys).decrypt(token).decode()
    except InvalidToken:
        raise KeyMissing from None


@cache
def _cipher(keys: tuple[str, ...]) -> MultiFernet:
    if not keys:
        raise ImproperlyConfigured("FISCAL_ENCRYPTION_KEYS is empty.")
    # Hashing lets a key be any long random text. It does not make a short one strong.
    return MultiFernet(Fernet(urlsafe_b64encode(sha256(key.encode()).digest())) for key in keys)


class EncryptedTextField(_TextColumn):
    """Plain text in Python, a Fernet token in the database. An empty value stays empty."""

    def from_db_value(self, value: str | None, *_context: object) -> Any:
        return decrypt(value) if value else value

    def get_prep_value(self, value: Any) -> Any:
        return encrypt(value) if value else value

    def get_lookup(self, lookup_name: str) -> Any:
        if lookup_name not in ("exact", "isnull"):
            raise FieldError(f"{self.name} is encrypted, so it can only be tested for being empty.")
        return super().get_lookup(lookup_name)


class EncryptedJSONField(EncryptedTextField):
    """A JSON object, encrypted as a whole."""

    def from_db_value(self, value: str | None, *_context: object) -> Any:
        if value is None:
            return None
        return json.loads(decrypt(value)) if value else {}

    def get_prep_value(self, value: Any) -> Any:
        if value is None:
            return None
        return encrypt(json.dumps(value)) if value else ""

    def to_python(self, value: Any) -> Any:
        return value
