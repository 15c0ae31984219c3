"""The six totals that WSFEv1 takes instead of lines, with VAT per rate and the other tributes."""

from dataclasses import dataclass
from decimal import Decimal

from adapters.argentina import codes
from adapters.document import Charge, Document, Exemption, Tax, TaxKind
from adapters.money import ZERO, total


@dataclass(frozen=True, slots=True, kw_only=True)
class Amounts:
    untaxed: Decimal
    taxed: Decimal
    exempt: Decimal
    vat_by_rate: tuple[Charge, ...]
    tributes: tuple[Charge, ...]

    @property
    def vat(self) -> Decimal:
        return total(charge.amount for charge in self.vat_by_rate)

    @property
    def other_taxes(self) -> Decimal:
        return total(charge.amount for charge in self.tributes)

    @property
    def national_taxes(self) -> Decimal:
        national = (c for c in self.tributes if tribute_id(c.tax) in codes.NATIONAL_TRIBUTES)
        return total(charge.amount for charge in national)

    @property
    def total(self) -> Decimal:
        return self.untaxed + self.taxed + self.exempt + self.vat + self.other_taxes


def amounts_of(document: Document) -> Amounts:
    """For a prepared document. A withholding is the buyer's act and is not on the voucher."""

    def net(exemption: str) -> Decimal:
        return total(line.net for line in document.lines if line.exemption == exemption)

    charges = [c for c in document.charges if c.tax.kind != TaxKind.WITHHOLDING]
    return Amounts(
        untaxed=net(Exemption.NOT_SUBJECT),
        taxed=net(""),
        exempt=net(Exemption.EXEMPT),
        vat_by_rate=_reportable([charge for charge in charges if charge.tax.kind == TaxKind.VAT]),
        tributes=tuple(c for c in charges if c.tax.kind != TaxKind.VAT and c.amount),
    )


def _reportable(vat: list[Charge]) -> tuple[Charge, ...]:
    """ARCA takes no entry without a base (10020), and with no VAT at all only 0 % (10018)."""
    if any(charge.amount for charge in vat):
        return tuple(charge for charge in vat if charge.base or charge.amount)
    base = total(charge.base for charge in vat)
    return (Charge(Tax(code="IVA0", name="IVA 0%", rate=ZERO), base),) if base else ()


def tribute_id(tax: Tax) -> int | None:
    """None for an `authority_code` that ARCA does not have."""
    if not tax.authority_code:
        return codes.OTHER_PERCEPTION if tax.kind == TaxKind.PERCEPTION else codes.OTHER_TRIBUTE
    return next((i for i in codes.TRIBUTE_IDS if str(i) == tax.authority_code.lstrip("0")), None)


def rate_of(document: Document) -> Decimal:
    """Pesos for one unit of the document's currency."""
    given = None if document.currency == codes.PESOS else document.exchange_rate
    return given or Decimal(1)
