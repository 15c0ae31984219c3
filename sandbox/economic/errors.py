"""e-conomic's error body. A code is given only where the real one is known."""

from datetime import UTC, datetime
from typing import Any
from uuid import uuid4

from sandbox.messages import Refusal, json_response

Json = dict[str, Any]

NO_SUCH_RECORD = "E06000"
TOO_MANY_DECIMALS = "E04740"
NO_IDENTIFIER = "E04500"


def refusal(status: int, message: str, *, retry_after: int = 0, **more: Any) -> Refusal:
    body = {
        "message": message,
        "developerHint": "Inspect the errors and correct your request.",
        "logId": uuid4().hex,
        "httpStatusCode": status,
        "logTime": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%S}",
        **more,
    }
    headers = {"Retry-After": str(retry_after)} if retry_after else {}
    return Refusal(json_response(body, status, **headers))


def invalid(errors: Any) -> Refusal:
    return refusal(400, "Validation failed.", errors=errors)


def fault(message: str, code: str = "") -> Json:
    """A leaf of the tree of errors, which mirrors the request."""
    return {"errors": [{"message": message, **({"errorCode": code} if code else {})}]}
