"""From the items that a caller asks for to the lines of a document."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from adapters.document import Charge, Facts, Line
from adapters.errors import Invalid, Problem, refuse
from adapters.money import ZERO, cents, trimmed
from invoicing.ledger.taxation import TaxTable, Treatment
from invoicing.models import Invoice, Product
from invoicing.models.catalogue import STANDARD

LARGEST_AMOUNT = Decimal("99999999999.99")


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    """What is given overrides the product's own description, price and VAT."""

    quantity: Decimal = Decimal(1)
    product_id: UUID | None = None
    description: str = ""
    unit_price: Decimal | None = None
    tax_rate: Decimal | None = None
    tax_codes: Sequence[str] = ()
    tax_exemption: str = ""
    discount_amount: Decimal | None = None
    discount_percentage: Decimal | None = None
    kind: str = ""
    unit: str = ""
    identifiers: Facts = field(default_factory=dict)
    metadata: Facts = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """A line, with what the books keep about it beyond the legal document."""

    line: Line
    product_id: UUID | None = None
    adjusts_price: bool = False
    discount_percentage: Decimal | None = None
    identifiers: Facts = field(default_factory=dict)
    metadata: Facts = field(default_factory=dict)


def entries_for(invoice: Invoice, items: Sequence[Item]) -> list[Entry]:
    """Return a line for each item, with its product and taxes looked up but not yet priced.

    Raises `Invalid` with the problems of all items at once.
    """
    limit = invoice.company.regime_class.profile.max_lines
    if not 1 <= len(items) <= limit:
        message = _("A document has from 1 to %(limit)s lines.") % {"limit": limit}
        raise Invalid.at("items", "line_count", message)
    reader = _ItemReader(invoice, items)
    entries, problems = [], list[Problem]()
    for index, item in enumerate(items):
        try:
            entries.append(reader.read(index, item))
        except Invalid as refusal:
            problems += refusal.problems
    refuse(problems)
    return _with_one_tax_per_code(entries)


class _ItemReader:
    def __init__(self, invoice: Invoice, items: Sequence[Item]) -> None:
        wanted = {item.product_id for item in items if item.product_id}
        self.products = invoice.company.products.in_bulk(wanted) if wanted else {}
        self.table = TaxTable(invoice.company, invoice.issue_date)
        self.client_category = invoice.client.tax_category if invoice.client else STANDARD
        self.rounding = invoice.company.regime_class.profile.rounding

    def read(self, index: int, item: Item) -> Entry:
        path = f"items[{index}]"
        product = self._product(item, path)
        description = item.description or (product.name if product else "")
        price = product.unit_price if product and item.unit_price is None else item.unit_price
        if not description:
            raise _needed(f"{path}.description")
        if price is None:
            raise _needed(f"{path}.unit_price")
        treatment = self._treatment(item, product, path)
        line = Line(
            number=index + 1,
            description=description,
            quantity=trimmed(item.quantity),
            unit_price=trimmed(price, 2),
            discount=self._discount(item, price, path),
            charges=tuple(Charge(tax) for tax in treatment.taxes),
            exemption=treatment.exemption,
            kind=item.kind or (product.kind if product else "goods"),
            unit=item.unit or (product.unit if product else ""),
            sku=item.identifiers.get("sku") or (product.sku if product else ""),
        )
        return Entry(
            line=line,
            product_id=item.product_id,
            discount_percentage=item.discount_percentage,
            identifiers=item.identifiers,
            metadata=item.metadata,
        )

    def _product(self, item: Item, path: str) -> Product | None:
        if item.product_id is None:
            return None
        product = self.products.get(item.product_id)
        if product is None:
            message = _("This company has no such product.")
            raise Invalid.at(f"{path}.product_id", "not_found", message)
        if not product.active:
            message = _("The product is inactive. Activate it first.")
            raise Invalid.at(f"{path}.product_id", "inactive", message)
        return product

    def _treatment(self, item: Item, product: Product | None, path: str) -> Treatment:
        treatment = Treatment()
        if product:
            category, where = product.tax_category, f"{path}.product_id"
            treatment = self.table.by_rules(category, self.client_category, field=where)
        elif item.tax_rate is None and not item.tax_exemption and not item.tax_codes:
            raise _needed(f"{path}.tax_rate")
        if item.tax_exemption and item.tax_rate:
            message = _("An item with an exemption bears no VAT. Give a rate of 0 or none.")
            raise Invalid.at(f"{path}.tax_rate", "conflicting_fields", message)
        if item.tax_rate is not None:
            treatment = treatment.with_vat(self.table.vat_at(item.tax_rate))
        for code in item.tax_codes:
            treatment = self.table.adding(treatment, code, field=f"{path}.tax_codes")
        return treatment.with_vat(None, item.tax_exemption) if item.tax_exemption else treatment

    def _discount(self, item: Item, price: Decimal, path: str) -> Decimal:
        amount = cents(item.quantity * price, self.rounding)
        if amount > LARGEST_AMOUNT:
            raise too_large(f"{path}.unit_price")
        if item.discount_percentage is None:
            discount = cents(item.discount_amount or ZERO)
        elif item.discount_amount is None:
            discount = cents(amount * item.discount_percentage / 100, self.rounding)
        else:
            message = _("Give the discount as an amount or as a percentage, not both.")
            raise Invalid.at(f"{path}.discount_amount", "conflicting_fields", message)
        if discount > amount:
            message = _("The discount exceeds the line's amount, %(amount)s.") % {"amount": amount}
            raise Invalid.at(f"{path}.discount_amount", "discount_too_large", message)
        return discount


def too_large(path: str) -> Invalid:
    message = _("The amount is over the limit of %(limit)s.") % {"limit": LARGEST_AMOUNT}
    return Invalid.at(path, "amount_too_large", message)


def _needed(path: str) -> Invalid:
    return Invalid.at(path, "required", _("This is required unless a product is given."))


def _with_one_tax_per_code(entries: list[Entry]) -> list[Entry]:
    """A bare rate and the company's own tax of that code and rate are summed as one tax."""
    taxes = {charge.tax for entry in entries for charge in entry.line.charges}
    fullest = {(t.code, t.rate): t for t in sorted(taxes, key=lambda t: (t.authority_code, t.name))}
    if len(fullest) == len(taxes):
        return entries

    def unified(line: Line) -> Line:
        charges = tuple(Charge(fullest[each.tax.code, each.tax.rate]) for each in line.charges)
        return replace(line, charges=charges)

    return [replace(entry, line=unified(entry.line)) for entry in entries]
