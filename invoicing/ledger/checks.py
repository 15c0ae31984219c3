"""What `fiscal verify` rechecks about the books. Each yielded text is a fault."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Case, F, Func, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce, Round

from invoicing.models import Client, Invoice, InvoiceLine, Payment, Product, StockMovement


def balances() -> Iterator[str]:
    """Each comparison is one statement, so it holds while sales go on."""
    issued = Invoice.objects.filter(status__in=Invoice.ISSUED)
    lines = InvoiceLine.objects.filter(invoice=OuterRef("id"))
    payments = Payment.objects.filter(invoice=OuterRef("id"))
    owed = F("total") - F("total_withheld") - F("amount_paid") - F("amount_credited")
    movements = StockMovement.objects.filter(product=OuterRef("id"))
    comparisons: list[tuple[QuerySet[Any], str, Any]] = [
        (issued, "total", _sum(lines, F("total"))),
        (issued, "amount_paid", _sum(payments, F("amount"))),
        (issued, "balance_due", owed),
        (
            Client.objects.all(),
            "current_balance",
            _sum(issued.filter(client=OuterRef("id")), _EXPOSURE),
        ),
        (Product.objects.all(), "stock_quantity", _sum(movements, F("quantity"))),
    ]
    for rows, name, expected in comparisons:
        for row in rows.annotate(expected=expected).exclude(**{name: F("expected")}):
            yield f"{row.company}: {row} has {name} {getattr(row, name)}, not {row.expected}."


_IS_CREDIT = Q(invoice_type=Invoice.Type.CREDIT_NOTE)
_EXPOSURE = Case(When(_IS_CREDIT ^ Q(purchase=True), then=Decimal(-1)), default=Decimal(1)) * Round(
    F("balance_due") * Coalesce("exchange_rate", Decimal(1)), 2
)


def _sum(rows: QuerySet[Any], value: Any) -> Coalesce:
    summed = rows.order_by().annotate(sum=Func(value, function="SUM")).values("sum")
    return Coalesce(Subquery(summed), Decimal(0))
