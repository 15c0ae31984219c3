"""A report as people read it: its first rows and all its totals, with no ids or codes."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Company
from invoicing.catalogue.labels import label, percent
from invoicing.models import FiscalRecord, Invoice
from invoicing.models.catalogue import TAX_KINDS
from invoicing.models.payments import PaymentMethod
from invoicing.reports.headings import HEADINGS
from invoicing.reports.report import Report, Row
from invoicing.reports.writing import Tally

ROWS_SHOWN = 200
_ONLY_IN_FILES = (
    *("client_id", "company_id", "location_id", "company", "currency", "fiscal_id", "seal"),
    *("legal_number", "generation_code", "first_generation_code", "last_generation_code"),
)
_WORDS: Mapping[str, Mapping[str, Any]] = {
    "invoice_type": dict(Invoice.Type.choices),
    "status": dict(Invoice.Status.choices),
    "fiscal_state": dict(FiscalRecord._meta.get_field("state").flatchoices),
    "payment_method": dict(PaymentMethod.choices),
    "kind": {**dict(TAX_KINDS), "exemption": _("Exemption")},
    "entry": {
        **dict(Invoice.Type.choices),
        "void": _("Void"),
        "payment": _("Payment"),
        "payment_reversal": _("Payment reversed"),
        "opening_balance": _("Opening balance"),
    },
}


def on_screen(report: Report, company: Company) -> dict[str, Any]:
    tally = Tally(report)
    rows = iter(tally)
    first = list(islice(rows, ROWS_SHOWN))
    has_more = bool(deque(rows, maxlen=1))
    columns = {key: text for key, text in report.columns.items() if key not in _ONLY_IN_FILES}
    headings = {**HEADINGS, **report.columns}
    summed = {key: headings[key] for row in tally.totals for key in row}
    return {
        "rows": first and _table(columns, first, company),
        "totals": _table(summed, tally.totals, company),
        "cut_at": ROWS_SHOWN if has_more else None,
    }


def _table(columns: Mapping[str, Any], rows: Sequence[Row], company: Company) -> str:
    def is_figure(values: Iterable[object]) -> bool:
        return any(isinstance(value, Decimal | int) for value in values)

    return console.table(
        list(columns.values()),
        ([_cell(row, key, company) for key in columns] for row in rows),
        numeric=[i for i, key in enumerate(columns) if is_figure(row.get(key) for row in rows)],
    )


def _cell(row: Row, key: str, company: Company) -> object:
    value = row.get(key)
    if key == "client" and row.get("client_id"):
        query = {"company": company.id, "client": row["client_id"]}
        return console.link(reverse("admin:statement_report", query=query), value)
    if isinstance(value, str):
        titles = company.regime_class.profile.document_types
        words = titles if key == "document_type" else _WORDS.get(key, {})
        return (
            label(value)
            if row.get("kind") == "exemption" and not words
            else words.get(value, value)
        )
    if isinstance(value, date):
        return format_html("<time>{}</time>", console.day(value))
    if key == "rate":
        return percent(value)
    if isinstance(value, Decimal) and key != "quantity":
        return console.money(value, row["currency"])
    return console.number(value)
