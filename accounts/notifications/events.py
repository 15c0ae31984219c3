"""Publishing events to a tenant's webhooks, in the transaction of their cause."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import sql
from accounts.api.rendering import to_json
from accounts.background import nudge
from accounts.models import Company, WebhookDelivery, new_id

EVENT_TYPES = {
    "transaction.fiscalized": _("The authority accepted a document"),
    "transaction.failed": _("The authority rejected a document"),
    "invoice.finalized": _("A document was issued"),
    "invoice.voided": _("A document was voided"),
    "contingency.opened": _("An outage began"),
    "contingency.completed": _("An outage was cleared up"),
    "certificate.expiring": _("A certificate expires soon"),
    "certificate.expired": _("A certificate expired"),
    "location.chain_recovered": _("A broken chain was started anew"),
}
ALIASES = {"transaction.fiscalized": "transaction.success"}
EVERY_EVENT = "*"
SUBSCRIBABLE = (*EVENT_TYPES, *ALIASES.values(), EVERY_EVENT)

_SUBSCRIBERS = """
    SELECT id FROM accounts_webhookendpoint
    WHERE account_id = %(account)s AND live = %(live)s AND status = 'enabled'
      AND events ?| %(names)s::text[]
"""


def publish(company: Company, type: str, payload: Callable[[], Mapping[str, Any]]) -> None:
    """Queue a webhook for each endpoint that subscribes to this type of event.

    `payload` makes the event's `data.object`. It is called only if someone listens.
    """
    publish_many(company, type, lambda: [payload()])


def publish_many(
    company: Company, type: str, payloads: Callable[[], Iterable[Mapping[str, Any]]]
) -> None:
    """Like `publish`, with one event for each of the payloads."""
    if type not in EVENT_TYPES:
        raise ValueError(f"{type} is not an event type.")
    names = [type, ALIASES.get(type, type), EVERY_EVENT]
    wanted = {"account": company.account_id, "live": company.live, "names": names}
    subscribers = sql.fetch(_SUBSCRIBERS, wanted)
    if not subscribers:
        return
    events = [_event(company, type, payload) for payload in payloads()]
    deliveries = (
        WebhookDelivery(
            account_id=company.account_id,
            live=company.live,
            endpoint_id=endpoint_id,
            event_id=event_id,
            event_type=type,
            body=body,
        )
        for event_id, body in events
        for (endpoint_id,) in subscribers
    )
    WebhookDelivery.objects.bulk_create(deliveries, batch_size=500)
    nudge("notifications")


def _event(company: Company, type: str, payload: Mapping[str, Any]) -> tuple[UUID, str]:
    event_id = new_id()
    event = {
        "id": event_id,
        "object": "event",
        "type": type,
        "created": int(timezone.now().timestamp()),
        "livemode": company.live,
        "account_id": company.account_id,
        "data": {"object": payload},
    }
    return event_id, to_json(event).decode()
