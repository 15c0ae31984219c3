"""The two monthly sales books that an IVA taxpayer keeps (Código Tributario 141).

Each takes a month's documents with their records, in date order, and yields rows of text, dates
and amounts under its columns. Documents that belong to neither book are passed over.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from adapters.document import Document, Exemption, Kind, Party, TaxKind
from adapters.el_salvador import parties
from adapters.el_salvador.amounts import Sums
from adapters.el_salvador.codes import NOTES, ZONE, DocumentType
from adapters.el_salvador.printing import dte_status
from adapters.el_salvador.taxes import EXCLUDED_SUBJECT
from adapters.money import ZERO
from adapters.printing import Book
from adapters.records import Record, State

Entries = Iterable[tuple[Document, Record]]
Row = tuple[str | int | date | Decimal, ...]

CONSUMER_COLUMNS = {
    "date": "Fecha",
    "document_type": "Tipo de documento",
    "first_control_number": "Número de control del",
    "last_control_number": "Número de control al",
    "first_generation_code": "Código de generación del",
    "last_generation_code": "Código de generación al",
    "documents": "Documentos",
    "exempt": "Ventas exentas",
    "not_subject": "Ventas no sujetas",
    "taxed": "Ventas gravadas locales",
    "exports": "Exportaciones",
    "total": "Total de ventas",
    "iva": "IVA incluido",
    "retained": "IVA retenido",
}
TAXPAYER_COLUMNS = {
    "date": "Fecha",
    "document_type": "Tipo de documento",
    "control_number": "Número de control",
    "generation_code": "Código de generación",
    "seal": "Sello de recepción",
    "status": "Estado",
    "client": "Cliente",
    "nit": "NIT",
    "nrc": "NRC",
    "exempt": "Ventas exentas",
    "not_subject": "Ventas no sujetas",
    "taxed": "Ventas gravadas",
    "iva": "Débito fiscal",
    "total": "Total de ventas",
    "perceived": "IVA percibido",
    "retained": "IVA retenido",
}
_CONSUMER_TYPES = (DocumentType.FACTURA, DocumentType.EXPORT, DocumentType.RETURN)
_TAXPAYER_TYPES = (DocumentType.CCF, *NOTES)


@dataclass
class _Day:
    first: tuple[str, str]
    last: tuple[str, str]
    count: int = 0
    amounts: list[Decimal] = field(default_factory=lambda: [ZERO] * 7)


def consumer_rows(entries: Entries) -> Iterator[Row]:
    """One row per day and type. Returns are negative; an invalidated document adds nothing."""
    days: dict[tuple[date, str], _Day] = {}
    for document, record in entries:
        is_purchase = any(line.exemption == EXCLUDED_SUBJECT for line in document.lines)
        if record.document_type not in _CONSUMER_TYPES or is_purchase:
            continue
        identifiers = _identifiers(record)
        key = (_day(document), record.document_type)
        day = days.setdefault(key, _Day(identifiers, identifiers))
        day.last, day.count = identifiers, day.count + 1
        sums = Sums(document)
        taxed = sums.net_if("") + sums.of(TaxKind.VAT)
        sold = (*_untaxed(sums), taxed, sums.net_if(Exemption.EXPORT))
        amounts = _signed(document, record, *sold, sum(sold, ZERO), sums.iva, document.withheld)
        day.amounts = [before + now for before, now in zip(day.amounts, amounts, strict=True)]
    for key, day in sorted(days.items()):
        yield (*key, day.first[0], day.last[0], day.first[1], day.last[1], day.count, *day.amounts)


def taxpayer_rows(entries: Entries) -> Iterator[Row]:
    """One row per document. Credit notes are negative; an invalidated document shows zeros."""
    for document, record in entries:
        if record.document_type not in _TAXPAYER_TYPES:
            continue
        sums, buyer = Sums(document), document.buyer or Party()
        sold = (*_untaxed(sums), sums.taxed_net, sums.iva)
        advances = (sums.of(TaxKind.PERCEPTION), document.withheld)
        yield (
            *(_day(document), record.document_type, *_identifiers(record)),
            *(record.reference, dte_status(record)),
            *(buyer.legal_name, buyer.tax_id, parties.nrc(buyer) or ""),
            *_signed(document, record, *sold, sum(sold, ZERO), *advances),
        )


def _day(document: Document) -> date:
    return document.issued_at.astimezone(ZONE).date()


def _identifiers(record: Record) -> tuple[str, str]:
    return record.built.legal_number, record.built.fiscal_id


def _untaxed(sums: Sums) -> tuple[Decimal, Decimal]:
    return sums.net_if(Exemption.EXEMPT), sums.net_if(Exemption.NOT_SUBJECT)


def _signed(document: Document, record: Record, *amounts: Decimal) -> list[Decimal]:
    if record.state in (State.CANCELLED, State.WITHDRAWN):
        return [ZERO] * len(amounts)
    return [ZERO - each if document.kind == Kind.CREDIT_NOTE else each for each in amounts]


BOOKS = {
    "consumers": Book("Consumidor final", _CONSUMER_TYPES, CONSUMER_COLUMNS, consumer_rows),
    "taxpayers": Book("Contribuyentes", _TAXPAYER_TYPES, TAXPAYER_COLUMNS, taxpayer_rows),
}
