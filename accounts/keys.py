"""API keys. Only a key's SHA-256 is stored, so it can be shown just once."""

import re
import string
from datetime import datetime
from hashlib import sha256
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Forbidden
from accounts.models import ApiKey
from adapters.errors import Invalid

KEY_FORMAT = re.compile(r"fsk_(test|live)_[A-Za-z0-9]{32}")


def random_secret(prefix: str) -> str:
    return prefix + get_random_string(32, string.ascii_letters + string.digits)


def digest_of(key: str) -> str:
    """Return the SHA-256 under which an API key is stored."""
    return sha256(key.encode()).hexdigest()


@transaction.atomic
def create_api_key(
    actor: Actor,
    account_id: UUID,
    *,
    live: bool,
    name: str = "",
    expires_at: datetime | None = None,
) -> tuple[ApiKey, str]:
    """Return the saved ApiKey and its plaintext, which is shown only once."""
    if actor.live is False and live:
        raise Forbidden("live_key_required", _("A test key cannot make a live key."))
    if expires_at and expires_at <= timezone.now():
        raise Invalid.at("expires_at", "invalid", _("Give a time in the future."))
    key = ApiKey(account_id=account_id, live=live, name=name, expires_at=expires_at)
    secret = random_secret(key.prefix)
    key.digest, key.last_four = digest_of(secret), secret[-4:]
    audit.save_new(actor, "api_key.created", key)
    return key, secret


@transaction.atomic
def revoke_api_key(actor: Actor, key: ApiKey) -> None:
    before = audit.snapshot(key)
    key.revoked_at = key.revoked_at or timezone.now()
    audit.save_changed(actor, "api_key.revoked", key, before)
