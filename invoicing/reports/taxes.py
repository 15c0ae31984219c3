"""Tax collected, by company, code and rate, and what was sold under each exemption."""

from collections.abc import Iterator

from django.db.models import Max, QuerySet

from adapters.document import TaxKind
from adapters.money import ZERO, trimmed
from invoicing.models import Invoice, InvoiceLine, LineTax
from invoicing.reports.headings import headed
from invoicing.reports.report import Report, Row, Selection, grouped, signed, sum_of

_TAXPAYER = {
    "company": "invoice__company__legal_name",
    "company_id": "invoice__company_id",
    "currency": "invoice__currency",
}


def taxes_report(selection: Selection) -> Report:
    """In the totals, what buyers withheld is kept apart from what they were charged."""
    return Report(
        name="taxes",
        columns=headed(
            "company", "company_id", "code", "name", "kind", "rate", "currency", "base", "amount"
        ),
        rows=_rows(selection.sales()),
        totals={
            "amount": lambda row: ZERO if row["kind"] == TaxKind.WITHHOLDING else row["amount"],
            "withheld": lambda row: row["amount"] if row["kind"] == TaxKind.WITHHOLDING else ZERO,
        },
        about=selection.period,
    )


def _rows(invoices: QuerySet[Invoice]) -> Iterator[Row]:
    taxes = LineTax.objects.filter(invoice__in=invoices)
    keys = {**_TAXPAYER, "code": "code", "kind": "kind", "rate": "rate"}
    sums = {name: sum_of(signed(name, "invoice__")) for name in ("base", "amount")}
    for row in grouped(taxes, keys, {"name": Max("name"), **sums}):
        yield {**row, "rate": trimmed(row["rate"], 2)}

    untaxed = InvoiceLine.objects.filter(invoice__in=invoices).exclude(tax_exemption="")
    base = {"base": sum_of(signed("net", "invoice__"))}
    for row in grouped(untaxed, {**_TAXPAYER, "code": "tax_exemption"}, base):
        yield {**row, "name": row["code"], "kind": "exemption", "rate": None, "amount": ZERO}
