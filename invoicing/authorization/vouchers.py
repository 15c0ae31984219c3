"""From what a synchronous caller asks for to a proposal that the ledger can issue."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import Conflict
from accounts.models import PointOfSale
from adapters.argentina.classes import FCE
from adapters.argentina.codes import CURRENCIES, PESOS
from adapters.errors import Invalid, Problem, refuse
from invoicing.authorization.models import ArcaRequest
from invoicing.ledger import notes, proposals
from invoicing.ledger.items import Item, entries_for
from invoicing.ledger.proposals import Proposal
from invoicing.models import Invoice

Operation = ArcaRequest.Operation


@dataclass(frozen=True, slots=True, kw_only=True)
class Voucher:
    operation: str
    till: PointOfSale
    original: Invoice | None = None
    client_id: UUID | None = None
    issue_date: date | None = None
    due_date: date | None = None
    currency: str = ""
    payment_currency: str = ""
    exchange_rate: Decimal | None = None
    prices_include_tax: bool = False
    items: Sequence[Mapping[str, Any]] = ()
    """The fields of `Item`, or on a credit note those of `Credit`."""
    notes: str = ""
    reason: str = ""
    country_data: Mapping[str, Any] = field(default_factory=dict)

    @property
    def day(self) -> date:
        return self.issue_date or self._today

    @property
    def issued_at(self) -> datetime:
        if self.day == self._today:
            return timezone.now()
        return datetime.combine(self.day, time(12), self.till.location.zone)

    @property
    def is_foreign(self) -> bool:
        return self.original is None and self.currency != PESOS and self.currency in CURRENCIES

    @property
    def is_paid_in_currency(self) -> bool:
        return self.is_foreign and self.payment_currency == self.currency

    @property
    def _today(self) -> date:
        return timezone.localdate(timezone=self.till.location.zone)


def propose(voucher: Voucher) -> Proposal:
    """Call inside a transaction: a note locks its original. Raises `Invalid`."""
    original = voucher.original
    currency = original.currency if original else voucher.currency or PESOS
    if voucher.payment_currency not in ("", PESOS, currency):
        message = _("A voucher is paid in its own currency or in pesos.")
        raise Invalid.at("payment_currency", "invalid", message)
    if original is None:
        return _propose_invoice(voucher)
    _check_against(original, voucher)
    try:
        return _propose_note(original, voucher)
    except Conflict as conflict:
        # On these routes a 409 means that the same request is still running.
        raise Invalid.at("associated_invoice_id", conflict.code, str(conflict)) from None


def _shared_fields(voucher: Voucher) -> dict[str, Any]:
    paid_in_currency = {"paid_in_currency": True} if voucher.is_paid_in_currency else {}
    return {
        "issued_at": voucher.issued_at,
        "due_date": voucher.due_date,
        "notes": voucher.notes,
        "country_data": {**voucher.country_data, **paid_in_currency, "keep_date": True},
    }


def _propose_invoice(voucher: Voucher) -> Proposal:
    is_deferred = voucher.due_date is not None and voucher.due_date > voucher.day
    invoice = proposals.new_invoice(
        voucher.till,
        currency=voucher.currency,
        exchange_rate=voucher.exchange_rate,
        prices_include_tax=voucher.prices_include_tax,
        payment_terms=Invoice.Terms.NET_30 if is_deferred else Invoice.Terms.CASH,
        requested_type=FCE if voucher.operation == Operation.CREDIT_INVOICE else "",
        **_shared_fields(voucher),
    )
    proposals.set_buyer(invoice, voucher.client_id, None)
    return proposals.propose(invoice, entries_for(invoice, [Item(**i) for i in voucher.items]))


def _propose_note(original: Invoice, voucher: Voucher) -> Proposal:
    fields = {**_shared_fields(voucher), "till": voucher.till, "reason": voucher.reason}
    if voucher.operation == Operation.DEBIT_NOTE:
        return notes.propose_debit(original, [Item(**each) for each in voucher.items], **fields)
    return notes.propose_credit(original, [notes.Credit(**c) for c in voucher.items], **fields)


def _check_against(original: Invoice, note: Voucher) -> None:
    agrees = {
        "point_of_sale_id": note.till.company_id == original.company_id,
        "client_id": note.client_id in (None, original.client_id),
        "currency": note.currency in ("", original.currency),
    }
    message = _("A note has the issuer, client and currency of its original.")
    refuse(
        [Problem(name, "differs_from_original", message) for name, ok in agrees.items() if not ok]
    )
