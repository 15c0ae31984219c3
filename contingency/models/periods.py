from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, KeepsMessages, PointOfSale, TenantModel
from invoicing.models import FiscalRecord


class ContingencyPeriod(TenantModel, KeepsMessages):
    """One till's outage, from its first document until the authority has them all."""

    class Status(models.TextChoices):
        ACTIVE = "active", _("Active")
        REPORTING = "reporting", _("Reporting")
        COMPLETED = "completed", _("Completed")

    class Type(models.IntegerChoices):
        AUTHORITY_DOWN = 1, _("The authority's system is down")
        ISSUER_DOWN = 2, _("The issuer's system is down")
        NO_INTERNET = 3, _("The issuer has no internet")
        NO_POWER = 4, _("The issuer has no power")
        OTHER = 5, _("Another cause")

    class Origin(models.TextChoices):
        AUTHORITY = "authority", _("The authority stopped answering")
        SIGNER = "signer", _("The signer stopped answering")
        OFFLINE = "offline", _("The till sold offline")
        DECLARED = "declared", _("Declared by hand")

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="contingency_periods", verbose_name=_("company")
    )
    point_of_sale = models.ForeignKey(
        PointOfSale, models.PROTECT, related_name="contingency_periods", verbose_name=_("till")
    )
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.ACTIVE)
    type = models.PositiveSmallIntegerField(_("type"), choices=Type)
    reason = models.CharField(_("reason"), max_length=500, blank=True)
    origin = models.CharField(_("origin"), max_length=10, choices=Origin)
    keep_open = models.BooleanField(_("stays open until closed by hand"), default=False)

    started_at = models.DateTimeField(_("started"))
    restored_at = models.DateTimeField(null=True)
    """An offline till's latest contact. It is the outage's end unless another cause joins."""
    ended_at = models.DateTimeField(_("ended"), null=True)
    completed_at = models.DateTimeField(_("completed"), null=True)
    deadline = models.DateTimeField(_("next legal deadline"), null=True)

    next_attempt_at = models.DateTimeField(_("next try"), null=True)
    last_error = models.TextField(_("last error"), blank=True)
    lease = models.UUIDField(null=True)
    leased_until = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("contingency period")
        verbose_name_plural = _("contingency periods")
        constraints = [
            models.UniqueConstraint(
                fields=["point_of_sale"],
                condition=models.Q(status="active"),
                name="one_active_period_per_till",
            ),
            models.CheckConstraint(
                condition=models.Q(status="active", ended_at=None)
                | (
                    ~models.Q(status="active")
                    & models.Q(ended_at__isnull=False, ended_at__gt=models.F("started_at"))
                ),
                name="period_ends_after_it_starts",
            ),
        ]
        indexes = [
            models.Index(
                fields=["status"], condition=~models.Q(status="completed"), name="period_unfinished"
            )
        ]

    def __str__(self) -> str:
        started = self.started_at.astimezone(self.point_of_sale.location.zone)
        return f"{self.point_of_sale}, {started:%Y-%m-%d %H:%M}"


class ContingencyEntry(TenantModel):
    """A document's place in a period and, in El Salvador, in its event and lote."""

    company_path = "period__company__"

    period = models.ForeignKey(
        ContingencyPeriod, models.PROTECT, related_name="entries", verbose_name=_("period")
    )
    record = models.OneToOneField(
        FiscalRecord, models.PROTECT, related_name="contingency_entry", verbose_name=_("document")
    )
    event = models.ForeignKey(
        "ContingencyEvent",
        models.PROTECT,
        null=True,
        related_name="entries",
        verbose_name=_("event"),
    )
    lote = models.ForeignKey(
        "Lote", models.PROTECT, null=True, related_name="entries", verbose_name=_("lote")
    )
    was_tried = models.BooleanField(default=False)
    """Its normal version was sent and got no answer, so the authority may hold that one."""
    must_ask = models.BooleanField(default=False)

    class Meta:
        verbose_name = _("document in contingency")
        verbose_name_plural = _("documents in contingency")

    def __str__(self) -> str:
        return str(self.record)
