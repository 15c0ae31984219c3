"""What every route that issues a document does: commit, try the authority, answer."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, ClassVar, TypeVar
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.claims import REPLAYED_HEADER
from accounts.api.idempotency import TwoSteps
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
        """Return the invoice as this route shows it, in the caller's language."""
        wanted = self.request.META.get("HTTP_ACCEPT_LANGUAGE", "en")[:2].lower()
        return (present_transaction if self.from_till else present_invoice)(invoice, wanted)

    def present_all(self, invoices: list[Invoice]) -> list[Json]:
        return [self.present(invoice) for invoice in invoices]

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, Invalid) and self.has_line_items:
            exc = Invalid(*(replace(each, field=as_line_item(each.field)) for each in exc.problems))
        return super().handle_exception(exc)

    def timeout(self) -> float:
        """Return how many seconds the caller will wait for the authority. Raises `Invalid`."""
        try:
            seconds = float(self.request.META.get("HTTP_X_FISCALIZATION_TIMEOUT", DEFAULT_SECONDS))
        except ValueError:
            seconds = -1
        if not 0 <= seconds <= LONGEST_TIMEOUT:
            message = f"Give 0 to {LONGEST_TIMEOUT} seconds."
            raise Invalid.at(TIMEOUT_HEADER, "invalid", message)
        return seconds

    def issuance(
        self, *, status: int = 201, present: Callable[[Invoice], Json] | None = None
    ) -> "Issuance":
        """Return the steps by which this request issues a document. Its time budget starts now."""
        return Issuance(self.request, present or self.present, self.timeout(), status)

    def issue(
        self,
        commit: Callable[[], Invoice],
        *,
        status: int = 201,
        present: Callable[[Invoice], Json] | None = None,
    ) -> Response:
        """Run `commit` once per idempotency key, try the authority, and return the reply."""
        issuance = self.issuance(status=status, present=present)
        with issuance.committing() as is_new:
            if is_new:
                issuance.invoice = commit()
        return issuance.deliver_and_answer()


class _Answering:
    def __init__(self, present: Callable[[Invoice], Any], seconds: float, status: int) -> None:
        self.invoice: Invoice | None = None
        """What this request made. A repeat after a crash makes nothing, and only answers."""
        self._present, self._status = present, status
        self._deadline = time.monotonic() + seconds

    def answer(self, invoice_id: UUID) -> Response:
        """Try the authority for the time that is left, and return the reply with the invoice."""
        invoice = self.invoice or presentable().get(id=invoice_id)
        deliver_now(invoice.record, seconds=self._deadline - time.monotonic())
        if self.invoice:
            return Response(self._present(invoice), self._status)
        return Response(self._present(invoice), headers={REPLAYED_HEADER: "true"})


class Issuance(_Answering):
    """A request that issues a document: `committing`, and then `deliver_and_answer`."""

    def __init__(
        self, request: Request, present: Callable[[Invoice], Any], seconds: float, status: int
    ) -> None:
        super().__init__(present, seconds, status)
        self._steps = TwoSteps.of(request, seconds=seconds + LEASE_BEYOND_TIMEOUT, permanent=True)

    @contextmanager
    def committing(self) -> Iterator[bool]:
        """Open the transaction, and yield whether the request is new: if so, set `invoice`.

        The end of the block stores the idempotency key and commits.
        """
        with self._steps.committing() as is_new:
            yield is_new
            if self.invoice:
                self._steps.target_id = self.invoice.id

    def deliver_and_answer(self) -> Response:
        """Try the authority and return the reply. A repeat gets the reply that the first got."""
        return self._steps.answer(self.answer)


class IssueSteps(_Answering):
    """The same two steps as callbacks for `idempotency.once`, for a sale in a batch."""

    def __init__(
        self,
        commit: Callable[[], Invoice],
        present: Callable[[Invoice], Any],
        *,
        seconds: float,
        status: int = 201,
    ) -> None:
        super().__init__(present, seconds, status)
        self._commit = commit

    def commit(self) -> UUID:
        """Make the invoice and return its id."""
        self.invoice = self._commit()
        return self.invoice.id
