"""Calls under an OAuth 2 client-credentials token, as both the platforms and PISTE want them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from urllib.parse import urlencode

from adapters.errors import NotSent, OutOfTime, SetupProblem, Unavailable
from adapters.france.endpoints import Endpoint
from adapters.france.signing import sha256
from adapters.messages import Message
from adapters.site import Site, Store
from adapters.wire import Call, Reply, Wire

TIMEOUT = 30
JSON = "application/json;charset=utf-8"
_USUAL_TOKEN_SECONDS = 3600
_LONGEST_TOKEN_SECONDS = 86400


@dataclass(frozen=True, slots=True, kw_only=True)
class Client:
    endpoint: Endpoint
    store: Store
    wire: Wire
    login: Mapping[str, str] = field(repr=False)
    headers: Mapping[str, str] = field(repr=False)

    def call(self, operation: str, path: str, body: bytes = b"", media_type: str = JSON) -> Reply:
        """A POST, or with no body a GET. Returns only a 2xx, or a 4xx that is about the request."""
        for _try in range(2):
            token = self._token()
            headers = {**self.headers, "Authorization": f"Bearer {token}"}
            call = Call(
                service=self.endpoint.service,
                operation=operation,
                method="POST" if body else "GET",
                url=f"{self.endpoint.url}/{path}",
                headers={**headers, "Content-Type": media_type} if body else headers,
                body=body,
                timeout=TIMEOUT,
                secrets=(token,),
            )
            reply = self.wire.call(call)
            if reply.status != 401:
                break
            self.store.forget(self._key, token)
        if reply.status in (401, 403):
            raise self._refused(reply)
        if reply.status // 100 not in (2, 4) or reply.status in (408, 429):
            raise _busy(reply)
        return reply

    @property
    def _key(self) -> str:
        """Changes with the credentials, so that new ones are tried at once."""
        return f"france:{sha256((self.endpoint.token_url + urlencode(self.login)).encode())}"

    def _token(self) -> str:
        try:
            return self.store.obtain(
                self._key, self._log_in, wait=min(self.wire.remaining, TIMEOUT)
            )
        except OutOfTime:
            raise
        except Unavailable as error:
            raise NotSent(error.service, str(error), retry_after=error.retry_after) from None

    def _log_in(self) -> tuple[str, datetime]:
        call = Call(
            service=self.endpoint.service,
            operation="login",
            url=self.endpoint.token_url,
            headers={"Content-Type": "application/x-www-form-urlencoded"},
            body=urlencode({"grant_type": "client_credentials", **self.login}).encode(),
            timeout=TIMEOUT,
            confidential=True,
        )
        reply = self.wire.call(call)
        if reply.status in (400, 401, 403):
            raise self._refused(reply)
        return read_token(reply)

    def _refused(self, reply: Reply) -> SetupProblem:
        message = Message(
            "%(service)s refused the credentials (HTTP %(status)s). Check them in the "
            "company's settings; they may have expired.",
            service=self.endpoint.service,
            status=reply.status,
        )
        return SetupProblem(self.endpoint.service, message, code="credentials_refused")


def secrets_of(site: Site, service: str, *names: str) -> list[str]:
    if missing := [name for name in names if not site.secrets.get(name)]:
        message = Message(
            "Set country_config.%(fields)s, or turn send_invoices off.", fields=", ".join(missing)
        )
        raise SetupProblem(service, message, code="credentials_missing")
    return [site.secrets[name] for name in names]


def read_token(reply: Reply) -> tuple[str, datetime]:
    if reply.status != 200:
        raise _busy(reply)
    answer = reply.json()
    token = answer.get("access_token") if isinstance(answer, dict) else None
    if not isinstance(token, str) or not re.fullmatch("[!-~]+", token):
        raise reply.unreadable()
    seconds = _whole_number(answer.get("expires_in"), _USUAL_TOKEN_SECONDS)
    lifetime = timedelta(seconds=min(seconds, _LONGEST_TOKEN_SECONDS) * 0.9)
    return token, datetime.now(UTC) + lifetime


def _busy(reply: Reply) -> Unavailable:
    wait = min(_whole_number(reply.headers.get("Retry-After"), 0), 3600)
    message = Message(
        "%(service)s is not available (HTTP %(status)s).",
        service=reply.service,
        status=reply.status,
    )
    return Unavailable(reply.service, message, retry_after=wait)


def _whole_number(value: object, default: int) -> int:
    return int(str(value)) if re.fullmatch("[0-9]{1,9}", str(value)) else default
