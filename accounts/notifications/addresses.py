"""Where a tenant's webhook may point. Only the operator can open the private network to it."""

import socket
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import quote, urlsplit

from django.utils.translation import gettext as _

from accounts.operator_settings import operator
from adapters.errors import Invalid

_LOCAL_SUFFIXES = (".localhost", ".local", ".internal", ".home.arpa")
_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")


@dataclass(frozen=True, slots=True)
class Target:
    secure: bool
    host: str
    port: int
    path: str


def target_of(url: str) -> Target:
    """Refuses what can be seen without a look-up. `permitted_addresses` has the last word."""
    try:
        parts = urlsplit(url)
        host = (parts.hostname or "").encode("idna").decode()
        port = parts.port or (443 if parts.scheme == "https" else 80)
    except ValueError:
        host = ""
    if not host or not url.isprintable() or " " in url:
        raise _refusal("invalid", _("Give an address such as https://example.com/hooks."))
    if parts.scheme != "https" and not (parts.scheme == "http" and _private_allowed()):
        raise _https_only()
    if parts.username is not None:
        raise _refusal(
            "invalid", _("Leave out the user and password. Check the signature instead.")
        )
    if _looks_private(host.rstrip(".")) and not _private_allowed():
        raise _private()
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(parts.scheme == "https", host, port, quote(path, safe="%/?&=:@!$'()*+,;~"))


def permitted_addresses(target: Target) -> list[str]:
    """Connect to these, and never to the name: a second look-up could answer otherwise."""
    found = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_STREAM)
    addresses = list(dict.fromkeys(str(each[4][0]) for each in found))
    public = [_is_public(ip_address(each)) for each in addresses]
    if not all(public) and not _private_allowed():
        raise _private()
    if any(public) and not target.secure:
        raise _https_only()
    return addresses


def _looks_private(host: str) -> bool:
    with suppress(ValueError):
        return not _is_public(ip_address(host))
    with suppress(OSError):
        # Also reads the spellings that resolvers take, such as 0x7f.1.
        return not _is_public(IPv4Address(socket.inet_aton(host)))
    return "." not in host or host.endswith(_LOCAL_SUFFIXES)


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv4Address):
        return address.is_global and not address.is_multicast
    wrapped = address.ipv4_mapped or address.sixtofour
    if address in _NAT64:
        wrapped = IPv4Address(address.packed[-4:])
    return _is_public(wrapped) if wrapped else address.is_global and address in _GLOBAL_UNICAST


def _private_allowed() -> bool:
    return operator().flag("WEBHOOK_ALLOW_PRIVATE")


def _private() -> Invalid:
    return _refusal("private_address", _("A webhook may not point at a private or local address."))


def _https_only() -> Invalid:
    return _refusal("https_required", _("A webhook's address must start with https://."))


def _refusal(code: str, message: str) -> Invalid:
    return Invalid.at("url", code, message)
