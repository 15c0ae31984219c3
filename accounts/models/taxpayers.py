from zoneinfo import ZoneInfo

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.encryption import EncryptedJSONField
from accounts.models.base import TenantModel
from adapters.contract import Regime
from adapters.document import Address
from adapters.registry import regime_class
from adapters.site import Environment

ENVIRONMENTS = [
    (Environment.SANDBOX.value, _("Sandbox")),
    (Environment.AUTHORITY_TEST.value, _("Authority's test service")),
    (Environment.PRODUCTION.value, _("Production")),
]


class PersonType(models.TextChoices):
    NATURAL = "natural", _("Natural person")
    LEGAL = "legal", _("Legal person")


class Addressed(models.Model):
    street = models.CharField(_("street"), max_length=200, blank=True)
    city = models.CharField(_("city"), max_length=100, blank=True)
    postal_code = models.CharField(_("postal code"), max_length=20, blank=True)
    region = models.CharField(_("region"), max_length=100, blank=True)
    country = models.CharField(_("country"), max_length=2)
    email = models.EmailField(_("e-mail"), blank=True)
    phone = models.CharField(_("phone"), max_length=30, blank=True)

    class Meta:
        abstract = True

    @property
    def address(self) -> Address:
        return Address(
            street=self.street,
            city=self.city,
            postal_code=self.postal_code,
            region=self.region,
            country=self.country,
        )


class Configured(models.Model):
    """Holds the values of the regime's `config_fields` that have this model's scope."""

    country_config = models.JSONField(_("country settings"), default=dict, blank=True)
    secrets = EncryptedJSONField(default=dict, blank=True, editable=False)

    class Meta:
        abstract = True


class Company(TenantModel, Configured):
    """One taxpayer in one environment. Numbers and chains never leave it."""

    class CreditPolicy(models.TextChoices):
        REFUSE = "refuse", _("Refuse the invoice")
        WARN = "warn", _("Finalize it with a warning")

    company_path = ""

    account = models.ForeignKey(
        "accounts.Account", models.PROTECT, related_name="companies", verbose_name=_("account")
    )
    environment = models.CharField(_("environment"), max_length=20, choices=ENVIRONMENTS)
    country = models.CharField(_("country"), max_length=2)
    regime = models.CharField(_("regime"), max_length=30)
    legal_name = models.CharField(_("legal name"), max_length=250)
    trade_name = models.CharField(_("trade name"), max_length=150, blank=True)
    tax_id = models.CharField(_("tax id"), max_length=30)
    tax_id_type = models.CharField(_("kind of tax id"), max_length=30, blank=True)
    person_type = models.CharField(_("person type"), max_length=10, choices=PersonType, blank=True)
    taxpayer_type = models.CharField(_("taxpayer type"), max_length=40, blank=True)
    credit_policy = models.CharField(
        _("over the credit limit"), max_length=10, choices=CreditPolicy, default=CreditPolicy.REFUSE
    )

    class Meta:
        verbose_name = _("company")
        verbose_name_plural = _("companies")
        constraints = [
            models.UniqueConstraint(
                fields=["account", "environment", "country", "tax_id"], name="company_once"
            )
        ]

    def __str__(self) -> str:
        return self.legal_name

    @property
    def live(self) -> bool:
        return self.environment == Environment.PRODUCTION

    @property
    def regime_class(self) -> type[Regime]:
        return regime_class(self.regime)


class Location(TenantModel, Addressed, Configured):
    company = models.ForeignKey(
        Company, models.PROTECT, related_name="locations", verbose_name=_("company")
    )
    name = models.CharField(_("name"), max_length=150)
    time_zone = models.CharField(_("time zone"), max_length=50)
    active = models.BooleanField(_("active"), default=True)

    class Meta:
        verbose_name = _("location")
        verbose_name_plural = _("locations")

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class PointOfSale(TenantModel, Configured):
    company = models.ForeignKey(
        Company, models.PROTECT, related_name="points_of_sale", verbose_name=_("company")
    )
    location = models.ForeignKey(
        Location, models.PROTECT, related_name="points_of_sale", verbose_name=_("location")
    )
    number = models.PositiveIntegerField(_("number"))
    name = models.CharField(_("name"), max_length=150)
    active = models.BooleanField(_("active"), default=True)

    class Meta:
        verbose_name = _("till")
        verbose_name_plural = _("tills")
        constraints = [models.UniqueConstraint(fields=["company", "number"], name="till_number")]

    def __str__(self) -> str:
        return self.name
