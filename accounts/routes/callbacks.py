"""What Stripe and Postmark call. Each route exists only once its secret is set."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from accounts.billing.events import receive_event
from accounts.operator_settings import operator
from adapters.errors import Invalid


@csrf_exempt
@require_POST
def stripe_webhook(request: HttpRequest) -> HttpResponse:
    if not operator().get("STRIPE_WEBHOOK_SECRET"):
        raise Http404
    try:
        receive_event(request.body, request.headers.get("Stripe-Signature", ""))
    except Invalid as refusal:
        return HttpResponse(str(refusal), "text/plain", 400)
    return HttpResponse()


@csrf_exempt
def postmark_tracking(request: HttpRequest) -> HttpResponseBase:
    # With no secret, django-anymail would believe anyone.
    if not settings.ANYMAIL.get("WEBHOOK_SECRET"):
        raise Http404
    from anymail.webhooks.postmark import PostmarkTrackingWebhookView

    response: HttpResponseBase = PostmarkTrackingWebhookView.as_view()(request)
    return response
