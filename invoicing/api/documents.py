"""Routes that a transaction and an invoice both have."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.schema import list_of
from invoicing.api import requests
from invoicing.api.base import DocumentView
from invoicing.api.presenters import Json, present_exchange
from invoicing.api.replies import ExchangeSerializer
from invoicing.fiscal.corrections import correct
from invoicing.fiscal.files import legal_file
from invoicing.fiscal.snapshots import record_or_none
from invoicing.ledger import notes, voids
from invoicing.models import Exchange, Invoice


class LegalFileView(DocumentView):
    @extend_schema(responses={(200, "*/*"): OpenApiTypes.ANY})
    def get(self, request: Request, id: UUID) -> HttpResponse:
        """Download an invoice's legal file, as the buyer or the authority gets it."""
        file = legal_file(self.find(self.documents(), id))
        headers = {"Content-Disposition": content_disposition_header(True, file.name)}
        return HttpResponse(file.content, file.media_type, headers=headers)


class ExchangesView(DocumentView):
    @extend_schema(responses=list_of(ExchangeSerializer))
    def get(self, request: Request, id: UUID) -> Response:
        """List the calls made to the authority about an invoice. Bodies are cut at 64 KB."""
        record = record_or_none(self.find(self.documents(), id))
        calls = Exchange.objects.all()
        own = calls.filter(record_ids__contains=[record.id]) if record else calls.none()
        return self.list_response(own, lambda rows: [present_exchange(row) for row in rows])


class CorrectView(DocumentView):
    def post(self, request: Request, id: UUID) -> Response:
        """Mend a rejected document and send it again under the same number."""

        def commit() -> Invoice:
            invoice = self.find(self.documents(), id)
            changes = self.parse(requests.CorrectionSerializer)
            texts = {each["line_number"]: each["description"] for each in changes.pop("items", [])}
            correct(self.actor, invoice, descriptions=texts, **changes)
            return invoice

        return self.issue(commit, status=200)


class VoidView(DocumentView):
    def post(self, request: Request, id: UUID) -> Response:
        """Annul it. The reply is the original, with the note that undoes it as `reversal`."""

        def commit() -> Invoice:
            invoice = self.find(self.documents(), id)
            return voids.void(self.actor, invoice, **self.parse(requests.VoidSerializer))

        def present(note: Invoice) -> Json:
            return {**self.present(self.documents().get(id=id)), "reversal": self.present(note)}

        return self.issue(commit, status=200, present=present)


class CreditView(DocumentView):
    def post(self, request: Request, id: UUID) -> Response:
        """Refund some lines, or with none given all that is left."""

        def commit() -> Invoice:
            original = self.find(self.documents(), id)
            body = requests.RefundSerializer if self.from_till else requests.CreditNoteSerializer
            values: dict[str, Any] = self.parse(body)
            credited = [notes.Credit(**each) for each in values.pop("items", [])]
            return notes.credit(self.actor, original, credited, **values)

        return self.issue(commit)
