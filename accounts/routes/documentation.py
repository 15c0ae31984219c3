"""The OpenAPI file and its page. Both are public."""

from functools import cache

from django.http import HttpRequest, HttpResponse
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularSwaggerView

from accounts.api.problems import ApiProblem
from accounts.api.rendering import to_json

page = SpectacularSwaggerView.as_view(url="/v1/openapi.json")


def openapi(request: HttpRequest) -> HttpResponse:
    if request.method not in ("GET", "HEAD"):
        allowed = {"Allow": "GET, HEAD"}
        refusal = ApiProblem(405, "method_not_allowed", "This route takes GET.", headers=allowed)
        return refusal.plain_response()
    return HttpResponse(_description(), "application/json")


@cache
def _description() -> bytes:
    return to_json(SchemaGenerator().get_schema(public=True))
