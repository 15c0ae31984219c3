"""The monthly books that some regimes prescribe. The regime's adapter writes their rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.utils.translation import gettext as _

from accounts.errors import NotFound
from adapters.document import Document
from adapters.records import Record
from invoicing.catalogue.companies import find_company, today_at
from invoicing.fiscal.snapshots import document_of, view_of
from invoicing.models.invoices import with_lines
from invoicing.reports.headings import headed
from invoicing.reports.report import Report, Row, Selection

DOCUMENTS_PER_FETCH = 100


def book_report(selection: Selection, name: str) -> Report:
    """With no dates, for the current month. With one, for that date's month."""
    owner = selection.location or selection.client
    company = selection.company or (owner.company if owner else find_company(selection.actor))
    books = company.regime_class.books
    if name not in books:
        message = _("This company keeps no such book. Its books: %(names)s.")
        raise NotFound(message % {"names": ", ".join(books) or "-"})
    book = books[name]
    first, last = month_of(selection.start_date or selection.end_date or today_at(company))
    selection = replace(
        selection,
        company=company,
        start_date=selection.start_date or first,
        end_date=selection.end_date or last,
    )
    currency = company.regime_class.profile.currency
    return Report(
        name=f"book-{name}",
        columns={**book.columns, **headed("currency")},
        rows=(
            dict(zip(book.columns, row, strict=True), currency=currency)
            for row in book.rows(_entries(selection, book.document_types))
        ),
        totals={key: _amount_in(key) for key in book.columns},
        about={**selection.period, "company": company.legal_name, "tax_id": company.tax_id},
    )


def month_of(day: date) -> tuple[date, date]:
    return day.replace(day=1), day + relativedelta(day=31)


def _amount_in(key: str) -> Callable[[Row], Decimal | None]:
    return lambda row: row[key] if isinstance(row[key], Decimal) else None


def _entries(selection: Selection, types: Sequence[str]) -> Iterator[tuple[Document, Record]]:
    invoices = (
        selection.sales()
        .filter(record__version__isnull=False, record__document_type__in=types)
        .select_related("record__version")
        .prefetch_related("location", "record__company", *with_lines())
        .order_by("issue_date", "issued_at", "id")
    )
    for invoice in invoices.iterator(DOCUMENTS_PER_FETCH):
        yield document_of(invoice), view_of(invoice.record)
