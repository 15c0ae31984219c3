from uuid import UUID

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils.timezone import localtime
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, PointOfSale, TenantModel
from invoicing.models.records import FiscalRecord


class ArcaRequest(TenantModel):
    """Who asked for which voucher and how it ended. Of a rejection nothing else remains."""

    class Operation(models.TextChoices):
        INVOICE = "invoice", _("Invoice")
        CREDIT_INVOICE = "credit_invoice", _("FCE MiPyME")
        CREDIT_NOTE = "credit_note", _("Credit note")
        DEBIT_NOTE = "debit_note", _("Debit note")

    class Status(models.TextChoices):
        PENDING = "pending", _("Outcome not known yet")
        AUTHORIZED = "authorized", _("Authorized")
        REJECTED = "rejected", _("Rejected")
        NOT_ISSUED = "not_issued", _("Not issued")

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="+", db_index=False, verbose_name=_("company")
    )
    point_of_sale = models.ForeignKey(
        PointOfSale, models.PROTECT, related_name="+", db_index=False, verbose_name=_("till")
    )
    operation = models.CharField(_("operation"), max_length=20, choices=Operation)
    actor_kind = models.CharField(_("kind of caller"), max_length=20)
    actor_id = models.TextField(_("caller's id"), blank=True)
    actor_name = models.TextField(_("caller"), blank=True)
    payload = models.JSONField(_("request"), encoder=DjangoJSONEncoder)

    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.PENDING)
    # That of the latest try. A request that was refused before it was queued has none.
    record = models.OneToOneField(
        FiscalRecord, models.PROTECT, null=True, related_name="+", verbose_name=_("fiscal record")
    )
    reasons = models.JSONField(_("reasons"), default=list, blank=True)
    """The `field`, `code` and `message` of each."""

    class Meta:
        verbose_name = _("ARCA request")
        verbose_name_plural = _("ARCA requests")
        indexes = [models.Index(fields=["company", "-created_at"], name="arca_request_newest")]

    def __str__(self) -> str:
        return f"{self.get_operation_display()} {localtime(self.created_at):%Y-%m-%d %H:%M}"

    @property
    def issued_invoice_id(self) -> UUID | None:
        is_issued = self.status == self.Status.AUTHORIZED
        return self.record.invoice_id if is_issued and self.record else None
