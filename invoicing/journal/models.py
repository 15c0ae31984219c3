from functools import cached_property

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, KeepsMessages, PointOfSale, TenantModel
from adapters.printing import File
from adapters.till_journal import (
    BrokenEntry,
    Entry,
    Period,
    Register,
    ReportKind,
    ReportLine,
    journal_of,
)
from invoicing.models.columns import append_only, never_truncated
from invoicing.models.records import FiscalRecord
from invoicing.models.sequences import ChainLink

REGISTERS = [
    (Register.DAY.value, _("Daily closing")),
    (Register.MONTH.value, _("Monthly closing")),
    (Register.YEAR.value, _("Yearly closing")),
    (Register.DUPLICATE.value, _("Duplicate")),
    (Register.EVENT.value, _("Event")),
    (Register.ARCHIVE.value, _("Archive")),
]
REPORT_KINDS = [
    (ReportKind.SALES.value, _("Sales")),
    (ReportKind.PAYMENTS.value, _("Payments for services")),
]
_SEALED = (
    "company_id kind starts_on ends_on revision corrective closing_ids totals "
    "file_name content sealed_at"
)
_SEALED_PART_CHANGES = "OLD.revision IS NOT NULL AND ({})".format(
    " OR ".join(f"OLD.{column} IS DISTINCT FROM NEW.{column}" for column in _SEALED.split())
)


class JournalEntry(ChainLink, KeepsMessages):
    """Any signed entry but a sale, which is a version of its fiscal record.

    `content` is the entry. The other columns repeat it, for queries.
    """

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="+", db_index=False, verbose_name=_("company")
    )
    point_of_sale = models.ForeignKey(
        PointOfSale, models.PROTECT, related_name="+", db_index=False, verbose_name=_("till")
    )
    register = models.CharField(_("kind"), max_length=20, choices=REGISTERS)
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"))
    record = models.ForeignKey(
        FiscalRecord,
        models.PROTECT,
        null=True,
        related_name="duplicates",
        verbose_name=_("fiscal record"),
    )
    content = models.BinaryField()

    class Meta(ChainLink.Meta):
        abstract = False
        verbose_name = _("journal entry")
        verbose_name_plural = _("journal entries")
        indexes = [
            models.Index(fields=["point_of_sale", "register", "ends_on"], name="journal_by_till"),
            models.Index(fields=["company", "created_at"], name="journal_by_company"),
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.get_register_display()} {self.position}"

    @cached_property
    def entry(self) -> Entry | None:
        """None once it has been damaged, which `fiscal verify` reports."""
        journal = journal_of(self.company.regime_class)
        try:
            return journal.parse(bytes(self.content)) if journal else None
        except BrokenEntry:
            return None


class JournalArchive(TenantModel):
    company_path = "manifest__company__"

    manifest = models.OneToOneField(JournalEntry, models.PROTECT, related_name="archive")
    file_name = models.CharField(_("file"), max_length=200)
    media_type = models.CharField(max_length=100)
    size = models.BigIntegerField(_("size"))
    sha256 = models.CharField("SHA-256", max_length=64)
    content = models.BinaryField()

    class Meta:
        verbose_name = _("journal archive")
        verbose_name_plural = _("journal archives")
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.manifest}, {self.manifest.starts_on} – {self.manifest.ends_on}"

    @property
    def file(self) -> File:
        return File(self.file_name, self.media_type, bytes(self.content))


class JournalReport(TenantModel, KeepsMessages):
    """A company's totals for one period, as the authority gets them. A change adds a revision."""

    class Status(models.TextChoices):
        OPEN = "open", _("Still collecting")
        READY = "ready", _("Ready to file")
        PENDING = "pending", _("Pending")
        SUBMITTED = "submitted", _("Awaiting the verdict")
        ACCEPTED = "accepted", _("Accepted")
        REJECTED = "rejected", _("Rejected")

    ON_THE_WAY = (Status.PENDING, Status.SUBMITTED)

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="+", db_index=False, verbose_name=_("company")
    )
    kind = models.CharField(_("kind"), max_length=20, choices=REPORT_KINDS)
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.OPEN)

    # Set when it stops being open, and then frozen.
    revision = models.PositiveIntegerField(_("revision"), null=True)
    corrective = models.BooleanField(_("corrective"), default=False)
    closing_ids = ArrayField(models.UUIDField(), default=list)
    totals = models.JSONField(default=list)
    file_name = models.CharField(_("file"), max_length=200, blank=True)
    media_type = models.CharField(max_length=100, blank=True)
    content = models.BinaryField(default=b"")
    sealed_at = models.DateTimeField(_("made"), null=True)

    leased_until = models.DateTimeField(null=True)
    last_error = models.TextField(_("last error"), blank=True)
    reference = models.CharField(_("authority's reference"), max_length=200, blank=True)
    remarks = models.JSONField(default=list)

    class Meta:
        verbose_name = _("e-report")
        verbose_name_plural = _("e-reports")
        constraints = [
            models.UniqueConstraint(
                fields=["company", "kind", "starts_on", "revision"],
                nulls_distinct=False,
                name="report_revision_once",
            )
        ]
        triggers = [
            pgtrigger.Protect(
                name="kept",
                operation=pgtrigger.Delete,
                condition=pgtrigger.Q(old__revision__isnull=False),
            ),
            pgtrigger.Protect(
                name="frozen",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(_SEALED_PART_CHANGES),
            ),
            never_truncated(),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.starts_on} – {self.ends_on}"

    @property
    def lines(self) -> list[ReportLine]:
        journal = journal_of(self.company.regime_class)
        return list(map(journal.report_line, self.totals)) if journal else []

    @property
    def period(self) -> Period:
        return Period(ReportKind(self.kind), self.starts_on, self.ends_on)

    @property
    def file(self) -> File:
        return File(self.file_name, self.media_type, bytes(self.content))
