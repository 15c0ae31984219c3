from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.schema import list_of
from accounts.api.serializers import CreatedFilters
from accounts.api.views import ApiView
from accounts.routes.shapes import ObjectName, RowSerializer, showing
from contingency.argentina.models import Caea


class CaeaPointSerializer(serializers.Serializer[Any]):
    number = serializers.IntegerField()
    status = serializers.CharField(help_text="`open`, `reported` or `unused`.")
    closed_at = serializers.DateTimeField(allow_null=True)


class CaeaSerializer(RowSerializer):
    object = ObjectName("caea")
    company_id = serializers.UUIDField()
    code = serializers.CharField()
    valid_from = serializers.DateField()
    valid_until = serializers.DateField()
    report_by = serializers.DateField()
    warnings = serializers.JSONField()
    points_of_sale = CaeaPointSerializer(many=True, source="points")


class CaeasView(ApiView):
    @extend_schema(parameters=[CreatedFilters], responses=list_of(CaeaSerializer))
    def get(self, request: Request) -> Response:
        """The CAEA of each fortnight, and how each point of sale has accounted for it."""
        caeas = Caea.objects.prefetch_related("points")
        return self.list_response(caeas, showing(CaeaSerializer), filters=CreatedFilters)
