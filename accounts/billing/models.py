from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models.base import AccountModel


class Usage(AccountModel):
    """One account's hour in one country and mode. Only live sales are billed."""

    hour = models.DateTimeField(_("hour"))
    country = models.CharField(_("country"), max_length=2, blank=True)
    sales = models.PositiveIntegerField(_("successful sales"), default=0)
    api_requests = models.PositiveBigIntegerField(_("API requests"), default=0)
    reported_sales = models.PositiveIntegerField(default=0, editable=False)
    """How many of the sales a `MeterReport` has taken."""
    sales_counted_at = models.DateTimeField(null=True, editable=False, db_index=True)

    class Meta:
        verbose_name = _("usage")
        verbose_name_plural = _("usage")
        constraints = [
            models.UniqueConstraint(
                fields=["account", "live", "hour", "country"], name="usage_hour_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.hour:%Y-%m-%d %H:00} {self.country}"

    @property
    def billable_sales(self) -> int:
        return self.sales if self.live else 0


class Subscription(AccountModel):
    """An account's customer and metered subscription at Stripe. Empty ids: not made yet."""

    customer_id = models.CharField(_("Stripe customer"), max_length=255, blank=True)
    stripe_id = models.CharField(_("Stripe subscription"), max_length=255, blank=True)
    status = models.CharField(_("status"), max_length=30, blank=True)
    grace_until = models.DateTimeField(_("suspended unless paid by"), null=True, blank=True)
    ending = models.BooleanField(_("ends with the account"), default=False)
    last_error = models.TextField(_("last error"), blank=True)
    changed_at = models.DateTimeField(null=True, editable=False)
    """When Stripe last told us of a change that has not been fetched yet."""
    leased_until = models.DateTimeField(null=True, editable=False)

    class Meta:
        verbose_name = _("subscription")
        verbose_name_plural = _("subscriptions")
        constraints = [models.UniqueConstraint(fields=["account"], name="one_subscription")]

    def __str__(self) -> str:
        return self.stripe_id or str(self.account)


class MeterReport(AccountModel):
    """One meter event. Its id is the event's identifier at Stripe."""

    class Status(models.TextChoices):
        PENDING = "pending", _("Pending")
        REPORTED = "reported", _("Reported")

    day = models.DateField(_("up to"))
    quantity = models.PositiveIntegerField(_("sales"))
    timestamp = models.DateTimeField(_("booked at"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.PENDING)

    class Meta:
        verbose_name = _("usage report")
        verbose_name_plural = _("usage reports")

    def __str__(self) -> str:
        return f"{self.day}: {self.quantity}"


class StripeEvent(models.Model):
    """A verified webhook from Stripe, kept so that a repeat does nothing."""

    id = models.CharField(primary_key=True, max_length=255)
    type = models.CharField(max_length=255)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.id
