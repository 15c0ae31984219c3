from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, TenantModel
from accounts.models.taxpayers import Addressed, PersonType
from adapters import document
from adapters.money import ZERO
from invoicing.models.columns import AMOUNT, MEASURE, RATE, append_only

STANDARD = "standard"
TAX_KINDS = [
    (document.TaxKind.VAT.value, _("VAT")),
    (document.TaxKind.SURCHARGE.value, _("Surcharge")),
    (document.TaxKind.OTHER.value, _("Other tax")),
    (document.TaxKind.PERCEPTION.value, _("Perception")),
    (document.TaxKind.WITHHOLDING.value, _("Withholding")),
]


class ItemKind(models.TextChoices):
    GOODS = "goods", _("Goods")
    SERVICE = "service", _("Service")


class Client(TenantModel, Addressed):
    class CreditStatus(models.TextChoices):
        GOOD = "good", _("Good")
        NEAR_LIMIT = "near_limit", _("Near the limit")
        OVER_LIMIT = "over_limit", _("Over the limit")
        BLOCKED = "blocked", _("Blocked")

    NEAR_LIMIT_SHARE = Decimal("0.8")

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="clients", verbose_name=_("company")
    )
    legal_name = models.CharField(_("legal name"), max_length=250)
    trade_name = models.CharField(_("trade name"), max_length=150, blank=True)
    tax_id = models.CharField(_("tax id"), max_length=30, blank=True)
    tax_id_type = models.CharField(_("kind of tax id"), max_length=30, blank=True)
    person_type = models.CharField(_("person type"), max_length=10, choices=PersonType, blank=True)
    taxpayer_type = models.CharField(_("taxpayer type"), max_length=40, blank=True)
    tax_category = models.CharField(_("tax category"), max_length=40, default=STANDARD)
    country_config = models.JSONField(default=dict, blank=True)
    credit_limit = models.DecimalField(
        _("credit limit"), null=True, blank=True, help_text=_("Empty means no limit."), **AMOUNT
    )
    credit_blocked = models.BooleanField(_("credit blocked"), default=False)
    # In the company's currency. Only the ledger moves it: save a client with `update_fields`.
    current_balance = models.DecimalField(_("balance"), default=ZERO, editable=False, **AMOUNT)
    active = models.BooleanField(_("active"), default=True)

    class Meta:
        verbose_name = _("client")
        verbose_name_plural = _("clients")
        indexes = [models.Index(fields=["company", "tax_id"], name="client_tax_id")]

    def __str__(self) -> str:
        return self.legal_name

    @property
    def credit_status(self) -> "Client.CreditStatus":
        if self.credit_blocked:
            return self.CreditStatus.BLOCKED
        if self.credit_limit is None or self.current_balance <= 0:
            return self.CreditStatus.GOOD
        if self.current_balance > self.credit_limit:
            return self.CreditStatus.OVER_LIMIT
        near = self.current_balance >= self.credit_limit * self.NEAR_LIMIT_SHARE
        return self.CreditStatus.NEAR_LIMIT if near else self.CreditStatus.GOOD

    @property
    def party(self) -> document.Party:
        return document.Party(
            legal_name=self.legal_name,
            trade_name=self.trade_name,
            tax_id=self.tax_id,
            tax_id_type=self.tax_id_type,
            person_type=self.person_type,
            taxpayer_type=self.taxpayer_type,
            address=self.address,
            email=self.email,
            phone=self.phone,
            country_config=self.country_config,
        )


class Product(TenantModel):
    company = models.ForeignKey(
        Company, models.PROTECT, related_name="products", verbose_name=_("company")
    )
    sku = models.CharField(_("SKU"), max_length=64)
    name = models.CharField(_("name"), max_length=250)
    kind = models.CharField(_("kind"), max_length=10, choices=ItemKind, default=ItemKind.GOODS)
    unit = models.CharField(_("unit"), max_length=20, blank=True)
    unit_price = models.DecimalField(_("unit price"), **MEASURE)
    tax_category = models.CharField(_("tax category"), max_length=40, default=STANDARD)
    track_stock = models.BooleanField(_("track stock"), default=False)
    # The sum of the movements. Only `ledger.stock` moves it: save a product with `update_fields`.
    stock_quantity = models.DecimalField(_("in stock"), default=ZERO, editable=False, **MEASURE)
    active = models.BooleanField(_("active"), default=True)

    class Meta:
        verbose_name = _("product")
        verbose_name_plural = _("products")
        constraints = [models.UniqueConstraint(fields=["company", "sku"], name="product_sku")]

    def __str__(self) -> str:
        return f"{self.sku} {self.name}"


class StockMovement(TenantModel):
    company_path = "product__company__"

    product = models.ForeignKey(
        Product, models.PROTECT, related_name="movements", verbose_name=_("product")
    )
    invoice = models.ForeignKey(
        "Invoice",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="stock_movements",
        verbose_name=_("invoice"),
    )
    quantity = models.DecimalField(_("quantity"), **MEASURE)
    reason = models.CharField(_("reason"), max_length=250, blank=True)

    class Meta:
        verbose_name = _("stock movement")
        verbose_name_plural = _("stock movements")
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.quantity.normalize():+f}"


class Tax(TenantModel):
    company = models.ForeignKey(
        Company, models.PROTECT, related_name="taxes", verbose_name=_("company")
    )
    code = models.CharField(_("code"), max_length=30)
    name = models.CharField(_("name"), max_length=100)
    kind = models.CharField(_("kind"), max_length=20, choices=TAX_KINDS, default="vat")
    authority_code = models.CharField(_("authority's code"), max_length=20, blank=True)

    class Meta:
        verbose_name = _("tax")
        verbose_name_plural = _("taxes")
        constraints = [models.UniqueConstraint(fields=["company", "code"], name="tax_code")]

    def __str__(self) -> str:
        return self.name

    def rate_on(self, day: date) -> Decimal | None:
        begun = [each for each in self.rates.all() if each.valid_from <= day]
        return max(begun, key=lambda each: each.valid_from).rate if begun else None


class TaxRate(TenantModel):
    """Holds until the tax's next rate begins."""

    company_path = "tax__company__"

    tax = models.ForeignKey(Tax, models.CASCADE, related_name="rates", verbose_name=_("tax"))
    rate = models.DecimalField(_("rate"), help_text=_("A fraction: 13 % is 0.13."), **RATE)
    valid_from = models.DateField(_("valid from"))

    class Meta:
        verbose_name = _("tax rate")
        verbose_name_plural = _("tax rates")
        constraints = [models.UniqueConstraint(fields=["tax", "valid_from"], name="rate_per_day")]

    def __str__(self) -> str:
        return f"{(self.rate * 100).normalize():f} %"


class TaxRule(TenantModel):
    """One entry in the matrix of product category and client category.

    The rules for any client and those for the client's category add up, except that the
    category's own VAT or exemption replaces the general one.
    """

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="tax_rules", verbose_name=_("company")
    )
    product_category = models.CharField(_("product category"), max_length=40)
    client_category = models.CharField(
        _("client category"), max_length=40, blank=True, help_text=_("Empty means any client.")
    )
    tax = models.ForeignKey(
        Tax, models.PROTECT, null=True, blank=True, related_name="rules", verbose_name=_("tax")
    )
    tax_exemption = models.CharField(_("exemption"), max_length=30, blank=True)

    class Meta:
        verbose_name = _("tax rule")
        verbose_name_plural = _("tax rules")
        constraints = [
            models.UniqueConstraint(
                fields=["company", "product_category", "client_category", "tax"],
                nulls_distinct=False,
                name="rule_once",
            ),
            models.CheckConstraint(
                condition=models.Q(tax__isnull=True) ^ models.Q(tax_exemption=""),
                name="rule_has_tax_or_exemption",
                violation_error_message=_("Give either a tax or an exemption."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.product_category} × {self.client_category or '*'}"
