"""Stores a notification and applies it in one commit, so that a crash only causes a repeat."""

import logging
from hashlib import sha256

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.actors import Actor
from accounts.alerts import raise_alert
from accounts.models import Company
from adapters.errors import Invalid
from adapters.inbound import Notice, Notified, Push
from adapters.messages import Message
from adapters.registry import REGIMES, regime_class
from invoicing.delivery import settling
from invoicing.fiscal.snapshots import view_of
from invoicing.inbound.models import AuthorityNotification
from invoicing.models import FiscalRecord

MAX_BYTES = 8 * 1024 * 1024
Source = AuthorityNotification.Source

logger = logging.getLogger(__name__)


def notified_regime(name: str) -> Notified | None:
    """The regime's class, if its authority sends notifications."""
    found: object = regime_class(name) if name in REGIMES else None
    return found if isinstance(found, Notified) else None


def notified_regimes(companies: QuerySet[Company]) -> dict[str, Notified]:
    names = companies.values_list("regime", flat=True).distinct()
    return {name: regime for name in names if (regime := notified_regime(name))}


@transaction.atomic
def receive(name: str, regime: Notified, push: Push) -> AuthorityNotification:
    """Keep what an authenticated authority has sent, even if it cannot be read or matched."""
    try:
        notice = regime.read_push(push)
    except Invalid as error:
        unread = Notice(kind="", fiscal_id="", reference="", content=push.body)
        return _keep_for_operator(unread, name, push.environment, str(error))
    records = FiscalRecord.objects.filter(
        company__regime=name, company__environment=push.environment
    )
    record = _lock_subject(records, notice)
    if record is None:
        return _keep_for_operator(notice, name, push.environment, "No document has this name.")
    kept, is_new = _keep(notice, name, push.environment, Source.PUSH, record)
    if is_new:
        _apply(kept, regime, notice, record)
    return kept


@transaction.atomic
def upload_notification(actor: Actor, data: bytes) -> AuthorityNotification:
    """Apply a notification that a person received. One that was set aside is judged again."""
    if len(data) > MAX_BYTES:
        raise Invalid.at("file", "file_too_large", str(_("A notification has at most 8 MB.")))
    regime_name, regime, notice = _read_upload(actor, data)
    own = FiscalRecord.objects.visible_to(actor).filter(company__regime=regime_name)
    record = _lock_subject(own, notice)
    if record is None:
        message = _("The notification is about %(name)s, which is none of your documents.")
        raise Invalid.at("file", "document_not_found", message % {"name": notice.fiscal_id})
    kept, _is_new = _keep(notice, regime_name, record.company.environment, Source.UPLOAD, record)
    if not kept.applied:
        _apply(kept, regime, notice, record)
        changes = {"kind": kept.kind, "fiscal_id": kept.fiscal_id, "applied": kept.applied}
        audit.record(actor, "notification.uploaded", kept, changes=changes)
    return kept


def _read_upload(actor: Actor, data: bytes) -> tuple[str, Notified, Notice]:
    message = _("None of your companies is in a country whose authority sends notifications.")
    refusal = Invalid.at("file", "unsupported", str(message))
    for name, regime in notified_regimes(Company.objects.visible_to(actor)).items():
        try:
            return name, regime, regime.read_upload(data)
        except Invalid as error:
            refusal = error
    raise refusal


def _lock_subject(records: QuerySet[FiscalRecord], notice: Notice) -> FiscalRecord | None:
    # What never goes to an authority can have any id that its till likes.
    sent = records.exclude(service="").values_list("id", flat=True)
    corrected = sent.filter(version__number__gt=1, versions__fiscal_id=notice.fiscal_id)
    found = list(sent.filter(fiscal_id=notice.fiscal_id)[:1]) or list(corrected[:1])
    return next(iter(settling.lock(FiscalRecord.objects.filter(id__in=found))), None)


def _keep(
    notice: Notice, regime: str, environment: str, source: str, record: FiscalRecord | None
) -> tuple[AuthorityNotification, bool]:
    return AuthorityNotification.objects.get_or_create(
        digest=sha256(notice.content).hexdigest(),
        regime=regime,
        environment=environment,
        defaults={
            "company": record.company if record else None,
            "record": record,
            "source": source,
            "kind": notice.kind,
            "fiscal_id": notice.fiscal_id,
            "reference": notice.reference,
            "content": notice.content,
        },
    )


def _keep_for_operator(
    notice: Notice, regime: str, environment: str, reason: str
) -> AuthorityNotification:
    kept, is_new = _keep(notice, regime, environment, Source.PUSH, None)
    if is_new:
        kept.summary = reason
        kept.keep_messages(reason)
        kept.save(update_fields=["summary", "kept_messages"])
        logger.warning("Notification %s was kept but not applied: %s", kept.id, reason)
    return kept


def _apply(
    kept: AuthorityNotification, regime: Notified, notice: Notice, record: FiscalRecord
) -> None:
    ruling = regime.rule_on(notice, view_of(record))
    if ruling.verdict is not None:
        # This also ends any lease, so a sender that was overtaken cannot store its older news.
        settling.settle({str(record.id): ruling.verdict})
    kept.company, kept.record = record.company, record
    kept.applied, kept.summary = ruling.verdict is not None, ruling.summary
    kept.keep_messages(ruling.summary)
    kept.save(update_fields=["company", "record", "applied", "summary", "kept_messages"])
    if ruling.needs_a_person:
        message = Message("Document %(number)s: %(news)s", number=record, news=ruling.summary)
        raise_alert(record.company, "notification", message, key=str(kept.id), target=record)
