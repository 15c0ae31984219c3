"""A priced document in the Ministry's terms: lines to 8 decimals, sums to the cent.

A factura shows prices with IVA and every other type without, whichever way the caller gave
them. The sums are the ledger's own, so the buyer pays exactly what the document says.
"""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

from num2words import num2words

from adapters.document import Document, Exemption, Line, TaxKind
from adapters.el_salvador.codes import DocumentType
from adapters.el_salvador.taxes import IVA, NO_GRAVADO, charge_of, levies, sale_type
from adapters.money import CENT, ZERO, cents, round_to, total, trimmed
from adapters.pricing import line_amount

TOLERANCE = CENT
"""Normativa 7.3."""


@dataclass(frozen=True, slots=True)
class Item:
    line: Line
    quantity: Decimal
    price: Decimal = ZERO
    discount: Decimal = ZERO
    amount: Decimal = ZERO
    outside_base: Decimal = ZERO

    @property
    def taxed(self) -> Decimal:
        return self.amount if _is_taxed(self.line) else ZERO

    @property
    def iva_inside(self) -> Decimal:
        return fine(self.amount * IVA.rate / (1 + IVA.rate)) if self.line.vat else ZERO

    def amount_if(self, exemption: str) -> Decimal:
        return self.amount if self.line.exemption == exemption else ZERO

    def share(self, kind: TaxKind) -> Decimal:
        charge = charge_of(self.line, kind)
        return fine(self.amount * charge.tax.rate) if charge else ZERO


def fine(value: Decimal) -> Decimal:
    return trimmed(round_to(value, 8), 2)


def _is_taxed(line: Line) -> bool:
    return line.vat is not None or line.exemption == Exemption.EXPORT


def items_of(document: Document) -> list[Item]:
    shows_iva = sale_type(document) == DocumentType.FACTURA
    return [_item(line, document.prices_include_tax, shows_iva) for line in document.lines]


def _item(line: Line, given_with_tax: bool, shows_iva: bool) -> Item:
    if line.exemption == NO_GRAVADO:
        return Item(line, Decimal(1), outside_base=line.net)
    factor = 1 + IVA.rate if shows_iva and line.vat else Decimal(1)
    if given_with_tax:
        factor /= 1 + sum(c.tax.rate for c in line.charges if c.tax.kind.can_be_in_price)
    price, discount = fine(line.unit_price * factor), fine(line.discount * factor)
    amount = fine(line_amount(line) * factor)
    if abs(price * line.quantity - discount - amount) > TOLERANCE:
        # Over a million units, 8 decimals cannot carry the price: the rest shows as discount.
        price = round_to((amount + discount) / line.quantity, 8, ROUND_CEILING)
        discount = fine(price * line.quantity - amount)
    return Item(line, trimmed(line.quantity), price, discount, amount)


@dataclass(frozen=True, slots=True)
class Sums:
    document: Document

    def net_if(self, exemption: str) -> Decimal:
        return total(line.net for line in self.document.lines if line.exemption == exemption)

    def of(self, kind: TaxKind) -> Decimal:
        charges = (charge_of(line, kind) for line in self.document.lines)
        return total(charge.amount for charge in charges if charge)

    @property
    def iva(self) -> Decimal:
        """The ledger's, unless a partial refund's carried cent would break the tolerance."""
        booked = self.of(TaxKind.VAT)
        base = total(line.net for line in self.document.lines if line.vat)
        if abs(booked - base * IVA.rate) <= TOLERANCE or self.levies:
            return booked
        return cents((base + booked) * IVA.rate / (1 + IVA.rate))

    @property
    def taxed_net(self) -> Decimal:
        net = total(line.net for line in self.document.lines if _is_taxed(line))
        return net + self.of(TaxKind.VAT) - self.iva

    @property
    def taxed(self) -> Decimal:
        shows_iva = sale_type(self.document) == DocumentType.FACTURA
        return self.taxed_net + (self.iva if shows_iva else ZERO)

    @property
    def levies(self) -> dict[str, tuple[str, Decimal]]:
        """Name and amount by the Ministry's code."""
        found: dict[str, tuple[str, Decimal]] = {}
        for line in self.document.lines:
            for charge in levies(line):
                name, so_far = found.get(charge.tax.authority_code, (charge.tax.name, ZERO))
                found[charge.tax.authority_code] = (name, so_far + charge.amount)
        return found

    @property
    def operation(self) -> Decimal:
        return self.document.total - self.of(TaxKind.PERCEPTION) - self.net_if(NO_GRAVADO)


def in_words(amount: Decimal) -> str:
    dollars, rest = divmod(int(amount * 100), 100)
    # num2words says "veintiuno mil" where Spanish shortens the number before a noun.
    words = num2words(dollars, lang="es").replace("veintiuno mil", "veintiún mil")
    return f"{words.replace('uno mil', 'un mil')} {rest:02}/100 dólares".upper()
