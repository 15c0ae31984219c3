"""Searching and filtering invoices. Each condition is written so that an index can serve it."""

import re
from typing import Any
from uuid import UUID

from django.contrib import admin
from django.contrib.postgres.search import SearchQuery
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.actors import Actor
from accounts.console import lists
from accounts.models import Company
from adapters.records import State
from invoicing.models import FiscalRecord, Invoice
from invoicing.models.search import buyer_words, words_of

FEW = 2000
SAMPLE = 1000
FIRST_YEAR = 2020
_NUMBER = re.compile(r"(?:(?:INV-)?(\d{4})-)?(\d{1,9})", re.IGNORECASE | re.ASCII)


def search(invoices: QuerySet[Invoice], term: str, actor: Actor) -> QuerySet[Invoice]:
    """By a whole number or fiscal id, or by how the words of a buyer's name or tax id begin."""
    term = term.strip()[:200]
    found = numbered(term, actor)
    words = words_of(term)[:8]
    if not words:
        return invoices.filter(id__in=found)
    # A tax id is typed with dashes and dots, and stored without.
    starts = " & ".join(f"{word}:*" for word in words) + f" | {''.join(words)}:*"
    by_buyer = Q(words=SearchQuery(starts, search_type="raw", config="simple")) & ~Q(buyer_name="")
    invoices = invoices.alias(words=buyer_words())
    few = list(invoices.filter(by_buyer).order_by().values_list("id", flat=True)[: FEW + 1])
    if len(few) <= FEW:
        return invoices.filter(id__in=found + few)
    # PostgreSQL has no statistics for a partial index, and would fetch and sort every match.
    # Those that are common of late are met sooner by reading from the newest on, without it.
    unindexed = Q(Case(When(by_buyer, then=True), default=False))
    latest = Invoice.objects.filter(id__in=invoices.values("id")[:SAMPLE])
    is_common = latest.alias(words=buyer_words()).filter(unindexed).count() * 20 >= SAMPLE
    return invoices.filter((unindexed if is_common else by_buyer) | Q(id__in=found))


def numbered(term: str, actor: Actor) -> list[UUID]:
    """The invoices that have this as our number, their legal number or their fiscal id."""
    own = Q(company__in=list(console.visible(Company, actor).values_list("id", flat=True)))
    spellings = {term, term.upper(), term.lower()}
    named = Q(fiscal_id__in=spellings) | Q(legal_number__in=spellings)
    records = FiscalRecord.objects.filter(own, named).values_list("invoice", flat=True)
    invoices = Invoice.objects.filter(own, invoice_number__in=_numbers(term))
    return [*filter(None, records[:FEW]), *invoices.values_list("id", flat=True)]


def _numbers(term: str) -> list[str]:
    """`17` and `2026-17` both find INV-2026-00017."""
    parts = _NUMBER.fullmatch(term)
    if parts is None:
        return [term.upper()]
    years = [parts[1]] if parts[1] else range(FIRST_YEAR, timezone.now().year + 2)
    return [f"INV-{year}-{int(parts[2]):05}" for year in years]


_OPEN = Q(balance_due__gt=0)
STATES = {
    "draft": (_("Draft"), Q(status=Invoice.Status.DRAFT)),
    "unsent": (_("Not yet accepted"), Q(record__state__in=FiscalRecord.UNSETTLED)),
    "rejected": (_("Rejected"), Q(record__state=State.REJECTED)),
    "accepted": (_("Accepted"), Q(status=Invoice.Status.FINALIZED, record__state=State.ACCEPTED)),
    "open": (_("Not fully paid"), _OPEN),
    "overdue": (_("Overdue"), _OPEN & Q(payment_status=Invoice.PaymentStatus.OVERDUE)),
    "paid": (_("Paid"), Q(status=Invoice.Status.FINALIZED, balance_due=0)),
    "void": (_("Void"), Q(status=Invoice.Status.VOID)),
}


class StateFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [(name, label) for name, (label, _condition) in STATES.items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        state = self.value() or ""
        return queryset.filter(STATES[state][1]) if state in STATES else queryset


class ModeFilter(lists.ModeFilter):
    """Through the companies, so that a mode which has none is not looked for in every row."""

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        if not self.value():
            return queryset
        companies = super().queryset(request, console.visible(Company, console.actor_of(request)))
        return queryset.filter(**{f"{queryset.model.company_path}in": list(companies.only("id"))})
