from typing import Any

from django.db.models import Sum
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent_call
from accounts.api.schema import list_of
from accounts.api.serializers import CountryField, CreatedFilters, StrictSerializer
from accounts.api.views import ApiView
from accounts.billing.subscriptions import portal_url
from accounts.models import Usage
from accounts.routes.shapes import ObjectName, RowSerializer, show, showing


class UsageCountsSerializer(serializers.Serializer[Any]):
    sales = serializers.IntegerField(help_text="Sales that the authority accepted.")
    billable_sales = serializers.IntegerField(help_text="Always 0 in test mode.")
    api_requests = serializers.IntegerField()


class UsageSerializer(RowSerializer, UsageCountsSerializer):
    object = ObjectName("usage")
    hour = serializers.DateTimeField()
    country = serializers.CharField(help_text="Empty for requests that were about no location.")
    livemode = serializers.BooleanField(source="live")


class UsagePageSerializer(list_of(UsageSerializer)):  # type: ignore[misc]
    totals = UsageCountsSerializer(help_text="Over all pages.")


class UsageFilters(CreatedFilters):
    country = CountryField(required=False)


class UsageList(ApiView):
    @extend_schema(parameters=[UsageFilters], responses=UsagePageSerializer)
    def get(self, request: Request) -> Response:
        """Counts for each hour and country, brought up to date every hour."""
        page = self.list_response(
            Usage.objects.all(), showing(UsageSerializer), filters=UsageFilters
        )
        rows = Usage.objects.visible_to(self.actor).filter(**self.parse_query(UsageFilters))
        sums = rows.aggregate(
            sales=Sum("sales", default=0), api_requests=Sum("api_requests", default=0)
        )
        page.data["totals"] = show(UsageCountsSerializer, Usage(live=self.live, **sums))
        return page


class PortalSerializer(serializers.Serializer[Any]):
    object = ObjectName("billing_portal")
    url = serializers.CharField(help_text="It is short-lived, so ask for one at each visit.")


class BillingPortal(ApiView):
    open_to_suspended = True

    @extend_schema(request=None, responses=PortalSerializer)
    @idempotent_call(seconds=60, secret=True)
    def post(self, request: Request) -> Response:
        """A link to Stripe's customer portal. It needs a live key, and works while suspended."""
        self.parse(StrictSerializer)
        return Response(show(PortalSerializer, {"url": portal_url(self.actor, self.account_id)}))
