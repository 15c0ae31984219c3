"""Periods, events and lotes as the API and webhooks show them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import Count, Model
from rest_framework import serializers

from adapters.records import State
from contingency.models import ContingencyEntry, ContingencyEvent, ContingencyPeriod, Lote
from invoicing.models import FiscalRecord

Json = dict[str, Any]
COUNTS = ("document_count", "pending_count", "accepted_count", "rejected_count")


class _Counted(serializers.ModelSerializer[Any]):
    """Reads `context["states"]`: for each row, how many of its documents are in each state."""

    OBJECT = ""

    object = serializers.SerializerMethodField()
    document_count = serializers.SerializerMethodField()
    pending_count = serializers.SerializerMethodField()
    accepted_count = serializers.SerializerMethodField()
    rejected_count = serializers.SerializerMethodField()

    def get_object(self, row: Model) -> str:
        return self.OBJECT

    def get_document_count(self, row: Model) -> int:
        return self._count(row, *State)

    def get_pending_count(self, row: Model) -> int:
        return self._count(row, *FiscalRecord.UNSETTLED)

    def get_accepted_count(self, row: Model) -> int:
        return self._count(row, *FiscalRecord.REGISTERED)

    def get_rejected_count(self, row: Model) -> int:
        return self._count(row, State.REJECTED)

    def _count(self, row: Model, *states: State) -> int:
        return sum(self.context["states"][row.pk][state] for state in states)


class ContingencyPeriodSerializer(_Counted):
    OBJECT = "contingency_period"

    location_id = serializers.UUIDField(source="point_of_sale.location_id")
    point_of_sale_id = serializers.UUIDField()

    class Meta:
        model = ContingencyPeriod
        fields = read_only_fields = (
            *("id", "object", "location_id", "point_of_sale_id", "status", "type", "reason"),
            *("origin", "keep_open", "started_at", "ended_at", "completed_at", "deadline"),
            *(*COUNTS, "next_attempt_at", "last_error", "created_at"),
        )


class ContingencyEventSerializer(_Counted):
    OBJECT = "contingency_event"

    period_id = serializers.UUIDField()
    location_id = serializers.UUIDField(source="period.point_of_sale.location_id")
    codigo_generacion = serializers.CharField(source="generation_code")
    sello_recibido = serializers.SerializerMethodField()
    remarks = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = ContingencyEvent
        fields = read_only_fields = (
            *("id", "object", "period_id", "location_id", "status", "codigo_generacion"),
            *("sello_recibido", "remarks", "attempts", *COUNTS, "sent_at", "accepted_at"),
            *("completed_at", "deadline", "created_at"),
        )

    def get_sello_recibido(self, event: ContingencyEvent) -> str | None:
        return event.seal or None


class LoteSerializer(_Counted):
    OBJECT = "lote"

    event_id = serializers.UUIDField()
    period_id = serializers.UUIDField(source="event.period_id")
    location_id = serializers.UUIDField(source="event.period.point_of_sale.location_id")
    codigo_lote = serializers.SerializerMethodField()

    class Meta:
        model = Lote
        fields = read_only_fields = (
            *("id", "object", "event_id", "period_id", "location_id", "status", "codigo_lote"),
            *(*COUNTS, "submissions", "submitted_at", "last_polled_at", "completed_at"),
            *("last_error", "created_at"),
        )

    def get_codigo_lote(self, lote: Lote) -> str | None:
        return lote.code or None


def present_periods(periods: Sequence[ContingencyPeriod]) -> list[Json]:
    return _present(ContingencyPeriodSerializer, periods, "period")


def present_events(events: Sequence[ContingencyEvent]) -> list[Json]:
    return _present(ContingencyEventSerializer, events, "event")


def present_lotes(lotes: Sequence[Lote]) -> list[Json]:
    return _present(LoteSerializer, lotes, "lote")


def _present(serializer: type[_Counted], rows: Sequence[Model], link: str) -> list[Json]:
    entries = ContingencyEntry.objects.filter(**{f"{link}__in": rows})
    states: dict[UUID, Counter[str]] = defaultdict(Counter)
    for owner, state, count in entries.values_list(link, "record__state").annotate(Count("id")):
        states[owner][state] = count
    return list(serializer(rows, many=True, context={"states": states}).data)
