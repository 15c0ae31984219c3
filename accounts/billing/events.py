"""Stripe's webhooks. An event only marks a subscription as changed; a worker then fetches it."""

import json
import logging

from django.db import transaction
from django.utils import timezone

from accounts.background import nudge
from accounts.models import StripeEvent, Subscription
from accounts.operator_settings import operator
from adapters.errors import Invalid

TOLERANCE_SECONDS = 300

logger = logging.getLogger(__name__)


def receive_event(body: bytes, signature: str) -> None:
    from stripe import SignatureVerificationError, WebhookSignature

    try:
        secret = operator().get("STRIPE_WEBHOOK_SECRET")
        WebhookSignature.verify_header(body.decode(), signature, secret, TOLERANCE_SECONDS)
        event = json.loads(body)
        event_id, kind = str(event["id"]), str(event["type"])
    except (SignatureVerificationError, ValueError, KeyError, TypeError):
        raise Invalid.at("Stripe-Signature", "invalid", "This is no signed Stripe event.") from None
    with transaction.atomic():
        if not StripeEvent.objects.get_or_create(id=event_id, defaults={"type": kind})[1]:
            return
        if kind.startswith("v1.billing.meter."):
            logger.error("Stripe could not bill some usage. See its event %s (%s).", event_id, kind)
        elif customer := event.get("data", {}).get("object", {}).get("customer"):
            Subscription.objects.filter(customer_id=customer).update(changed_at=timezone.now())
            nudge("billing")
