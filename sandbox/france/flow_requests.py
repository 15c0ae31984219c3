"""Reads the requests of the flow API as its OpenAPI file (version 1.3.0) describes them."""

import json
import re
from collections.abc import Callable
from datetime import datetime
from email import message_from_bytes
from email.policy import HTTP
from typing import Any

from sandbox.messages import Refusal, Request, json_response

SYNTAXES = ("CII", "UBL", "Factur-X", "CDAR", "FRR")
PROCESSING_RULES = (
    *("B2B", "B2BInt", "B2C", "B2G", "B2GInt", "OutOfScope", "B2GOutOfScope"),
    *("ArchiveOnly", "NotApplicable", "Undefined"),
)
Flow = dict[str, Any]


def refusal(status: int, code: str, message: str) -> Refusal:
    """The standard fixes the shape of an error and leaves its code to each platform."""
    return Refusal(json_response({"errorCode": code, "errorMessage": message}, status))


def read_submission(request: Request) -> tuple[dict[str, Any], bytes]:
    if request.headers.get_content_type() != "multipart/form-data":
        raise refusal(400, "BAD_REQUEST", "multipart/form-data attendu.")
    head = f"Content-Type: {request.headers['Content-Type']}\r\n\r\n".encode()
    parts: dict[Any, Any] = {
        part.get_param("name", header="content-disposition"): part.get_payload(decode=True)
        for part in message_from_bytes(head + request.body, policy=HTTP).walk()
    }
    try:
        info, file = json.loads(parts["flowInfo"]), parts["file"]
        is_sound = (
            0 < len(info["name"]) <= 255
            and info["flowSyntax"] in SYNTAXES
            and len(info.get("trackingId", "")) <= 64
            and info.get("processingRule", "B2B") in PROCESSING_RULES
            and re.fullmatch("[a-f0-9]{64}", info.get("sha256", "0" * 64))
        )
    except (LookupError, ValueError, TypeError):
        is_sound = False
    if not is_sound:
        raise refusal(400, "BAD_REQUEST", "file ou flowInfo est absent ou mal formé.")
    return info, file


def read_search(request: Request) -> tuple[Callable[[Flow], bool], int, int]:
    """The filter, the page's size and where it starts."""
    try:
        query = request.json()
        tests = [_test(name, value) for name, value in query["where"].items()]
        limit, start = query.get("limit", 25), int(query.get("cursor", 0))
        is_sound = tests and 0 < limit <= 100
    except (LookupError, ValueError, TypeError, AttributeError):
        is_sound = False
    if not is_sound:
        raise refusal(400, "BAD_REQUEST", "where, limit ou cursor est absent ou mal formé.")
    return lambda flow: all(test(flow) for test in tests), limit, start


def _test(name: str, value: Any) -> Callable[[Flow], bool]:
    if name in ("updatedAfter", "updatedBefore"):
        moment = datetime.fromisoformat(value)
        if moment.tzinfo is None:
            raise ValueError(name)
        if name == "updatedAfter":
            return lambda flow: datetime.fromisoformat(flow["updatedAt"]) > moment
        return lambda flow: datetime.fromisoformat(flow["updatedAt"]) < moment
    if name in ("flowType", "flowDirection", "processingRule") and isinstance(value, list):
        return lambda flow: flow[name] in value
    if name == "trackingId":
        return lambda flow: flow.get(name) == value
    if name == "ackStatus":
        return lambda flow: flow["acknowledgement"]["status"] == value
    raise ValueError(name)
