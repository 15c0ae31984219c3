from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, TenantModel


class Caea(TenantModel):
    """The code with which a company may issue, for one fortnight, while ARCA cannot be reached."""

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="caeas", db_index=False, verbose_name=_("company")
    )
    code = models.CharField(_("CAEA"), max_length=14)
    valid_from = models.DateField(_("valid from"))
    valid_until = models.DateField(_("valid until"))
    report_by = models.DateField(_("to be reported by"))
    warnings = models.JSONField(_("ARCA's warnings"), default=list, blank=True)

    class Meta:
        verbose_name = _("CAEA")
        verbose_name_plural = _("CAEA codes")
        constraints = [models.UniqueConstraint(fields=["company", "valid_from"], name="caea_once")]

    def __str__(self) -> str:
        return self.code


class CaeaPoint(TenantModel):
    """A point of sale that is ready to issue under a CAEA, and must account for it afterwards.

    It exists once its counters have been read from ARCA.
    """

    class Status(models.TextChoices):
        OPEN = "open", _("Still to be accounted for")
        REPORTED = "reported", _("All vouchers reported")
        UNUSED = "unused", _("Declared without movement")

    company_path = "caea__company__"

    caea = models.ForeignKey(
        Caea, models.PROTECT, related_name="points", db_index=False, verbose_name=_("CAEA")
    )
    number = models.PositiveIntegerField(_("point of sale"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.OPEN)
    closed_at = models.DateTimeField(_("accounted for"), null=True)

    class Meta:
        verbose_name = _("CAEA point of sale")
        verbose_name_plural = _("CAEA points of sale")
        constraints = [models.UniqueConstraint(fields=["caea", "number"], name="caea_point_once")]

    def __str__(self) -> str:
        return f"{self.number:05}"
