from datetime import timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.encryption import EncryptedTextField
from accounts.models.base import TenantModel
from accounts.models.taxpayers import Company, Location

EXPIRING_WITHIN = timedelta(days=30)


class Certificate(TenantModel):
    """A company's key of one type. Replaced ones are kept, to verify what they signed."""

    class Status(models.TextChoices):
        ACTIVE = "active", _("Active")
        EXPIRING = "expiring", _("Expiring")
        EXPIRED = "expired", _("Expired")

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="certificates", verbose_name=_("company")
    )
    location = models.ForeignKey(
        Location,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("uploaded for"),
    )
    type = models.CharField(_("type"), max_length=40)
    private_pem = EncryptedTextField(editable=False)
    """Erased when the certificate is replaced."""
    public_pem = models.TextField(_("public part"))
    subject_dn = models.TextField(_("holder"))
    issuer_dn = models.TextField(_("issuer"))
    serial_number = models.TextField(_("serial number"))
    not_before = models.DateTimeField(_("valid from"))
    not_after = models.DateTimeField(_("valid until"))
    replaced_at = models.DateTimeField(_("replaced"), null=True, blank=True)
    warned_days = models.PositiveSmallIntegerField(null=True, editable=False)
    """The last warning given: 30, 7 or 0 days ahead."""

    class Meta:
        verbose_name = _("certificate")
        verbose_name_plural = _("certificates")
        constraints = [
            models.UniqueConstraint(
                fields=["company", "type"],
                condition=models.Q(replaced_at=None),
                name="one_certificate_in_use",
            )
        ]

    def __str__(self) -> str:
        return self.subject_dn

    @property
    def status(self) -> "Certificate.Status":
        left = self.not_after - timezone.now()
        if left <= timedelta():
            return self.Status.EXPIRED
        return self.Status.EXPIRING if left <= EXPIRING_WITHIN else self.Status.ACTIVE
