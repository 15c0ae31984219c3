from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class MachineTranslation(models.Model):
    """A model's explanation of a code that the adapter's table lacks. All accounts share it."""

    class Status(models.TextChoices):
        PENDING = "pending", _("Waiting to be translated")
        UNREVIEWED = "unreviewed", _("To review")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")

    regime = models.CharField(_("regime"), max_length=30)
    code = models.CharField(_("code"), max_length=100, blank=True)
    language = models.CharField(_("language"), max_length=5)
    original = models.TextField(_("original, without personal data"))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    meaning = models.TextField(_("meaning"), blank=True)
    steps = models.TextField(_("next steps, one a line"), blank=True)
    model = models.CharField(_("model"), max_length=100, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.PENDING)
    tries = models.PositiveSmallIntegerField(default=0, editable=False)
    next_attempt_at = models.DateTimeField(default=timezone.now, editable=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("machine translation")
        verbose_name_plural = _("machine translations")

    def __str__(self) -> str:
        return f"{self.regime} {self.code} ({self.language})"
