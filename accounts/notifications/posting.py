"""One signed POST to a tenant's receiver, bounded in time and size. No redirect is followed."""

import hmac
import socket
import ssl
import threading
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cache
from http.client import HTTPConnection, HTTPException

from accounts.notifications.addresses import Target, permitted_addresses, target_of
from accounts.operator_settings import operator
from adapters.errors import Invalid

TIMEOUT_SECONDS = 10
KEPT_REPLY_BYTES = 1024


@dataclass(frozen=True, slots=True)
class Outcome:
    status: int | None = None
    reply: str = ""
    error: str = ""

    @property
    def succeeded(self) -> bool:
        return self.status is not None and 200 <= self.status < 300


def signature(secret: str, body: bytes) -> str:
    now = int(time.time())
    digest = hmac.new(secret.encode(), b"%d.%b" % (now, body), "sha256").hexdigest()
    return f"t={now},v1={digest}"


def post(url: str, secret: str, body: bytes) -> Outcome:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    try:
        target = target_of(url)
        with _connect(target, deadline) as link, link.dup() as handle:
            # A timeout limits each read only, so a trickled reply needs a clock of its own.
            clock = threading.Timer(deadline - time.monotonic(), _cut_off, [handle])
            clock.start()
            try:
                return _exchange(target, link, secret, body)
            finally:
                clock.cancel()
    except Invalid as refusal:
        return Outcome(error=str(refusal))
    except (OSError, HTTPException, ValueError) as error:
        late = time.monotonic() >= deadline or isinstance(error, TimeoutError)
        return Outcome(error=f"No answer within {TIMEOUT_SECONDS} s." if late else _describe(error))


def _connect(target: Target, deadline: float) -> socket.socket:
    *others, last = permitted_addresses(target)[:3]
    for address in others:
        with suppress(OSError):
            return socket.create_connection((address, target.port), TIMEOUT_SECONDS / 4)
    return socket.create_connection((last, target.port), max(deadline - time.monotonic(), 0.01))


def _exchange(target: Target, link: socket.socket, secret: str, body: bytes) -> Outcome:
    link.settimeout(TIMEOUT_SECONDS)
    with closing(HTTPConnection(target.host, target.port)) as http:
        http.sock = link
        if target.secure:
            trust = _trust(operator().get("WEBHOOK_CA_FILE"))
            http.sock = trust.wrap_socket(link, server_hostname=target.host.rstrip("."))
            http.default_port = 443
        headers = {
            "Content-Type": "application/json",
            "User-Agent": "Fiscal",
            "X-Fiscalization-Signature": signature(secret, body),
        }
        http.request("POST", target.path, body, headers)
        with http.getresponse() as response:
            start = b""
            with suppress(OSError, HTTPException):
                start = response.read(KEPT_REPLY_BYTES)
    reply = start.decode(errors="replace").replace("\0", "").replace(secret, "[hidden]")
    moved = 300 <= response.status < 400
    return Outcome(response.status, reply, "Redirects are not followed." if moved else "")


@cache
def _trust(extra_ca_file: str) -> ssl.SSLContext:
    context = ssl.create_default_context()
    if extra_ca_file:
        context.load_verify_locations(extra_ca_file)
    return context


def _cut_off(link: socket.socket) -> None:
    with suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)


def _describe(error: Exception) -> str:
    if isinstance(error, socket.gaierror):
        return "The host name is not known."
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"The receiver's certificate is not trusted: {error.verify_message}."
    if isinstance(error, ssl.SSLError):
        return "The TLS handshake failed."
    return "The receiver could not be reached, or gave no HTTP reply."
