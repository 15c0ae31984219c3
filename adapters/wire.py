"""The one way out to the network: bounded in time and size, logged without secrets."""

import gzip
import math
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlsplit

import requests
import urllib3
from lxml import etree

from adapters import exact_json, xml
from adapters.connections import Tls, session_for
from adapters.errors import OutOfTime, ServiceError, SetupProblem, Unavailable
from adapters.messages import Message

MAX_REPLY_BYTES = 50 * 1024 * 1024
USER_AGENT = "Fiscal"
HIDDEN = b"[hidden]"
_NETWORK_ERRORS = (requests.RequestException, urllib3.exceptions.HTTPError, OSError)
_ALERT_ABOUT_US = re.compile(r"ALERT_(UNKNOWN_CA|\w*CERTIFICATE\w*|ACCESS_DENIED)")


@dataclass(frozen=True, slots=True, kw_only=True)
class Call:
    service: str
    operation: str
    url: str
    method: str = "POST"
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    """Never logged."""
    body: bytes = field(default=b"", repr=False)
    timeout: float = 20
    tls: Tls = field(default_factory=Tls)
    secrets: tuple[str, ...] = field(default=(), repr=False)
    """Blanked out of the logged bodies."""
    confidential: bool = False
    """Neither body is logged, as for a login."""


@dataclass(frozen=True, slots=True)
class Reply:
    service: str
    status: int
    headers: Mapping[str, str]
    body: bytes = field(repr=False)

    def json(self) -> Any:
        try:
            return exact_json.loads(self.body)
        except ValueError:
            raise self.unreadable() from None

    def xml(self) -> etree._Element:
        try:
            return xml.parse(self.body)
        except ValueError:
            raise self.unreadable() from None

    def unreadable(self) -> Unavailable:
        return Unavailable(
            self.service,
            Message(
                "%(service)s gave no usable reply (HTTP %(status)s).",
                service=self.service,
                status=self.status,
            ),
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Exchange:
    """A finished call, safe to store and show."""

    service: str
    operation: str
    method: str
    url: str
    request: bytes
    status: int | None
    response: bytes
    error: str
    seconds: float


class Wire:
    """Makes calls within a time budget. Any HTTP status is a `Reply`; no redirect is followed."""

    def __init__(
        self, *, budget: float = math.inf, observe: Callable[[Exchange], None] | None = None
    ) -> None:
        self._deadline = time.monotonic() + budget
        self._observe = observe

    @property
    def remaining(self) -> float:
        return self._deadline - time.monotonic()

    def call(self, call: Call) -> Reply:
        allowed = min(call.timeout, self.remaining)
        if allowed <= 0:
            raise OutOfTime(
                call.service, Message("No time was left to call %(service)s.", service=call.service)
            )
        started = time.monotonic()
        try:
            reply = _perform(call, started + allowed)
        except _NETWORK_ERRORS as error:
            cut_short = allowed < call.timeout and self.remaining <= 0.05
            failure = _failure(call, error, cut_short=cut_short)
            self._log(call, started, None, str(failure))
            raise failure from None
        self._log(call, started, reply, "")
        return reply

    def _log(self, call: Call, started: float, reply: Reply | None, error: str) -> None:
        if self._observe is None:
            return
        self._observe(
            Exchange(
                service=call.service,
                operation=call.operation,
                method=call.method,
                url=call.url,
                request=_without_secrets(call, _legible_body(call)),
                status=reply.status if reply else None,
                response=_without_secrets(call, reply.body) if reply else b"",
                error=error,
                seconds=time.monotonic() - started,
            )
        )


class _TooLargeError(OSError):
    pass


def _perform(call: Call, deadline: float) -> Reply:
    local = urlsplit(call.url).hostname in ("127.0.0.1", "localhost", "::1")
    response = session_for(call.tls, local=local).request(
        call.method,
        call.url,
        data=call.body or None,
        headers={"User-Agent": USER_AGENT, **call.headers},
        timeout=urllib3.Timeout(total=max(deadline - time.monotonic(), 0.001)),  # type: ignore[arg-type]
        verify=call.tls.ca_file or True,
        allow_redirects=False,
        stream=True,
    )
    with response:
        return Reply(
            call.service, response.status_code, response.headers, _read(response, deadline)
        )


def _read(response: requests.Response, deadline: float) -> bytes:
    """Read in pieces, so that neither a trickle nor a compression bomb can outlast the limits."""
    body = bytearray()
    while True:
        left = deadline - time.monotonic()
        if left <= 0:
            raise TimeoutError
        if socket := getattr(response.raw.connection, "sock", None):
            socket.settimeout(left)
        piece = response.raw.read1(65536, decode_content=True)
        if not piece:
            return bytes(body)
        body += piece
        if len(body) > MAX_REPLY_BYTES:
            raise _TooLargeError


def certificate_refused(service: str) -> SetupProblem:
    """One taxpayer's trouble, which must not open the circuit for the others."""
    message = Message(
        "%(service)s refused the certificate as unknown, expired or revoked. Replace it.",
        service=service,
    )
    return SetupProblem(service, message, code="certificate_refused")


def _failure(call: Call, error: Exception, *, cut_short: bool) -> ServiceError:
    if call.tls.client and _ALERT_ABOUT_US.search(str(error)):
        return certificate_refused(call.service)
    kind = OutOfTime if cut_short else Unavailable
    return kind(call.service, _describe(call.service, error))


def _describe(service: str, error: Exception) -> Message:
    if isinstance(error, _TooLargeError):
        return Message("%(service)s sent a reply over the limit of 50 MB.", service=service)
    if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError | TimeoutError):
        return Message("%(service)s did not answer in time.", service=service)
    if isinstance(error, requests.exceptions.SSLError):
        return Message(
            "%(service)s failed the TLS handshake: %(reason)s.", service=service, reason=error
        )
    return Message("%(service)s could not be reached, or dropped the connection.", service=service)


def _legible_body(call: Call) -> bytes:
    is_zipped = call.headers.get("Content-Encoding") == "gzip"
    return gzip.decompress(call.body) if is_zipped else call.body


def _without_secrets(call: Call, body: bytes) -> bytes:
    if call.confidential:
        return HIDDEN if body else b""
    for secret in filter(None, call.secrets):
        body = body.replace(secret.encode(), HIDDEN)
    return body


def storable(text: str) -> str:
    """A service's words without what PostgreSQL refuses: NUL, and half of a surrogate pair."""
    if isinstance(text, Message):
        return Message(text.id, **{name: storable(value) for name, value in text.params.items()})
    return text.replace("\0", "").encode(errors="replace").decode()
