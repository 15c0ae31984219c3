"""The neutral document: what was sold, by whom and to whom, in no country's format.

Amounts and quantities are never negative; `kind` says which way the money goes.
Rates are fractions, so 13 % is 0.13.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from adapters.money import ZERO, total

if TYPE_CHECKING:
    from adapters.records import Record

Facts = Mapping[str, Any]
"""Values that survive a round trip through JSON, so amounts and dates are text."""


class Kind(StrEnum):
    SALE = "sale"
    CREDIT_NOTE = "credit_note"
    DEBIT_NOTE = "debit_note"


class TaxKind(StrEnum):
    VAT = "vat"
    SURCHARGE = "surcharge"
    OTHER = "other"
    PERCEPTION = "perception"
    WITHHOLDING = "withholding"

    @property
    def can_be_in_price(self) -> bool:
        """A perception comes on top of any price; a withholding lowers what the buyer pays."""
        return self not in (TaxKind.PERCEPTION, TaxKind.WITHHOLDING)


class Exemption(StrEnum):
    """Understood by every regime. A line may give the regime's own code instead."""

    EXEMPT = "exempt"
    NOT_SUBJECT = "not_subject"
    REVERSE_CHARGE = "reverse_charge"
    EXPORT = "export"


@dataclass(frozen=True, slots=True, kw_only=True)
class Address:
    street: str = ""
    city: str = ""
    postal_code: str = ""
    region: str = ""
    country: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Party:
    legal_name: str = ""
    trade_name: str = ""
    tax_id: str = ""
    tax_id_type: str = ""
    person_type: str = ""
    taxpayer_type: str = ""
    address: Address = Address()
    email: str = ""
    phone: str = ""
    country_config: Facts = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Tax:
    code: str
    name: str
    rate: Decimal
    kind: TaxKind = TaxKind.VAT
    authority_code: str = ""


@dataclass(frozen=True, slots=True)
class Charge:
    """A tax applied to a base, on one line or on the whole document."""

    tax: Tax
    base: Decimal = ZERO
    amount: Decimal = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """`unit_price` and `discount` (for the whole line) follow `Document.prices_include_tax`.

    `net` and the charges' amounts are filled by pricing. A line with an exemption has no VAT.
    """

    number: int
    description: str
    quantity: Decimal
    unit_price: Decimal
    discount: Decimal = ZERO
    charges: tuple[Charge, ...] = ()
    exemption: str = ""
    kind: str = "goods"
    unit: str = ""
    sku: str = ""
    original_number: int | None = None
    net: Decimal = ZERO

    @property
    def vat(self) -> Charge | None:
        return next((charge for charge in self.charges if charge.tax.kind == TaxKind.VAT), None)

    @property
    def tax(self) -> Decimal:
        return total(c.amount for c in self.charges if c.tax.kind != TaxKind.WITHHOLDING)

    @property
    def withheld(self) -> Decimal:
        return total(c.amount for c in self.charges if c.tax.kind == TaxKind.WITHHOLDING)

    @property
    def total(self) -> Decimal:
        return self.net + self.tax


@dataclass(frozen=True, slots=True, kw_only=True)
class Offline:
    """A sale made while the till could not reach us, with whatever it already printed."""

    type: int
    reason: str = ""
    identifiers: Facts = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Original:
    """The document that a note, a void or a replacement refers to."""

    document: "Document"
    record: "Record"
    credited: tuple[Line, ...] = ()
    """The lines of the credit notes made before this one."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    id: str
    invoice_number: str = ""
    """Our own number. Empty until `Regime.build`, because validation uses no number."""
    kind: Kind = Kind.SALE
    voids: bool = False
    """This note annuls its original altogether, by whatever act the regime has for that."""
    from_till: bool = True
    document_type: str = ""
    """The regime's code. Empty asks `Regime.prepare` to choose."""
    issued_at: datetime
    """In the location's time zone."""
    issuer: Party
    buyer: Party | None = None
    currency: str
    exchange_rate: Decimal | None = None
    """Units of the regime's currency for one unit of `currency`."""
    prices_include_tax: bool = False
    lines: tuple[Line, ...]
    payment_method: str = ""
    payment_terms: str = "cash"
    due_date: date | None = None
    notes: str = ""
    reason: str = ""
    original: Original | None = None
    """Set on notes, and on a sale that replaces a receipt."""
    country_data: Facts = field(default_factory=dict)
    """The caller's regime-specific fields, as declared in `Profile.document_fields`."""
    offline: Offline | None = None
    contingency: Facts | None = None
    """Set by the regime's outage procedure when the document is issued under it."""

    @property
    def net(self) -> Decimal:
        return total(line.net for line in self.lines)

    @property
    def tax(self) -> Decimal:
        return total(line.tax for line in self.lines)

    @property
    def total(self) -> Decimal:
        return self.net + self.tax

    @property
    def withheld(self) -> Decimal:
        return total(line.withheld for line in self.lines)

    @property
    def payable(self) -> Decimal:
        return self.total - self.withheld

    @property
    def charges(self) -> list[Charge]:
        """One entry per tax, in order of first use."""
        sums: dict[Tax, Charge] = {}
        for line in self.lines:
            for charge in line.charges:
                seen = sums.get(charge.tax) or Charge(charge.tax)
                sums[charge.tax] = Charge(
                    charge.tax, seen.base + charge.base, seen.amount + charge.amount
                )
        return list(sums.values())
