import logging
from datetime import timedelta
from functools import partial
from uuid import UUID

from django.db.models import Q

from accounts.background import in_parallel, nudge
from accounts.billing import gateway, reporting, subscriptions
from accounts.leases import Lease
from accounts.models import Account, MeterReport, Subscription
from adapters.errors import ServiceError

LEASE = timedelta(minutes=10)
_CANCELLED = Account.Status.CANCELLED

logger = logging.getLogger(__name__)


def run(*, force: bool = False) -> None:
    """`force` also reports the sales of today, which otherwise wait for midnight UTC."""
    if not gateway.is_configured():
        return
    newcomers = Account.objects.filter(subscription=None).exclude(status=_CANCELLED)
    Subscription.objects.bulk_create(
        (Subscription(account=account, live=True) for account in newcomers), ignore_conflicts=True
    )
    cancelled = Q(account__status=_CANCELLED)
    due = Subscription.objects.filter(
        (cancelled & Q(ending=False))
        | (~cancelled & (Q(stripe_id="") | Q(ending=True) | Q(status__in=subscriptions.DELINQUENT)))
        | Q(changed_at__isnull=False)
        | Q(account__in=reporting.unreported(with_today=force).values("account"))
        | Q(account__in=MeterReport.objects.filter(status="pending").values("account"))
    )
    in_parallel(partial(_attend, force=force), list(due.values_list("id", flat=True)))


def _attend(subscription_id: UUID, *, force: bool) -> None:
    row = Subscription.objects.filter(id=subscription_id)
    lease = Lease(row, LEASE)
    if not lease.take():
        return
    try:
        _bring_up_to_date(row.select_related("account").get(), force=force)
    except ServiceError as error:
        logger.warning("Billing for subscription %s has to wait: %s", subscription_id, error)
        lease.release(last_error=str(error))
        return
    lease.release(last_error="")
    # The nudge for an event that came meanwhile found the subscription taken.
    if row.filter(changed_at__isnull=False).exists():
        nudge("billing")


def _bring_up_to_date(subscription: Subscription, *, force: bool) -> None:
    cancelled = subscription.account.status == _CANCELLED
    if cancelled and not subscription.customer_id:
        Subscription.objects.filter(id=subscription.id).update(ending=True)
        return
    with gateway.stripe_client() as client:
        if not cancelled and (not subscription.stripe_id or subscription.ending):
            subscriptions.subscribe(client, subscription)
        if subscription.changed_at or subscription.status in subscriptions.DELINQUENT:
            subscriptions.refresh(client, subscription)
        reporting.report_usage(client, subscription, with_today=force or cancelled)
        if cancelled and not subscription.ending:
            subscriptions.end(client, subscription)
