"""Publishing events to a tenant's webhooks, in the transaction of their cause."""

from collections.abc import Callable, Mapping
from typing import Any

from django.utils import timezone

from accounts import sql
from accounts.api.rendering import to_json
from accounts.background import nudge
from accounts.models import Company, WebhookDelivery, new_id

EVENT_TYPES = (
    "transaction.fiscalized",
    "transaction.failed",
    "invoice.finalized",
    "invoice.voided",
    "contingency.opened",
    "contingency.completed",
    "certificate.expiring",
    "certificate.expired",
    "location.chain_recovered",
)
ALIASES = {"transaction.fiscalized": "transaction.success"}
EVERY_EVENT = "*"

_SUBSCRIBERS = """
    SELECT id FROM accounts_webhookendpoint
    WHERE account_id = %(account)s AND live = %(live)s AND status = 'enabled'
      AND events ?| %(names)s::text[]
"""


def publish(company: Company, type: str, payload: Callable[[], Mapping[str, Any]]) -> None:
    """`payload` makes the event's `data.object`. It is called only if someone listens."""
    if type not in EVENT_TYPES:
        raise ValueError(f"{type} is not an event type.")
    names = [type, ALIASES.get(type, type), EVERY_EVENT]
    wanted = {"account": company.account_id, "live": company.live, "names": names}
    subscribers = sql.fetch(_SUBSCRIBERS, wanted)
    if not subscribers:
        return
    event_id = new_id()
    event = {
        "id": event_id,
        "object": "event",
        "type": type,
        "created": int(timezone.now().timestamp()),
        "livemode": company.live,
        "account_id": company.account_id,
        "data": {"object": payload()},
    }
    body = to_json(event).decode()
    WebhookDelivery.objects.bulk_create(
        WebhookDelivery(
            account_id=company.account_id,
            live=company.live,
            endpoint_id=endpoint_id,
            event_id=event_id,
            event_type=type,
            body=body,
        )
        for (endpoint_id,) in subscribers
    )
    nudge("notifications")
