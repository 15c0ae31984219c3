"""The actor behind an HTTP request."""

from ipaddress import ip_address
from typing import Any

from django.http import HttpRequest

from accounts.actors import Actor
from accounts.models import User
from accounts.operator_settings import whole_number
from accounts.request_context import request_id


def actor_from(request: HttpRequest, **identity: Any) -> Actor:
    """Return an actor with this identity and the request's address, user agent and id."""
    return Actor(
        address=client_address(request),
        user_agent=request.META.get("HTTP_USER_AGENT", "")[:500].replace("\0", ""),
        request_id=request_id.get(),
        **identity,
    )


def console_actor(request: HttpRequest) -> Actor:
    """A signed-in person, who sees both modes. With no one signed in, it sees nothing."""
    user = request.user
    if not isinstance(user, User):
        return actor_from(request, kind="anonymous", name="")
    return actor_from(
        request,
        kind="user",
        name=user.get_username(),
        id=str(user.id),
        account_id=user.account_id,
        sees_all_accounts=user.is_superuser,
    )


def client_address(request: HttpRequest) -> str | None:
    """Return the caller's IP address. Only the operator's own proxies are trusted to forward it."""
    address = request.META.get("REMOTE_ADDR", "")
    if proxies := whole_number("TRUSTED_PROXIES", 0):
        hops = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
        address = hops[-proxies:][0].strip() or address
    try:
        return str(ip_address(address.partition("%")[0]))
    except ValueError:
        return None
