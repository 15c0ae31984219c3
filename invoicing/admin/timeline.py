"""All that happened to an invoice, oldest first."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from accounts import console
from accounts.console import Event, extensions, history
from accounts.models import AuditEntry, Mail
from adapters.records import State
from invoicing.fiscal.snapshots import record_or_none
from invoicing.models import Exchange, FiscalRecord, Invoice, RecordVersion

history.VERBS.update(
    {
        "invoice.drafted": _("Drafted"),
        "invoice.changed": _("Draft changed"),
        "invoice.requested": _("Authorization requested"),
        "invoice.finalized": _("Finalized"),
        "invoice.corrected": _("Corrected"),
        "invoice.voided": _("Voided"),
        "payment.recorded": _("Payment recorded"),
        "payment.reversed": _("Payment reversed"),
    }
)
_TONES = {"payment.recorded": "success", "payment.reversed": "warning", "invoice.voided": "danger"}


def timeline(invoice: Invoice) -> list[Event]:
    events = [*_audit_events(invoice), *_followers(invoice), *_mails(invoice)]
    if record := record_or_none(invoice):
        events += [*_versions(record), *_calls(record), *_verdict(record)]
    events += [event for source in extensions.TIMELINES[Invoice] for event in source(invoice)]
    return sorted(events, key=lambda event: event.at)


def _audit_events(invoice: Invoice) -> Iterator[Event]:
    for entry in AuditEntry.objects.filter(target_id=str(invoice.id)):
        amount = entry.changes.get("amount")
        parts = (
            amount and console.money(abs(Decimal(amount)), invoice.currency),
            entry.changes.get("reason"),
            (_("by the API key %s") if entry.actor_kind == "api_key" else _("by %s"))
            % entry.actor_name,
        )
        detail = " · ".join(filter(None, parts))
        tone = _TONES.get(entry.action, "")
        yield Event(entry.created_at, history.what_happened(entry), detail, tone)


def _followers(invoice: Invoice) -> Iterator[Event]:
    for note in invoice.followers.filter(status__in=Invoice.ISSUED):
        text = f"{note.get_invoice_type_display()} {note}"
        amount = console.money(note.total, note.currency)
        yield Event(note.finalized_at or note.created_at, text, amount, "", console.url_of(note))


def _mails(invoice: Invoice) -> Iterator[Event]:
    for mail in Mail.objects.filter(target_id=invoice.id):
        text = _("E-mail to %s") % mail.recipient
        yield Event(mail.sent_at or mail.created_at, text, mail.get_status_display())


def _versions(record: FiscalRecord) -> Iterator[Event]:
    later = record.versions.defer("content").exclude(reason=RecordVersion.Reason.ISSUE)
    for version in later:
        text = _("Version %s of the legal document") % version.number
        yield Event(version.created_at, text, version.get_reason_display())


def _calls(record: FiscalRecord) -> Iterator[Event]:
    # Sorted here: PostgreSQL would rather walk all calls by date than use the index of records.
    calls = Exchange.objects.filter(record_ids__contains=[record.id])
    rows = sorted(calls.values_list("created_at", "status"), key=lambda row: row[0])
    for failed, run in groupby(rows, key=lambda row: row[1] is None or row[1] >= 500):
        moments = [at for at, _status in run]
        if failed:
            tries = ngettext("%s call got no answer", "%s calls got no answer", len(moments))
            yield Event(moments[-1], tries % len(moments), tone="warning")
        else:
            yield Event(moments[-1], _("The service was reached"))


def _verdict(record: FiscalRecord) -> Iterator[Event]:
    if record.settled_at is None or not record.service:
        return
    authority = record.company.regime_class.profile.authority
    remarks = record.translated(*record.remark_texts)
    if record.state == State.REJECTED:
        yield Event(record.settled_at, _("Rejected by %s") % authority, remarks, "danger")
    elif record.state in FiscalRecord.REGISTERED and (record.reference or not remarks):
        yield Event(record.settled_at, _("Accepted by %s") % authority, remarks, "success")
