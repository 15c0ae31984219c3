"""Bearer tokens from the one issuer that the operator trusts."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import jwt
from django.core.exceptions import ImproperlyConfigured

from accounts.operator_settings import operator
from adapters.errors import Unavailable

LEEWAY_SECONDS = 30


class BadToken(Exception):  # noqa: N818
    pass


@dataclass(frozen=True, slots=True)
class Claims:
    tenant_id: str
    user_id: str
    live: bool


def is_configured() -> bool:
    return bool(operator().get("JWT_ISSUER"))


def read_token(token: str) -> Claims:
    settings = operator()
    if not settings.get("JWT_AUDIENCE"):
        raise ImproperlyConfigured("FISCAL_JWT_ISSUER needs FISCAL_JWT_AUDIENCE.")
    try:
        claims = jwt.decode(
            token,
            _key_for(token),
            # Never from the token's header, or a public key could pass for an HMAC secret.
            algorithms=settings.get("JWT_ALGORITHMS", "RS256").replace(",", " ").split(),
            issuer=settings.get("JWT_ISSUER"),
            audience=settings.get("JWT_AUDIENCE"),
            leeway=LEEWAY_SECONDS,
            options={"require": ["exp", "iss", "aud", "TenantId", "UserId"]},
        )
    except jwt.PyJWKClientConnectionError as error:
        raise Unavailable("jwks", "The token issuer's keys cannot be fetched.") from error
    except jwt.PyJWTError as error:
        raise BadToken(f"The token is not valid: {error}") from error
    except (ValueError, TypeError, OverflowError) as error:
        raise BadToken("The token cannot be checked with the issuer's key.") from error
    mode = claims.get("Mode", settings.get("JWT_MODE", "test"))
    if mode not in ("test", "live"):
        raise BadToken("The token's Mode must be test or live.")
    return Claims(_identifier(claims, "TenantId"), _identifier(claims, "UserId"), mode == "live")


def _key_for(token: str) -> Any:
    settings = operator()
    if address := settings.get("JWT_JWKS_URL"):
        return _key_set(address).get_signing_key_from_jwt(token).key
    if path := settings.get("JWT_KEY_FILE"):
        return Path(path).read_text().strip()
    if key := settings.get("JWT_KEY"):
        return key.replace("\\n", "\n")
    raise ImproperlyConfigured("FISCAL_JWT_ISSUER needs FISCAL_JWT_JWKS_URL or FISCAL_JWT_KEY.")


@lru_cache(maxsize=4)
def _key_set(address: str) -> jwt.PyJWKClient:
    return jwt.PyJWKClient(address, lifespan=300, timeout=5)


def _identifier(claims: dict[str, Any], name: str) -> str:
    text = str(claims[name]) if type(claims[name]) in (str, int) else ""
    if not 0 < len(text) <= 200 or not text.isprintable():
        raise BadToken(f"The token's {name} must be a text of at most 200 characters.")
    return text
