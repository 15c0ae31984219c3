from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent
from accounts.api.schema import list_of
from accounts.api.serializers import (
    CreatedFilters,
    FlagField,
    IdField,
    MomentField,
    StrictSerializer,
    TextField,
)
from accounts.api.views import ApiView
from accounts.sites import find_till
from adapters.errors import Invalid
from contingency import periods
from contingency.api.presenters import (
    ContingencyEventSerializer,
    ContingencyPeriodSerializer,
    LoteSerializer,
    present_events,
    present_lotes,
    present_periods,
)
from contingency.models import ContingencyEvent, ContingencyPeriod, Lote

PERIODS = ContingencyPeriod.objects.select_related("point_of_sale")
EVENTS = ContingencyEvent.objects.select_related("period__point_of_sale").defer("signed")
LOTES = Lote.objects.select_related("event__period__point_of_sale").defer("event__signed")

tagged = extend_schema(tags=["Contingency"])


class DeclareOutageSerializer(StrictSerializer):
    location_id = IdField(required=False)
    point_of_sale_id = IdField(required=False, help_text="Default: the location's first till.")
    type = serializers.ChoiceField(ContingencyPeriod.Type.choices, required=False)
    reason = TextField(500, required=False, help_text="Required for type 5.")
    started_at = MomentField(required=False)
    keep_open = FlagField(
        required=False,
        help_text="Stay open until closed. Otherwise it ends once the authority answers a probe.",
    )


class CloseOutageSerializer(StrictSerializer):
    ended_at = MomentField(required=False)


class PeriodFilters(CreatedFilters):
    status = serializers.ChoiceField(ContingencyPeriod.Status.values, required=False)
    location_id = IdField(required=False, source="point_of_sale__location")
    point_of_sale_id = IdField(required=False)


class EventFilters(CreatedFilters):
    status = serializers.ChoiceField(ContingencyEvent.Status.values, required=False)
    location_id = IdField(required=False, source="period__point_of_sale__location")
    period_id = IdField(required=False)


class LoteFilters(CreatedFilters):
    status = serializers.ChoiceField(Lote.Status.values, required=False)
    location_id = IdField(required=False, source="event__period__point_of_sale__location")
    period_id = IdField(required=False, source="event__period")
    event_id = IdField(required=False)


@tagged
class Periods(ApiView):
    @extend_schema(parameters=[PeriodFilters], responses=list_of(ContingencyPeriodSerializer))
    def get(self, request: Request) -> Response:
        """List outage periods."""
        return self.list_response(PERIODS, present_periods, filters=PeriodFilters)

    @extend_schema(request=DeclareOutageSerializer, responses={201: ContingencyPeriodSerializer})
    @idempotent
    def post(self, request: Request) -> Response:
        """Declare an outage. A till that is already in one keeps that period."""
        fields = self.parse(DeclareOutageSerializer)
        place = fields.pop("location_id", None), fields.pop("point_of_sale_id", None)
        if not any(place):
            raise Invalid.at("location_id", "required", "Give location_id or point_of_sale_id.")
        period = periods.declare(self.actor, find_till(self.actor, *place), **fields)
        return Response(present_periods([period])[0], 201)


@tagged
class PeriodDetail(ApiView):
    @extend_schema(responses=ContingencyPeriodSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a period, with the progress of its documents."""
        return Response(present_periods([self.find(PERIODS, id)])[0])


@tagged
class PeriodClose(ApiView):
    @extend_schema(request=CloseOutageSerializer, responses={200: ContingencyPeriodSerializer})
    @idempotent
    def post(self, request: Request, id: UUID) -> Response:
        """End an outage and start reporting it."""
        fields = self.parse(CloseOutageSerializer)
        period = periods.close(self.actor, self.find(PERIODS, id), **fields)
        return Response(present_periods([period])[0])


@tagged
class Events(ApiView):
    @extend_schema(parameters=[EventFilters], responses=list_of(ContingencyEventSerializer))
    def get(self, request: Request) -> Response:
        """List El Salvador's contingency events."""
        return self.list_response(EVENTS, present_events, filters=EventFilters)


@tagged
class EventDetail(ApiView):
    @extend_schema(responses=ContingencyEventSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a contingency event."""
        return Response(present_events([self.find(EVENTS, id)])[0])


@tagged
class Lotes(ApiView):
    @extend_schema(parameters=[LoteFilters], responses=list_of(LoteSerializer))
    def get(self, request: Request) -> Response:
        """List El Salvador's lotes."""
        return self.list_response(LOTES, present_lotes, filters=LoteFilters)


@tagged
class LoteDetail(ApiView):
    @extend_schema(responses=LoteSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a lote."""
        return Response(present_lotes([self.find(LOTES, id)])[0])
