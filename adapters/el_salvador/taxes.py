"""Decides which taxes each line bears."""

from dataclasses import replace
from decimal import Decimal

from adapters.document import Charge, Document, Exemption, Kind, Line, Tax, TaxKind
from adapters.el_salvador.codes import DocumentType
from adapters.money import total
from adapters.pricing import price

IVA = Tax(code="IVA", name="IVA 13%", rate=Decimal("0.13"), authority_code="20")
TOURISM = Tax(
    code="TURISMO",
    name="Turismo: por alojamiento (5%)",
    rate=Decimal("0.05"),
    kind=TaxKind.OTHER,
    authority_code="59",
)
RETENTION = Tax(
    code="IVA_RETENIDO", name="IVA retenido 1%", rate=Decimal("0.01"), kind=TaxKind.WITHHOLDING
)
PERCEPTION = Tax(
    code="IVA_PERCIBIDO", name="IVA percibido 1%", rate=Decimal("0.01"), kind=TaxKind.PERCEPTION
)
INCOME_TAX = Tax(
    code="RENTA", name="Retención de renta 10%", rate=Decimal("0.10"), kind=TaxKind.WITHHOLDING
)
LEVY_CODES = ("59", "71", "D1", "C8", "D4", "D5")
"""CAT-015 section 1: the taxes besides IVA that are added up in the summary."""
ONE_PERCENT_FROM = Decimal("100.00")
"""Código Tributario 162 and 163: on the price without IVA, this amount included."""

NO_GRAVADO = "no_gravado"
"""A line's exemption for a charge outside the tax base, such as a tip."""
EXCLUDED_SUBJECT = "excluded_subject"

WITHOUT_IVA: dict[str, str] = {
    DocumentType.EXPORT: Exemption.EXPORT.value,
    DocumentType.EXCLUDED_SUBJECT: EXCLUDED_SUBJECT,
}


def sale_type(document: Document) -> str:
    """The type whose arithmetic applies: an adjustment follows the sale that it adjusts."""
    if document.original and document.kind != Kind.SALE:
        return document.original.record.document_type
    return document.document_type


def charge_of(line: Line, kind: TaxKind) -> Charge | None:
    return next((charge for charge in line.charges if charge.tax.kind == kind), None)


def levies(line: Line) -> list[Charge]:
    return [c for c in line.charges if c.tax.kind in (TaxKind.OTHER, TaxKind.SURCHARGE)]


def apply_taxes(document: Document) -> Document:
    """The priced document, with one IVA and with what is retained or perceived."""
    # Two taxes at 13 % would be rounded apart, and the Ministry rounds IVA once.
    iva = next((line.vat.tax for line in document.lines if line.vat and line.vat.tax.rate), IVA)
    forced = WITHOUT_IVA.get(sale_type(document), "")
    lines = tuple(_classify(line, iva, forced) for line in document.lines)
    priced = price(replace(document, lines=lines))
    lines = _with_advances(priced)
    return priced if lines == priced.lines else price(replace(priced, lines=lines))


def _classify(line: Line, iva: Tax, forced: str) -> Line:
    others = tuple(charge for charge in line.charges if charge.tax.kind != TaxKind.VAT)
    if line.vat and line.vat.tax.rate and not forced:
        return replace(line, charges=(Charge(iva), *others))
    keeps_own = not forced or (line.exemption == NO_GRAVADO and forced != EXCLUDED_SUBJECT)
    exemption = (line.exemption or Exemption.EXEMPT.value) if keeps_own else forced
    return replace(line, charges=others, exemption=exemption)


def _with_advances(document: Document) -> tuple[Line, ...]:
    """Retention, perception and income tax are all advance payments of someone's tax."""
    lines, kind = document.lines, sale_type(document)
    if kind == DocumentType.EXCLUDED_SUBJECT:
        # Código Tributario 156: services of a natural person.
        natural = document.buyer is not None and document.buyer.person_type != "legal"
        services = [line for line in lines if line.kind == "service"]
        wanted = _wanted(document, "income_withholding", INCOME_TAX, natural and bool(services))
        lines = _set(lines, INCOME_TAX, (services or list(lines)) if wanted else [])
        return _set(lines, PERCEPTION, [])
    taxed = [line for line in lines if line.vat]
    goods = [line for line in taxed if line.kind != "service"]
    seller_is_large = document.issuer.taxpayer_type == "large"
    buyer_type = document.buyer.taxpayer_type if document.buyer else ""
    retains = buyer_type in ("large", "withholding_agent") and not seller_is_large
    perceives = seller_is_large and buyer_type != "large"
    retains = _wanted(document, "retention", RETENTION, retains and _reaches_minimum(taxed))
    perceives = _wanted(document, "perception", PERCEPTION, perceives and _reaches_minimum(goods))
    lines = _set(lines, RETENTION, taxed if retains else [])
    return _set(lines, PERCEPTION, goods if perceives and kind == DocumentType.CCF else [])


def _reaches_minimum(lines: list[Line]) -> bool:
    return total(line.net for line in lines) >= ONE_PERCENT_FROM


def _wanted(document: Document, switch: str, tax: Tax, by_law: bool) -> bool:
    """An adjustment does as its original did. On a sale the caller has the last word."""
    if document.original and document.kind != Kind.SALE:
        return any(charge_of(line, tax.kind) for line in document.original.document.lines)
    present = any(charge_of(line, tax.kind) for line in document.lines)
    return bool(document.country_data.get(switch, by_law or present))


def _set(lines: tuple[Line, ...], tax: Tax, bearers: list[Line]) -> tuple[Line, ...]:
    """Put the tax on the bearers and take it, or any other of its kind, off the rest."""
    numbers = {line.number for line in bearers}

    def adjusted(line: Line) -> Line:
        present = charge_of(line, tax.kind)
        wanted = tax if line.number in numbers else None
        if (present.tax if present else None) == wanted:
            return line
        kept = tuple(charge for charge in line.charges if charge.tax.kind != tax.kind)
        return replace(line, charges=(*kept, Charge(tax)) if wanted else kept)

    return tuple(adjusted(line) for line in lines)
