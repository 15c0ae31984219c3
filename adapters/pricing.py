"""Prices a document the way authorities check it: add up per tax, round once, share out.

A partial refund is priced together with the refunds before it, less what those took. So
refunds of a whole sale add up to that sale to the cent, however they are cut.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

from adapters.document import Charge, Document, Line, Tax
from adapters.money import ZERO, allocate, cents, total

Amounts = dict[tuple[int, Tax], Decimal]


def line_amount(line: Line, rounding: str = ROUND_HALF_UP) -> Decimal:
    """Quantity times price less discount, with or without tax as the prices are."""
    return cents(line.quantity * line.unit_price, rounding) - line.discount


def price(document: Document, rounding: str = ROUND_HALF_UP) -> Document:
    """Return the document with each line's net and tax amounts filled in."""
    lines = document.lines
    earlier = document.original.credited if document.original else ()
    given = [line_amount(line, rounding) for line in lines]
    nets = _nets_within(lines, given, earlier, rounding) if document.prices_include_tax else given
    amounts = _tax_amounts(lines, nets, earlier, rounding)
    if document.prices_include_tax:
        _fit_taxes_to_prices(lines, given, nets, amounts)
    priced = tuple(
        replace(
            line,
            net=net,
            charges=tuple(Charge(c.tax, net, amounts[index, c.tax]) for c in line.charges),
        )
        for index, (line, net) in enumerate(zip(lines, nets, strict=True))
    )
    return replace(document, lines=priced)


def _in_price(line: Line) -> list[Charge]:
    return [charge for charge in line.charges if charge.tax.kind.can_be_in_price]


def _taxes_in_price(line: Line) -> frozenset[Tax]:
    return frozenset(charge.tax for charge in _in_price(line))


def _nets_within(
    lines: Sequence[Line], gross: Sequence[Decimal], earlier: Sequence[Line], rounding: str
) -> list[Decimal]:
    groups: dict[frozenset[Tax], list[int]] = defaultdict(list)
    for index, line in enumerate(lines):
        groups[_taxes_in_price(line)].append(index)
    nets = [ZERO] * len(lines)
    for taxes, members in groups.items():
        before = [line for line in earlier if _taxes_in_price(line) == taxes]
        net_before = total(line.net for line in before)
        tax_before = total(charge.amount for line in before for charge in _in_price(line))
        weights = [gross[index] for index in members]
        divisor = 1 + sum(tax.rate for tax in taxes)
        net = cents((net_before + tax_before + total(weights)) / divisor, rounding) - net_before
        shares = allocate(min(max(net, ZERO), total(weights)), weights)
        for index, share in zip(members, shares, strict=True):
            nets[index] = share
    return nets


def _tax_amounts(
    lines: Sequence[Line], nets: Sequence[Decimal], earlier: Sequence[Line], rounding: str
) -> Amounts:
    bearers: dict[Tax, list[int]] = defaultdict(list)
    for index, line in enumerate(lines):
        for charge in line.charges:
            bearers[charge.tax].append(index)
    amounts: Amounts = {}
    for tax, members in bearers.items():
        before = [charge for line in earlier for charge in line.charges if charge.tax == tax]
        bases = [nets[index] for index in members]
        so_far = cents(
            (total(charge.base for charge in before) + total(bases)) * tax.rate, rounding
        )
        amount = max(so_far - total(charge.amount for charge in before), ZERO)
        for index, share in zip(members, allocate(amount, bases), strict=True):
            amounts[index, tax] = share
    return amounts


def _fit_taxes_to_prices(
    lines: Sequence[Line], gross: Sequence[Decimal], nets: Sequence[Decimal], amounts: Amounts
) -> None:
    """The buyer pays the shelf price, so the taxes inside it share exactly what the net leaves."""
    for index, line in enumerate(lines):
        taxes = [charge.tax for charge in _in_price(line)]
        shares = allocate(gross[index] - nets[index], [tax.rate for tax in taxes])
        amounts.update({(index, tax): share for tax, share in zip(taxes, shares, strict=True)})
