"""Invoices and their payments."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent
from accounts.api.schema import list_of
from accounts.api.serializers import StrictSerializer
from invoicing.api import documents, replies, requests
from invoicing.api.base import DocumentView, issuing
from invoicing.api.presenters import present_payment
from invoicing.ledger import drafts, notes, payments
from invoicing.ledger.items import Item
from invoicing.models import Invoice, Payment


def _with_items(values: dict[str, Any]) -> dict[str, Any]:
    if "line_items" in values:
        values["items"] = [Item(**item) for item in values.pop("line_items")]
    return values


class LedgerView(DocumentView):
    has_line_items = True


class InvoicesView(LedgerView):
    @extend_schema(
        parameters=[requests.InvoiceFilters], responses=list_of(replies.InvoiceSerializer)
    )
    def get(self, request: Request) -> Response:
        """All invoices and notes, the tills' too."""
        filters = requests.InvoiceFilters
        return self.list_response(self.documents(), self.present_all, filters=filters)

    @extend_schema(request=requests.DraftSerializer, responses={201: replies.InvoiceSerializer})
    @idempotent
    def post(self, request: Request) -> Response:
        """Write a draft. Its `warnings` tell what would stop it from being finalized."""
        draft = drafts.create_draft(self.actor, **_with_items(self.parse(requests.DraftSerializer)))
        return Response(self.present(draft), 201)


class InvoiceView(LedgerView):
    @extend_schema(responses=replies.InvoiceSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read an invoice or a note."""
        return Response(self.present(self.find(self.documents(), id)))

    @extend_schema(request=requests.DraftChangeSerializer, responses=replies.InvoiceSerializer)
    def patch(self, request: Request, id: UUID) -> Response:
        """Change a draft. A finalized invoice cannot be changed."""
        draft = self.find(Invoice.objects.all(), id)
        changes = _with_items(self.parse(requests.DraftChangeSerializer))
        return Response(self.present(drafts.change_draft(self.actor, draft, **changes)))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: UUID) -> Response:
        """Delete a draft. A finalized invoice can only be voided."""
        drafts.delete_draft(self.actor, self.find(Invoice.objects.all(), id))
        return Response(status=204)


@issuing(None, 200, replies.InvoiceSerializer)
class FinalizeView(LedgerView):
    def post(self, request: Request, id: UUID) -> Response:
        """Finalize a draft: check credit, number and sign it, and update balance and stock."""
        self.parse(StrictSerializer)
        invoices = Invoice.objects.all()
        return self.issue(lambda: drafts.finalize(self.actor, self.find(invoices, id)), status=200)


@issuing(requests.DebitNoteSerializer, 201, replies.InvoiceSerializer)
class DebitNotesView(LedgerView):
    def post(self, request: Request, id: UUID) -> Response:
        """Charge more on an invoice that has been issued."""

        def commit() -> Invoice:
            original = self.find(Invoice.objects.all(), id)
            values = _with_items(self.parse(requests.DebitNoteSerializer))
            return notes.debit(self.actor, original, **values)

        return self.issue(commit)


@issuing(requests.CreditNoteSerializer, 201, replies.InvoiceSerializer)
class CreditNotesView(LedgerView, documents.CreditView):
    """Issue a credit note for some lines, or with none given for all that is left."""


@issuing(requests.VoidSerializer, 200, replies.VoidedInvoiceSerializer)
class VoidView(documents.VoidView):
    """Void an invoice. The reply is the original, with the note that undoes it as `reversal`."""


@issuing(requests.CorrectionSerializer, 200, replies.InvoiceSerializer)
class CorrectView(documents.CorrectView):
    """Correct a rejected invoice and send it again under the same number."""


class PaymentsView(DocumentView):
    @extend_schema(responses=list_of(replies.PaymentSerializer))
    def get(self, request: Request, id: UUID) -> Response:
        """List an invoice's payments and their reversals."""
        own = Payment.objects.filter(invoice=self.find(Invoice.objects.all(), id))
        return self.list_response(own, lambda rows: [present_payment(row) for row in rows])

    @extend_schema(
        request=requests.NewPaymentSerializer, responses={201: replies.PaymentSerializer}
    )
    @idempotent
    def post(self, request: Request, id: UUID) -> Response:
        """Record a payment against an invoice."""
        invoice = self.find(Invoice.objects.all(), id)
        values = self.parse(requests.NewPaymentSerializer)
        return Response(
            present_payment(payments.record_payment(self.actor, invoice, **values)), 201
        )


class PaymentReversalView(DocumentView):
    @extend_schema(request=requests.ReversalSerializer, responses={201: replies.PaymentSerializer})
    @idempotent
    def post(self, request: Request, id: UUID, payment_id: UUID) -> Response:
        """Undo a mistaken payment by an entry of the opposite amount."""
        payment = self.find(Payment.objects.filter(invoice=id), payment_id)
        values = self.parse(requests.ReversalSerializer)
        return Response(
            present_payment(payments.reverse_payment(self.actor, payment, **values)), 201
        )
