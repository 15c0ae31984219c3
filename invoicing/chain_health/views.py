from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.views import ApiView
from accounts.errors import NotFound
from accounts.models import Company, Location
from accounts.operator_settings import operator
from accounts.routes.shapes import ObjectName, show
from adapters.oversight import Declared
from adapters.registry import REGIMES, regime_class
from invoicing.chain_health import services, status
from invoicing.chain_health.models import ChainHealth


class SoftwareSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    version = serializers.CharField()
    producer_name = serializers.CharField(source="producer.legal_name")
    producer_tax_id = serializers.CharField(source="producer.tax_id")


class ChainStatusSerializer(serializers.Serializer[Any]):
    object = ObjectName("chain_status")
    company_id = serializers.UUIDField()
    state = serializers.SerializerMethodField(help_text="`sound`, `faulty` or `unchecked`.")
    installation = serializers.SerializerMethodField()
    unsent_records = serializers.IntegerField(
        source="unsent", help_text="Of the whole company. Show it to the user while it is not 0."
    )
    oldest_unsent_at = serializers.DateTimeField(allow_null=True)
    checked_at = serializers.DateTimeField(allow_null=True)
    compared_at = serializers.DateTimeField(allow_null=True, help_text="With the authority's list.")
    software = serializers.SerializerMethodField(help_text="Null until the operator has named it.")
    declaration_url = serializers.SerializerMethodField(
        help_text="The producer's declaration, which the till must offer to its user."
    )

    def get_state(self, health: ChainHealth) -> str:
        return status.state_of(health)

    def get_installation(self, health: ChainHealth) -> str:
        return services.installation_in(services.current_chain(health.company))

    @extend_schema_field(SoftwareSerializer(allow_null=True))
    def get_software(self, health: ChainHealth) -> dict[str, Any] | None:
        software = services.software_of(health.company)
        return show(SoftwareSerializer, software) if software else None

    def get_declaration_url(self, health: ChainHealth) -> str | None:
        path = declaration_path(health.company)
        return path and f"{settings.FISCAL_BASE_URL}{path}"


class ChainStatusView(ApiView):
    @extend_schema(responses=ChainStatusSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """In Spain: how many records are still to be sent, and how the chain's last check went."""
        location = self.find(Location.objects.all(), id)
        health = status.with_status(services.watched()).filter(company=location.company_id).first()
        if health is None:
            raise NotFound("This location's regime has no chain status.", code="no_chain")
        return Response(show(ChainStatusSerializer, health))


def declaration_path(company: Company) -> str | None:
    is_declared = issubclass(company.regime_class, Declared)
    return reverse("declaration", args=[company.regime]) if is_declared else None


@require_safe
def declaration_page(request: HttpRequest, name: str) -> HttpResponse:
    """Public, because those who think of using the software may read it too (RD 1007/2023)."""
    if name not in REGIMES or not issubclass(regime := regime_class(name), Declared):
        raise Http404
    context = {"declaration": regime.declaration(operator())}
    return render(request, "chain_health/declaration.html", context)
