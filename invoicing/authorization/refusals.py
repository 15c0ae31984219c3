"""How a request that ended without a voucher is told to its caller."""

import re
from collections.abc import Iterable
from dataclasses import replace

from accounts.api.problems import ApiProblem
from adapters.argentina.codes import SERVICE
from adapters.errors import Invalid, Problem
from invoicing.authorization.models import ArcaRequest
from invoicing.fiscal.rejections import rejection_of

RETRY_AFTER_SECONDS = 5

_OUR_NAMES = {"timestamp": "issue_date", "customer": "client_id", "location_id": "point_of_sale_id"}


def in_camel_case(problems: Iterable[Problem]) -> Invalid:
    """The ledger and the regime name fields as a till sends them."""

    def renamed(path: str) -> str:
        path = _OUR_NAMES.get(path.partition(".")[0], path.removeprefix("country_data."))
        return re.sub("_([a-z])", lambda match: match[1].upper(), path)

    return Invalid(*(replace(each, field=renamed(each.field)) for each in problems))


def refusal_of(request: ArcaRequest, language: str) -> Exception:
    problems = [Problem(**each) for each in request.reasons]
    if request.status != ArcaRequest.Status.REJECTED:
        return _no_verdict(request, problems)
    if request.record is None:
        return in_camel_case(problems)
    rejection = rejection_of(request.record, language)
    return ApiProblem(
        400,
        "rejected_by_authority",
        f"ARCA rejected the voucher, and no number was used. {rejection.meaning}",
        problems=problems,
        tax_authority_code=rejection.code,
        tax_authority_message=rejection.original,
        translated_message=rejection.meaning,
        resolution_steps=list(rejection.steps),
    )


def _no_verdict(request: ArcaRequest, problems: list[Problem]) -> ApiProblem:
    if request.status == ArcaRequest.Status.PENDING:
        code, told = "outcome_unknown", "ARCA may or may not have authorized the voucher."
        causes = [request.record.last_error] if request.record else []
    else:
        code, told = "service_unavailable", "ARCA gave no verdict, and nothing was issued."
        causes = [each.message for each in problems]
    parts = [told, *causes, "Repeat the request with the same Idempotency-Key."]
    headers = {"Retry-After": str(RETRY_AFTER_SECONDS)}
    return ApiProblem(503, code, " ".join(filter(None, parts)), headers=headers, service=SERVICE)
