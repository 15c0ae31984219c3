import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, KeepsMessages, TenantModel
from accounts.models.taxpayers import ENVIRONMENTS
from invoicing.models.columns import never_truncated
from invoicing.models.records import FiscalRecord


class AuthorityNotification(TenantModel, KeepsMessages):
    """A notification exactly as it came. It is the proof of issue, so it is kept for good."""

    class Source(models.TextChoices):
        PUSH = "push", _("Sent by the authority")
        UPLOAD = "upload", _("Uploaded by hand")

    # Both are empty where it names no document of ours. Then only the operator sees it.
    company = models.ForeignKey(
        Company, models.PROTECT, null=True, related_name="+", verbose_name=_("company")
    )
    record = models.ForeignKey(
        FiscalRecord,
        models.PROTECT,
        null=True,
        related_name="notifications",
        verbose_name=_("fiscal record"),
    )
    regime = models.CharField(_("regime"), max_length=30)
    environment = models.CharField(_("environment"), max_length=20, choices=ENVIRONMENTS)
    source = models.CharField(_("source"), max_length=10, choices=Source)
    kind = models.CharField(_("kind"), max_length=20, blank=True)
    fiscal_id = models.CharField(_("fiscal id"), max_length=200, blank=True)
    reference = models.CharField(_("authority's reference"), max_length=200, blank=True)
    content = models.BinaryField()
    digest = models.CharField(max_length=64)
    applied = models.BooleanField(_("applied"), default=False)
    summary = models.TextField(_("result"), blank=True)

    class Meta:
        verbose_name = _("notification from an authority")
        verbose_name_plural = _("notifications from authorities")
        constraints = [
            models.UniqueConstraint(
                fields=["digest", "regime", "environment"], name="authority_notification_once"
            )
        ]
        triggers = [pgtrigger.Protect(name="kept", operation=pgtrigger.Delete), never_truncated()]

    def __str__(self) -> str:
        return f"{self.fiscal_id} {self.kind}".strip() or str(self.id)

    @property
    def file_name(self) -> str:
        return f"{self.fiscal_id}_{self.kind}.xml" if self.kind else f"{self.id}.txt"


class FileToSend(FiscalRecord):
    """A document that waits for a person to carry it to its authority."""

    class Meta:
        proxy = True
        verbose_name = _("file to send by hand")
        verbose_name_plural = _("files to send by hand")
