"""The home page's charts. Amounts are in each company's own currency, and never mixed."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Case, Count, F, Q, Sum, When
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from accounts.models import Company
from adapters.money import ZERO, cents
from invoicing.models import Invoice

DAYS = 30
AGES = (
    (_("Not yet due"), 0),
    (_("1 to 30 days late"), 30),
    (_("31 to 60 days late"), 60),
    (_("61 to 90 days late"), 90),
    (_("Over 90 days late"), None),
)


@dataclass(frozen=True, slots=True)
class DaySales:
    company: Company
    day: date
    amount: Decimal
    """With taxes, less refunds and voids."""
    documents: int


def currency_of(company: Company) -> str:
    return company.regime_class.profile.currency


def sales(companies: Iterable[Company], today: date) -> list[DaySales]:
    by_id = {company.id: company for company in companies}
    recent = Invoice.objects.filter(
        company__in=by_id,
        issue_date__gt=today - timedelta(days=DAYS),
        status__in=Invoice.ISSUED,
        purchase=False,
    )
    days = recent.values_list("company", "issue_date")
    summed = days.annotate(amount=Sum(_signed("total")), documents=Count("*"))
    return [DaySales(by_id[key], day, cents(amount), count) for key, day, amount, count in summed]


def by_day(rows: Iterable[DaySales], today: date) -> dict[date, Decimal]:
    totals = {today - timedelta(days=ago): ZERO for ago in reversed(range(DAYS))}
    for row in rows:
        # A company to the east may be in tomorrow already.
        totals[row.day] = totals.get(row.day, ZERO) + row.amount
    return totals


def by_country(rows: Iterable[DaySales]) -> list[tuple[str, str, Decimal, int]]:
    """Country, currency, amount and documents, the busiest first."""
    groups = defaultdict(list)
    for row in rows:
        groups[row.company.country, currency_of(row.company)].append(row)
    totals = [
        (*key, sum((row.amount for row in own), ZERO), sum(row.documents for row in own))
        for key, own in groups.items()
    ]
    return sorted(totals, key=lambda each: -each[3])


def receivables(companies: list[Company], today: date) -> list[tuple[object, Decimal]]:
    accounts = {company.account_id for company in companies}
    unpaid = Invoice.objects.filter(
        account__in=accounts, company__in=companies, balance_due__gt=0, purchase=False
    ).exclude(invoice_type=Invoice.Type.CREDIT_NOTE)
    due = unpaid.values_list(Coalesce("due_date", "issue_date")).annotate(
        owed=Sum(_signed("balance_due"))
    )
    totals = [ZERO] * len(AGES)
    for day, owed in due:
        late = (today - day).days
        totals[next(i for i, (_l, most) in enumerate(AGES) if most is None or late <= most)] += owed
    return [(label, cents(total)) for (label, _most), total in zip(AGES, totals, strict=True)]


def _signed(column: str) -> Case:
    amount = F(column) * Coalesce("exchange_rate", Decimal(1))
    return Case(When(Q(invoice_type=Invoice.Type.CREDIT_NOTE), then=-amount), default=amount)
