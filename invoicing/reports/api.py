from collections.abc import Callable
from datetime import date
from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from accounts.api.serializers import IdField, StrictSerializer
from accounts.api.views import ApiView
from accounts.models import Company
from accounts.routes.shapes import ObjectName
from adapters.errors import Invalid
from invoicing.api.fields import CurrencyField
from invoicing.catalogue.companies import find_location
from invoicing.models import Client
from invoicing.reports.aging import aging_report
from invoicing.reports.books import book_report, month_of
from invoicing.reports.report import Report, Selection
from invoicing.reports.sales import GROUPINGS, sales_report
from invoicing.reports.statement import statement_report
from invoicing.reports.taxes import taxes_report
from invoicing.reports.writing import MEDIA_TYPES, download


class ReportQuery(StrictSerializer):
    format = serializers.ChoiceField(list(MEDIA_TYPES), default="json")
    company_id = IdField(required=False)
    location_id = IdField(required=False)
    client_id = IdField(required=False)
    currency = CurrencyField()
    start_date = serializers.DateField(required=False, help_text="In the location's time zone.")
    end_date = serializers.DateField(required=False, help_text="This day is included.")
    month = serializers.RegexField(
        r"^[1-9][0-9]{3}-(0[1-9]|1[0-2])$",
        required=False,
        error_messages={"invalid": "Give a month such as 2026-12."},
        help_text="Instead of the two dates, such as `2026-12`.",
    )

    def get_fields(self) -> dict[str, Any]:
        other_names = {"start_date": ("from", "date_from"), "end_date": ("to", "date_to")}
        aliases = {
            alias: serializers.DateField(required=False, source=name, help_text=f"As `{name}`.")
            for name, names in other_names.items()
            for alias in names
        }
        return {**super().get_fields(), **aliases}


class SalesQuery(ReportQuery):
    group_by = serializers.ChoiceField(GROUPINGS, default="day")


class AgingQuery(ReportQuery):
    as_of = serializers.DateField(required=False, source="end_date", help_text="By default, now.")


class ReportSerializer(serializers.Serializer[Any]):
    object = ObjectName("report")
    report = serializers.CharField()
    data = serializers.ListField(child=serializers.DictField())  # type: ignore[assignment]
    totals = serializers.ListField(child=serializers.DictField(), help_text="One per currency.")


def _described(query: type[ReportQuery], *parameters: OpenApiParameter) -> Any:
    files = {
        (200, MEDIA_TYPES[name].partition(";")[0]): OpenApiTypes.BINARY for name in ("csv", "xlsx")
    }
    responses = {(200, MEDIA_TYPES["json"]): ReportSerializer, **files}
    return extend_schema(parameters=[query, *parameters], responses=responses)


class ReportView(ApiView):
    def answer(
        self, query: type[ReportQuery], report: Callable[..., Report], **options: Any
    ) -> HttpResponseBase:
        asked = self.parse_query(query)
        if "group_by" in asked:
            options["group_by"] = asked["group_by"]
        return download(report(self._selection(asked), **options), asked["format"])

    def _selection(self, asked: dict[str, Any]) -> Selection:
        start, end = _dates(asked)
        company, location, client = map(asked.get, ("company_id", "location_id", "client_id"))
        return Selection(
            actor=self.actor,
            company=company and self.find(Company.objects.all(), company, field="company_id"),
            location=location and find_location(self.actor, location),
            client=client and self.find(Client.objects.all(), client, field="client_id"),
            currency=asked.get("currency", ""),
            start_date=start,
            end_date=end,
        )


def _dates(asked: dict[str, Any]) -> tuple[date | None, date | None]:
    start, end = asked.get("start_date"), asked.get("end_date")
    if "month" in asked:
        if start or end:
            raise Invalid.at("month", "conflicting_fields", "Give a month or dates, not both.")
        return month_of(date.fromisoformat(f"{asked['month']}-01"))
    if start and end and end < start:
        raise Invalid.at("end_date", "invalid", "The period ends before it starts.")
    return start, end


class SalesView(ReportView):
    @_described(SalesQuery)
    def get(self, request: Request) -> HttpResponseBase:
        """Sales less refunds and voids, by period or another grouping, or invoice by invoice."""
        return self.answer(SalesQuery, sales_report)


class TaxesView(ReportView):
    @_described(ReportQuery)
    def get(self, request: Request) -> HttpResponseBase:
        """Tax collected, by company, code and rate."""
        return self.answer(ReportQuery, taxes_report)


class AgingView(ReportView):
    @_described(AgingQuery)
    def get(self, request: Request) -> HttpResponseBase:
        """What each client owes: not yet due, or late by 1-30, 31-60 or over 60 days."""
        return self.answer(AgingQuery, aging_report)


class StatementView(ReportView):
    @_described(ReportQuery)
    def get(self, request: Request) -> HttpResponseBase:
        """Documents and payments with a running balance, for one client or for each."""
        return self.answer(ReportQuery, statement_report)


class BookView(ReportView):
    @_described(
        ReportQuery,
        OpenApiParameter("name", str, "path", description="El Salvador: `consumers`, `taxpayers`."),
    )
    def get(self, request: Request, name: str) -> HttpResponseBase:
        """A book that the company's regime prescribes, by default for the current month."""
        return self.answer(ReportQuery, book_report, name=name)
