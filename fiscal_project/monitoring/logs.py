"""Logs as one JSON object a line, each with the id of its request or job run."""

import json
import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponseBase

from accounts.request_context import request_id

PROBES = ("/health", "/ready")
REQUEST_FACTS = ("method", "route", "status", "duration_ms")

logger = logging.getLogger("fiscal.requests")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            "request_id": request_id.get() or None,
            "pid": record.process,
            **{name: getattr(record, name) for name in REQUEST_FACTS if hasattr(record, name)},
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


class RequestLog:
    """Logs each request by its route's pattern, because a path can hold a receipt's token."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        started = time.monotonic()
        response = self.get_response(request)
        if request.resolver_match and request.path not in PROBES:
            facts = {
                "method": request.method,
                "route": f"/{request.resolver_match.route}",
                "status": response.status_code,
                "duration_ms": round((time.monotonic() - started) * 1000, 1),
            }
            logger.info("%(method)s %(route)s %(status)s", facts, extra=facts)
        return response
