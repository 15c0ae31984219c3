from uuid import UUID

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from accounts.encryption import EncryptedTextField
from accounts.models.base import AccountModel, TenantModel


class WebhookEndpoint(AccountModel):
    class Status(models.TextChoices):
        ENABLED = "enabled", _("Enabled")
        DISABLED = "disabled", _("Disabled")

    url = models.URLField(_("address"), max_length=2000)
    description = models.CharField(_("description"), max_length=250, blank=True)
    events = models.JSONField(_("events"), default=list)
    secret = EncryptedTextField(editable=False)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.ENABLED)
    consecutive_failures = models.PositiveIntegerField(_("failures in a row"), default=0)
    leased_until = models.DateTimeField(null=True, editable=False)
    """One worker at a time serves an endpoint, so a slow receiver can hold up only itself."""

    class Meta:
        verbose_name = _("webhook")
        verbose_name_plural = _("webhooks")

    def __str__(self) -> str:
        return self.description or self.url.partition("://")[2].partition("?")[0]


class WebhookDelivery(AccountModel):
    """One event on its way to one endpoint."""

    class Status(models.TextChoices):
        PENDING = "pending", _("Pending")
        DELIVERED = "delivered", _("Delivered")
        DEAD_LETTER = "dead_letter", _("Given up")

    # No constraint: deleting an endpoint must not fail a sale that is just publishing to it.
    endpoint = models.ForeignKey(
        WebhookEndpoint,
        models.CASCADE,
        db_constraint=False,
        related_name="deliveries",
        verbose_name=_("webhook"),
    )
    event_id = models.UUIDField(_("event id"))
    event_type = models.CharField(_("event"), max_length=60)
    body = models.TextField(_("body"))
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.PENDING)
    tries = models.PositiveSmallIntegerField(_("tries"), default=0)
    """Since it was queued or last redelivered."""
    next_attempt_at = models.DateTimeField(_("next try"), null=True, default=timezone.now)
    delivered_at = models.DateTimeField(_("delivered"), null=True, blank=True)

    class Meta:
        verbose_name = _("webhook delivery")
        verbose_name_plural = _("webhook deliveries")
        indexes = [
            models.Index(
                fields=["endpoint", "next_attempt_at"],
                condition=models.Q(status="pending"),
                name="webhooks_due",
            )
        ]

    def __str__(self) -> str:
        return str(self.event_id)


class WebhookAttempt(TenantModel):
    delivery = models.ForeignKey(
        WebhookDelivery, models.CASCADE, related_name="attempts", verbose_name=_("delivery")
    )
    response_status = models.PositiveSmallIntegerField(_("HTTP status"), null=True)
    response_body = models.TextField(_("start of the reply"), blank=True)
    error = models.TextField(_("error"), blank=True)
    duration_ms = models.PositiveIntegerField(_("milliseconds"))

    class Meta:
        verbose_name = _("attempt")
        verbose_name_plural = _("attempts")
        ordering = ["created_at", "id"]

    def __str__(self) -> str:
        return self.error or f"HTTP {self.response_status}"

    @classmethod
    def scope(cls, actor: Actor) -> models.Q:
        return models.Q(delivery__in=WebhookDelivery.objects.visible_to(actor))

    def owner(self) -> tuple[UUID | None, bool | None]:
        return self.delivery.owner()


class Mail(AccountModel):
    class Status(models.TextChoices):
        PENDING = "pending", _("Pending")
        SENT = "sent", _("Sent")
        DELIVERED = "delivered", _("Delivered")
        BOUNCED = "bounced", _("Bounced")
        SUPPRESSED = "suppressed", _("Not sent: the address is blocked")
        FAILED = "failed", _("Given up")

    kind = models.CharField(_("kind"), max_length=30)
    """Names the function that writes the mail from `target_id` when it is sent."""
    target_id = models.UUIDField()
    recipient = models.EmailField(_("recipient"))
    subject = models.TextField(_("subject"), blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.PENDING)
    tries = models.PositiveSmallIntegerField(_("tries"), default=0)
    next_attempt_at = models.DateTimeField(_("next try"), null=True, default=timezone.now)
    leased_until = models.DateTimeField(null=True, editable=False)
    sent_at = models.DateTimeField(_("sent"), null=True, blank=True)
    message_id = models.TextField(_("message id"), blank=True)
    error = models.TextField(_("error"), blank=True)

    class Meta:
        verbose_name = _("mail")
        verbose_name_plural = _("mails")
        indexes = [
            models.Index(
                fields=["next_attempt_at"], condition=models.Q(status="pending"), name="mail_due"
            ),
            models.Index(fields=["target_id"], name="mail_by_target"),
        ]

    def __str__(self) -> str:
        return self.recipient


class BlockedAddress(models.Model):
    """An address that bounced for good or complained. All accounts share the sender."""

    email = models.EmailField(_("e-mail"), unique=True)
    reason = models.TextField(_("reason"))
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("blocked address")
        verbose_name_plural = _("blocked addresses")

    def __str__(self) -> str:
        return self.email
