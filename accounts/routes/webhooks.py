from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent
from accounts.api.schema import list_of
from accounts.api.serializers import CreatedFilters, IdField, StrictSerializer, TextField
from accounts.api.views import ApiView
from accounts.models import WebhookDelivery, WebhookEndpoint
from accounts.notifications import webhooks
from accounts.notifications.events import SUBSCRIBABLE
from accounts.routes.shapes import ObjectName, RowSerializer, show, showing
from adapters import exact_json


class NewWebhookSerializer(StrictSerializer):
    url = TextField(2000, help_text="HTTPS, at a public address.")
    events = serializers.ListField(
        child=serializers.ChoiceField(SUBSCRIBABLE),
        required=False,
        allow_empty=False,
        help_text="By default `*`, which is all of them.",
    )
    description = TextField(250, required=False)


class WebhookFieldsSerializer(NewWebhookSerializer):
    status = serializers.ChoiceField(WebhookEndpoint.Status.values)


class WebhookSerializer(RowSerializer):
    object = ObjectName("webhook")
    url = serializers.CharField()
    events = serializers.ListField(child=serializers.CharField())
    description = serializers.CharField()
    livemode = serializers.BooleanField(source="live")
    status = serializers.ChoiceField(WebhookEndpoint.Status.values)
    consecutive_failures = serializers.IntegerField()


class RevealedWebhookSerializer(WebhookSerializer):
    secret = serializers.CharField(help_text="It is shown only here.")


class WebhookAttemptSerializer(RowSerializer):
    response_status = serializers.IntegerField(allow_null=True)
    response_body = serializers.CharField(help_text="Its first kilobyte.")
    error = serializers.CharField()
    duration_ms = serializers.IntegerField()


class WebhookDeliverySerializer(RowSerializer):
    object = ObjectName("webhook_delivery")
    webhook_id = serializers.UUIDField(source="endpoint_id")
    event_id = serializers.UUIDField()
    event_type = serializers.CharField()
    event = serializers.SerializerMethodField()
    status = serializers.ChoiceField(WebhookDelivery.Status.values)
    next_attempt_at = serializers.DateTimeField(allow_null=True)
    delivered_at = serializers.DateTimeField(allow_null=True)
    attempts = WebhookAttemptSerializer(many=True)

    def get_event(self, delivery: WebhookDelivery) -> dict[str, Any]:
        return dict(exact_json.loads(delivery.body))


class DeliveryFilters(CreatedFilters):
    status = serializers.ChoiceField(WebhookDelivery.Status.values, required=False)
    event_type = TextField(60, required=False)
    event_id = IdField(required=False)


class _WebhookView(ApiView):
    def endpoint(self, id: UUID) -> WebhookEndpoint:
        return self.find(WebhookEndpoint.objects.all(), id)

    def deliveries(self, id: UUID) -> QuerySet[WebhookDelivery]:
        return self.endpoint(id).deliveries.prefetch_related("attempts")


class Webhooks(ApiView):
    @extend_schema(parameters=[CreatedFilters], responses=list_of(WebhookSerializer))
    def get(self, request: Request) -> Response:
        """List webhooks."""
        endpoints = WebhookEndpoint.objects.all()
        return self.list_response(endpoints, showing(WebhookSerializer), filters=CreatedFilters)

    @extend_schema(request=NewWebhookSerializer, responses={201: RevealedWebhookSerializer})
    @idempotent(secret=True)
    def post(self, request: Request) -> Response:
        """Register a URL to receive events. Its signing secret is shown only once."""
        values = self.parse(NewWebhookSerializer)
        endpoint = webhooks.create_webhook(self.actor, self.account_id, values, live=self.live)
        return Response(show(RevealedWebhookSerializer, endpoint), 201)


class OneWebhook(_WebhookView):
    @extend_schema(responses=WebhookSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read a webhook."""
        return Response(show(WebhookSerializer, self.endpoint(id)))

    @extend_schema(request=WebhookFieldsSerializer, responses=WebhookSerializer)
    def patch(self, request: Request, id: UUID) -> Response:
        """Change a webhook. Enabling it again sends what was still pending for it."""
        endpoint = self.endpoint(id)
        webhooks.update_webhook(self.actor, endpoint, self.parse(WebhookFieldsSerializer))
        return Response(show(WebhookSerializer, endpoint))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: UUID) -> Response:
        """Delete a webhook."""
        webhooks.delete_webhook(self.actor, self.endpoint(id))
        return Response(status=204)


class WebhookSecret(_WebhookView):
    @extend_schema(request=None, responses=RevealedWebhookSerializer)
    @idempotent(secret=True)
    def post(self, request: Request, id: UUID) -> Response:
        """Replace the signing secret. The new one signs everything from now on, retries too."""
        self.parse(StrictSerializer)
        endpoint = self.endpoint(id)
        webhooks.rotate_secret(self.actor, endpoint)
        return Response(show(RevealedWebhookSerializer, endpoint))


class Deliveries(_WebhookView):
    @extend_schema(parameters=[DeliveryFilters], responses=list_of(WebhookDeliverySerializer))
    def get(self, request: Request, id: UUID) -> Response:
        """List a webhook's deliveries, each with its attempts."""
        present = showing(WebhookDeliverySerializer)
        return self.list_response(self.deliveries(id), present, filters=DeliveryFilters)


class Redelivery(_WebhookView):
    @extend_schema(request=None, responses=WebhookDeliverySerializer)
    @idempotent
    def post(self, request: Request, id: UUID, delivery_id: UUID) -> Response:
        """Queue the same event again, with a fresh ladder of retries."""
        self.parse(StrictSerializer)
        delivery = self.find(self.deliveries(id), delivery_id)
        webhooks.redeliver(self.actor, delivery)
        return Response(show(WebhookDeliverySerializer, delivery))
