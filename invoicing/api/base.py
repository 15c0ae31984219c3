"""What every route that issues a document does: commit, try the authority, answer."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, ClassVar, TypeVar
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.response import Response

from accounts.api.claims import REPLAYED_HEADER
from accounts.api.idempotency import in_two_steps
from accounts.api.views import ApiView
from adapters.errors import Invalid
from invoicing.api.presenters import (
    Json,
    as_line_item,
    present_invoice,
    present_transaction,
    presentable,
)
from invoicing.delivery.immediate import DEFAULT_SECONDS, deliver_now
from invoicing.models import Invoice

View = TypeVar("View", bound=type[ApiView])

TIMEOUT_HEADER = "X-Fiscalization-Timeout"
LONGEST_TIMEOUT = 30
LEASE_BEYOND_TIMEOUT = 5
TIMEOUT = OpenApiParameter(
    TIMEOUT_HEADER,
    {"type": "number", "minimum": 0, "maximum": LONGEST_TIMEOUT, "default": DEFAULT_SECONDS},
    OpenApiParameter.HEADER,
    description="Seconds to wait for the authority. After that, a worker carries on.",
)


def issuing(request: Any, status: int, reply: Any) -> Callable[[View], View]:
    """Describes, for OpenAPI, a view whose POST issues a document."""
    operation = extend_schema(request=request, parameters=[TIMEOUT], responses={status: reply})
    return extend_schema_view(post=operation)


class DocumentView(ApiView):
    from_till: ClassVar[bool] = False
    """Whether this is a `/v1/transactions` route."""
    has_line_items: ClassVar[bool] = False

    def documents(self) -> QuerySet[Invoice]:
        return presentable().filter(from_till=True) if self.from_till else presentable()

    def present(self, invoice: Invoice) -> Json:
        wanted = self.request.META.get("HTTP_ACCEPT_LANGUAGE", "en")[:2].lower()
        return (present_transaction if self.from_till else present_invoice)(invoice, wanted)

    def present_all(self, invoices: list[Invoice]) -> list[Json]:
        return [self.present(invoice) for invoice in invoices]

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, Invalid) and self.has_line_items:
            exc = Invalid(*(replace(each, field=as_line_item(each.field)) for each in exc.problems))
        return super().handle_exception(exc)

    def timeout(self) -> float:
        try:
            seconds = float(self.request.META.get("HTTP_X_FISCALIZATION_TIMEOUT", DEFAULT_SECONDS))
        except ValueError:
            seconds = -1
        if not 0 <= seconds <= LONGEST_TIMEOUT:
            message = f"Give 0 to {LONGEST_TIMEOUT} seconds."
            raise Invalid.at(TIMEOUT_HEADER, "invalid", message)
        return seconds

    def issue(
        self,
        commit: Callable[[], Invoice],
        *,
        status: int = 201,
        present: Callable[[Invoice], Json] | None = None,
    ) -> Response:
        seconds = self.timeout()
        steps = IssueSteps(commit, present or self.present, seconds=seconds, status=status)
        lease = seconds + LEASE_BEYOND_TIMEOUT
        return in_two_steps(self.request, steps.commit, steps.answer, seconds=lease, permanent=True)


class IssueSteps:
    """After a crash between the two steps, a repeat of the request runs `answer` alone."""

    def __init__(
        self,
        commit: Callable[[], Invoice],
        present: Callable[[Invoice], Any],
        *,
        seconds: float,
        status: int = 201,
    ) -> None:
        self._commit, self._present, self._status = commit, present, status
        self._deadline = time.monotonic() + seconds
        self._made: Invoice | None = None

    def commit(self) -> UUID:
        self._made = self._commit()
        return self._made.id

    def answer(self, invoice_id: UUID) -> Response:
        invoice = self._made or presentable().get(id=invoice_id)
        deliver_now(invoice.record, seconds=self._deadline - time.monotonic())
        if self._made:
            return Response(self._present(invoice), self._status)
        return Response(self._present(invoice), headers={REPLAYED_HEADER: "true"})
