import pgtrigger
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Company, KeepsMessages, PointOfSale, TenantModel
from adapters.records import Artifact, Route, State
from invoicing.models.columns import append_only, never_truncated
from invoicing.models.invoices import Invoice
from invoicing.models.sequences import ChainLink

STATES = [
    (State.PENDING.value, _("Pending")),
    (State.HELD.value, _("In contingency")),
    (State.SUBMITTED.value, _("Awaiting the verdict")),
    (State.ACCEPTED.value, _("Accepted")),
    (State.REJECTED.value, _("Rejected")),
    (State.CANCELLED.value, _("Cancelled")),
    (State.WITHDRAWN.value, _("Withdrawn")),
]


class FiscalRecord(TenantModel, KeepsMessages):
    """The compliance fact: an invoice's legal number, its current version and how it fares."""

    UNSETTLED = (State.PENDING, State.HELD, State.SUBMITTED)
    REGISTERED = (State.ACCEPTED, State.CANCELLED)
    INTERNAL = "internal"
    """The document type of a note that only the books need. No regime ever sees it."""

    company = models.ForeignKey(
        Company, models.PROTECT, related_name="records", db_index=False, verbose_name=_("company")
    )
    point_of_sale = models.ForeignKey(
        PointOfSale, models.PROTECT, related_name="+", db_index=False, verbose_name=_("till")
    )
    # Empty once withdrawn.
    invoice = models.OneToOneField(
        Invoice, models.SET_NULL, null=True, related_name="record", verbose_name=_("invoice")
    )
    version = models.ForeignKey(
        "RecordVersion", models.PROTECT, null=True, related_name="+", db_index=False
    )
    state = models.CharField(_("state"), max_length=10, choices=STATES, default=State.PENDING)

    document_type = models.CharField(_("document type"), max_length=30)
    series = models.CharField(_("series"), max_length=200, blank=True)
    sequence_number = models.BigIntegerField(_("sequence number"), null=True)
    numbered_by_till = models.BooleanField(default=False)
    legal_number = models.CharField(_("legal number"), max_length=100, blank=True)
    fiscal_id = models.CharField(_("fiscal id"), max_length=200, blank=True)
    contingency = models.JSONField(null=True)
    amendments = models.JSONField(default=dict)
    """What corrections have changed, to be laid over the invoice's snapshots."""

    routing = models.JSONField(default=dict)
    service = models.CharField(_("service"), max_length=50, blank=True)
    lane = models.CharField(max_length=200, blank=True)
    waits_for = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", db_index=False
    )
    awaits_build = models.BooleanField(default=False)
    awaits_signature = models.BooleanField(_("unsigned"), default=False)
    send_before = models.DateTimeField(null=True)
    """Set where the caller wants a verdict or nothing: after it, the record is never sent."""

    queued_at = models.DateTimeField(default=timezone.now)
    next_attempt_at = models.DateTimeField(_("next try"), null=True)
    last_attempt_at = models.DateTimeField(_("last try"), null=True)
    attempts = models.PositiveIntegerField(_("failed tries"), default=0)
    signing_attempts = models.PositiveIntegerField(_("failed signing tries"), default=0)
    maybe_delivered = models.BooleanField(default=False)
    lease = models.UUIDField(null=True)
    leased_until = models.DateTimeField(null=True)
    last_error = models.TextField(_("last error"), blank=True)

    reference = models.CharField(_("authority's reference"), max_length=200, blank=True)
    details = models.JSONField(default=dict)
    remarks = models.JSONField(default=list)
    """The last verdict's `code` and `message` pairs."""
    settled_at = models.DateTimeField(_("settled"), null=True)

    class Meta:
        verbose_name = _("fiscal record")
        verbose_name_plural = _("fiscal records")
        indexes = [
            models.Index(fields=["fiscal_id"], name="record_fiscal_id"),
            models.Index(fields=["legal_number"], name="record_legal_number"),
            models.Index(
                fields=["waits_for"],
                condition=models.Q(waits_for__isnull=False),
                name="record_waiting",
            ),
            models.Index(
                fields=["company", "next_attempt_at"],
                condition=models.Q(next_attempt_at__isnull=False),
                name="record_due",
            ),
            models.Index(
                fields=["company", "lane", "-maybe_delivered", "queued_at"],
                condition=models.Q(state="pending") & ~models.Q(lane=""),
                name="record_in_lane",
            ),
            models.Index(
                fields=["company", "state"],
                condition=models.Q(state__in=["pending", "held", "submitted", "rejected"]),
                name="record_open",
            ),
            models.Index(
                fields=["settled_at"],
                condition=models.Q(settled_at__isnull=False),
                name="record_settled",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["company", "series", "sequence_number"],
                condition=models.Q(numbered_by_till=False),
                name="record_numbered_once",
            )
        ]
        triggers = [pgtrigger.Protect(name="kept", operation=pgtrigger.Delete), never_truncated()]

    def __str__(self) -> str:
        return self.legal_number or self.fiscal_id or str(self.id)

    @property
    def route(self) -> Route:
        return Route(**self.routing)

    @property
    def remark_texts(self) -> list[str]:
        return [each["message"] for each in self.remarks]

    @property
    def is_internal(self) -> bool:
        return self.document_type == self.INTERNAL

    @property
    def fiscal_status(self) -> str:
        if self.state in self.UNSETTLED:
            return "pending_fiscalization"
        return "fiscalized" if self.state in self.REGISTERED else "failed"


class RecordVersion(ChainLink):
    """The exact bytes of a legal document. A correction or a re-signing adds another."""

    class Reason(models.TextChoices):
        ISSUE = "issue", _("Issued")
        SIGNATURE = "signature", _("Signed")
        CONTINGENCY = "contingency", _("Reissued in contingency")
        CORRECTION = "correction", _("Corrected")
        RESTORATION = "restoration", _("Earlier version restored")
        RENUMBERING = "renumbering", _("Renumbered")

    company_path = "record__company__"

    record = models.ForeignKey(
        FiscalRecord, models.PROTECT, related_name="versions", db_index=False
    )
    number = models.PositiveIntegerField(_("version"))
    reason = models.CharField(_("reason"), max_length=12, choices=Reason)
    content = models.BinaryField()
    media_type = models.CharField(max_length=100)
    fiscal_id = models.CharField(_("fiscal id"), max_length=200, blank=True)
    legal_number = models.CharField(_("legal number"), max_length=100, blank=True)
    signature = models.TextField(blank=True)
    awaits_signature = models.BooleanField(_("unsigned"), default=False)
    facts = models.JSONField(default=dict)
    contingency = models.JSONField(null=True)
    amendments = models.JSONField(default=dict)

    class Meta(ChainLink.Meta):
        abstract = False
        verbose_name = _("document version")
        verbose_name_plural = _("document versions")
        constraints = [
            *ChainLink.Meta.constraints,
            models.UniqueConstraint(fields=["record", "number"], name="version_number"),
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.legal_number or self.fiscal_id} v{self.number}"

    @property
    def artifact(self) -> Artifact:
        return Artifact(
            content=bytes(self.content),
            media_type=self.media_type,
            fiscal_id=self.fiscal_id,
            legal_number=self.legal_number,
            signature=self.signature,
            awaits_signature=self.awaits_signature,
            link=self.link,
            facts=self.facts,
        )
