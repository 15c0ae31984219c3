from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from invoicing.api.base import DocumentView
from invoicing.printing.pages import file_response
from invoicing.printing.pdf import MEDIA_TYPE, invoice_file


class InvoicePdfView(DocumentView):
    @extend_schema(responses={(200, MEDIA_TYPE): OpenApiTypes.BINARY})
    def get(self, request: Request, id: UUID) -> HttpResponse:
        """Download an invoice as a PDF. A draft, void, rejected or test one is marked so."""
        return file_response(invoice_file(self.find(self.documents(), id)))


class TransactionPdfView(InvoicePdfView):
    """Download a sale as a PDF. A void, rejected or test one is marked so."""

    from_till = True
