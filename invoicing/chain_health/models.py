import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, KeepsMessages, TenantModel


class ChainHealth(TenantModel, KeepsMessages):
    """How far one company's chains have been checked."""

    company = models.OneToOneField(
        Company, models.PROTECT, related_name="chain_health", verbose_name=_("company")
    )
    checked_at = models.DateTimeField(_("last recomputed"), null=True)
    compared_at = models.DateTimeField(_("last compared with the authority"), null=True)
    comparison_error = models.TextField(_("why the last comparison failed"), blank=True)
    sound = models.JSONField(default=dict)
    """By chain key: how many links verified, and the seal over them."""

    class Meta:
        verbose_name = _("chain health")
        verbose_name_plural = _("chain health")

    def __str__(self) -> str:
        return str(self.company)

    @property
    def open_faults(self) -> "models.QuerySet[ChainFault]":
        return self.faults.filter(ChainFault.OPEN)


class ChainFault(TenantModel, KeepsMessages):
    """Open until a check no longer finds it, or a person has dealt with it."""

    class Kind(models.TextChoices):
        ALTERED = "altered", _("The stored record was changed")
        BROKEN = "broken", _("Links are missing from the chain")
        DIFFERS = "differs", _("The invoice no longer matches its record")
        UNKNOWN = "unknown", _("The authority holds a record that this database lacks")
        ABSENT = "absent", _("The authority lacks a record that it accepted")
        NUMBER_TAKEN = "number_taken", _("The authority holds another invoice with this number")

    OPEN = models.Q(cleared_at=None, acknowledged_at=None)
    ENDS_A_CHAIN = (Kind.ALTERED, Kind.BROKEN, Kind.UNKNOWN, Kind.NUMBER_TAKEN)
    """A chain with one of these should take no more links."""

    company_path = "health__company__"

    health = models.ForeignKey(ChainHealth, models.PROTECT, related_name="faults", db_index=False)
    kind = models.CharField(_("fault"), max_length=20, choices=Kind)
    chain_key = models.CharField(max_length=200)
    """A restored database may lack the whole chain."""
    document = models.CharField(_("document"), max_length=200, blank=True)
    detail = models.TextField(_("details"), blank=True)
    period = models.CharField(max_length=7, blank=True)
    """The month whose comparison with the authority found it."""
    fingerprint = models.CharField(max_length=64)
    cleared_at = models.DateTimeField(_("no longer found"), null=True)
    acknowledged_at = models.DateTimeField(_("dealt with"), null=True)

    class Meta:
        verbose_name = _("chain fault")
        verbose_name_plural = _("chain faults")
        indexes = [models.Index(fields=["health", "created_at"], name="chain_fault_by_company")]
        constraints = [
            models.UniqueConstraint(
                fields=["health", "fingerprint"],
                condition=models.Q(cleared_at=None),
                name="chain_fault_once",
            )
        ]
        triggers = [pgtrigger.Protect(name="kept", operation=pgtrigger.Delete)]

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.document, self.get_kind_display())))
