"""Reporting live sales to Stripe's Billing Meter, exactly once.

Sales move into a report in one commit, and the report's id is the event's identifier. Stripe
refuses a repeated identifier for 24 hours; after that its totals settle whether the event arrived.
"""

from datetime import timedelta
from typing import TYPE_CHECKING

from django.db import transaction
from django.db.models import F, QuerySet, Sum
from django.utils import timezone

from accounts.billing import gateway
from accounts.models import MeterReport, Subscription, Usage
from adapters.errors import SetupProblem

if TYPE_CHECKING:
    import stripe

RESEND_WITHIN = timedelta(hours=22)
RECONCILE_AFTER = timedelta(hours=24)
"""The pause between the two lets Stripe's totals catch up with the last resend."""

Status = MeterReport.Status


def unreported(*, with_today: bool) -> QuerySet[Usage]:
    """Sales from before an account's billing began are not billed."""
    began = F("account__subscription__created_at") - timedelta(hours=1)
    rows = Usage.objects.filter(live=True, sales__gt=F("reported_sales"), hour__gt=began)
    midnight = timezone.now().replace(hour=0, minute=0, second=0, microsecond=0)
    return rows if with_today else rows.filter(hour__lt=midnight)


def report_usage(
    client: "stripe.StripeClient", subscription: Subscription, *, with_today: bool
) -> None:
    """At most one report is in doubt at a time."""
    pending = MeterReport.objects.filter(account=subscription.account_id, status=Status.PENDING)
    if (earlier := pending.first()) and not _settle(client, subscription, earlier):
        return
    if report := _gather(subscription, with_today=with_today):
        _settle(client, subscription, report)


@transaction.atomic
def _gather(subscription: Subscription, *, with_today: bool) -> MeterReport | None:
    own = unreported(with_today=with_today).filter(account=subscription.account_id)
    rows = list(own.select_for_update(of=["self"]).order_by("hour"))
    if not rows:
        return None
    Usage.objects.filter(id__in=[row.id for row in rows]).update(reported_sales=F("sales"))
    return MeterReport.objects.create(
        account_id=subscription.account_id,
        live=True,
        day=rows[-1].hour.date(),
        quantity=sum(row.sales - row.reported_sales for row in rows),
        timestamp=timezone.now(),
    )


def _settle(client: "stripe.StripeClient", subscription: Subscription, report: MeterReport) -> bool:
    in_doubt_for = timezone.now() - report.timestamp
    if RESEND_WITHIN < in_doubt_for <= RECONCILE_AFTER:
        return False
    meter = _meter(client)
    if in_doubt_for <= RESEND_WITHIN:
        _send(client, subscription, report, meter)
    elif not _has_arrived(client, subscription, report, meter):
        # A fresh time keeps it inside Stripe's 35 days, and in a period that is still open.
        report.timestamp = timezone.now()
        report.save(update_fields=["timestamp"])
        _send(client, subscription, report, meter)
    report.status = Status.REPORTED
    report.save(update_fields=["status"])
    return True


def _meter(client: "stripe.StripeClient") -> "stripe.billing.Meter":
    recurring = client.v1.prices.retrieve(gateway.price_id()).recurring
    if not (recurring and recurring.meter):
        raise SetupProblem("stripe", "FISCAL_STRIPE_PRICE_ID must name a price with a meter.")
    return client.v1.billing.meters.retrieve(recurring.meter)


def _send(
    client: "stripe.StripeClient",
    subscription: Subscription,
    report: MeterReport,
    meter: "stripe.billing.Meter",
) -> None:
    from stripe import InvalidRequestError

    payload = {
        meter.customer_mapping.event_payload_key: subscription.customer_id,
        meter.value_settings.event_payload_key: str(report.quantity),
    }
    try:
        client.v1.billing.meter_events.create(
            {
                "event_name": meter.event_name,
                "identifier": str(report.id),
                "timestamp": int(report.timestamp.timestamp()),
                "payload": payload,
            }
        )
    except InvalidRequestError as error:
        repeated = "An event already exists with identifier" in (error.user_message or "")
        if not (repeated or error.code == "duplicate_meter_event"):
            raise


def _has_arrived(
    client: "stripe.StripeClient",
    subscription: Subscription,
    report: MeterReport,
    meter: "stripe.billing.Meter",
) -> bool:
    start = report.timestamp.replace(second=0, microsecond=0)
    end = start + timedelta(minutes=1)
    summaries = client.v1.billing.meters.event_summaries.list(
        meter.id,
        {
            "customer": subscription.customer_id,
            "start_time": int(start.timestamp()),
            "end_time": int(end.timestamp()),
        },
    )
    ours = MeterReport.objects.filter(
        account=subscription.account_id, timestamp__gte=start, timestamp__lt=end
    )
    expected: int = ours.aggregate(sales=Sum("quantity"))["sales"]
    return sum(each.aggregated_value for each in summaries.data) >= expected
