"""`values` are as in `POST /v1/products`."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.models import Company
from accounts.setup.configuration import assign
from adapters.errors import Invalid
from invoicing.catalogue import rows
from invoicing.ledger import stock
from invoicing.models import Product, StockMovement

FIELDS = ("sku", "name", "kind", "unit", "unit_price", "tax_category", "track_stock", "active")


@transaction.atomic
def create_product(actor: Actor, company: Company, values: Mapping[str, Any]) -> Product:
    """A `stock_quantity` is the opening stock, and turns tracking on unless that is refused."""
    product = Product(company=company, track_stock=values.get("stock_quantity") is not None)
    assign(product, values, FIELDS)
    with _unique_sku(product):
        audit.save_new(actor, "product.created", product)
    _count_stock(actor, product, values.get("stock_quantity"), _("Opening stock"))
    return product


@transaction.atomic
def update_product(actor: Actor, product: Product, values: Mapping[str, Any]) -> Product:
    """A `stock_quantity` is a count: the difference is entered as a movement."""
    product = rows.locked(product)
    before = audit.snapshot(product)
    assign(product, values, FIELDS)
    with _unique_sku(product):
        audit.save_changed(actor, "product.updated", product, before)
    _count_stock(actor, product, values.get("stock_quantity"), _("Stock count"))
    return product


def delete_product(actor: Actor, product: Product) -> None:
    message = _(
        "The product has invoices or stock movements, so it cannot be deleted. "
        "Make it inactive instead."
    )
    rows.delete(actor, "product.deleted", product, if_in_use=message)


def adjust_stock(
    actor: Actor, product: Product, *, quantity: Decimal, reason: str = ""
) -> StockMovement:
    if not product.track_stock:
        raise not_tracked("quantity")
    if not quantity:
        raise Invalid.at("quantity", "invalid", _("Give a quantity other than zero."))
    return stock.adjust(actor, product, quantity=quantity, reason=reason)


def _count_stock(actor: Actor, product: Product, counted: Decimal | None, reason: str) -> None:
    if counted is None or counted == product.stock_quantity:
        return
    if not product.track_stock:
        raise not_tracked("stock_quantity")
    stock.adjust(actor, product, quantity=counted - product.stock_quantity, reason=reason)


def not_tracked(field: str) -> Invalid:
    message = _("This product's stock is not tracked. Turn track_stock on first.")
    return Invalid.at(field, "stock_not_tracked", message)


def _unique_sku(product: Product) -> AbstractContextManager[None]:
    message = _("Another product has the SKU %(sku)s.") % {"sku": product.sku}
    return rows.unique("sku", message)
