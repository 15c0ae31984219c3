from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.encryption import EncryptedTextField
from accounts.models import Company, TenantModel
from adapters.economic.vouchers import LARGEST_NUMBER
from adapters.money import plain
from invoicing.models import Client
from invoicing.models.columns import RATE

_NUMBER = [MinValueValidator(1), MaxValueValidator(LARGEST_NUMBER)]
_TOKEN = RegexValidator(
    r"\A[!-~]{1,500}\Z", _("Paste the token alone: it has no spaces and no accents.")
)


class EconomicsConnection(TenantModel):
    """One company's way into its agreement in e-conomic."""

    company = models.OneToOneField(
        Company, models.PROTECT, related_name="economics_connection", verbose_name=_("company")
    )
    app_secret_token = EncryptedTextField(_("app secret token"), validators=[_TOKEN])
    agreement_grant_token = EncryptedTextField(_("agreement grant token"), validators=[_TOKEN])
    paused = models.BooleanField(
        _("paused"), default=False, help_text=_("Uploads are still queued, and wait.")
    )
    journal_number = models.PositiveIntegerField(_("journal"), validators=_NUMBER)

    revenue_account = models.PositiveIntegerField(_("revenue account"), validators=_NUMBER)
    vat_free_account = models.PositiveIntegerField(
        _("account for sales without VAT"),
        help_text=_("Needed if the revenue account has a VAT code of its own."),
        null=True,
        blank=True,
        validators=_NUMBER,
    )
    receivable_account = models.PositiveIntegerField(
        _("receivables account"),
        help_text=_("An invoice is paid when its entries on this account are settled."),
        validators=_NUMBER,
    )
    default_customer_number = models.PositiveIntegerField(
        _("default customer"),
        help_text=_("For till sales and clients not mapped."),
        validators=_NUMBER,
    )
    require_customer_mapping = models.BooleanField(
        _("invoices wait until their client is mapped"),
        default=False,
        help_text=_("The default customer then serves till sales only."),
    )

    cost_account = models.PositiveIntegerField(
        _("cost account"), null=True, blank=True, validators=_NUMBER
    )
    payable_account = models.PositiveIntegerField(
        _("payables account"), null=True, blank=True, validators=_NUMBER
    )
    default_supplier_number = models.PositiveIntegerField(
        _("default supplier"), null=True, blank=True, validators=_NUMBER
    )

    other_tax_account = models.PositiveIntegerField(
        _("account for other taxes"), null=True, blank=True, validators=_NUMBER
    )
    withholding_account = models.PositiveIntegerField(
        _("account for withholdings"), null=True, blank=True, validators=_NUMBER
    )
    attach_till_receipts = models.BooleanField(_("attach the PDF of till sales"), default=True)

    agreement_number = models.PositiveIntegerField(_("agreement"), null=True, editable=False)
    agreement_name = models.CharField(_("name in e-conomic"), max_length=250, editable=False)
    tested_at = models.DateTimeField(_("last test passed"), null=True, editable=False)
    rests_until = models.DateTimeField(null=True, editable=False)
    """From e-conomic's `Retry-After`, which holds for the whole agreement."""

    class Meta:
        verbose_name = _("e-conomic connection")
        verbose_name_plural = _("e-conomic connections")

    def __str__(self) -> str:
        return str(self.company)

    def party_accounts(self) -> set[int]:
        """Those for receivables and payables."""
        named = {
            self.receivable_account,
            self.payable_account,
            *self.customers.values_list("receivable_account", flat=True),
            *self.suppliers.values_list("payable_account", flat=True),
        }
        return {number for number in named if number}


class _Mapping(TenantModel):
    company_path = "connection__company__"

    class Meta:
        abstract = True


class TaxMapping(_Mapping):
    """How a tax or an exemption is booked. A code with a rate beats a code, which beats a rate."""

    connection = models.ForeignKey(EconomicsConnection, models.CASCADE, related_name="taxes")
    tax_code = models.CharField(_("tax or exemption code"), max_length=30, blank=True)
    rate = models.DecimalField(
        _("rate"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(1)],
        help_text=_("A fraction: 13 % is 0.13."),
        **RATE,
    )
    sales_vat_code = models.CharField(_("VAT code for sales"), max_length=5, blank=True)
    sales_account = models.PositiveIntegerField(
        _("account for sales"), null=True, blank=True, validators=_NUMBER
    )
    purchase_vat_code = models.CharField(_("VAT code for purchases"), max_length=5, blank=True)
    purchase_account = models.PositiveIntegerField(
        _("account for purchases"), null=True, blank=True, validators=_NUMBER
    )

    class Meta:
        verbose_name = _("tax mapping")
        verbose_name_plural = _("tax mappings")
        ordering = ["tax_code", "rate"]
        constraints = [
            models.UniqueConstraint(
                fields=["connection", "tax_code", "rate"],
                nulls_distinct=False,
                name="tax_mapped_once",
            ),
            models.CheckConstraint(
                condition=~models.Q(tax_code="", rate=None),
                name="mapping_names_a_tax",
                violation_error_message=_("Give a code, a rate, or both."),
            ),
        ]

    def __str__(self) -> str:
        percent = "" if self.rate is None else f"{plain(self.rate * 100)} %"
        return f"{self.tax_code} {percent}".strip()


class CustomerMapping(_Mapping):
    connection = models.ForeignKey(EconomicsConnection, models.CASCADE, related_name="customers")
    client = models.OneToOneField(
        Client, models.CASCADE, related_name="economics_mapping", verbose_name=_("client")
    )
    customer_number = models.PositiveIntegerField(_("customer in e-conomic"), validators=_NUMBER)
    receivable_account = models.PositiveIntegerField(
        _("receivables account, if another"), null=True, blank=True, validators=_NUMBER
    )

    class Meta:
        verbose_name = _("customer mapping")
        verbose_name_plural = _("customer mappings")
        ordering = ["customer_number", "id"]

    def __str__(self) -> str:
        return str(self.client)


class SupplierMapping(_Mapping):
    connection = models.ForeignKey(EconomicsConnection, models.CASCADE, related_name="suppliers")
    tax_id = models.CharField(_("tax id"), max_length=30)
    supplier_number = models.PositiveIntegerField(_("supplier in e-conomic"), validators=_NUMBER)
    payable_account = models.PositiveIntegerField(
        _("payables account, if another"), null=True, blank=True, validators=_NUMBER
    )

    class Meta:
        verbose_name = _("supplier mapping")
        verbose_name_plural = _("supplier mappings")
        ordering = ["supplier_number", "id"]
        constraints = [
            models.UniqueConstraint(fields=["connection", "tax_id"], name="supplier_mapped_once")
        ]

    def __str__(self) -> str:
        return self.tax_id
