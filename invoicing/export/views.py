from django.http import StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from accounts.api.serializers import CreatedFilters, IdField
from accounts.api.views import ApiView
from accounts.models import Account
from invoicing.export.archive import download


class ExportFilters(CreatedFilters):
    company_id = IdField(required=False)
    location_id = IdField(required=False)


class Export(ApiView):
    @extend_schema(
        parameters=[ExportFilters], responses={(200, "application/zip"): OpenApiTypes.BINARY}
    )
    def get(self, request: Request) -> StreamingHttpResponse:
        """Every issued document with its signed versions. It works for 90 days after cancelling."""
        account = self.find(Account.objects.all(), self.account_id)
        return download(self.actor, account, **self.parse_query(ExportFilters))
