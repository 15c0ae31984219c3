"""A till's sale: an invoice that is created, paid and finalized in one call."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.sites import find_till
from adapters.document import Document, Facts, Line, Offline
from adapters.errors import Invalid, Problem, refuse
from adapters.pricing import price
from adapters.profile import Profile
from invoicing.fiscal.snapshots import as_json
from invoicing.ledger.issuing import issue
from invoicing.ledger.items import Item, entries_for
from invoicing.ledger.proposals import new_invoice, propose, set_buyer
from invoicing.ledger.reversals import lock_replaceable
from invoicing.models import Invoice

OLDEST_ONLINE_SALE = timedelta(hours=24)
EARLIEST_SALE = datetime(2020, 1, 1, tzinfo=UTC)
CLOCK_SKEW = timedelta(minutes=5)
LATE_SYNC = Offline(type=3)
"""For a sale that arrives late with no stated cause. The regime words the reason."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Sums:
    """The till's own arithmetic, where it wants that checked."""

    pretax_amount: Decimal | None = None
    tax_amount: Decimal | None = None
    total_amount: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Sale:
    location_id: UUID
    timestamp: datetime
    payment_method: str
    items: Sequence[Item]
    point_of_sale_id: UUID | None = None
    currency: str = ""
    exchange_rate: Decimal | None = None
    prices_include_tax: bool = False
    document_type: str = ""
    client_id: UUID | None = None
    customer: Facts | None = None
    customer_context: Facts = field(default_factory=dict)
    metadata: Facts = field(default_factory=dict)
    country_data: Facts = field(default_factory=dict)
    notes: str = ""
    offline: Offline | None = None
    replaces: UUID | None = None
    sums: Sums = field(default_factory=Sums)
    item_sums: Sequence[Sums] = ()


@transaction.atomic(savepoint=False)
def sell(actor: Actor, sale: Sale) -> Invoice:
    """Check, price and issue a till's sale, and return its finalized invoice. Raises `Invalid`.

    Nothing is sent here: follow the commit with `deliver_now(invoice.record)`.
    """
    till = find_till(actor, sale.location_id, sale.point_of_sale_id)
    profile = till.company.regime_class.profile
    now = timezone.now()
    offline = _offline_state(sale, profile, now)
    invoice = new_invoice(
        till,
        min(sale.timestamp, now),
        from_till=True,
        requested_type=sale.document_type,
        currency=sale.currency,
        exchange_rate=sale.exchange_rate,
        prices_include_tax=sale.prices_include_tax,
        payment_method=sale.payment_method,
        notes=sale.notes,
        country_data=sale.country_data,
        offline=as_json(offline) if offline else None,
        customer_context=sale.customer_context,
        metadata=sale.metadata,
    )
    set_buyer(invoice, sale.client_id, sale.customer)
    if sale.replaces:
        invoice.references = lock_replaceable(till.company, sale.replaces)
    proposal = propose(invoice, entries_for(invoice, sale.items))
    _check_sums(sale, proposal.document, profile)
    return issue(actor, proposal)


def _offline_state(sale: Sale, profile: Profile, now: datetime) -> Offline | None:
    age = now - sale.timestamp
    if age < -CLOCK_SKEW:
        message = _("The timestamp is in the future. Check the till's clock.")
        raise Invalid.at("timestamp", "timestamp_in_future", message)
    if sale.timestamp < EARLIEST_SALE:
        message = _("The timestamp is before 2020. Check the till's clock.")
        raise Invalid.at("timestamp", "timestamp_too_old", message)
    late = replace(LATE_SYNC, reason=profile.offline_reason)
    if sale.offline:
        return late if sale.offline is LATE_SYNC else sale.offline
    if profile.offline_after is not None:
        return late if age.total_seconds() > profile.offline_after else None
    if age > OLDEST_ONLINE_SALE:
        message = _("The sale is over 24 hours old. If the till was offline, send 'offline'.")
        raise Invalid.at("timestamp", "timestamp_too_old", message)
    return None


def _check_sums(sale: Sale, document: Document, profile: Profile) -> None:
    problems = []
    for index, (sums, line) in enumerate(zip(sale.item_sums, document.lines, strict=False)):
        if found := _mismatches(sums, line, f"items[{index}]."):
            # A line's share of its tax can differ by a cent from the line rounded on its own.
            alone = price(replace(document, lines=(line,), original=None), profile.rounding)
            problems += found if _mismatches(sums, alone, "") else []
    refuse(problems + _mismatches(sale.sums, document, ""))


def _mismatches(sums: Sums, priced: Document | Line, path: str) -> list[Problem]:
    expected = {"pretax_amount": "net", "tax_amount": "tax", "total_amount": "total"}
    problems = []
    for name, attribute in expected.items():
        given = getattr(sums, name)
        if given is not None and given != (right := getattr(priced, attribute)):
            message = _("Expected %(right)s, not %(given)s.") % {"right": right, "given": given}
            problems.append(Problem(path + name, "amount_mismatch", message))
    return problems
