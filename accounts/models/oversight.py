"""What people read to learn what happened and what needs doing."""

from uuid import UUID

import pgtrigger
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from accounts.models.base import AccountModel, KeepsMessages, TenantModel
from accounts.models.taxpayers import Company
from accounts.models.tenants import Account


class AuditEntry(TenantModel):
    """Kept for good: nothing prunes it, and PostgreSQL refuses to."""

    # No constraint, so that concurrent sales do not all take a share lock on the account's row.
    account = models.ForeignKey(
        Account,
        models.PROTECT,
        null=True,
        db_constraint=False,
        db_index=False,
        verbose_name=_("account"),
    )
    live = models.BooleanField(_("live"), null=True)
    actor_kind = models.CharField(_("kind of actor"), max_length=10)
    actor_id = models.TextField(_("actor's id"), blank=True)
    actor_name = models.TextField(_("actor"))
    address = models.GenericIPAddressField(_("address"), null=True, blank=True)
    user_agent = models.TextField(_("user agent"), blank=True)
    request_id = models.TextField(_("request id"), blank=True)
    action = models.CharField(_("action"), max_length=100)
    target_type = models.CharField(_("kind of object"), max_length=100)
    target_id = models.CharField(_("object's id"), max_length=100)
    changes = models.JSONField(_("changes"), default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        verbose_name = _("audit entry")
        verbose_name_plural = _("audit log")
        indexes = [
            models.Index(fields=["account", "created_at", "id"], name="audit_by_account"),
            models.Index(fields=["target_id"], name="audit_by_target"),
        ]
        triggers = [
            pgtrigger.Protect(name="audit_is_kept", operation=pgtrigger.Update | pgtrigger.Delete),
            pgtrigger.Trigger(
                name="audit_is_not_emptied",
                when=pgtrigger.Before,
                operation=pgtrigger.Truncate,
                level=pgtrigger.Statement,
                func="RAISE EXCEPTION 'pgtrigger: Cannot truncate %', TG_TABLE_NAME;",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.actor_name}, {self.created_at:%Y-%m-%d %H:%M} UTC"

    @classmethod
    def scope(cls, actor: Actor) -> models.Q:
        own = models.Q(account=actor.account_id)
        if actor.live is None:
            return own
        return own & (models.Q(live=actor.live) | models.Q(live=None))

    def owner(self) -> tuple[UUID | None, bool | None]:
        return self.account_id, self.live


class Alert(AccountModel, KeepsMessages):
    """Something that a person has to see to. With no company, it is about the whole account."""

    company = models.ForeignKey(
        Company, models.PROTECT, null=True, related_name="alerts", verbose_name=_("company")
    )
    code = models.CharField(_("code"), max_length=60)
    key = models.CharField(max_length=200, blank=True)
    message = models.TextField(_("message"))
    target_type = models.CharField(max_length=100, blank=True)
    """A model's `app_label.model_name`."""
    target_id = models.CharField(max_length=100, blank=True)
    deadline = models.DateTimeField(_("deadline"), null=True, blank=True)
    resolved_at = models.DateTimeField(_("resolved"), null=True, blank=True)

    class Meta:
        verbose_name = _("alert")
        verbose_name_plural = _("alerts")
        constraints = [
            models.UniqueConstraint(
                fields=["company", "code", "key"],
                condition=models.Q(resolved_at=None),
                name="company_alert_open_once",
            ),
            models.UniqueConstraint(
                fields=["account", "code", "key"],
                condition=models.Q(resolved_at=None, company=None),
                name="account_alert_open_once",
            ),
        ]

    def __str__(self) -> str:
        return self.message
