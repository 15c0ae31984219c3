import os
import time
from typing import Any, ClassVar, Self, TypeVar
from uuid import UUID

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.actors import Actor
from accounts.messages import keep, restored, translated
from adapters.site import Environment

ModelType = TypeVar("ModelType", bound="TenantModel")


def new_id() -> UUID:
    """Return a version 7 UUID (RFC 9562). Ordered by time, so inserts stay fast as indexes grow."""
    random_bits = int.from_bytes(os.urandom(10)) & 0x0FFF_3FFF_FFFF_FFFF_FFFF
    return UUID(int=time.time_ns() // 1_000_000 << 80 | 0x7000_8000 << 48 | random_bits)


class TenantQuerySet(models.QuerySet[ModelType]):
    def visible_to(self, actor: Actor) -> Self:
        if actor.sees_all_accounts:
            return self
        if actor.account_id is None:
            return self.none()
        return self.filter(self.model.scope(actor))


class TenantModel(models.Model):
    """A row that belongs to one account and, through its company, to test or live mode."""

    company_path: ClassVar[str] = "company__"
    """The way to the owning company. A model that has none overrides `scope`."""

    id = models.UUIDField(primary_key=True, default=new_id, editable=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)

    objects = TenantQuerySet.as_manager()

    class Meta:
        abstract = True

    @classmethod
    def scope(cls, actor: Actor) -> models.Q:
        own = models.Q(**{f"{cls.company_path}account": actor.account_id})
        if actor.live is None:
            return own
        live = models.Q(**{f"{cls.company_path}environment": Environment.PRODUCTION})
        return own & (live if actor.live else ~live)

    def owner(self) -> tuple[UUID | None, bool | None]:
        """The account's id and whether the row is live. None: it belongs to both modes."""
        company: Any = self
        for step in filter(None, self.company_path.split("__")):
            company = getattr(company, step)
        return company.account_id, company.live


class AccountModel(TenantModel):
    """A row that names its account and mode itself."""

    account = models.ForeignKey("accounts.Account", models.PROTECT, verbose_name=_("account"))
    live = models.BooleanField(_("live"), default=False)

    class Meta:
        abstract = True

    @classmethod
    def scope(cls, actor: Actor) -> models.Q:
        mode: dict[str, Any] = {} if actor.live is None else {"live": actor.live}
        return models.Q(account=actor.account_id, **mode)

    def owner(self) -> tuple[UUID | None, bool | None]:
        return self.account_id, self.live


class KeepsMessages(models.Model):
    """A row that stores adapters' sentences. See `accounts.messages`."""

    kept_messages = models.JSONField(null=True, editable=False)

    class Meta:
        abstract = True

    def keep_messages(self, *texts: str) -> None:
        """Give every text that the row now holds, changed or not. Does not save."""
        self.kept_messages = keep(*(restored(text, self.kept_messages) for text in texts))

    def translated(self, *texts: str) -> str:
        """Texts of this row in the active language, one after the other."""
        return " ".join(translated(text, self.kept_messages) for text in texts)
