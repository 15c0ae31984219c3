"""Till sales."""

from dataclasses import fields, replace
from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent_call, once
from accounts.api.problems import problem_for
from accounts.api.schema import list_of
from accounts.api.serializers import validated
from accounts.models import Location
from adapters.document import Offline
from adapters.errors import Invalid
from invoicing.api import documents, replies, requests
from invoicing.api.base import LEASE_BEYOND_TIMEOUT, TIMEOUT, DocumentView, IssueSteps, issuing
from invoicing.api.presenters import Json
from invoicing.ledger.items import Item
from invoicing.ledger.sales import LATE_SYNC, Sale, Sums, sell
from invoicing.models import Invoice

_SUM_NAMES = [field.name for field in fields(Sums)]
_LISTING = extend_schema(
    parameters=[requests.TransactionFilters], responses=list_of(replies.TransactionSerializer)
)


def sale_from(body: Any) -> Sale:
    """Return the `Sale` that a request's body describes. Raises `Invalid`."""
    values = validated(requests.SaleSerializer, body)
    items, offline = values.pop("items"), values.pop("offline", None)
    item_sums = [_take_sums(item) for item in items]
    sums = _take_sums(values)
    return Sale(
        items=[Item(**item) for item in items],
        item_sums=item_sums,
        sums=sums,
        offline=Offline(**offline) if offline else None,
        **values,
    )


def _take_sums(values: dict[str, Any]) -> Sums:
    return Sums(**{name: values.pop(name) for name in _SUM_NAMES if name in values})


class TillView(DocumentView):
    from_till = True


class TransactionsView(TillView):
    @_LISTING
    def get(self, request: Request) -> Response:
        """List the tills' sales, refunds and voids."""
        filters = requests.TransactionFilters
        return self.list_response(self.documents(), self.present_all, filters=filters)

    @extend_schema(
        request=requests.SaleSerializer,
        parameters=[TIMEOUT],
        responses={201: replies.TransactionSerializer},
    )
    def post(self, request: Request) -> Response:
        """Record a sale. Every valid one is answered 201, whatever the authority does."""
        body = request.data
        issuance = self.issuance()
        with issuance.committing() as is_new:
            if is_new:
                issuance.invoice = sell(self.actor, sale_from(body))
        return issuance.deliver_and_answer()


class LocationTransactionsView(TillView):
    @_LISTING
    def get(self, request: Request, id: UUID) -> Response:
        """List one location's sales, refunds and voids."""
        own = self.documents().filter(location=self.find(Location.objects.all(), id))
        return self.list_response(own, self.present_all, filters=requests.TransactionFilters)


class TransactionView(TillView):
    @extend_schema(responses=replies.TransactionSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a transaction, with its current status and what the till prints."""
        return Response(self.present(self.find(self.documents(), id)))


class BatchView(TillView):
    @extend_schema(request=requests.BatchSerializer, responses={200: replies.BatchReplySerializer})
    @idempotent_call(seconds=60)
    def post(self, request: Request) -> Response:
        """Record sales made offline. Each stands or falls by itself, and has one result."""
        sales = self.parse(requests.BatchSerializer)["transactions"]
        results = [self._result(sale) for sale in sales]
        return Response({"object": "list", "data": results, "has_more": False, "url": request.path})

    def _result(self, entry: Any) -> Json:
        body = dict(entry) if isinstance(entry, dict) else {}
        key = body.pop("idempotency_key", None)
        try:
            reply = self._record(key, body)
        except Exception as error:
            problem = problem_for(error)
            if problem is None:
                raise
            reply = problem.response()
        outcome = (
            reply.data if reply.status_code < 400 else {"object": "error", "problem": reply.data}
        )
        shown_key = key if isinstance(key, str) else None
        return {**outcome, "idempotency_key": shown_key, "status_code": reply.status_code}

    def _record(self, key: Any, body: Json) -> Response:
        if key is None:
            raise Invalid.at("idempotency_key", "required", "Give an object with this field.")

        def commit() -> Invoice:
            sale = sale_from(body)
            return sell(self.actor, replace(sale, offline=sale.offline or LATE_SYNC))

        steps = IssueSteps(commit, self.present, seconds=0)
        lease = LEASE_BEYOND_TIMEOUT
        return once(
            self.actor, key, body, steps.commit, steps.answer, seconds=lease, permanent=True
        )


class LegalFileView(TillView, documents.LegalFileView):
    """Download a sale's legal file, as the buyer or the authority gets it."""


class ExchangesView(TillView, documents.ExchangesView):
    """List the calls made to the authority about a sale. Bodies are cut at 64 KB."""


@issuing(requests.CorrectionSerializer, 200, replies.TransactionSerializer)
class CorrectView(TillView, documents.CorrectView):
    """Correct a rejected sale and send it again under the same number."""


@issuing(requests.VoidSerializer, 200, replies.VoidedTransactionSerializer)
class VoidView(TillView, documents.VoidView):
    """Void a sale. The reply is the original, with the note that undoes it as `reversal`."""


@issuing(requests.RefundSerializer, 201, replies.TransactionSerializer)
class RefundsView(TillView, documents.CreditView):
    """Refund some lines of a sale, or with none given all that is left."""
