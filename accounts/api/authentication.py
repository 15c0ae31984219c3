"""Who is calling, and whether they may. An API key costs one query, its rate limit included."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from uuid import UUID

from django.db.models import Q
from django.http import HttpRequest
from django.utils import timezone

from accounts import sql
from accounts.actors import Actor
from accounts.api import signed_tokens
from accounts.api.limits import COUNT_FROM, Window, this_minute
from accounts.api.problems import ApiProblem
from accounts.callers import actor_from
from accounts.errors import Forbidden, NotFound
from accounts.keys import KEY_FORMAT, digest_of
from accounts.models import Account
from accounts.models.tenants import READ_ONLY_PERIOD

MERCHANT_HEADER = "X-Fiscalization-Account"

_COUNT_KEY = COUNT_FROM.format(
    source="SELECT id::text, %(minute)s, '', account_id, live, 1 FROM key"
)
_KEY_AND_COUNT = f"""
    WITH key AS (
        SELECT key.id, key.name, key.account_id, key.live, key.expires_at, key.revoked_at,
               account.status, account.cancelled_at
        FROM accounts_apikey key JOIN accounts_account account ON account.id = key.account_id
        WHERE key.digest = %(digest)s
    ), counted AS ({_COUNT_KEY})
    SELECT * FROM key, counted
"""


@dataclass(frozen=True, slots=True, kw_only=True)
class Caller:
    actor: Actor
    window: Window
    account_status: str = Account.Status.ACTIVE
    cancelled_at: datetime | None = None

    def check_standing(self, *, writes: bool, open_to_suspended: bool) -> None:
        """Raise `Forbidden` if the account is suspended or cancelled and may not do this."""
        if self.account_status == Account.Status.SUSPENDED and not open_to_suspended:
            raise Forbidden("account_suspended", "The account is suspended.")
        if self.account_status != Account.Status.CANCELLED:
            return
        until = (self.cancelled_at or timezone.now()) + READ_ONLY_PERIOD
        if until <= timezone.now():
            raise Forbidden("account_closed", "The account was cancelled over 90 days ago.")
        if writes:
            message = f"The account is cancelled. It can be read until {until:%Y-%m-%d}."
            raise Forbidden("account_cancelled", message)


def authenticate(request: HttpRequest, headers: dict[str, str]) -> Caller:
    """Return the caller that the bearer key or token names, and count its request.

    Puts the rate limit's headers into `headers`, also when it then refuses.
    """
    scheme, _, token = request.META.get("HTTP_AUTHORIZATION", "").strip().partition(" ")
    token = token.strip()
    if scheme.lower() != "bearer" or not token:
        raise _unauthorized("missing_credentials", "Send the header Authorization: Bearer <key>.")
    if token.count(".") == 2 and signed_tokens.is_configured():
        return _from_signed_token(request, token, headers)
    return _from_key(request, token, headers)


def anonymous(request: HttpRequest, headers: dict[str, str]) -> Caller:
    actor = actor_from(request, kind="anonymous", name="Sign-up", live=False)
    window = Window(
        caller=f"from:{actor.address}", account_id=None, live=False, minute=this_minute()
    )
    window.enforce(window.count(), headers)
    return Caller(actor=actor, window=window)


def as_merchant(partner: Caller, merchant_id: str) -> Caller:
    """A partner acts in one of its merchants' accounts. The audit log still names its key."""
    merchant = None
    with suppress(ValueError):
        merchant = Account.objects.visible_to(partner.actor).filter(id=UUID(merchant_id)).first()
    if merchant is None:
        raise NotFound("No such merchant.", field=MERCHANT_HEADER)
    return replace(
        partner,
        actor=replace(partner.actor, account_id=merchant.id),
        account_status=merchant.status,
        cancelled_at=merchant.cancelled_at,
    )


def _from_key(request: HttpRequest, key: str, headers: dict[str, str]) -> Caller:
    minute = this_minute()
    wanted = {"digest": digest_of(key), "minute": minute} if KEY_FORMAT.fullmatch(key) else None
    rows = sql.fetch(_KEY_AND_COUNT, wanted) if wanted else []
    if not rows:
        raise _unauthorized("invalid_api_key", "The API key is not known.")
    key_id, name, account_id, live, expires_at, revoked_at, status, cancelled_at, requests = rows[0]
    window = Window(caller=str(key_id), account_id=account_id, live=live, minute=minute)
    window.enforce(requests, headers)
    if revoked_at:
        raise Forbidden("api_key_revoked", "The API key has been revoked.")
    if expires_at and expires_at <= timezone.now():
        raise _unauthorized("api_key_expired", f"The API key expired on {expires_at:%Y-%m-%d}.")
    name = name or f"…{key[-4:]}"
    actor = actor_from(
        request, kind="api_key", name=name, id=str(key_id), account_id=account_id, live=live
    )
    return Caller(actor=actor, window=window, account_status=status, cancelled_at=cancelled_at)


def _from_signed_token(request: HttpRequest, token: str, headers: dict[str, str]) -> Caller:
    try:
        claims = signed_tokens.read_token(token)
    except signed_tokens.BadToken as error:
        raise _unauthorized("invalid_token", str(error)) from None
    named = Q(external_id=claims.tenant_id)
    with suppress(ValueError):
        named |= Q(id=UUID(claims.tenant_id))
    # An account's own id wins over another's external id.
    accounts = sorted(
        Account.objects.filter(named), key=lambda a: a.external_id == claims.tenant_id
    )
    if not accounts:
        raise _unauthorized("invalid_token", "The token's TenantId names no account.")
    account, user, live = accounts[0], claims.user_id, claims.live
    caller = f"jwt:{account.id}:{live}:{user}"
    window = Window(caller=caller, account_id=account.id, live=live, minute=this_minute())
    window.enforce(window.count(), headers)
    actor = actor_from(request, kind="jwt", name=user, id=user, account_id=account.id, live=live)
    return Caller(
        actor=actor, window=window, account_status=account.status, cancelled_at=account.cancelled_at
    )


def _unauthorized(code: str, detail: str) -> ApiProblem:
    return ApiProblem(401, code, detail, headers={"WWW-Authenticate": "Bearer"})
