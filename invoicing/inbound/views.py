"""The endpoint that an authority calls, and the API for what it has sent."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent
from accounts.api.schema import list_of
from accounts.api.serializers import CreatedFilters, IdField, StrictSerializer
from accounts.api.views import ApiView
from accounts.routes.shapes import ObjectName
from accounts.sites import operator
from adapters.inbound import Push
from adapters.site import Environment
from invoicing.inbound import services
from invoicing.inbound.models import AuthorityNotification


@csrf_exempt
@require_POST
def receive_push(request: HttpRequest, name: str, environment: str) -> HttpResponse:
    """An empty 200 tells the authority that the notification is stored."""
    regime = services.notified_regime(name)
    if regime is None or environment not in tuple(Environment):
        return HttpResponse(status=404)
    body = request.read(services.MAX_BYTES + 1)
    if len(body) > services.MAX_BYTES:
        return HttpResponse(status=413)
    push = Push(environment=Environment(environment), headers=request.headers, body=body)
    if not regime.is_authentic(push, operator()):
        return HttpResponse(status=403)
    kept = services.receive(name, regime, push)
    return HttpResponse(status=200 if kept.kind else 400)


class AuthorityNotificationSerializer(serializers.ModelSerializer[AuthorityNotification]):
    object = ObjectName("authority_notification")
    invoice_id = serializers.UUIDField(source="record.invoice_id")

    class Meta:
        model = AuthorityNotification
        fields = [
            *("id", "object", "invoice_id", "kind", "fiscal_id", "reference"),
            *("source", "applied", "summary", "created_at"),
        ]


class NotificationFileSerializer(StrictSerializer):
    file = serializers.FileField(help_text="The XML file, a ZIP archive or the saved message.")


class NotificationFilters(CreatedFilters):
    invoice_id = IdField(required=False, source="record__invoice")


def _present(rows: list[AuthorityNotification]) -> list[dict[str, Any]]:
    return [AuthorityNotificationSerializer(row).data for row in rows]


class NotificationsView(ApiView):
    parser_classes = [MultiPartParser]
    max_body_bytes = services.MAX_BYTES

    @extend_schema(
        parameters=[NotificationFilters], responses=list_of(AuthorityNotificationSerializer)
    )
    def get(self, request: Request) -> Response:
        """What authorities have notified about your documents."""
        rows = AuthorityNotification.objects.select_related("record").defer("content")
        return self.list_response(rows, _present, filters=NotificationFilters)

    @extend_schema(
        request=NotificationFileSerializer, responses={201: AuthorityNotificationSerializer}
    )
    @idempotent
    def post(self, request: Request) -> Response:
        """Upload the notification of a document that was sent by hand."""
        file = self.parse(NotificationFileSerializer)["file"]
        return Response(_present([services.upload_notification(self.actor, file.read())])[0], 201)


class NotificationFileView(ApiView):
    @extend_schema(responses={(200, "application/xml"): OpenApiTypes.BINARY})
    def get(self, request: Request, id: UUID) -> HttpResponse:
        """The notification exactly as it came."""
        kept = self.find(AuthorityNotification.objects.all(), id)
        headers = {"Content-Disposition": content_disposition_header(True, kept.file_name)}
        return HttpResponse(bytes(kept.content), content_type="application/xml", headers=headers)
