"""What clients owe, by how long it has been due. A credit note still to be paid out is negative."""

from collections.abc import Mapping
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import F, Func, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from accounts.models import Location
from adapters.money import ZERO
from invoicing.models import Invoice, Payment
from invoicing.reports.headings import headed
from invoicing.reports.report import Report, Selection, grouped, signed, sum_of, summing
from invoicing.reports.sales import BUYER


def aging_report(selection: Selection) -> Report:
    """As things stood at the end of `end_date`, or else as they stand now."""
    as_of = selection.end_date
    zones = Location.objects.visible_to(selection.actor).values_list("time_zone", flat=True)
    today = {
        zone: as_of or timezone.localdate(timezone=ZoneInfo(zone)) for zone in zones.distinct()
    }
    late, over_30, over_60 = (_late_by_over(days, today) for days in (0, 30, 60))
    buckets = {
        "current": ~late,
        "days_1_30": late & ~over_30,
        "days_31_60": over_30 & ~over_60,
        "over_60": over_60,
        "total": None,
    }
    keys = {**BUYER, "currency": "currency"}
    sums = {name: sum_of(signed("owed"), where) for name, where in buckets.items()}
    return Report(
        name="aging",
        columns=headed(*keys, *sums),
        rows=grouped(_open(selection.sales(), as_of), keys, sums),
        totals=summing(*sums),
        about={"as_of": as_of},
    )


def _late_by_over(days: int, today: Mapping[str, date]) -> Q:
    late = Q(pk__isnull=True)
    for zone, day in today.items():
        last_day = date.fromordinal(max(day.toordinal() - days, 1))
        late |= Q(location__time_zone=zone, due_date__isnull=False, due_date__lt=last_day)
    return late


def _open(invoices: QuerySet[Invoice], as_of: date | None) -> QuerySet[Invoice]:
    if as_of is None:
        return invoices.filter(balance_due__gt=0).alias(owed=F("balance_due"))
    payments = Payment.objects.filter(invoice=OuterRef("id"), payment_date__gt=as_of)
    # A note that has been voided no longer settles anything of its original.
    notes = Invoice.objects.filter(
        references=OuterRef("id"), issue_date__gt=as_of, status=Invoice.Status.FINALIZED
    ).exclude(invoice_type=Invoice.Type.SALE)
    notes = notes.filter(Q(voids=True) | Q(invoice_type=Invoice.Type.CREDIT_NOTE))
    settled_since = _added_up(payments, "amount") + _added_up(notes, "amount_credited")
    return invoices.alias(owed=F("balance_due") + settled_since).exclude(owed=0)


def _added_up(rows: QuerySet[Any], column: str) -> Coalesce:
    summed = rows.order_by().annotate(sum=Func(F(column), function="SUM")).values("sum")
    return Coalesce(Subquery(summed), Value(ZERO))
