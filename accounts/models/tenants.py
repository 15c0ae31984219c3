from datetime import datetime, timedelta
from typing import ClassVar
from uuid import UUID

from django.contrib.auth import models as auth
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from accounts.models.base import AccountModel, TenantModel, new_id

READ_ONLY_PERIOD = timedelta(days=90)
LANGUAGES = [("en", "English"), ("es", "Español")]


class Account(TenantModel):
    """A tenant: a merchant, or a partner that manages merchants."""

    class Status(models.TextChoices):
        ACTIVE = "active", _("Active")
        SUSPENDED = "suspended", _("Suspended")
        CANCELLED = "cancelled", _("Cancelled")

    class Suspender(models.TextChoices):
        OPERATOR = "operator", _("The operator")
        PARTNER = "partner", _("The partner")
        BILLING = "billing", _("Unpaid bills")

    name = models.CharField(_("name"), max_length=150)
    email = models.EmailField(_("e-mail for alerts"), blank=True)
    language = models.CharField(_("language"), max_length=5, choices=LANGUAGES, default="en")
    is_partner = models.BooleanField(_("manages merchants"), default=False)
    partner = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="merchants",
        limit_choices_to={"is_partner": True},
        verbose_name=_("partner"),
    )
    external_id = models.CharField(
        _("tenant id in JWTs"),
        max_length=200,
        blank=True,
        help_text=_("Needed only when the TenantId claim is not this account's id."),
    )
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.ACTIVE)
    suspended_by = models.CharField(_("suspended by"), max_length=10, choices=Suspender, blank=True)
    cancelled_at = models.DateTimeField(_("cancelled"), null=True, blank=True)

    class Meta:
        verbose_name = _("account")
        verbose_name_plural = _("accounts")
        constraints = [
            models.UniqueConstraint(
                fields=["external_id"], condition=~models.Q(external_id=""), name="tenant_id_once"
            )
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def scope(cls, actor: Actor) -> models.Q:
        return models.Q(id=actor.account_id) | models.Q(partner=actor.account_id)

    def owner(self) -> tuple[UUID | None, bool | None]:
        return self.id, None

    @property
    def readable_until(self) -> datetime | None:
        return self.cancelled_at + READ_ONLY_PERIOD if self.cancelled_at else None


class UserManager(auth.UserManager["User"]):
    def visible_to(self, actor: Actor) -> models.QuerySet["User"]:
        if actor.sees_all_accounts:
            return self.all()
        return self.filter(account=actor.account_id) if actor.account_id else self.none()


class User(auth.AbstractUser):
    """A person who works in the console. The operator is a superuser with no account."""

    class Role(models.TextChoices):
        OWNER = "owner", _("Owner")
        ACCOUNTANT = "accountant", _("Accountant")
        FINANCE = "finance", _("Finance")
        VIEWER = "viewer", _("Viewer")

    id = models.UUIDField(primary_key=True, default=new_id, editable=False)
    account = models.ForeignKey(
        Account,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="users",
        verbose_name=_("account"),
    )
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.VIEWER)
    language = models.CharField(_("language"), max_length=5, choices=LANGUAGES, blank=True)

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")

    def owner(self) -> tuple[UUID | None, bool | None]:
        return self.account_id, None


class ApiKey(AccountModel):
    name = models.CharField(_("name"), max_length=150, blank=True)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    last_four = models.CharField(_("ends in"), max_length=4, editable=False)
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True, editable=False)
    last_used_at = models.DateTimeField(_("last used"), null=True, blank=True, editable=False)
    """Brought up to date by the hourly usage job, so that a request writes nothing here."""

    class Meta:
        verbose_name = _("API key")
        verbose_name_plural = _("API keys")

    def __str__(self) -> str:
        return f"{self.name} ({self.hint})" if self.name else self.hint

    @property
    def prefix(self) -> str:
        return "fsk_live_" if self.live else "fsk_test_"

    @property
    def hint(self) -> str:
        return f"{self.prefix}…{self.last_four}"

    @property
    def status(self) -> str:
        if self.revoked_at:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= timezone.now() else "active"
