"""Requests and responses as the simulated services see them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from email.message import Message
from typing import Any

import orjson
from cryptography import x509


@dataclass(kw_only=True)
class Request:
    method: str
    path: str
    """Below the service's own prefix."""
    query: Mapping[str, str]
    headers: Message
    body: bytes
    over_tls: bool
    client_certificate: x509.Certificate | None
    must_reject: bool = False
    """The `reject` mode applies: answer with a rejection that the real service could give."""

    def json(self) -> Any:
        """Raises `ValueError` for a body that is not JSON."""
        return json.loads(self.body, parse_float=Decimal)


@dataclass
class Response:
    status: int = 200
    body: bytes = b""
    content_type: str = "text/plain; charset=utf-8"
    headers: Mapping[str, str] = field(default_factory=dict)


def json_response(value: Any, status: int = 200, **headers: str) -> Response:
    body = orjson.dumps(value, default=lambda number: orjson.Fragment(format(number, "f")))
    return Response(status, body, "application/json", headers)


class Refusal(Exception):  # noqa: N818
    """Ends a handler early with a ready response."""

    def __init__(self, response: Response) -> None:
        super().__init__(response.status)
        self.response = response
