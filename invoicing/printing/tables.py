"""A document's lines, taxes and totals as text, for regimes that prescribe no table."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.text import capfirst

from adapters.document import Document, Exemption, Line, TaxKind
from adapters.money import ZERO, cents, round_to, total
from adapters.printing import Labelled
from invoicing.printing.style import NO_BREAK, Style

PRICE_PLACES = 4
"""Of a unit price that is worked out because the document states it the other way."""
LONGEST_UNBROKEN_TEXT = 14
WRAPPED_WIDTH = 20
CHARACTERS_ACROSS = 98
CHARACTERS_ACROSS_DENSE = 128
_FIGURE = re.compile(r"-?\d[\d.,\s]*%?")


@dataclass(frozen=True, slots=True)
class Table:
    """Each cell is its text and its column's class: `figure`, `word` or `text`."""

    head: list[tuple[str, str]]
    rows: list[list[tuple[str, str]]]
    width: int
    """The least it needs, in characters."""

    @property
    def is_dense(self) -> bool:
        return self.width > CHARACTERS_ACROSS

    @property
    def needs_landscape(self) -> bool:
        return self.width > CHARACTERS_ACROSS_DENSE


@dataclass(frozen=True, slots=True)
class Shown:
    """A line's figures, either all with tax or all without."""

    unit_price: Decimal
    discount: Decimal
    amount: Decimal


def table_of(
    head: Sequence[str], rows: Sequence[Sequence[str]], classes: Sequence[str] = ()
) -> Table:
    columns = list(zip(*rows, strict=True))
    classes = classes or [_class_of(cells) for cells in columns]
    return Table(
        list(zip(head, classes, strict=False)),
        [list(zip(row, classes, strict=True)) for row in rows],
        sum(map(_width_of, head, columns, classes)),
    )


def _width_of(heading: str, cells: Sequence[str], kind: str) -> int:
    widest = WRAPPED_WIDTH if kind == "text" else max(map(len, (*heading.split(), *cells)))
    return widest + 2


def _class_of(cells: Sequence[str]) -> str:
    longest = max(map(len, cells))
    if longest <= 2 * LONGEST_UNBROKEN_TEXT and all(map(_FIGURE.fullmatch, cells)):
        return "figure"
    return "word" if longest <= LONGEST_UNBROKEN_TEXT else "text"


def figures_of(document: Document, line: Line, *, with_tax: bool) -> Shown:
    inside = [charge for charge in line.charges if charge.tax.kind.can_be_in_price]
    amount = line.net + total(charge.amount for charge in inside) if with_tax else line.net
    if with_tax == document.prices_include_tax:
        return Shown(line.unit_price, line.discount, amount)
    factor = 1 + total(charge.tax.rate for charge in inside)
    price = line.unit_price * factor if with_tax else line.unit_price / factor
    discount = max(cents(line.quantity * price) - amount, ZERO) if line.discount else ZERO
    places = max(PRICE_PLACES, -int(line.unit_price.as_tuple().exponent))
    return Shown(round_to(price, places), discount, amount)


def lines_table(document: Document, style: Style, *, show_tax: bool) -> Table:
    """A column with nothing in it is left out."""
    lines = document.lines
    shown = [figures_of(document, line, with_tax=not show_tax) for line in lines]
    price, amount = ("net_price", "net_amount") if show_tax else ("unit_price", "amount")
    columns = {
        "sku": [line.sku for line in lines],
        "description": [line.description for line in lines],
        "quantity": [quantity_of(line, style) for line in lines],
        price: [style.number(each.unit_price) for each in shown],
        "discount": [style.number(each.discount) if each.discount else "" for each in shown],
        "vat": [_vat_of(line, style) if show_tax else "" for line in lines],
        amount: [style.number(each.amount) for each in shown],
    }
    used = {name: cells for name, cells in columns.items() if any(cells)}
    texts = {"sku": _class_of(columns["sku"]), "description": "text"}
    return table_of(
        [style.words[name] for name in used],
        list(zip(*used.values(), strict=True)),
        [texts.get(name, "figure") for name in used],
    )


def quantity_of(line: Line, style: Style) -> str:
    return NO_BREAK.join(filter(None, (style.number(line.quantity, 0), line.unit)))


def _vat_of(line: Line, style: Style) -> str:
    return style.percent(line.vat.tax.rate) if line.vat else _exemption(line.exemption, style)


def _exemption(code: str, style: Style) -> str:
    return style.words[code] if code in tuple(Exemption) else capfirst(code.replace("_", " "))


def taxes_table(document: Document, style: Style) -> Table:
    rows = [
        (each.tax.name, style.number(each.base), style.percent(each.tax.rate), each.amount)
        for each in document.charges
    ]
    untaxed: dict[str, Decimal] = defaultdict(Decimal)
    for line in document.lines:
        if line.exemption:
            untaxed[line.exemption] += line.net
    rows += [
        (_exemption(code, style), style.number(net), "", ZERO) for code, net in untaxed.items()
    ]
    return table_of(
        [style.words[name] for name in ("tax", "base", "rate", "amount")],
        [(*row[:3], style.number(row[3])) for row in rows],
        ("text", "figure", "figure", "figure"),
    )


def totals_of(document: Document, style: Style, *, show_tax: bool) -> Labelled:
    """The last row is what the buyer pays."""
    words, charges = style.words, document.charges
    withheld = [each for each in charges if each.tax.kind == TaxKind.WITHHOLDING]
    added = [
        each
        for each in charges
        if each not in withheld and (show_tax or not each.tax.kind.can_be_in_price)
    ]
    rows = [(each.tax.name, each.amount) for each in added]
    if show_tax or added:
        before = document.total - total(each.amount for each in added)
        rows.insert(0, (words["net" if show_tax else "subtotal"], before))
    rows.append((words["total"], document.total))
    if withheld:
        rows += [(each.tax.name, -each.amount) for each in withheld]
        rows.append((words["payable"], document.payable))
    return tuple((label, style.money(amount, document.currency)) for label, amount in rows)
