"""Italian VAT as FatturaPA states it: Natura, summaries per rate, split payment, stamp duty."""

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal

from adapters.document import Charge, Document, Exemption, Kind, Line, Party, Tax, TaxKind
from adapters.italy import codes, parties
from adapters.money import ZERO, cents, round_to, total
from adapters.pricing import price

SPLIT_PAYMENT = "split_payment"
STAMP_DUTY = Decimal("2.00")
STAMP_DUTY_ABOVE = Decimal("77.47")


@dataclass(frozen=True, slots=True)
class Summary:
    """One DatiRiepilogo."""

    rate: Decimal
    nature: str
    base: Decimal

    @property
    def tax(self) -> Decimal:
        # Check 00421 wants exactly this, even where the shelf price leaves a cent more or less.
        return cents(self.base * self.rate)


def vat_rate(line: Line) -> Decimal:
    return line.vat.tax.rate if line.vat else ZERO


def nature(document: Document, line: Line) -> str:
    """Empty for a taxed line, and for an untaxed one whose reason is unknown."""
    if vat_rate(line):
        return ""
    given = line.exemption or (line.vat.tax.authority_code if line.vat else "")
    if given in tuple(Exemption):
        return _nature_of_exemption(Exemption(given), line, document.buyer or Party())
    if given:
        return given.upper() if given.upper() in codes.NATURES else ""
    usual = "N2.2" if is_flat_rate(document) else ""
    return document.issuer.country_config.get("zero_rate_nature") or usual


def _nature_of_exemption(exemption: Exemption, line: Line, buyer: Party) -> str:
    if exemption is Exemption.EXEMPT:
        return "N4"
    if not parties.is_foreign(buyer):
        at_home = {Exemption.NOT_SUBJECT: "N2.2", Exemption.REVERSE_CHARGE: "N6.9"}
        return at_home.get(exemption, "N3.1")
    if exemption is Exemption.NOT_SUBJECT or line.kind == "service":
        return "N2.1"
    if parties.is_in_eu(buyer):
        return "N3.2"
    return "N3.3" if buyer.address.country == "SM" else "N3.1"


def is_flat_rate(document: Document) -> bool:
    return parties.tax_regime(document.issuer) in codes.FLAT_RATE_REGIMES


def legal_reference(document: Document, code: str) -> str:
    is_forfait = code == "N2.2" and parties.tax_regime(document.issuer) == "RF19"
    usual = codes.FLAT_RATE_REFERENCE if is_forfait else codes.NATURES[code]
    return document.country_data.get("legal_reference") or usual


def summaries(document: Document) -> list[Summary]:
    bases: dict[tuple[Decimal, str], Decimal] = defaultdict(lambda: ZERO)
    for line in document.lines:
        bases[vat_rate(line), nature(document, line)] += line.net
    return [Summary(rate, code, base) for (rate, code), base in bases.items()]


def rounding(document: Document) -> Decimal:
    """What the total differs by from the summaries: 5.00 at 10 % is 4.55 + 0.46 - 0.01."""
    return document.total - total(each.base + each.tax for each in summaries(document))


def owes_stamp_duty(document: Document) -> bool:
    untaxed = total(s.base for s in summaries(document) if s.nature in codes.STAMPED_NATURES)
    return bool(document.country_data.get("stamp_duty", untaxed > STAMP_DUTY_ABOVE))


def withholdings(charged: Document | Line) -> list[Charge]:
    """The ritenute, which leave out the VAT that split payment holds back."""
    return [
        charge
        for charge in charged.charges
        if charge.tax.kind == TaxKind.WITHHOLDING and charge.tax.code != SPLIT_PAYMENT
    ]


def is_split(document: Document) -> bool:
    return any(charge.tax.code == SPLIT_PAYMENT for charge in document.charges)


def with_split_payment(document: Document) -> Document:
    """Art. 17-ter DPR 633/72: the buyer pays the VAT to the State, so to us it is withheld."""
    if document.original and document.kind != Kind.SALE:
        applies = is_split(document.original.document)
    else:
        buyer = document.buyer or Party()
        # Fees that bear a ritenuta are outside split payment (paragraph 1-sexies).
        usual = parties.is_public_body(buyer) and not withholdings(document)
        applies = buyer.country_config.get("split_payment", usual)
    return replace(document, lines=tuple(_split(line, applies) for line in document.lines))


def _split(line: Line, applies: bool) -> Line:
    charges = [charge for charge in line.charges if charge.tax.code != SPLIT_PAYMENT]
    if applies and (rate := vat_rate(line)):
        name = "IVA in scissione dei pagamenti"
        held = Tax(code=SPLIT_PAYMENT, name=name, rate=rate, kind=TaxKind.WITHHOLDING)
        charges.append(Charge(held))
    return replace(line, charges=tuple(charges))


def in_euros(document: Document) -> Document:
    """Art. 21 DPR 633/72 wants the base and the tax in euros, whatever the buyer pays in."""
    if document.currency == "EUR" or not (rate := document.exchange_rate):
        return document
    lines = []
    for line in document.lines:
        unit_price = round_to(line.unit_price * rate, 8)
        discount = min(cents(line.discount * rate), cents(unit_price * line.quantity))
        lines.append(replace(line, unit_price=unit_price, discount=discount))
    converted = price(replace(document, currency="EUR", lines=tuple(lines), original=None))
    return replace(converted, original=document.original)


def unit_amounts(document: Document, line: Line) -> tuple[Decimal, Decimal]:
    """The net price and the discount of one unit, which check 00423 multiplies out again."""
    if not document.prices_include_tax:
        return round_to(line.unit_price, 8), round_to(line.discount / line.quantity, 8)
    charged = round_to(line.net / line.quantity, 8)
    listed = round_to(line.unit_price / (1 + vat_rate(line)), 8)
    return (listed, listed - charged) if line.discount and listed > charged else (charged, ZERO)
