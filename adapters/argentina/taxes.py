"""Brings the taxes of each line into the shape that the voucher's class allows."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from adapters.argentina import codes
from adapters.argentina.amounts import tribute_id
from adapters.document import Charge, Document, Exemption, Line, Tax, TaxKind
from adapters.errors import Problem, refuse
from adapters.messages import Message
from adapters.money import plain

_EXEMPTIONS = {
    Exemption.EXEMPT.value: Exemption.EXEMPT,
    "exento": Exemption.EXEMPT,
    Exemption.NOT_SUBJECT.value: Exemption.NOT_SUBJECT,
    "no_gravado": Exemption.NOT_SUBJECT,
}


def settle_taxes(document: Document, voucher_type: codes.VoucherType) -> Document:
    has_vat = voucher_type.family != "C"
    refuse(
        [
            problem
            for index, line in enumerate(document.lines)
            for problem in _problems(line, f"items[{index}]", has_vat=has_vat)
        ]
    )
    if not has_vat:
        return replace(document, lines=tuple(map(_without_vat, document.lines)))
    by_rate: dict[Decimal, Tax] = {}
    return replace(document, lines=tuple(_one_vat_per_rate(ln, by_rate) for ln in document.lines))


def _without_vat(line: Line) -> Line:
    """Class C knows no VAT and no exemptions: the price is the subtotal."""
    others = tuple(charge for charge in line.charges if charge.tax.kind != TaxKind.VAT)
    return replace(line, charges=others, exemption="")


def _one_vat_per_rate(line: Line, by_rate: dict[Decimal, Tax]) -> Line:
    """Two VAT taxes of one rate would be rounded apart, and ARCA checks their sum (10051)."""
    if line.exemption:
        return replace(_without_vat(line), exemption=_EXEMPTIONS[line.exemption].value)
    charges = tuple(
        Charge(by_rate.setdefault(c.tax.rate, c.tax)) if c.tax.kind == TaxKind.VAT else c
        for c in line.charges
    )
    return replace(line, charges=charges)


def _problems(line: Line, path: str, *, has_vat: bool) -> Iterator[Problem]:
    if line.exemption and line.exemption not in _EXEMPTIONS:
        message = Message(
            "Give exempt or not_subject. Exports are class E, which WSFEv1 does not issue."
        )
        yield Problem(f"{path}.tax_exemption", "exemption_unsupported", message)
    rates = [charge.tax.rate for charge in line.charges if charge.tax.kind == TaxKind.VAT]
    if has_vat and not line.exemption and len(rates) != 1:
        message = Message(
            "A line needs exactly one VAT rate, or a tax_exemption. Check the tax rules."
        )
        yield Problem(f"{path}.tax_rate", "vat_required", message)
    elif has_vat and not line.exemption and rates[0] not in codes.VAT_IDS:
        message = Message(
            "Argentina's VAT rates are %(rates)s.", rates=", ".join(map(plain, codes.VAT_IDS))
        )
        yield Problem(f"{path}.tax_rate", "tax_rate_unsupported", message)
    for tax in (charge.tax for charge in line.charges):
        if tax.kind not in (TaxKind.VAT, TaxKind.WITHHOLDING) and tribute_id(tax) is None:
            known = ", ".join(map(str, codes.TRIBUTE_IDS))
            message = Message(
                "The authority_code of tax %(tax)s must be one of: %(known)s.",
                tax=tax.code,
                known=known,
            )
            yield Problem(path, "tribute_unknown", message)
