"""Compares a company's records with the authority's own list, month by month."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice

from django.db.models import Q
from django.utils import timezone

from accounts.models import Company
from adapters.oversight import Consultable, Registration
from adapters.records import State
from adapters.wire import Wire
from invoicing.chain_health.faults import Finding
from invoicing.chain_health.models import ChainFault
from invoicing.models import RecordVersion

Kind = ChainFault.Kind

ROWS_AT_A_TIME = 1000
# Covers any time zone, and a sale that was being stored while the last comparison ran.
_OVERLAP = timedelta(days=1)


def periods_since(company: Company, moment: datetime) -> set[str]:
    """The months in which anything issued since then can be, whether we still hold it or not."""
    first, last = moment - _OVERLAP, timezone.now() + _OVERLAP
    months = range(first.year * 12 + first.month - 1, last.year * 12 + last.month)
    recent = RecordVersion.objects.filter(chain__company=company).filter(
        Q(created_at__gte=first) | Q(record__settled_at__gte=first)
    )
    named = recent.values_list("facts__period", flat=True).distinct()
    return {f"{each // 12}-{each % 12 + 1:02d}" for each in months} | set(filter(None, named))


def compare(company: Company, authority: Consultable, period: str, wire: Wire) -> list[Finding]:
    """Raises `ServiceError` unless the authority's whole list was read."""
    asked_at, findings = timezone.now(), []
    listed: set[str] = set()
    rows = authority.registrations(period, wire)
    while page := list(islice(rows, ROWS_AT_A_TIME)):
        listed.update(each.fiscal_id for each in page)
        findings += _unknown(company, [each for each in page if each.chain], period)
    return [*findings, *_absent(company, listed, period, asked_at)]


def _unknown(company: Company, rows: list[Registration], period: str) -> list[Finding]:
    versions = RecordVersion.objects.filter(
        record__company=company, record__fiscal_id__in=[each.fiscal_id for each in rows]
    )
    held = set(versions.values_list("fiscal_id", "signature"))
    held |= {(fiscal_id, "") for fiscal_id, _ in held}
    return [
        Finding(Kind.UNKNOWN, row.chain, row.fiscal_id, _particulars(company, row), period)
        for row in rows
        if (row.fiscal_id, row.signature) not in held
    ]


def _particulars(company: Company, row: Registration) -> str:
    total = row.total and f"{row.total} {company.regime_class.profile.currency}"
    return " · ".join(filter(None, (row.issued_on, total)))


def _absent(
    company: Company, listed: set[str], period: str, asked_at: datetime
) -> Iterator[Finding]:
    """An annulment is left out: it has no row of its own, and may be one that was never sent."""
    accepted = company.records.filter(
        state=State.ACCEPTED, settled_at__lt=asked_at, version__facts__period=period
    ).exclude(routing__has_key="cancels_original")
    for fiscal_id, chain_key in accepted.values_list("fiscal_id", "version__chain__key").iterator():
        if fiscal_id not in listed:
            yield Finding(Kind.ABSENT, chain_key, fiscal_id, period=period)
