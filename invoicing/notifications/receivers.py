"""All of these run in the causing transaction, so an event exists exactly if its cause does."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any
from uuid import UUID

from accounts.models import Company
from accounts.notifications.events import publish, publish_many
from accounts.notifications.mail import COMPOSERS, SHOP_TARGETS
from adapters.records import State
from invoicing import signals
from invoicing.api.presenters import Json, present_invoice, present_transaction, presentable
from invoicing.models import FiscalRecord, Invoice
from invoicing.notifications import receipts

_VERDICTS: dict[str, str] = {
    State.ACCEPTED: "transaction.fiscalized",
    State.REJECTED: "transaction.failed",
}


def announce_finalized(invoice: Invoice, **_: Any) -> None:
    """Queue the `invoice.finalized` webhook."""
    publish(invoice.company, "invoice.finalized", partial(present_invoice, invoice))


def announce_voided(invoice: Invoice, **_: Any) -> None:
    """Queue the `invoice.voided` webhook."""
    publish(invoice.company, "invoice.voided", partial(present_invoice, invoice))


def announce_verdicts(records: list[FiscalRecord], **_: Any) -> None:
    """Queue the webhooks for accepted and rejected records, and the mail to their buyers."""
    by_event: dict[tuple[Company, str], list[UUID]] = defaultdict(list)
    for record in records:
        if record.invoice_id and record.state in _VERDICTS and not record.is_internal:
            by_event[record.company, _VERDICTS[record.state]].append(record.invoice_id)
    for (company, event_type), invoice_ids in by_event.items():
        publish_many(company, event_type, partial(_transactions, company, invoice_ids))
        if event_type == _VERDICTS[State.ACCEPTED]:
            receipts.queue_for(invoice_ids)


def _transactions(company: Company, invoice_ids: list[UUID]) -> Iterator[Json]:
    for invoice in presentable().filter(id__in=invoice_ids).order_by("created_at"):
        shown = present_transaction(invoice, company.account.language)
        yield {**shown, "from_till": invoice.from_till}


def connect() -> None:
    signals.invoice_finalized.connect(announce_finalized)
    signals.invoice_voided.connect(announce_voided)
    signals.records_settled.connect(announce_verdicts)
    COMPOSERS[receipts.KIND] = receipts.compose
    SHOP_TARGETS[receipts.KIND] = Invoice
