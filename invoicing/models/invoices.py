import secrets
from decimal import Decimal

import pgtrigger
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from accounts.models import (
    Account,
    AccountModel,
    Company,
    KeepsMessages,
    Location,
    PointOfSale,
    TenantModel,
)
from adapters.document import Kind
from adapters.money import ZERO, cents
from invoicing.models.catalogue import TAX_KINDS, Client, ItemKind, Product
from invoicing.models.columns import AMOUNT, MEASURE, RATE, never_truncated
from invoicing.models.payments import PaymentMethod
from invoicing.models.search import buyer_words

# Naming what may still change keeps any column added later frozen by default.
_FREEZE_INVOICE = """
    IF TG_OP = 'DELETE' OR NEW.status NOT IN (OLD.status, 'void')
        OR to_jsonb(NEW) - open_columns IS DISTINCT FROM to_jsonb(OLD) - open_columns THEN
        RAISE EXCEPTION 'A finalized invoice cannot be changed or deleted';
    END IF;
    RETURN NEW;
"""
_OPEN_COLUMNS = (
    "text[] := ARRAY['status', 'amount_paid', 'amount_credited', 'balance_due', "
    "'payment_status', 'economics_status']"
)
# Lines are written before their invoice is: its foreign key is checked at commit.
_FREEZE_PART = """
    IF EXISTS (
        SELECT FROM invoicing_invoice
        WHERE id IN (OLD.invoice_id, NEW.invoice_id) AND status IN ('finalized', 'void')
    ) THEN
        RAISE EXCEPTION 'The lines of a finalized invoice cannot be changed';
    END IF;
    RETURN COALESCE(NEW, OLD);
"""


def new_receipt_token() -> str:
    """Return the secret part of the address of the buyer's page."""
    return secrets.token_urlsafe(24)


def _frozen_with_invoice() -> list[pgtrigger.Trigger]:
    writes = pgtrigger.Insert | pgtrigger.Update | pgtrigger.Delete
    freeze = pgtrigger.Trigger(
        name="frozen", when=pgtrigger.Before, operation=writes, func=_FREEZE_PART
    )
    return [freeze, never_truncated()]


class Invoice(AccountModel, KeepsMessages):
    """The business fact. Amounts are never negative: `sign` says which way they count."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        # Hidden from users: the authority's verdict either finalizes or deletes it.
        AWAITING = "awaiting", _("Awaiting authorization")
        FINALIZED = "finalized", _("Finalized")
        VOID = "void", _("Void")

    class Type(models.TextChoices):
        SALE = Kind.SALE.value, _("Sale")
        CREDIT_NOTE = Kind.CREDIT_NOTE.value, _("Credit note")
        DEBIT_NOTE = Kind.DEBIT_NOTE.value, _("Debit note")

    class Terms(models.TextChoices):
        CASH = "cash", _("Cash")
        NET_30 = "net_30", _("30 days")
        ON_ACCOUNT = "cuenta", _("On account")

    class PaymentStatus(models.TextChoices):
        UNPAID = "unpaid", _("Unpaid")
        PARTIAL = "partial", _("Partly paid")
        PAID = "paid", _("Paid")
        OVERDUE = "overdue", _("Overdue")

    class EconomicsStatus(models.TextChoices):
        NA = "NA", _("Not connected")
        PENDING = "PENDING", _("Pending")
        PARTIALLY_UPLOADED = "PARTIALLY_UPLOADED", _("Partly uploaded")
        UPLOADED = "UPLOADED", _("Uploaded")
        BOOKED = "BOOKED", _("Booked")
        PAID = "PAID", _("Paid")

    ISSUED = (Status.FINALIZED, Status.VOID)

    account = models.ForeignKey(Account, models.PROTECT, db_index=False, verbose_name=_("account"))
    company = models.ForeignKey(
        Company, models.PROTECT, related_name="invoices", db_index=False, verbose_name=_("company")
    )
    location = models.ForeignKey(
        Location,
        models.PROTECT,
        related_name="invoices",
        db_index=False,
        verbose_name=_("location"),
    )
    point_of_sale = models.ForeignKey(
        PointOfSale, models.PROTECT, related_name="invoices", db_index=False, verbose_name=_("till")
    )
    client = models.ForeignKey(
        Client,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="invoices",
        verbose_name=_("client"),
    )
    references = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="followers",
        verbose_name=_("original"),
    )

    invoice_number = models.CharField(_("number"), max_length=30)
    invoice_type = models.CharField(_("type"), max_length=12, choices=Type, default=Type.SALE)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    from_till = models.BooleanField(_("from a till"), default=False)
    voids = models.BooleanField(_("voids its original"), default=False)
    purchase = models.BooleanField(_("issued as the buyer"), default=False)
    requested_type = models.CharField(_("document type"), max_length=30, blank=True)
    issued_at = models.DateTimeField(_("issued"))
    issue_date = models.DateField(_("date"), help_text=_("In the location's time zone."))
    finalized_at = models.DateTimeField(_("finalized"), null=True, blank=True)
    receipt_token = models.CharField(
        max_length=40, unique=True, editable=False, default=new_receipt_token
    )

    issuer = models.JSONField(default=dict)
    buyer = models.JSONField(null=True, blank=True)
    buyer_name = models.CharField(_("buyer"), max_length=250, blank=True)
    buyer_tax_id = models.CharField(_("buyer's tax id"), max_length=30, blank=True)

    currency = models.CharField(_("currency"), max_length=3)
    exchange_rate = models.DecimalField(_("exchange rate"), null=True, blank=True, **MEASURE)
    prices_include_tax = models.BooleanField(_("prices include tax"), default=False)
    payment_method = models.CharField(
        _("payment method"), max_length=10, choices=PaymentMethod, blank=True
    )
    payment_terms = models.CharField(_("terms"), max_length=10, choices=Terms, default=Terms.CASH)
    due_date = models.DateField(_("due date"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)
    reason = models.TextField(_("reason"), blank=True)
    country_data = models.JSONField(default=dict, blank=True)
    offline = models.JSONField(null=True, blank=True)
    customer_context = models.JSONField(default=dict, blank=True)
    metadata = models.JSONField(default=dict, blank=True)
    warnings = models.JSONField(default=list, blank=True)

    net = models.DecimalField(_("net"), default=ZERO, **AMOUNT)
    total_discount = models.DecimalField(_("discount"), default=ZERO, **AMOUNT)
    total_taxes = models.DecimalField(_("taxes"), default=ZERO, **AMOUNT)
    total = models.DecimalField(_("total"), default=ZERO, **AMOUNT)
    total_withheld = models.DecimalField(_("withheld"), default=ZERO, **AMOUNT)

    amount_paid = models.DecimalField(_("paid"), default=ZERO, **AMOUNT)
    # Settled without money, by setting a note off against its original. Shown on both.
    amount_credited = models.DecimalField(_("set off"), default=ZERO, **AMOUNT)
    balance_due = models.DecimalField(_("balance due"), default=ZERO, **AMOUNT)
    payment_status = models.CharField(
        _("payment"), max_length=10, choices=PaymentStatus, default=PaymentStatus.UNPAID
    )
    economics_status = models.CharField(
        _("e-conomic"), max_length=20, choices=EconomicsStatus, default=EconomicsStatus.NA
    )

    class Meta:
        verbose_name = _("invoice")
        verbose_name_plural = _("invoices")
        indexes = [
            models.Index(fields=["account", "-created_at", "-id"], name="invoice_newest"),
            models.Index(fields=["location", "-created_at"], name="invoice_by_location"),
            models.Index(fields=["account", "-issue_date", "-id"], name="invoice_by_date"),
            # The console's charts read nothing but this index.
            models.Index(
                fields=["company", "issue_date"],
                include=["status", "invoice_type", "purchase", "total", "exchange_rate"],
                name="invoice_by_day",
            ),
            models.Index(
                fields=["account", "-created_at", "-id"],
                condition=~models.Q(status="finalized") | ~models.Q(invoice_type="sale"),
                name="invoice_uncommon",
            ),
            GinIndex(buyer_words(), condition=~models.Q(buyer_name=""), name="invoice_by_buyer"),
            models.Index(
                fields=["account", "due_date"],
                condition=models.Q(balance_due__gt=0),
                name="invoice_open",
            ),
        ]
        constraints = [
            models.UniqueConstraint(fields=["company", "invoice_number"], name="invoice_number"),
            models.CheckConstraint(
                condition=models.Q(balance_due__gte=0), name="invoice_never_overpaid"
            ),
        ]
        triggers = [
            pgtrigger.Trigger(
                name="frozen",
                when=pgtrigger.Before,
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Condition("OLD.status IN ('finalized', 'void')"),
                declare=[("open_columns", _OPEN_COLUMNS)],
                func=_FREEZE_INVOICE,
            ),
            never_truncated(),
        ]

    def __str__(self) -> str:
        return self.invoice_number

    @classmethod
    def scope(cls, actor: Actor) -> models.Q:
        return super().scope(actor) & ~models.Q(status=cls.Status.AWAITING)

    @cached_property
    def line_list(self) -> list["InvoiceLine"]:
        """The lines with their `tax_list`. `with_lines` fills it for many invoices at once."""
        return list(self.lines.prefetch_related(_taxes_through("")))

    @property
    def sign(self) -> int:
        """1 where the client owes us, -1 where we owe the client."""
        return -1 if (self.invoice_type == self.Type.CREDIT_NOTE) != self.purchase else 1

    @property
    def subtotal(self) -> Decimal:
        return cents(self.net + self.total_discount)

    @property
    def payable(self) -> Decimal:
        return cents(self.total - self.total_withheld)

    @property
    def exposure(self) -> Decimal:
        """Its share of the client's balance, in the company's currency."""
        return self.sign * cents(self.balance_due * (self.exchange_rate or 1))


class InvoiceLine(TenantModel):
    company_path = "invoice__company__"

    invoice = models.ForeignKey(
        Invoice, models.CASCADE, related_name="lines", db_index=False, verbose_name=_("invoice")
    )
    # Set where the line moves the product itself, so not on a note that only adjusts a price.
    product = models.ForeignKey(
        Product, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("product")
    )
    number = models.PositiveIntegerField(_("line"))
    original_number = models.PositiveIntegerField(_("original line"), null=True, blank=True)
    adjusts_price = models.BooleanField(_("price adjustment"), default=False)
    description = models.TextField(_("description"))
    sku = models.CharField(_("SKU"), max_length=64, blank=True)
    kind = models.CharField(_("kind"), max_length=10, choices=ItemKind, default=ItemKind.GOODS)
    unit = models.CharField(_("unit"), max_length=20, blank=True)
    quantity = models.DecimalField(_("quantity"), **MEASURE)
    unit_price = models.DecimalField(_("unit price"), **MEASURE)
    discount_percentage = models.DecimalField(_("discount in %"), null=True, blank=True, **RATE)
    discount_amount = models.DecimalField(_("discount"), default=ZERO, **AMOUNT)
    tax_exemption = models.CharField(_("exemption"), max_length=30, blank=True)
    net = models.DecimalField(_("net"), **AMOUNT)
    total_taxes = models.DecimalField(_("taxes"), **AMOUNT)
    total = models.DecimalField(_("total"), **AMOUNT)
    identifiers = models.JSONField(default=dict, blank=True)
    metadata = models.JSONField(default=dict, blank=True)

    class Meta:
        verbose_name = _("line")
        verbose_name_plural = _("lines")
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["invoice", "number"], name="line_number")]
        triggers = _frozen_with_invoice()

    def __str__(self) -> str:
        return self.description

    @cached_property
    def tax_list(self) -> list["LineTax"]:
        return list(self.taxes.all())


class LineTax(TenantModel):
    company_path = "invoice__company__"

    invoice = models.ForeignKey(Invoice, models.CASCADE, related_name="line_taxes")
    line = models.ForeignKey(InvoiceLine, models.CASCADE, related_name="taxes")
    position = models.PositiveSmallIntegerField()
    code = models.CharField(_("code"), max_length=30)
    name = models.CharField(_("name"), max_length=100)
    kind = models.CharField(_("kind"), max_length=20, choices=TAX_KINDS)
    authority_code = models.CharField(_("authority's code"), max_length=20, blank=True)
    rate = models.DecimalField(_("rate"), **RATE)
    base = models.DecimalField(_("base"), **AMOUNT)
    amount = models.DecimalField(_("amount"), **AMOUNT)

    class Meta:
        verbose_name = _("tax on a line")
        verbose_name_plural = _("taxes on a line")
        ordering = ["position"]
        triggers = _frozen_with_invoice()

    def __str__(self) -> str:
        return self.name


def with_lines(path: str = "") -> list[models.Prefetch]:
    """For `prefetch_related`. `path` leads to the invoice, such as `invoice__`."""
    return [
        models.Prefetch(f"{path}lines", to_attr="line_list"),
        _taxes_through(f"{path}line_list__"),
    ]


def _taxes_through(path: str) -> models.Prefetch:
    return models.Prefetch(f"{path}taxes", to_attr="tax_list")
