"""What a report is, and which invoices it is about."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import Any

from django.db.models import Case, DecimalField, Expression, F, Q, QuerySet, Sum, Value, When
from django.db.models.functions import Coalesce
from django_stubs_ext import StrOrPromise

from accounts.actors import Actor
from accounts.models import Company, Location
from adapters.money import ZERO
from adapters.site import Environment
from invoicing.models import Client, Invoice

Row = Mapping[str, Any]
Share = Callable[[Row], Decimal | int | None]
ROWS_PER_FETCH = 2000


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    name: str
    columns: Mapping[str, StrOrPromise]
    """Each row's keys, with their headings."""
    rows: Iterable[Row]
    """Read once, from a cursor. Every row has a `currency`."""
    totals: Mapping[str, Share]
    """What each row adds to the totals of its currency."""
    about: Row = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Selection:
    """Dates are the locations' own, and both ends count. What is left out does not narrow it."""

    actor: Actor
    company: Company | None = None
    location: Location | None = None
    client: Client | None = None
    currency: str = ""
    start_date: date | None = None
    end_date: date | None = None

    def invoices(self) -> QuerySet[Invoice]:
        """Finalized and void ones. A void's note has the opposite sign, so it counts once."""
        wanted = {
            "company": self.company,
            "location": self.location,
            "client": self.client,
            "currency": self.currency,
            "issue_date__gte": self.start_date,
            "issue_date__lte": self.end_date,
        }
        issued = Invoice.objects.visible_to(self.actor).filter(status__in=Invoice.ISSUED)
        if self.actor.live is None and not (self.company or self.location or self.client):
            issued = issued.filter(live=self._has_live_company())
        return issued.filter(**{name: value for name, value in wanted.items() if value})

    def sales(self) -> QuerySet[Invoice]:
        return self.invoices().filter(purchase=False)

    @property
    def period(self) -> Row:
        return {"start_date": self.start_date, "end_date": self.end_date}

    def _has_live_company(self) -> bool:
        """The console sees both modes, and test sales must not be added to real ones."""
        companies = Company.objects.visible_to(self.actor)
        return companies.filter(environment=Environment.PRODUCTION).exists()


def summing(*columns: str) -> dict[str, Share]:
    return {name: itemgetter(name) for name in columns}


def signed(amount: Any, path: str = "") -> Expression:
    """The amount times `Invoice.sign`. `path` leads to the invoice, such as `invoice__`."""
    value = F(amount) if isinstance(amount, str) else amount
    is_credit = Q(**{f"{path}invoice_type": Invoice.Type.CREDIT_NOTE})
    we_owe = is_credit ^ Q(**{f"{path}purchase": True})
    return Case(When(we_owe, then=-value), default=value, output_field=DecimalField())


def sum_of(amount: Any, where: Q | None = None) -> Expression:
    return Coalesce(Sum(amount, filter=where), Value(ZERO))


def rows_of(rows: QuerySet[Any], columns: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Each column is a lookup or an expression, and may be named like a model's own field."""
    named = aliased("column", columns)
    return streamed(rows.annotate(**named).values_list(*named), list(columns))


def grouped(
    rows: QuerySet[Any], keys: Mapping[str, Any], sums: Mapping[str, Any]
) -> Iterator[dict[str, Any]]:
    """One row for each combination of the keys, in their order."""
    by, added = aliased("key", keys), aliased("sum", sums)
    groups = rows.values(**by).annotate(**added).order_by(*by)
    return streamed(groups.values_list(*by, *added), [*keys, *sums])


def aliased(prefix: str, columns: Mapping[str, Any]) -> dict[str, Any]:
    return {
        f"{prefix}_{name}": F(value) if isinstance(value, str) else value
        for name, value in columns.items()
    }


def streamed(rows: QuerySet[Any], names: list[str]) -> Iterator[dict[str, Any]]:
    return (dict(zip(names, values, strict=True)) for values in rows.iterator(ROWS_PER_FETCH))
