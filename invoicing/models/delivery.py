from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, TenantModel
from accounts.models.taxpayers import ENVIRONMENTS


class Lane(models.Model):
    """Keeps the documents that must arrive in order to one request at a time."""

    company = models.ForeignKey(Company, models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=200)
    lease = models.UUIDField(null=True)
    leased_until = models.DateTimeField(null=True)
    rests_until = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["company", "key"], name="lane_key")]

    def __str__(self) -> str:
        return self.key


class Circuit(models.Model):
    """A service's recent failures, shared by all processes. It exists from the first one."""

    OPENS_AFTER = 5

    service = models.CharField(_("service"), max_length=50)
    environment = models.CharField(_("environment"), max_length=20, choices=ENVIRONMENTS)
    failures = models.PositiveIntegerField(_("failures in a row"), default=0)
    probe_at = models.DateTimeField(_("next probe"), null=True)
    last_failure_at = models.DateTimeField(_("last failure"), null=True)

    class Meta:
        verbose_name = _("circuit")
        verbose_name_plural = _("circuits")
        constraints = [models.UniqueConstraint(fields=["service", "environment"], name="circuit")]

    def __str__(self) -> str:
        return f"{self.service} ({self.environment})"

    @property
    def is_open(self) -> bool:
        return self.failures >= self.OPENS_AFTER


class Exchange(TenantModel):
    """One call to an outside service and its reply, without headers or secrets."""

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="+", verbose_name=_("company")
    )
    record_ids = ArrayField(models.UUIDField(), default=list)
    service = models.CharField(_("service"), max_length=50)
    operation = models.CharField(_("operation"), max_length=100)
    method = models.CharField(_("method"), max_length=10)
    url = models.TextField(_("address"))
    request = models.BinaryField()
    status = models.PositiveSmallIntegerField(_("HTTP status"), null=True)
    response = models.BinaryField()
    error = models.TextField(_("error"), blank=True)
    duration_ms = models.PositiveIntegerField(_("milliseconds"))

    class Meta:
        verbose_name = _("exchange")
        verbose_name_plural = _("exchanges")
        indexes = [
            GinIndex(fields=["record_ids"], name="exchange_records"),
            models.Index(fields=["created_at"], name="exchange_recent"),
        ]

    def __str__(self) -> str:
        return f"{self.service} {self.operation}"
