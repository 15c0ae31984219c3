"""What was sold. A refund or a void counts, negatively, on the day that it was made."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import Count, Max, Q, QuerySet, TextField, Value
from django.db.models.fields.json import KeyTextTransform, KeyTransform
from django.db.models.functions import (
    Coalesce,
    NullIf,
    TruncMonth,
    TruncQuarter,
    TruncWeek,
    TruncYear,
)

from adapters.money import trimmed
from invoicing.models import Invoice, InvoiceLine
from invoicing.reports.headings import headed
from invoicing.reports.report import (
    Report,
    Row,
    Selection,
    grouped,
    rows_of,
    signed,
    sum_of,
    summing,
)

BUYER = {
    "client": Coalesce("client__legal_name", "buyer_name"),
    "tax_id": Coalesce("client__tax_id", "buyer_tax_id"),
    "client_id": "client_id",
}
_GROUPS: dict[str, Mapping[str, Any]] = {
    "day": {"period": "issue_date"},
    "week": {"period": TruncWeek("issue_date")},
    "month": {"period": TruncMonth("issue_date")},
    "quarter": {"period": TruncQuarter("issue_date")},
    "year": {"period": TruncYear("issue_date")},
    "client": BUYER,
    "location": {"location": "location__name", "location_id": "location_id"},
    "payment_method": {"payment_method": "payment_method"},
}
GROUPINGS = (*_GROUPS, "product", "invoice")

_AMOUNTS = {
    "discount": "total_discount",
    "net": "net",
    "total_taxes": "total_taxes",
    "total": "total",
    "withheld": "total_withheld",
}
_COUNTS = {
    "invoices": Q(invoice_type=Invoice.Type.SALE),
    "credit_notes": Q(invoice_type=Invoice.Type.CREDIT_NOTE, voids=False),
    "debit_notes": Q(invoice_type=Invoice.Type.DEBIT_NOTE, voids=False),
    "voids": Q(voids=True),
}


def sales_report(selection: Selection, group_by: str = "day") -> Report:
    """`group_by` is one of `GROUPINGS`. A period is named by its first day."""
    invoices = selection.sales()
    if group_by == "invoice":
        columns, rows, summed = _each_invoice(invoices)
    elif group_by == "product":
        columns, rows, summed = _by_product(invoices)
    else:
        columns, rows, summed = _by_group(invoices, _GROUPS[group_by])
    return Report(
        name="sales",
        columns=headed(*columns),
        rows=rows,
        totals=summing(*summed),
        about={**selection.period, "group_by": group_by},
    )


Parts = tuple[Iterable[str], Iterable[Row], Iterable[str]]
"""The columns, the rows, and the columns to add up."""


def _by_group(invoices: QuerySet[Invoice], group: Mapping[str, Any]) -> Parts:
    keys = {**group, "currency": "currency"}
    sums = {
        **{name: Count("id", filter=counted) for name, counted in _COUNTS.items()},
        **{name: sum_of(signed(column)) for name, column in _AMOUNTS.items()},
    }
    return [*keys, *sums], grouped(invoices, keys, sums), sums


def _by_product(invoices: QuerySet[Invoice]) -> Parts:
    """By SKU, or by description for lines that have none."""
    keys = {"sku": "sku", "currency": "invoice__currency"}
    unnamed = Coalesce(NullIf("sku", Value("")), "description", output_field=TextField())
    amounts = {name: sum_of(signed(name, "invoice__")) for name in ("net", "total_taxes", "total")}
    sums = {
        "description": Max("description"),
        "quantity": sum_of(signed("quantity", "invoice__"), Q(adjusts_price=False)),
        **amounts,
    }
    lines = InvoiceLine.objects.filter(invoice__in=invoices)
    rows = (
        {**row, "quantity": trimmed(row["quantity"])}
        for row in grouped(lines, {"product": unnamed, **keys}, sums)
    )
    return ["sku", "description", "quantity", "currency", *amounts], rows, amounts


def _each_invoice(invoices: QuerySet[Invoice]) -> Parts:
    amounts = {**_AMOUNTS, "amount_paid": "amount_paid", "balance_due": "balance_due"}
    columns = {
        "date": "issue_date",
        "invoice_number": "invoice_number",
        "invoice_type": "invoice_type",
        "status": "status",
        "document_type": "record__document_type",
        "legal_number": "record__legal_number",
        "fiscal_id": "record__fiscal_id",
        "fiscal_state": "record__state",
        "location": "location__name",
        "client": _corrected("legal_name", "buyer_name"),
        "tax_id": _corrected("tax_id", "buyer_tax_id"),
        "currency": "currency",
        **{name: signed(column) for name, column in amounts.items()},
    }
    in_order = invoices.order_by("issue_date", "issued_at", "id")
    return columns, rows_of(in_order, columns), amounts


def _corrected(name: str, column: str) -> Coalesce:
    amended = KeyTextTransform(name, KeyTransform("buyer", "record__amendments"))
    return Coalesce(amended, column, output_field=TextField())
