"""Sending an endpoint's due events, oldest first.

A crash between a send and its record sends that event again, so receivers go by the event's id.
"""

import time
from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet, Window
from django.db.models.functions import RowNumber
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.actors import SYSTEM
from accounts.alerts import raise_alert
from accounts.background import nudge
from accounts.leases import Lease, is_free
from accounts.models import WebhookAttempt, WebhookDelivery, WebhookEndpoint
from accounts.notifications import posting
from accounts.notifications.webhooks import DISABLED_ALERT

RETRY_WAITS = tuple(timedelta(minutes=minutes) for minutes in (1, 5, 15, 60))
FAILURES_TO_DISABLE = 10
LEASE = timedelta(seconds=60)
TURN_SECONDS = 5
"""After this long an endpoint gives its thread up and queues again."""

Status = WebhookDelivery.Status
_ENABLED = WebhookEndpoint.Status.ENABLED


def endpoints_due(*, force: bool) -> list[UUID]:
    """Accounts take turns, so that one with many slow receivers cannot fill all threads."""
    waiting = _due(force=force).filter(endpoint=OuterRef("id"))
    endpoints = WebhookEndpoint.objects.filter(is_free(), Exists(waiting), status=_ENABLED)
    turn = Window(RowNumber(), partition_by="account", order_by="consecutive_failures")
    in_turns = endpoints.annotate(turn=turn).order_by("turn", "consecutive_failures")
    return list(in_turns.values_list("id", flat=True))


def serve(endpoint_id: UUID, *, force: bool) -> None:
    row = WebhookEndpoint.objects.filter(id=endpoint_id)
    lease = Lease(row, LEASE)
    if not lease.take():
        return
    turn_ends = time.monotonic() + TURN_SECONDS
    due = _due(force=force).filter(endpoint=endpoint_id).order_by("next_attempt_at", "id")
    try:
        for delivery_id in list(due.values_list("id", flat=True)[: None if force else 1000]):
            endpoint = row.filter(status=_ENABLED).first()
            if endpoint is None or not _attempt(endpoint, delivery_id, lease):
                break
            if not force and time.monotonic() > turn_ends:
                break
    finally:
        lease.release()
    # The nudge for an event that came meanwhile found the endpoint taken.
    if _due(force=False).filter(endpoint=endpoint_id, endpoint__status=_ENABLED).exists():
        nudge("notifications")


def _due(*, force: bool) -> QuerySet[WebhookDelivery]:
    pending = WebhookDelivery.objects.filter(status=Status.PENDING)
    return pending if force else pending.filter(next_attempt_at__lte=timezone.now())


def _attempt(endpoint: WebhookEndpoint, delivery_id: UUID, lease: Lease) -> bool:
    """False once the lease is lost."""
    delivery = WebhookDelivery.objects.filter(id=delivery_id).first()
    if delivery is None:
        return False
    started = time.monotonic()
    outcome = posting.post(endpoint.url, endpoint.secret, delivery.body.encode())
    with transaction.atomic():
        if not lease.renew():
            return False
        WebhookAttempt.objects.create(
            delivery=delivery,
            response_status=outcome.status,
            response_body=outcome.reply,
            error=outcome.error,
            duration_ms=round((time.monotonic() - started) * 1000),
        )
        _advance(delivery, succeeded=outcome.succeeded)
        _keep_score(endpoint, succeeded=outcome.succeeded)
    return True


def _advance(delivery: WebhookDelivery, *, succeeded: bool) -> None:
    delivery.tries += 1
    delivery.next_attempt_at = None
    if succeeded:
        delivery.status, delivery.delivered_at = Status.DELIVERED, timezone.now()
    elif delivery.tries > len(RETRY_WAITS):
        delivery.status = Status.DEAD_LETTER
    else:
        wait = RETRY_WAITS[delivery.tries - 1]
        delivery.next_attempt_at = timezone.now() + wait
        nudge("notifications", after=wait.total_seconds())
    delivery.save(update_fields=["tries", "status", "next_attempt_at", "delivered_at"])


def _keep_score(endpoint: WebhookEndpoint, *, succeeded: bool) -> None:
    if succeeded and not endpoint.consecutive_failures:
        return
    endpoint.refresh_from_db()
    endpoint.consecutive_failures = 0 if succeeded else endpoint.consecutive_failures + 1
    endpoint.save(update_fields=["consecutive_failures"])
    if endpoint.consecutive_failures < FAILURES_TO_DISABLE:
        return
    before = audit.snapshot(endpoint)
    endpoint.status = WebhookEndpoint.Status.DISABLED
    audit.save_changed(SYSTEM, "webhook.disabled", endpoint, before)
    text = _(
        "The webhook {url} failed {count} times in a row and has been disabled. "
        "Mend the receiver, then enable the webhook again."
    )
    # A query string often holds a token, which has no place in a mail.
    message = format_lazy(text, url=endpoint.url.partition("?")[0], count=FAILURES_TO_DISABLE)
    raise_alert(endpoint.account, DISABLED_ALERT, message, key=str(endpoint.id), target=endpoint)
