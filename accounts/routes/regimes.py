from datetime import date
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.views import ApiView
from accounts.routes.shapes import ObjectName, show
from adapters.profile import Field
from adapters.registry import REGIMES, regime_class

_TYPE_NAMES = {str: "string", bool: "boolean", int: "integer", Decimal: "decimal", date: "date"}


class RegimeFieldSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField(source="label")
    help = serializers.CharField()
    type = serializers.SerializerMethodField()
    choices = serializers.DictField(child=serializers.CharField())
    is_required = serializers.BooleanField(source="required")
    default_value = serializers.JSONField(source="default", help_text="Null if it has none.")
    is_secret = serializers.BooleanField(source="secret")
    scope = serializers.CharField()

    def get_type(self, field: Field) -> str:
        return _TYPE_NAMES[field.type]


class RegimeSerializer(serializers.Serializer[Any]):
    object = ObjectName("regime")
    name = serializers.CharField()
    country = serializers.CharField()
    authority = serializers.CharField()
    currency = serializers.CharField()
    max_lines = serializers.IntegerField()
    certificate_types = serializers.DictField(child=serializers.CharField())
    document_types = serializers.DictField(child=serializers.CharField())
    taxpayer_types = serializers.DictField(child=serializers.CharField())
    config_fields = RegimeFieldSerializer(many=True)
    client_fields = RegimeFieldSerializer(many=True)
    document_fields = RegimeFieldSerializer(many=True)


class AllRegimesSerializer(serializers.Serializer[Any]):
    object = serializers.ChoiceField(["list"])
    data = RegimeSerializer(many=True)  # type: ignore[assignment]
    has_more = serializers.BooleanField()
    url = serializers.CharField()


class Regimes(ApiView):
    @extend_schema(responses=AllRegimesSerializer)
    def get(self, request: Request) -> Response:
        """What each regime takes in `country_config`, for clients and in `country_data`."""
        data = [show(RegimeSerializer, regime_class(name).profile) for name in REGIMES]
        return Response({"object": "list", "data": data, "has_more": False, "url": request.path})
