"""Reading request bodies, so that nothing which PostgreSQL or an XML writer chokes on gets in."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from io import BytesIO
from itertools import islice
from typing import IO, Any

from django.http import HttpRequest
from rest_framework.parsers import BaseParser

from accounts.api.problems import MAX_LISTED, ApiProblem, path_to
from adapters.errors import Invalid, Problem, refuse

MEGABYTE = 1024 * 1024
MAX_BODY_BYTES = 2 * MEGABYTE
MAX_DEPTH = 20
_MAX_DISCARDED_BYTES = 64 * MEGABYTE
_TOO_DEEP = f"JSON may be nested {MAX_DEPTH} deep at most."
_FORBIDDEN_CHARACTER = re.compile("[\0\ud800-\udfff]")


class JsonParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[bytes], *_context: Any, **_more: Any) -> Any:
        return read_json(stream.read())


def read_json(data: bytes) -> Any:
    """Return the JSON object in a request's body, with exact decimals. Raises `Invalid`."""
    try:
        value = _DECODER.decode(data.decode("utf-8-sig").strip(" \t\r\n") or "{}")
    except UnicodeDecodeError as error:
        message = f"The body must be UTF-8, and byte {error.start} is not."
        raise Invalid.at("body", "malformed_json", message) from None
    except json.JSONDecodeError as error:
        raise Invalid.at("body", "malformed_json", f"This is not JSON. {error}.") from None
    except RecursionError:
        raise Invalid.at("body", "too_deep", _TOO_DEEP) from None
    if not isinstance(value, dict):
        raise Invalid.at("body", "invalid", "The body must be a JSON object.")
    refuse_faults(value)
    return value


def refuse_faults(value: Any) -> None:
    """Raise `Invalid` for input that no route takes, such as JSON that is nested too deep."""
    refuse(list(islice(_faults(value, "", 1), MAX_LISTED)))


def limit_body(request: HttpRequest, limit: int) -> None:
    """Refuse a body past the limit before parsing it, whether or not its length is declared."""
    declared = request.META.get("CONTENT_LENGTH") or ""
    if declared.isdecimal():
        size, stream = int(declared[:20]), request
    elif request.META.get("wsgi.input_terminated") and "HTTP_TRANSFER_ENCODING" in request.META:
        # Django takes a chunked body for an empty one.
        stream = request.META["wsgi.input"]
        body = stream.read(limit + 1)
        size = len(body)
        request._stream = BytesIO(body)
        request.META["CONTENT_LENGTH"] = str(size)
    else:
        return
    if size <= limit:
        return
    if size <= _MAX_DISCARDED_BYTES:
        # A client that is cut off while it is still sending never reads the refusal.
        for _ in range(_MAX_DISCARDED_BYTES // MEGABYTE):
            if not stream.read(MEGABYTE):
                break
    detail = f"The request body is over the limit of {limit // MEGABYTE} MB."
    raise ApiProblem(413, "body_too_large", detail, field="body")


class _Fault:
    """Stands where a bad value was, so that the refusal can give its path."""

    def __init__(self, code: str, message: str) -> None:
        self.code = code
        self.message = message


_NOT_A_NUMBER = _Fault("not_a_number", "NaN and Infinity are not numbers in JSON.")
_ABSURD = _Fault("number_out_of_range", "The number is too large, or has too many digits.")
_REPEATED = _Fault("duplicate_field", "The field is given more than once.")


def _integer(text: str) -> int | _Fault:
    return int(text) if len(text) <= 20 and abs(int(text)) < 2**63 else _ABSURD


def _decimal(text: str) -> Decimal | _Fault:
    if len(text) > 80 or len(text.lower().partition("e")[2]) > 4:
        return _ABSURD
    number = Decimal(text)
    return number if -40 <= number.adjusted() <= 18 else _ABSURD


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        counts = Counter(name for name, _ in pairs)
        members.update((name, _REPEATED) for name, count in counts.items() if count > 1)
    return members


_DECODER = json.JSONDecoder(
    parse_int=_integer,
    parse_float=_decimal,
    parse_constant=lambda _name: _NOT_A_NUMBER,
    object_pairs_hook=_object,
)


def _faults(value: dict[str, Any] | list[Any], path: str, depth: int) -> Iterator[Problem]:
    if depth > MAX_DEPTH:
        yield Problem(path, "too_deep", _TOO_DEEP)
        return
    for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
        if _has_forbidden_character(step) or _has_forbidden_character(inner):
            message = "Text may not hold a NUL character or half of a surrogate pair."
            yield Problem(path_to(path, step), "forbidden_character", message)
        elif isinstance(inner, _Fault):
            yield Problem(path_to(path, step), inner.code, inner.message)
        elif isinstance(inner, dict | list):
            yield from _faults(inner, path_to(path, step), depth + 1)


def _has_forbidden_character(value: object) -> bool:
    return isinstance(value, str) and _FORBIDDEN_CHARACTER.search(value) is not None
