from typing import Any
from uuid import UUID

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent
from accounts.api.schema import list_of
from accounts.api.serializers import StrictSerializer
from accounts.api.views import ApiView
from accounts.models import Location, PointOfSale
from accounts.sites import first_till
from adapters.errors import Invalid
from adapters.till_journal import CLOSINGS
from invoicing.api.base import DocumentView
from invoicing.journal import closings, entries, reports, shapes
from invoicing.journal.models import JournalArchive, JournalEntry, JournalReport
from invoicing.journal.shapes import (
    JournalArchiveSerializer,
    JournalEntrySerializer,
    JournalReportSerializer,
)
from invoicing.printing.pages import file_response

ENTRIES = JournalEntry.objects.select_related("company", "point_of_sale", "record")
ARCHIVES = JournalArchive.objects.select_related(
    "manifest__company", "manifest__point_of_sale"
).defer("content")
REPORTS = JournalReport.objects.select_related("company").defer("content")

present_entries = shapes.presenter(JournalEntrySerializer)
present_archives = shapes.presenter(JournalArchiveSerializer)
present_reports = shapes.presenter(JournalReportSerializer)
tagged = extend_schema(tags=["Till journal"])
listing_entries = extend_schema(
    parameters=[shapes.JournalEntryFilters], responses=list_of(JournalEntrySerializer)
)


class TillView(ApiView):
    def take_till(self, fields: dict[str, Any]) -> PointOfSale:
        """An inactive till too, because its journal still has to be closed and archived."""
        location_id, till_id = fields.pop("location_id", None), fields.pop("point_of_sale_id", None)
        if till_id:
            tills = PointOfSale.objects.filter(**{"location": location_id} if location_id else {})
            return self.find(tills, till_id, field="point_of_sale_id")
        if location_id:
            return first_till(self.find(Location.objects.all(), location_id, field="location_id"))
        raise Invalid.at("location_id", "required", "Give location_id or point_of_sale_id.")


@tagged
class EntriesView(ApiView):
    @listing_entries
    def get(self, request: Request) -> Response:
        """List closings, events, duplicates and archives. Sales are transactions."""
        return self.list_response(ENTRIES, present_entries, filters=shapes.JournalEntryFilters)


@tagged
class EntryView(ApiView):
    @extend_schema(responses=JournalEntrySerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read an entry."""
        return Response(present_entries([self.find(ENTRIES, id)])[0])


@tagged
class EventsView(TillView):
    @extend_schema(
        request=shapes.NewJournalEventSerializer, responses={201: JournalEntrySerializer}
    )
    @idempotent
    def post(self, request: Request) -> Response:
        """Log something that happened at the till."""
        fields = self.parse(shapes.NewJournalEventSerializer)
        till = self.take_till(fields)
        return Response(present_entries([entries.log_event(self.actor, till, **fields)])[0], 201)


@tagged
class ClosingsView(TillView):
    @listing_entries
    def get(self, request: Request) -> Response:
        """List daily, monthly and yearly closings."""
        rows = ENTRIES.filter(register__in=CLOSINGS)
        return self.list_response(rows, present_entries, filters=shapes.JournalEntryFilters)

    @extend_schema(request=shapes.JournalTillSerializer, responses={201: JournalEntrySerializer})
    @idempotent
    def post(self, request: Request) -> Response:
        """Close the day now, for a Z report. Days that have ended are closed without this."""
        till = self.take_till(self.parse(shapes.JournalTillSerializer))
        return Response(present_entries([closings.close_day(self.actor, till)])[0], 201)


@tagged
class InvoiceDuplicatesView(DocumentView):
    @extend_schema(responses=list_of(JournalEntrySerializer))
    def get(self, request: Request, id: UUID) -> Response:
        """List the reprints of an invoice."""
        rows = ENTRIES.filter(record__invoice=self.find(self.documents(), id))
        return self.list_response(rows, present_entries)

    @extend_schema(request=shapes.NewDuplicateSerializer, responses={201: JournalEntrySerializer})
    @idempotent
    def post(self, request: Request, id: UUID) -> Response:
        """Record an invoice's reprint. Print the reply's `required_text` on it."""
        invoice = self.find(self.documents(), id)
        fields = self.parse(shapes.NewDuplicateSerializer)
        duplicate = entries.record_duplicate(self.actor, invoice, **fields)
        return Response(present_entries([duplicate])[0], 201)


@extend_schema_view(
    get=extend_schema(description="List the reprints of a sale's receipt."),
    post=extend_schema(
        description="Record a sale's reprint. Print the reply's `required_text` on it."
    ),
)
class TransactionDuplicatesView(InvoiceDuplicatesView):
    from_till = True


@tagged
class ArchivesView(TillView):
    @extend_schema(
        parameters=[shapes.JournalArchiveFilters], responses=list_of(JournalArchiveSerializer)
    )
    def get(self, request: Request) -> Response:
        """List archives. One is made for every closed month."""
        return self.list_response(ARCHIVES, present_archives, filters=shapes.JournalArchiveFilters)

    @extend_schema(
        request=shapes.NewJournalArchiveSerializer, responses={201: JournalArchiveSerializer}
    )
    @idempotent
    def post(self, request: Request) -> Response:
        """Seal a period of up to one year."""
        fields = self.parse(shapes.NewJournalArchiveSerializer)
        till = self.take_till(fields)
        archive = closings.create_archive(self.actor, till, **fields)
        return Response(present_archives([archive])[0], 201)


@tagged
class ArchiveView(ApiView):
    @extend_schema(responses=JournalArchiveSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read an archive's totals and digest."""
        return Response(present_archives([self.find(ARCHIVES, id)])[0])


@tagged
class ArchiveFileView(ApiView):
    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: UUID) -> HttpResponse:
        """The signed ZIP file, which `fiscal verify --archive` checks."""
        return file_response(self.find(ARCHIVES, id).file)


@tagged
class ReportsView(ApiView):
    @extend_schema(
        parameters=[shapes.JournalReportFilters], responses=list_of(JournalReportSerializer)
    )
    def get(self, request: Request) -> Response:
        """List the e-reports of sales to consumers."""
        return self.list_response(REPORTS, present_reports, filters=shapes.JournalReportFilters)


@tagged
class ReportView(ApiView):
    @extend_schema(responses=JournalReportSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read an e-report."""
        return Response(present_reports([self.find(REPORTS, id)])[0])


@tagged
class ReportFileView(ApiView):
    @extend_schema(responses={(200, "application/xml"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: UUID) -> HttpResponse:
        """The report as the platform gets it."""
        return file_response(reports.report_file(self.find(REPORTS, id)))


@tagged
class ReportSendView(ApiView):
    @extend_schema(request=None, responses={202: JournalReportSerializer})
    @idempotent
    def post(self, request: Request, id: UUID) -> Response:
        """Queue a report that is `ready`, or a new revision of one that was `rejected`."""
        self.parse(StrictSerializer)
        queued = reports.send_report(self.actor, self.find(REPORTS, id))
        return Response(present_reports([queued])[0], 202)
