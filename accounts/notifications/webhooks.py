"""Managing webhook endpoints, for the API and the console."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.alerts import resolve_alert
from accounts.background import nudge
from accounts.errors import Conflict
from accounts.keys import random_secret
from accounts.models import WebhookDelivery, WebhookEndpoint
from accounts.notifications.addresses import target_of
from accounts.notifications.events import EVERY_EVENT, SUBSCRIBABLE
from adapters.errors import Invalid

MAX_ENDPOINTS = 50
DISABLED_ALERT = "webhook_disabled"


@transaction.atomic
def create_webhook(
    actor: Actor, account_id: UUID, values: Mapping[str, Any], *, live: bool
) -> WebhookEndpoint:
    """Show its `secret` now, and never again."""
    if WebhookEndpoint.objects.filter(account=account_id, live=live).count() >= MAX_ENDPOINTS:
        message = _("An account may have %d webhooks in each mode.") % MAX_ENDPOINTS
        raise Conflict("too_many_webhooks", message)
    endpoint = WebhookEndpoint(account_id=account_id, live=live, secret=random_secret("whsec_"))
    _assign(endpoint, {"events": [EVERY_EVENT], **values})
    audit.save_new(actor, "webhook.created", endpoint)
    return endpoint


@transaction.atomic
def update_webhook(actor: Actor, endpoint: WebhookEndpoint, values: Mapping[str, Any]) -> None:
    """Enabling an endpoint again sends what was still pending for it."""
    before = audit.snapshot(endpoint)
    _assign(endpoint, values)
    if values.get("status") == WebhookEndpoint.Status.ENABLED:
        endpoint.consecutive_failures = 0
        resolve_alert(endpoint.account, DISABLED_ALERT, str(endpoint.id))
        pending = endpoint.deliveries.filter(status=WebhookDelivery.Status.PENDING)
        pending.update(next_attempt_at=timezone.now())
        nudge("notifications")
    audit.save_changed(actor, "webhook.updated", endpoint, before)


@transaction.atomic
def rotate_secret(actor: Actor, endpoint: WebhookEndpoint) -> None:
    before = audit.snapshot(endpoint)
    endpoint.secret = random_secret("whsec_")
    audit.save_changed(actor, "webhook.secret_rotated", endpoint, before)


@transaction.atomic
def delete_webhook(actor: Actor, endpoint: WebhookEndpoint) -> None:
    # Waits for a worker that is just recording an attempt.
    for locked in WebhookEndpoint.objects.select_for_update().filter(id=endpoint.id):
        audit.record(
            actor, "webhook.deleted", locked, changes={"url": {"from": locked.url, "to": None}}
        )
        resolve_alert(locked.account, DISABLED_ALERT, str(locked.id))
        locked.delete()


@transaction.atomic
def redeliver(actor: Actor, delivery: WebhookDelivery) -> None:
    """Send the same event again, with a fresh ladder of retries."""
    if delivery.endpoint.status != WebhookEndpoint.Status.ENABLED:
        raise Conflict("webhook_disabled", _("The webhook is disabled. Enable it first."))
    before = audit.snapshot(delivery)
    delivery.status, delivery.tries = WebhookDelivery.Status.PENDING, 0
    delivery.next_attempt_at = timezone.now()
    audit.save_changed(actor, "webhook.redelivered", delivery, before)
    nudge("notifications")


def _assign(endpoint: WebhookEndpoint, values: Mapping[str, Any]) -> None:
    if "url" in values:
        target_of(values["url"])
    if "events" in values:
        if not values["events"] or set(values["events"]) - set(SUBSCRIBABLE):
            raise Invalid.at("events", "invalid", _("Give some of: %s.") % ", ".join(SUBSCRIBABLE))
        endpoint.events = list(dict.fromkeys(values["events"]))
    for name in values.keys() & {"url", "description", "status"}:
        setattr(endpoint, name, values[name])
