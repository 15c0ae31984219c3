"""The mentions that RD 1619/2012 art. 6 and 7 want on the legible invoice."""

from collections.abc import Iterator

from adapters.document import Document
from adapters.printing import Layout
from adapters.records import Record
from adapters.spain import formats, rules, taxes
from adapters.spain.fields import ANNULMENT, DOCUMENT_TYPES

_IVA_ARTICLES = {"E1": "20", "E2": "21", "E3": "22", "E4": "23 y 24", "E5": "25"}
_TREATMENTS = {
    "S2": "Inversión del sujeto pasivo",
    "N1": "Operación no sujeta",
    "N2": "Operación no sujeta por reglas de localización",
}


def layout(document: Document, record: Record) -> Layout:
    annuls = record.document_type == ANNULMENT
    return Layout(
        title=DOCUMENT_TYPES.get(record.document_type, "Factura"),
        identification=tuple(_identification(document, record, annuls=annuls)),
        legends=() if annuls else tuple(dict.fromkeys(_legends(document))),
    )


def _identification(
    document: Document, record: Record, *, annuls: bool
) -> Iterator[tuple[str, str]]:
    if record.artifact and not annuls:
        yield "Serie y número", record.artifact.legal_number
    if operated := rules.other_operation_date(document):
        yield "Fecha de la operación", operated
    method = rules.correction_method(document)
    if document.original and (original := document.original.record.artifact):
        verb = "Anula" if annuls else "Rectifica" if method else "Sustituye"
        yield f"{verb} la factura", f"{original.legal_number} de {original.facts['issued_on']}"
    if method:
        how = "por sustitución" if method == "S" else "por diferencias"
        yield "Rectificación", f"{document.document_type}, {how}"
    if method == "S" and document.original:
        before = document.original.document
        yield "Base rectificada", formats.amount(before.net)
        yield "Cuota rectificada", formats.amount(before.tax)


def _legends(document: Document) -> Iterator[str]:
    tax_name = taxes.tax_name_of(document)
    for line in document.lines:
        treatment = taxes.treatment_of(line, document.buyer)
        if treatment in _TREATMENTS:
            yield _TREATMENTS[treatment]
        elif tax_name == "IVA" and treatment in _IVA_ARTICLES:
            yield f"Operación exenta de IVA (art. {_IVA_ARTICLES[treatment]} de la ley del IVA)"
        elif treatment != taxes.TAXED:
            yield f"Operación exenta de {tax_name} ({treatment})"
        if line.exemption == "reverse_charge":
            yield _TREATMENTS["S2"]
    if document.issuer.country_config.get("vat_regime") == "cash_basis":
        yield "Régimen especial del criterio de caja"
    if document.exchange_rate:
        # Art. 12.1: in any currency, the tax is stated in euros.
        yield f"Cuota de {tax_name}: {formats.amount(taxes.in_euros(document).tax)} EUR"
