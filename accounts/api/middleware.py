"""Headers for every reply, and a short way through Django for the API."""

import re
from collections.abc import Callable
from secrets import token_hex

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import Resolver404, ResolverMatch, resolve

from accounts.api.problems import ApiProblem
from accounts.request_context import request_id

API_VERSION = "2026-12-20"

_CALLERS_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{8,100}")
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


class _Middleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response


class RequestContext(_Middleware):
    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        given = request.META.get("HTTP_X_REQUEST_ID", "")
        chosen = given if _CALLERS_REQUEST_ID.fullmatch(given) else f"req_{token_hex(12)}"
        # Left set afterwards: Django logs a 4xx or 5xx once all middleware has returned.
        request_id.set(chosen)
        response = self.get_response(request)
        response["X-Request-ID"] = chosen
        response["X-Fiscalization-Version"] = API_VERSION
        return response


class ApiShortcut(_Middleware):
    """Serves `/v1` itself, so that no session, cookie, locale or CSRF work is done for it."""

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        path = request.path_info
        if not (path.startswith("/v1/") or path == "/v1"):
            return self.get_response(request)
        match = _route(path) or _route(_UUID.sub(lambda found: found[0].lower(), path))
        response: HttpResponseBase
        if match:
            request.resolver_match = match
            response = match.func(request, *match.args, **match.kwargs)
        else:
            response = ApiProblem(404, "not_found", _why_unknown(path)).plain_response()
        if hasattr(response, "render"):
            response.render()
        if hasattr(response, "content") and response.status_code != 204:
            response["Content-Length"] = len(response.content)
        return response


def _route(path: str) -> ResolverMatch | None:
    try:
        return resolve(path)
    except Resolver404:
        return None


def _why_unknown(path: str) -> str:
    if path.endswith("/") and _route(path.rstrip("/")):
        return "Routes have no trailing slash."
    return "No such route, or an id in the path is not a UUID. The routes are listed at /docs."
