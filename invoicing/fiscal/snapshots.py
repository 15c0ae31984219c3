"""From stored rows back to the neutral document and record that regimes read."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

from adapters.document import (
    Address,
    Charge,
    Document,
    Kind,
    Line,
    Offline,
    Original,
    Party,
    Tax,
    TaxKind,
)
from adapters.money import trimmed
from adapters.records import Record, State
from adapters.site import Environment
from invoicing.models import FiscalRecord, Invoice, InvoiceLine, LineTax
from invoicing.models.invoices import with_lines

_render_pdf: Callable[[Invoice], bytes]


def as_json(value: Party | Address | Offline) -> dict[str, Any]:
    """Return the value as the dictionary that an invoice stores."""
    flat = {field.name: getattr(value, field.name) for field in fields(value)}
    return {
        name: as_json(each) if isinstance(each, Address) else each for name, each in flat.items()
    }


def party_from(snapshot: Mapping[str, Any]) -> Party:
    """Return the issuer or buyer that a stored dictionary describes."""
    return Party(**{**snapshot, "address": Address(**snapshot.get("address", {}))})


def record_or_none(invoice: Invoice) -> FiscalRecord | None:
    """Return the invoice's fiscal record, or None for a draft."""
    return None if invoice.status == Invoice.Status.DRAFT else invoice.record


def amended(invoice: Invoice, name: str) -> Any:
    """Return the invoice's `issuer`, `buyer` or `country_data`, with any correction applied."""
    record = record_or_none(invoice)
    return (record.amendments if record else {}).get(name, getattr(invoice, name))


def description_of(invoice: Invoice, line: InvoiceLine) -> str:
    """Return the line's description, with any correction applied."""
    record = record_or_none(invoice)
    corrected: dict[str, str] = record.amendments.get("descriptions", {}) if record else {}
    return corrected.get(str(line.number), line.description)


def document_of(invoice: Invoice) -> Document:
    """Return a stored invoice as the neutral document, with its corrections applied."""
    record = record_or_none(invoice)
    lines = tuple(
        replace(line_of(each), description=description_of(invoice, each))
        for each in invoice.line_list
    )
    return replace(
        heading_of(invoice, lines),
        document_type=record.document_type if record else invoice.requested_type,
        contingency=record.contingency if record else None,
    )


def heading_of(invoice: Invoice, lines: tuple[Line, ...]) -> Document:
    """Return the neutral document for an invoice, stored or not, with the given lines."""
    buyer = amended(invoice, "buyer")
    original = _original_of(invoice)
    return Document(
        id=str(invoice.id),
        invoice_number=invoice.invoice_number,
        kind=Kind(invoice.invoice_type),
        # What has been partly refunded cannot be annulled: its void refunds the rest.
        voids=invoice.voids and not (original and original.credited),
        from_till=invoice.from_till,
        document_type=invoice.requested_type,
        issued_at=invoice.issued_at.astimezone(invoice.location.zone),
        issuer=party_from(amended(invoice, "issuer")),
        buyer=party_from(buyer) if buyer else None,
        currency=invoice.currency,
        exchange_rate=invoice.exchange_rate and trimmed(invoice.exchange_rate),
        prices_include_tax=invoice.prices_include_tax,
        lines=lines,
        payment_method=invoice.payment_method,
        payment_terms=invoice.payment_terms,
        due_date=invoice.due_date,
        notes=invoice.notes,
        reason=invoice.reason,
        original=original,
        country_data=amended(invoice, "country_data"),
        offline=Offline(**invoice.offline) if invoice.offline else None,
    )


def line_of(line: InvoiceLine) -> Line:
    """Return a stored line and its taxes as a line of the neutral document."""
    return Line(
        number=line.number,
        description=line.description,
        quantity=trimmed(line.quantity),
        unit_price=trimmed(line.unit_price, 2),
        discount=line.discount_amount,
        charges=tuple(Charge(_tax_of(each), each.base, each.amount) for each in line.tax_list),
        exemption=line.tax_exemption,
        kind=line.kind,
        unit=line.unit,
        sku=line.sku,
        original_number=line.original_number,
        net=line.net,
    )


def _tax_of(stored: LineTax) -> Tax:
    return Tax(
        code=stored.code,
        name=stored.name,
        rate=trimmed(stored.rate, 2),
        kind=TaxKind(stored.kind),
        authority_code=stored.authority_code,
    )


def credited_lines(original: Invoice, *, before: Invoice | None = None) -> list[InvoiceLine]:
    """The lines of an invoice's credit notes that stand or may yet stand."""
    notes = original.followers.filter(
        invoice_type=Invoice.Type.CREDIT_NOTE,
        status__in=[Invoice.Status.FINALIZED, Invoice.Status.AWAITING],
    )
    if before is not None and not before._state.adding:
        notes = notes.filter(created_at__lt=before.created_at)
    return [line for note in notes.prefetch_related(*with_lines()) for line in note.line_list]


def _original_of(invoice: Invoice) -> Original | None:
    original = invoice.references
    if original is None:
        return None
    is_refund = invoice.invoice_type == Invoice.Type.CREDIT_NOTE
    credited = credited_lines(original, before=invoice) if is_refund else []
    return Original(
        document=document_of(original),
        record=view_of(original.record),
        credited=tuple(line_of(each) for each in credited),
    )


def view_of(record: FiscalRecord) -> Record:
    """Return the record as adapters read it. No query if `company` and `version` are loaded."""
    version = record.version
    return Record(
        id=str(record.id),
        environment=Environment(record.company.environment),
        document_type=record.document_type,
        state=State(record.state),
        series=record.series,
        number=record.sequence_number,
        artifact=version.artifact if version else None,
        version=version.number if version else 0,
        built_at=version.created_at if version else record.created_at,
        contingency=record.contingency,
        maybe_delivered=record.maybe_delivered,
        reference=record.reference,
        details=record.details,
        load_document=lambda: document_of(invoice_of(record)),
        render_pdf=lambda: _render_pdf(invoice_of(record)),
    )


def invoice_of(record: FiscalRecord) -> Invoice:
    """Return the record's invoice. Raises `LookupError` if the record was withdrawn."""
    if record.invoice is None:
        raise LookupError(f"Record {record.id} was withdrawn and has no invoice.")
    return record.invoice


def render_pdfs_with(render: Callable[[Invoice], bytes]) -> None:
    """Set what `Record.render_pdf` calls. Printing reads this module, so it plugs itself in."""
    global _render_pdf
    _render_pdf = render
