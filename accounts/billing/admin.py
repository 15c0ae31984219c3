"""Usage and billing in the console."""

from collections.abc import Iterator
from datetime import UTC, timedelta
from typing import Any

from babel.dates import format_skeleton
from django.contrib import admin
from django.db.models import Q, QuerySet, Sum
from django.db.models.functions import TruncMonth
from django.http import HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.billing import gateway, subscriptions
from accounts.console.display import locale
from accounts.models import MeterReport, Subscription, Usage

MONTHS_SHOWN = 12
REPORTS_SHOWN = 31


def standing_of(subscription: Subscription | None) -> str:
    if subscription is None or not subscription.status:
        return console.badge(_("Being set up"), "info")
    if subscription.ending:
        return console.badge(_("Ends with the account"))
    if subscription.status in subscriptions.PAID_UP:
        return console.badge(_("Paid up"), "success")
    if subscription.status in subscriptions.ENDED:
        return console.badge(_("Ended"), "danger")
    return console.badge(_("Unpaid"), "danger")


def _standing_facts(subscription: Subscription | None) -> list[tuple[object, object]]:
    grace_until = subscription.grace_until if subscription else None
    return [
        (_("status"), standing_of(subscription)),
        (_("suspended unless paid by"), console.moment(grace_until)),
    ]


def _by_month(usage: QuerySet[Any]) -> str:
    """Months are those of UTC, as in what is reported to Stripe."""
    this_month = timezone.now().replace(day=1, hour=0, minute=0, second=0, microsecond=0)
    since = (this_month - timedelta(days=30 * (MONTHS_SHOWN - 1))).replace(day=1)
    months = (
        usage.filter(hour__gte=since)
        .annotate(month=TruncMonth("hour", tzinfo=UTC))
        .values_list("month", "country")
        .annotate(
            live_sales=Sum("sales", filter=Q(live=True), default=0),
            test_sales=Sum("sales", filter=Q(live=False), default=0),
            requests=Sum("api_requests"),
        )
        .order_by("-month", "-country")
    )
    lines = [
        (
            capfirst(format_skeleton("yMMMM", month, locale=locale())),
            locale().territories.get(country, _("No particular country")),
            *map(console.number, counts),
        )
        for month, country, *counts in months
    ]
    headings = (_("month"), _("country"), _("live sales"), _("test sales"), _("API requests"))
    return console.table(headings, lines, numeric=(2, 3, 4)) if lines else ""


@console.page("usage/", "usage", console.COLLECT)
def usage(call: console.Call) -> HttpResponseBase:
    """A POST opens Stripe's portal, also while the account is suspended for its bills."""
    account_id = call.actor.account_id
    is_billed = account_id is not None and gateway.is_configured()
    may_pay = is_billed and console.MANAGE.allows(call.request, writes=False)
    if account_id and may_pay and call.request.method == "POST":
        try:
            return HttpResponseRedirect(subscriptions.portal_url(call.actor, account_id))
        except console.REFUSALS as error:
            call.fail(console.sentence(error))
    subscription = Subscription.objects.filter(account=account_id).first()
    return console.render(
        call,
        "console/setup/usage.html",
        _("Usage and billing"),
        months=_by_month(console.visible(Usage, call.actor)),
        standing=console.facts(_standing_facts(subscription)) if is_billed else "",
        may_pay=may_pay,
    )


@admin.register(Subscription)
class SubscriptionAdmin(console.SheetAdmin):
    view_permission = console.OPERATE
    list_display = ("account", "state", "grace", "last_error")
    list_select_related = ("account",)
    search_fields = ("account__name", "customer_id", "stripe_id")

    grace = console.moment_column("grace_until")

    @admin.display(description=_("status"), ordering="status")
    def state(self, subscription: Subscription) -> str:
        return standing_of(subscription)

    def cards(self, request: HttpRequest, row: Subscription) -> Iterator[console.Card]:
        facts = (
            (_("account"), console.link(row.account)),
            *_standing_facts(row),
            (_("Stripe customer"), row.customer_id),
            (_("Stripe subscription"), row.stripe_id),
            (_("last error"), row.last_error),
        )
        yield _("subscription"), console.facts(facts)
        reports = MeterReport.objects.filter(account=row.account_id).order_by("-created_at")
        lines = [
            (console.day(each.day), console.number(each.quantity), each.get_status_display())
            for each in reports[:REPORTS_SHOWN]
        ]
        headings = (_("up to"), _("sales"), _("status"))
        yield _("usage reports"), lines and console.table(headings, lines, numeric=(1,))

    def wide_cards(self, request: HttpRequest, row: Subscription) -> Iterator[console.Card]:
        yield _("usage"), _by_month(Usage.objects.filter(account=row.account_id))
