import json
from collections.abc import Callable
from dataclasses import asdict
from functools import wraps

from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.request_context import request_id
from fiscal_project.monitoring.readiness import Readiness

View = Callable[[HttpRequest], HttpResponse]

readiness = Readiness()


def operator_only(view: View) -> View:
    """Lets in the operator's console session, or a scraper with `FISCAL_METRICS_TOKEN`."""

    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponse:
        token = settings.FISCAL_OPERATOR.get("METRICS_TOKEN")
        offered = request.headers.get("Authorization", "")
        if token and constant_time_compare(offered, f"Bearer {token}"):
            return view(request)
        if request.user.is_superuser and admin.site.has_permission(request):
            return view(request)
        return _refusal(403 if request.user.is_authenticated else 401)

    return guarded


def _refusal(status: int) -> HttpResponse:
    problem = {
        "type": "about:blank",
        "title": "Only for the server's operator",
        "status": status,
        "detail": "Log in as the operator, or send FISCAL_METRICS_TOKEN as a bearer token.",
        "request_id": request_id.get(),
        "errors": [],
    }
    headers = {"Content-Type": "application/problem+json", "WWW-Authenticate": "Bearer"}
    return HttpResponse(json.dumps(problem), status=status, headers=headers)


@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


@require_safe
@never_cache
def ready(request: HttpRequest) -> HttpResponse:
    if obstacle := readiness.obstacle():
        return JsonResponse({"status": "unavailable", "detail": obstacle}, status=503)
    return JsonResponse({"status": "ready"})


@require_safe
@never_cache
@operator_only
def external_apis(request: HttpRequest) -> HttpResponse:
    from fiscal_project.monitoring.services import WINDOW, service_health

    services = [{"status": each.status, **asdict(each)} for each in service_health()]
    troubled = any(each["status"] in ("down", "degraded") for each in services)
    summary = {"status": "degraded" if troubled else "ok", "window_seconds": WINDOW.seconds}
    return JsonResponse({**summary, "services": services})


@require_safe
@never_cache
@operator_only
def metrics(request: HttpRequest) -> HttpResponse:
    from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

    from fiscal_project.monitoring.metrics import Metrics

    return HttpResponse(generate_latest(Metrics()), content_type=CONTENT_TYPE_PLAIN_0_0_4)
