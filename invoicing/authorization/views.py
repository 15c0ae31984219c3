from functools import cached_property
from typing import Any, ClassVar
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import in_two_steps
from accounts.api.schema import list_of
from accounts.api.serializers import StrictSerializer
from accounts.api.views import ApiView
from accounts.models import PointOfSale
from accounts.routes.shapes import showing
from accounts.sites import find_till
from adapters.errors import Invalid
from invoicing.api.base import LEASE_BEYOND_TIMEOUT, DocumentView, issuing
from invoicing.api.presenters import presentable
from invoicing.authorization import replies, requests, services
from invoicing.authorization.models import ArcaRequest
from invoicing.authorization.refusals import in_camel_case, refusal_of
from invoicing.authorization.vouchers import Operation, Voucher
from invoicing.models import Invoice


class VoucherView(DocumentView):
    operation: ClassVar[str]
    body: ClassVar[type[StrictSerializer]]

    def post(self, request: Request) -> Response:
        """Answers only with ARCA's verdict. `Idempotency-Key` is required; repeat it on a 503."""
        lease = self.timeout() + LEASE_BEYOND_TIMEOUT
        return in_two_steps(
            request, self._log, self._answer, seconds=lease, permanent=True, required=True
        )

    def _log(self) -> UUID:
        voucher = self._voucher
        try:
            return services.log_request(self.actor, voucher, self.request.data).id
        except Invalid as refusal:
            raise in_camel_case(refusal.problems) from None

    def _answer(self, request_id: UUID) -> Response:
        logged = ArcaRequest.objects.select_related("company").get(id=request_id)
        services.authorize(self.actor, logged, lambda: self._voucher, seconds=self.timeout())
        if invoice_id := logged.issued_invoice_id:
            return Response(replies.present_voucher(presentable().get(id=invoice_id)), 201)
        raise refusal_of(logged, self.request.META.get("HTTP_ACCEPT_LANGUAGE", "en")[:2].lower())

    @cached_property
    def _voucher(self) -> Voucher:
        values = self.parse(self.body)
        original = None
        if original_id := values.pop("associated_invoice_id", None):
            original = self.find(Invoice.objects.all(), original_id, field="associatedInvoiceId")
        till = self._till(values, original)
        values["payment_currency"] = values.pop("paymentCurrency", "")
        return Voucher(operation=self.operation, till=till, original=original, **values)

    def _till(self, values: dict[str, Any], original: Invoice | None) -> PointOfSale:
        location_id, till_id = values.pop("location_id", None), values.pop("point_of_sale_id", None)
        if original and not (location_id or till_id):
            till_id = original.point_of_sale_id
        if not (location_id or till_id):
            raise Invalid.at("pointOfSaleId", "required", "This field is required.")
        try:
            return find_till(self.actor, location_id, till_id)
        except Invalid as refusal:
            raise in_camel_case(refusal.problems) from None


@issuing(requests.ArcaInvoiceRequestSerializer, 201, replies.ArcaVoucherSerializer)
class ArcaInvoicesView(VoucherView):
    """Issue an invoice and wait for ARCA's verdict. Needs an `Idempotency-Key`; repeat on 503."""

    operation = Operation.INVOICE
    body = requests.ArcaInvoiceRequestSerializer


@issuing(requests.ArcaCreditInvoiceRequestSerializer, 201, replies.ArcaVoucherSerializer)
class ArcaCreditInvoiceView(VoucherView):
    """Issue an FCE and wait for ARCA's verdict. Needs an `Idempotency-Key`; repeat on 503."""

    operation = Operation.CREDIT_INVOICE
    body = requests.ArcaCreditInvoiceRequestSerializer


@issuing(requests.ArcaCreditNoteRequestSerializer, 201, replies.ArcaVoucherSerializer)
class ArcaCreditNotesView(VoucherView):
    """Credit an invoice and wait for ARCA's verdict. Needs an `Idempotency-Key`; repeat on 503."""

    operation = Operation.CREDIT_NOTE
    body = requests.ArcaCreditNoteRequestSerializer


@issuing(requests.ArcaDebitNoteRequestSerializer, 201, replies.ArcaVoucherSerializer)
class ArcaDebitNotesView(VoucherView):
    """Debit an invoice and wait for ARCA's verdict. Needs an `Idempotency-Key`; repeat on 503."""

    operation = Operation.DEBIT_NOTE
    body = requests.ArcaDebitNoteRequestSerializer


class ArcaRequestsView(ApiView):
    @extend_schema(
        parameters=[requests.ArcaRequestFilters],
        responses=list_of(replies.ArcaLoggedRequestSerializer),
    )
    def get(self, request: Request) -> Response:
        """The synchronous requests, each with its caller, payload and outcome."""
        logged = ArcaRequest.objects.select_related("record")
        present = showing(replies.ArcaLoggedRequestSerializer)
        return self.list_response(logged, present, filters=requests.ArcaRequestFilters)
