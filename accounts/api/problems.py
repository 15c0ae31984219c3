"""Every refusal as problem details (RFC 9457)."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from http import HTTPStatus
from math import ceil
from typing import Any

from django.core import exceptions as django
from django.db import InterfaceError, OperationalError
from django.http import Http404, HttpResponse, UnreadablePostError
from rest_framework import exceptions as drf
from rest_framework.fields import get_error_detail
from rest_framework.response import Response
from rest_framework.settings import api_settings

from accounts.api.rendering import to_json
from accounts.encryption import KeyMissing
from accounts.errors import Conflict, Forbidden, NotFound
from accounts.request_context import request_id
from adapters.errors import Invalid, Problem, ServiceError, SetupProblem

MEDIA_TYPE = "application/problem+json"
MAX_LISTED = 100

logger = logging.getLogger(__name__)


class ApiProblem(Exception):  # noqa: N818
    """`extra` becomes members of the body, such as `tax_authority_code`."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        *,
        field: str = "",
        problems: Sequence[Problem] = (),
        headers: Mapping[str, str] | None = None,
        **extra: Any,
    ) -> None:
        super().__init__(detail)
        self.status = status
        self.code = code
        self.problems = problems or [Problem(field, code, detail)]
        self.headers = dict(headers or {})
        self.extra = extra

    @property
    def body(self) -> dict[str, Any]:
        return {
            "type": f"urn:fiscal:problem:{self.code}",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "detail": _printable(str(self)),
            "code": self.code,
            "request_id": request_id.get(),
            "errors": [
                {"field": _printable(p.field), "message": _printable(p.message), "code": p.code}
                for p in self.problems[:MAX_LISTED]
            ],
            **self.extra,
        }

    def response(self) -> Response:
        return Response(self.body, self.status, headers=self.headers, content_type=MEDIA_TYPE)

    def plain_response(self) -> HttpResponse:
        """For use outside an API view."""
        return HttpResponse(to_json(self.body), MEDIA_TYPE, self.status, headers=self.headers)


def problem_for(error: BaseException) -> ApiProblem | None:
    """How a refusal is told to the caller. None: it is no refusal but a fault of ours."""
    match error:
        case ApiProblem():
            return error
        case Invalid():
            return _bad_input(error.problems)
        case Conflict():
            return ApiProblem(409, error.code, str(error))
        case Forbidden():
            return ApiProblem(403, error.code, str(error))
        case NotFound():
            detail = f"{error.field}: {error}" if error.field else str(error)
            return ApiProblem(404, error.code, detail, field=error.field)
        case ServiceError():
            return _service_problem(error)
    return _framework_problem(error)


def handle_exception(error: Exception, _context: object = None) -> Response:
    problem = problem_for(error)
    if problem is None:
        logger.error("A request failed.", exc_info=error)
        problem = _own_fault(error)
    return problem.response()


def problems_in(detail: Any, path: str = "") -> Iterator[Problem]:
    """Flatten a serializer's errors into paths such as `items[0].quantity`."""
    if isinstance(detail, Mapping):
        for key, inner in detail.items():
            whole = key in (api_settings.NON_FIELD_ERRORS_KEY, django.NON_FIELD_ERRORS)
            yield from problems_in(inner, path if whole else path_to(path, key))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from problems_in(inner, path if isinstance(inner, str) else path_to(path, index))
    else:
        yield Problem(path, getattr(detail, "code", None) or "invalid", str(detail))


def path_to(path: str, step: str | int) -> str:
    """Return a field's path with a key or index added, such as `items[0].quantity`."""
    if isinstance(step, int):
        return f"{path}[{step}]"
    return f"{path}.{step[:100]}" if path else step[:100]


def _bad_input(problems: Sequence[Problem]) -> ApiProblem:
    told = [f"{p.field}: {p.message}" if p.field else str(p.message) for p in problems[:5]]
    if len(problems) > len(told):
        told.append(f"And {len(problems) - len(told)} more.")
    codes = {each.code for each in problems}
    code = codes.pop() if len(codes) == 1 else "invalid"
    return ApiProblem(400, code, " ".join(told), problems=problems)


def _service_problem(error: ServiceError) -> ApiProblem:
    code = "setup_problem" if isinstance(error, SetupProblem) else "service_unavailable"
    headers = {"Retry-After": str(ceil(error.retry_after) or 5)}
    problem = ApiProblem(503, code, str(error), headers=headers, service=error.service)
    if error.code:
        problem.extra.update(tax_authority_code=error.code, tax_authority_message=str(error))
    return problem


def _framework_problem(error: BaseException) -> ApiProblem | None:
    match error:
        case drf.ValidationError():
            return _bad_input(list(problems_in(error.detail)))
        case django.ValidationError():
            return _bad_input(list(problems_in(get_error_detail(error))))
        case drf.APIException():
            return ApiProblem(error.status_code, error.default_code, str(error.detail))
        case Http404():
            return ApiProblem(404, "not_found", "No such object.")
        case django.PermissionDenied():
            return ApiProblem(403, "forbidden", str(error) or "You may not do this.")
        case django.SuspiciousOperation() | django.BadRequest() | UnreadablePostError():
            return ApiProblem(400, "bad_request", str(error) or "The request cannot be read.")
    return None


def _own_fault(error: Exception) -> ApiProblem:
    if isinstance(error, OperationalError | InterfaceError):
        detail = "The database is not answering. Repeat the request with the same Idempotency-Key."
        return ApiProblem(503, "database_unavailable", detail, headers={"Retry-After": "5"})
    if isinstance(error, KeyMissing):
        return ApiProblem(503, "encryption_key_missing", str(error))
    detail = "Something went wrong on our side. Give the request id to the server's operator."
    return ApiProblem(500, "internal_error", detail)


def _printable(text: str) -> str:
    return str(text)[:2000].encode(errors="backslashreplace").decode().replace("\0", "\\u0000")
