"""Stock follows the books. It may go below zero, because a sale that happened is recorded."""

from collections import defaultdict
from decimal import Decimal
from uuid import UUID

from django.db import transaction
from django.db.models import F

from accounts import audit
from accounts.actors import Actor
from invoicing.models import Invoice, Product, StockMovement


def move_for(invoice: Invoice) -> None:
    """Take the invoice's tracked products out of stock, or put them back for a credit note."""
    quantities: dict[UUID, Decimal] = defaultdict(Decimal)
    for line in invoice.line_list:
        if line.product_id:
            quantities[line.product_id] -= invoice.sign * line.quantity
    # In order of id, so that two sales cannot wait for each other.
    for product_id in sorted(_tracked(invoice, quantities)):
        _move(
            StockMovement(
                product_id=product_id, invoice_id=invoice.id, quantity=quantities[product_id]
            )
        )


def _tracked(invoice: Invoice, quantities: dict[UUID, Decimal]) -> list[UUID]:
    """A reversal moves what its original moved, even if tracking has been switched since."""
    if not quantities:
        return []
    original = invoice.references
    if original is not None and original.sign != invoice.sign:
        moved = original.stock_movements.filter(product__in=quantities)
        return list(moved.values_list("product", flat=True))
    tracked = Product.objects.filter(id__in=quantities, track_stock=True)
    return list(tracked.values_list("id", flat=True))


@transaction.atomic
def adjust(actor: Actor, product: Product, *, quantity: Decimal, reason: str) -> StockMovement:
    """Add to the stock, or with a negative quantity take from it, outside any invoice."""
    movement = StockMovement(product=product, quantity=quantity, reason=reason)
    _move(movement)
    product.refresh_from_db(fields=["stock_quantity"])
    changes = {"quantity": str(quantity), "reason": reason}
    audit.record(actor, "product.stock_adjusted", product, changes=changes)
    return movement


def _move(movement: StockMovement) -> None:
    product = Product.objects.filter(id=movement.product_id)
    product.update(stock_quantity=F("stock_quantity") + movement.quantity)
    movement.save(force_insert=True)
