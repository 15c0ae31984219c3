"""Periodic care of certificates, and of rows that are kept only for a while."""

from datetime import timedelta

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from accounts.background import in_parallel
from accounts.leases import is_free
from accounts.models import (
    Account,
    Certificate,
    IdempotencyKey,
    StoredToken,
    StripeEvent,
    WebhookDelivery,
    WebhookEndpoint,
)
from accounts.models.certificates import EXPIRING_WITHIN
from accounts.setup.certificates import warn_if_expiring

DELIVERIES_KEPT_FOR = timedelta(days=30)
STRIPE_EVENTS_KEPT_FOR = timedelta(days=30)
BATCH = 1000


def watch_certificates(*, force: bool = False) -> None:
    expiring = (
        Certificate.objects.filter(
            replaced_at=None, not_after__lte=timezone.now() + EXPIRING_WITHIN
        )
        .exclude(warned_days=0)
        .exclude(company__account__status=Account.Status.CANCELLED)
    )
    in_parallel(warn_if_expiring, list(expiring.values_list("id", flat=True)))


def expire_keys(*, force: bool = False) -> None:
    now = timezone.now()
    IdempotencyKey.objects.filter(expires_at__lt=now).delete()
    stale_tokens = StoredToken.objects.filter(expires_at__lt=now - timedelta(days=1))
    stale_tokens.filter(is_free("renewing_until")).delete()
    StripeEvent.objects.filter(created_at__lt=now - STRIPE_EVENTS_KEPT_FOR).delete()
    old = WebhookDelivery.objects.filter(created_at__lt=now - DELIVERIES_KEPT_FOR)
    _delete_in_batches(old.filter(status=WebhookDelivery.Status.DELIVERED))
    _delete_in_batches(old.exclude(Exists(WebhookEndpoint.objects.filter(id=OuterRef("endpoint")))))


def _delete_in_batches(deliveries: QuerySet[WebhookDelivery]) -> None:
    """Django loads the rows that it cascades from."""
    while ids := list(deliveries.values_list("id", flat=True)[:BATCH]):
        WebhookDelivery.objects.filter(id__in=ids).only("id").delete()
