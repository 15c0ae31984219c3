"""HTTP sessions and TLS contexts, kept per thread because making them is slow."""

import secrets
import ssl
import threading
from dataclasses import dataclass
from functools import lru_cache
from http.cookiejar import DefaultCookiePolicy
from tempfile import NamedTemporaryFile
from typing import Any

import requests
from cryptography.hazmat.primitives import serialization
from requests.adapters import HTTPAdapter

from adapters.credentials import Credential


@dataclass(frozen=True, slots=True, kw_only=True)
class Tls:
    """How to connect. The server's certificate is always verified."""

    client: Credential | None = None
    ca_file: str = ""
    ciphers: str = ""


def session_for(tls: Tls, *, local: bool) -> requests.Session:
    return _session(tls, local, threading.get_ident())


@lru_cache(maxsize=256)
def _session(tls: Tls, local: bool, _thread: int) -> requests.Session:
    session = requests.Session()
    # Proxy variables apply to real services only.
    session.trust_env = not local
    # Tenants may share a session, so it must remember nothing.
    session.cookies.set_policy(DefaultCookiePolicy(allowed_domains=[]))
    if tls != Tls():
        session.mount("https://", _ContextAdapter(tls_context(tls)))
    return session


@lru_cache(maxsize=256)
def tls_context(tls: Tls) -> ssl.SSLContext:
    context = ssl.create_default_context(cafile=tls.ca_file or None)
    if tls.ciphers:
        context.set_ciphers(tls.ciphers)
    if tls.client:
        _load_client(context, tls.client)
    return context


def _load_client(context: ssl.SSLContext, client: Credential) -> None:
    # OpenSSL reads keys from files only. A crash leaves a file whose password is lost.
    password = secrets.token_hex(32).encode()
    key = client.key.private_bytes(
        serialization.Encoding.PEM,
        serialization.PrivateFormat.PKCS8,
        serialization.BestAvailableEncryption(password),
    )
    with NamedTemporaryFile(suffix=".pem") as file:
        file.write(key + client.public_pem.encode())
        file.flush()
        context.load_cert_chain(file.name, password=password)


class _ContextAdapter(HTTPAdapter):
    def __init__(self, context: ssl.SSLContext) -> None:
        self._context = context
        super().__init__()

    def init_poolmanager(self, *args: Any, **kwargs: Any) -> None:
        super().init_poolmanager(*args, ssl_context=self._context, **kwargs)

    def proxy_manager_for(self, proxy: str, **kwargs: Any) -> Any:
        return super().proxy_manager_for(proxy, ssl_context=self._context, **kwargs)
