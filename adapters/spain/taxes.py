"""How each line is taxed, and the breakdown that adds the lines up."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from adapters.document import Charge, Document, Exemption, Kind, Line, Party, Tax, TaxKind
from adapters.errors import Problem
from adapters.messages import Message
from adapters.money import ZERO, cents, plain, round_to, total
from adapters.pricing import price
from adapters.profile import UsualTax
from adapters.spain import parties

TAXED = "S1"
REVERSE_CHARGE = "S2"
NOT_SUBJECT = ("N1", "N2")
EXEMPT = ("E1", "E2", "E3", "E4", "E5", "E6")
EXEMPT_FROM_IGIC = ("E7", "E8")
EXPORTS = ("E2", "E3")
# The cash basis leaves out reverse charge, supplies abroad and what is not subject.
ON_CASH_BASIS = frozenset((TAXED, "E1", "E6"))

TAX_CODES = {"IVA": "01", "IPSI": "02", "IGIC": "03"}
# Ley 37/1992 art. 161. The first is the usual one; 1.75 % is for tobacco.
SURCHARGES = {
    Decimal("0.21"): (Decimal("0.052"), Decimal("0.0175")),
    Decimal("0.10"): (Decimal("0.014"),),
    Decimal("0.04"): (Decimal("0.005"),),
}
IVA_RATES = (*SURCHARGES, ZERO)


def named_tax(name: str, rate: Decimal, kind: TaxKind = TaxKind.VAT) -> Tax:
    figure = plain(rate * 100)
    return Tax(
        code=f"{name}{figure}",
        name=f"{'Recargo de equivalencia' if name == 'RE' else name} {figure} %",
        rate=rate,
        kind=kind,
        authority_code=TAX_CODES.get(name, ""),
    )


USUAL_TAXES = (
    *(
        UsualTax(tax=named_tax("IVA", rate), product_categories=(category,))
        for rate, category in zip(
            IVA_RATES, ("standard", "reduced", "super_reduced", "zero"), strict=True
        )
    ),
    *(
        UsualTax(tax=named_tax("RE", rate, TaxKind.SURCHARGE))
        for rates in SURCHARGES.values()
        for rate in rates
    ),
    *(UsualTax(tax=named_tax("IRPF", Decimal(r), TaxKind.WITHHOLDING)) for r in ("0.15", "0.07")),
)
# Ley 4/2012 of Canarias. IPSI has no such list: each city sets its rates by trade.
USUAL_IGIC = tuple(
    UsualTax(tax=named_tax("IGIC", Decimal(rate)), product_categories=(category,))
    for rate, category in (("0.07", "standard"), ("0.03", "reduced"), ("0", "zero"))
)


@dataclass(frozen=True, slots=True)
class Row:
    """The lines that are taxed alike. Amounts are negative where money goes back."""

    treatment: str
    rate: Decimal
    surcharge_rate: Decimal | None
    base: Decimal
    tax: Decimal
    surcharge: Decimal


def treatment_of(line: Line, buyer: Party | None) -> str:
    """AEAT's code for a line. A neutral exemption is read in the light of the buyer."""
    is_service = line.kind == "service"
    match line.exemption:
        case "":
            return TAXED
        case Exemption.EXEMPT:
            return "E1"
        case Exemption.NOT_SUBJECT:
            return "N1"
        # A service to a business abroad is supplied there (Ley 37/1992 art. 69).
        case Exemption.REVERSE_CHARGE if is_service and buyer and not parties.has_nif(buyer):
            return "N2"
        case Exemption.REVERSE_CHARGE:
            return REVERSE_CHARGE
        case Exemption.EXPORT if is_service:
            return "N2"
        case Exemption.EXPORT:
            return "E5" if buyer and buyer.tax_id_type == parties.EU_VAT else "E2"
    return line.exemption.upper()


def breakdown(lines: Iterable[Line], buyer: Party | None, sign: int = 1) -> list[Row]:
    sums: dict[tuple[str, Decimal, Decimal | None], list[Decimal]] = {}
    for line in lines:
        vat, surcharge = line.vat, _surcharge_of(line)
        rate = vat.tax.rate if vat else ZERO
        key = (treatment_of(line, buyer), rate, surcharge.tax.rate if surcharge else None)
        row = sums.setdefault(key, [ZERO, ZERO, ZERO])
        row[0] += line.net
        row[1] += vat.amount if vat else ZERO
        row[2] += surcharge.amount if surcharge else ZERO
    return [Row(*key, *(sign * each for each in row)) for key, row in sums.items()]


def sign_of(document: Document) -> int:
    return -1 if document.kind == Kind.CREDIT_NOTE else 1


def in_euros(document: Document) -> Document:
    """Both schemes take euros only, so a foreign currency's prices are converted and repriced."""
    rate = document.exchange_rate
    if rate is None:
        return document
    lines = []
    for line in document.lines:
        unit_price = round_to(line.unit_price * rate, 8)
        discount = min(cents(line.discount * rate), cents(line.quantity * unit_price))
        lines.append(replace(line, unit_price=unit_price, discount=discount))
    priced = price(replace(document, lines=tuple(lines), original=None))
    return replace(document, lines=priced.lines, currency="EUR", exchange_rate=None)


def sums_in_euros(document: Document) -> tuple[Decimal, Decimal, Decimal]:
    """The base, the tax and the surcharge."""
    euros = in_euros(document)
    surcharge = total(each.amount for each in euros.charges if each.tax.kind == TaxKind.SURCHARGE)
    return euros.net, euros.tax - surcharge, surcharge


def territory_tax(issuer: Party) -> str:
    """IGIC in Canarias, IPSI in Ceuta and Melilla, told by the postal code unless it is set."""
    by_province = {"35": "IGIC", "38": "IGIC", "51": "IPSI", "52": "IPSI"}
    usual = by_province.get(issuer.address.postal_code.strip()[:2], "IVA")
    return str(issuer.country_config.get("indirect_tax") or usual)


def tax_name_of(document: Document) -> str:
    """A note is under the tax of its original, wherever it is made."""
    if document.original and document.kind != Kind.SALE:
        return tax_name_of(document.original.document)
    return territory_tax(document.issuer)


def with_spanish_taxes(document: Document) -> Document:
    """Name bare rates after the territory's tax, and add the surcharge that the buyer owes."""
    buyer, tax_name = document.buyer, tax_name_of(document)
    owes_surcharge = bool(buyer and buyer.country_config.get("equivalence_surcharge"))
    lines = []
    for line in document.lines:
        if line.original_number is None and line.vat is not None:
            line = _with_surcharge(line) if owes_surcharge and tax_name == "IVA" else line
            line = _renamed(line, tax_name) if tax_name != "IVA" else line
        lines.append(line)
    return replace(document, lines=tuple(lines))


def _with_surcharge(line: Line) -> Line:
    rates = SURCHARGES.get(line.vat.tax.rate) if line.vat else None
    if not rates or line.kind == "service" or _surcharge_of(line):
        return line
    surcharge = Charge(named_tax("RE", rates[0], TaxKind.SURCHARGE))
    return replace(line, charges=(*line.charges, surcharge))


def _renamed(line: Line, tax_name: str) -> Line:
    charges = (
        replace(each, tax=named_tax(tax_name, each.tax.rate))
        if each.tax.kind == TaxKind.VAT and not each.tax.authority_code
        else each
        for each in line.charges
    )
    return replace(line, charges=tuple(charges))


def _surcharge_of(line: Line) -> Charge | None:
    return next((each for each in line.charges if each.tax.kind == TaxKind.SURCHARGE), None)


def problems(document: Document) -> Iterator[Problem]:
    tax_name = tax_name_of(document)
    for index, line in enumerate(document.lines):
        yield from _line_problems(line, f"items[{index}]", tax_name)


def _line_problems(line: Line, path: str, tax_name: str) -> Iterator[Problem]:
    kinds = [each.tax.kind for each in line.charges if each.tax.kind != TaxKind.WITHHOLDING]
    if sorted(kinds) not in ([], [TaxKind.VAT], [TaxKind.SURCHARGE, TaxKind.VAT]):
        message = Message(
            "A line bears %(tax)s, at most one surcharge on it, and withholdings.", tax=tax_name
        )
        yield Problem(f"{path}.taxes", "tax_unsupported", message)
    elif line.exemption:
        codes = (*EXEMPT, *(EXEMPT_FROM_IGIC if tax_name == "IGIC" else ()), *NOT_SUBJECT, "S2")
        if treatment_of(line, None) not in codes:
            message = Message("Give one of: %(choices)s.", choices=", ".join((*Exemption, *codes)))
            yield Problem(f"{path}.tax_exemption", "invalid_exemption", message)
    elif line.vat is None:
        yield Problem(f"{path}.tax_rate", "required", Message("Give a tax rate or an exemption."))
    elif fault := _rate_fault(line.vat.tax, _surcharge_of(line), tax_name):
        yield Problem(f"{path}.tax_rate", "invalid_tax_rate", fault)


def _rate_fault(vat: Tax, surcharge: Charge | None, tax_name: str) -> str:
    if vat.authority_code not in ("", TAX_CODES[tax_name]):
        return Message(
            "This location charges %(tax)s, not %(given)s. Change the tax rule.",
            tax=tax_name,
            given=vat.name,
        )
    if tax_name != "IVA":
        if surcharge:
            return Message("%(tax)s has no equivalence surcharge.", tax=tax_name)
        return (
            ""
            if vat.rate == round_to(vat.rate, 4)
            else Message("Give a percentage with two decimals.")
        )
    if vat.rate not in IVA_RATES:
        return Message("The rates of IVA are 0.21, 0.10, 0.04 and 0.")
    if surcharge and surcharge.tax.rate not in SURCHARGES.get(vat.rate, ()):
        return Message("The surcharge is 5.2 % or 1.75 % on 21 %, 1.4 % on 10 % and 0.5 % on 4 %.")
    return ""
