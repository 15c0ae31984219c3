from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, TenantModel
from adapters.economic.replies import Place
from adapters.economic.vouchers import marker_of
from invoicing.models import Invoice
from invoicing.models.columns import append_only


class Cause(models.TextChoices):
    UNAVAILABLE = "unavailable", _("No answer")
    THROTTLED = "throttled", _("Too many calls")
    ACCESS = "access", _("Tokens refused")
    SETUP = "setup", _("Incomplete set-up")
    CLOSED_PERIOD = "closed_period", _("Closed period")
    REFUSED = "refused", _("Refused")
    INTERRUPTED = "interrupted", _("Interrupted")
    INTERNAL = "internal", _("Internal error")


def _when_due(column: str) -> models.Index:
    waiting = models.Q(**{f"{column}__isnull": False})
    return models.Index(fields=["company", column], condition=waiting, name=f"upload_{column}")


class EconomicsUpload(TenantModel):
    """The duty to make one voucher. The defaults are the database's, for `queueing`'s SQL."""

    class Type(models.TextChoices):
        ISSUER = "ISSUER", _("Issuer")
        DEBTOR = "DEBTOR", _("Debtor")

    class Status(models.TextChoices):
        PENDING = "PENDING", _("Pending")
        SUCCESS = "SUCCESS", _("Uploaded")
        FAILED = "FAILED", _("Failed")

    class Attachment(models.TextChoices):
        PENDING = "PENDING", _("Pending")
        SUCCESS = "SUCCESS", _("Attached")
        FAILED = "FAILED", _("Failed")
        SKIPPED = "SKIPPED", _("Not wanted")

    class Voucher(models.TextChoices):
        DRAFT = "DRAFT", _("Draft")
        BOOKED = "BOOKED", _("Booked")
        PAID = "PAID", _("Paid")
        MISSING = "MISSING", _("Missing")

    invoice = models.ForeignKey(
        Invoice,
        models.PROTECT,
        related_name="economics_uploads",
        db_index=False,
        verbose_name=_("invoice"),
    )
    company = models.ForeignKey(
        Company,
        models.PROTECT,
        related_name="economics_uploads",
        db_index=False,
        verbose_name=_("company"),
    )
    upload_type = models.CharField(_("side"), max_length=10, choices=Type)
    status = models.CharField(_("status"), max_length=10, choices=Status, db_default="PENDING")
    leased_until = models.DateTimeField(null=True)

    attempt_count = models.PositiveSmallIntegerField(_("automatic retries"), db_default=0)
    last_attempt_at = models.DateTimeField(_("last attempt"), null=True)
    next_attempt_at = models.DateTimeField(_("next attempt"), null=True)
    """Empty on a failed upload: it waits for a person."""
    requested_by = models.TextField(db_default="")
    """Who asked for the next attempt, which then does not count as an automatic retry."""
    cause = models.CharField(_("cause"), max_length=20, choices=Cause, db_default="")
    last_error = models.TextField(_("last error"), db_default="")

    # Committed before the call, and sent again unchanged until e-conomic refuses it.
    request_count = models.PositiveIntegerField(db_default=0)
    request_body = models.TextField(db_default="")
    agreement_number = models.PositiveIntegerField(_("agreement"), null=True)
    party_number = models.PositiveIntegerField(_("customer or supplier"), null=True)
    journal_number = models.PositiveIntegerField(_("journal"), null=True)
    accounting_year = models.CharField(_("accounting year"), max_length=20, db_default="")

    voucher_number = models.PositiveIntegerField(_("voucher"), null=True)
    voucher_status = models.CharField(
        _("in the books"), max_length=10, choices=Voucher, db_default=""
    )
    next_check_at = models.DateTimeField(null=True)

    attachment_status = models.CharField(
        _("PDF"), max_length=10, choices=Attachment, db_default="PENDING"
    )
    attachment_failures = models.PositiveIntegerField(db_default=0)
    attachment_error = models.TextField(_("last error of the PDF"), db_default="")
    next_attachment_at = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("e-conomic upload")
        verbose_name_plural = _("e-conomic uploads")
        permissions = [("retry_economicsupload", "Can retry e-conomic uploads")]
        indexes = [
            models.Index(fields=["company", "status"], name="upload_by_status"),
            models.Index(fields=["-created_at"], name="upload_newest"),
            models.Index(
                fields=["company"],
                condition=models.Q(attachment_status="FAILED"),
                name="upload_without_pdf",
            ),
            _when_due("next_attempt_at"),
            _when_due("next_attachment_at"),
            _when_due("next_check_at"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["invoice", "upload_type"], name="upload_once")
        ]

    def __str__(self) -> str:
        return f"{self.invoice} ({self.get_upload_type_display()})"

    @property
    def marker(self) -> str:
        return marker_of(self.id)

    @property
    def idempotency_key(self) -> str:
        """A body that is built anew gets a key of its own."""
        return f"{self.marker}-{self.request_count}"

    @property
    def is_purchase(self) -> bool:
        return (self.upload_type == self.Type.DEBTOR) != self.invoice.purchase

    @property
    def place(self) -> Place:
        return Place(self.accounting_year, self.voucher_number or 0, self.journal_number)


class UploadAttempt(TenantModel):
    class Step(models.TextChoices):
        VOUCHER = "VOUCHER", _("Voucher")
        ATTACHMENT = "ATTACHMENT", _("PDF")

    company_path = "upload__company__"

    upload = models.ForeignKey(EconomicsUpload, models.PROTECT, related_name="attempts")
    step = models.CharField(_("step"), max_length=10, choices=Step)
    requested_by = models.TextField(_("asked for by"), blank=True)
    cause = models.CharField(_("cause"), max_length=20, choices=Cause, blank=True)
    """Empty on success."""
    message = models.TextField(_("outcome"))

    class Meta:
        verbose_name = _("attempt")
        verbose_name_plural = _("attempts")
        ordering = ["created_at"]
        triggers = append_only()

    def __str__(self) -> str:
        return self.message

    @property
    def succeeded(self) -> bool:
        return not self.cause
