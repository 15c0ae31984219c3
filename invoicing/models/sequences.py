from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, TenantModel


class Counter(models.Model):
    """The last number given out under a key. With no company, it is shared by all tenants."""

    company = models.ForeignKey(
        Company, models.PROTECT, null=True, related_name="+", db_index=False
    )
    key = models.CharField(max_length=200)
    value = models.BigIntegerField()
    floor = models.BigIntegerField(db_default=0)
    """Numbers up to here were given out by another system."""
    reserved = ArrayField(models.BigIntegerField(), db_default=[])
    """Numbers ahead of `value` that offline tills have already printed."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["company", "key"], nulls_distinct=False, name="counter_key"
            )
        ]

    def __str__(self) -> str:
        return f"{self.key}: {self.value}"


class Chain(TenantModel):
    """The head of a sequence of documents of which each cites the one before."""

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="chains", db_index=False, verbose_name=_("company")
    )
    key = models.CharField(_("chain"), max_length=200)
    length = models.BigIntegerField(_("length"), default=0)
    head = models.JSONField(null=True)

    class Meta:
        verbose_name = _("chain")
        verbose_name_plural = _("chains")
        constraints = [models.UniqueConstraint(fields=["company", "key"], name="chain_key")]

    def __str__(self) -> str:
        return self.key


class ChainLink(TenantModel):
    """A row that may stand in a chain. `link` is what its successor cites."""

    chain = models.ForeignKey(Chain, models.PROTECT, null=True, related_name="+", db_index=False)
    position = models.BigIntegerField(_("position"), null=True)
    link = models.JSONField(null=True)

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(
                fields=["chain", "position"],
                condition=models.Q(chain__isnull=False),
                name="%(class)s_never_forks",
            )
        ]
