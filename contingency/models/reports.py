from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import KeepsMessages, TenantModel
from contingency.models.periods import ContingencyPeriod


class ContingencyEvent(TenantModel):
    """Tells Hacienda of an outage and lists up to 1000 of its documents."""

    class Status(models.TextChoices):
        PENDING = "pending", _("To be sent")
        REJECTED = "rejected", _("Rejected")
        ACCEPTED = "accepted", _("Accepted")
        COMPLETED = "completed", _("Completed")

    UNREPORTED = (Status.PENDING, Status.REJECTED)

    company_path = "period__company__"

    period = models.ForeignKey(
        ContingencyPeriod, models.PROTECT, related_name="events", verbose_name=_("period")
    )
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.PENDING)
    generation_code = models.CharField(_("generation code"), max_length=36, unique=True)
    document_count = models.PositiveIntegerField(_("documents"), default=0)
    signed = models.TextField(blank=True)
    """The JWS last sent. Earlier ones are in the exchanges."""
    maybe_delivered = models.BooleanField(default=False)
    seal = models.CharField(_("seal"), max_length=40, blank=True)
    """Empty on an accepted event whose reply was lost."""
    remarks = models.JSONField(_("Hacienda's remarks"), default=list)
    attempts = models.PositiveIntegerField(_("tries"), default=0)
    sent_at = models.DateTimeField(_("sent"), null=True)
    rejected_at = models.DateTimeField(_("first rejected"), null=True)
    accepted_at = models.DateTimeField(_("accepted"), null=True)
    completed_at = models.DateTimeField(_("completed"), null=True)
    deadline = models.DateTimeField(_("next legal deadline"), null=True)

    class Meta:
        verbose_name = _("contingency event")
        verbose_name_plural = _("contingency events")

    def __str__(self) -> str:
        return self.generation_code


class Lote(TenantModel, KeepsMessages):
    """Up to 100 documents of one event and one type, sent together."""

    class Status(models.TextChoices):
        PENDING = "pending", _("To be sent")
        SUBMITTED = "submitted", _("Awaiting verdicts")
        COMPLETED = "completed", _("Completed")
        REFUSED = "refused", _("Refused; its documents go one by one")

    company_path = "event__period__company__"

    event = models.ForeignKey(
        ContingencyEvent, models.PROTECT, related_name="lotes", verbose_name=_("event")
    )
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.PENDING)
    document_count = models.PositiveIntegerField(_("documents"))
    code = models.CharField(_("Hacienda's code"), max_length=64, blank=True)
    """Empty on a submitted lote whose receipt was lost."""
    sent_codes = models.JSONField(default=list)
    """Generation codes in the order last sent, since a verdict may give only an index."""
    submissions = models.PositiveIntegerField(_("times sent"), default=0)
    polls = models.PositiveIntegerField(default=0)
    submitted_at = models.DateTimeField(_("sent"), null=True)
    last_polled_at = models.DateTimeField(_("last polled"), null=True)
    next_attempt_at = models.DateTimeField(_("next try"), null=True)
    completed_at = models.DateTimeField(_("completed"), null=True)
    last_error = models.TextField(_("last error"), blank=True)

    class Meta:
        verbose_name = _("lote")
        verbose_name_plural = _("lotes")

    def __str__(self) -> str:
        return self.code or gettext("Lote without a code")
