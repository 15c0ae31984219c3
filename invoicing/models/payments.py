from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import TenantModel
from invoicing.models.columns import AMOUNT, append_only


class PaymentMethod(models.TextChoices):
    CASH = "cash", _("Cash")
    CARD = "card", _("Card")
    TRANSFER = "transfer", _("Transfer")
    OTHER = "other", _("Other")


class Payment(TenantModel):
    """Money received, or on a credit note paid out. A reversal has a negative amount."""

    company_path = "invoice__company__"

    invoice = models.ForeignKey(
        "Invoice", models.PROTECT, related_name="payments", verbose_name=_("invoice")
    )
    amount = models.DecimalField(_("amount"), **AMOUNT)
    payment_method = models.CharField(_("payment method"), max_length=10, choices=PaymentMethod)
    payment_date = models.DateField(_("date"))
    reference_number = models.CharField(_("reference"), max_length=100, blank=True)
    notes = models.CharField(_("notes"), max_length=500, blank=True)
    reverses = models.OneToOneField(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="reversal",
        verbose_name=_("reverses"),
    )

    class Meta:
        verbose_name = _("payment")
        verbose_name_plural = _("payments")
        indexes = [
            models.Index(
                fields=["reference_number"],
                condition=~models.Q(reference_number=""),
                name="payment_reference",
            )
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.amount} ({self.payment_date})"
