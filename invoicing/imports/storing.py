"""Writing an import's rows in bulk, inside its transaction."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any, TypeVar
from uuid import UUID

from django.utils.translation import gettext as _

from invoicing import bulk
from invoicing.models import Client, Product, StockMovement

BATCH = 1000
Item = TypeVar("Item")


def in_batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, BATCH)):
        yield batch


def insert(rows: Sequence[Client | Product]) -> None:
    stocked = (row for row in rows if isinstance(row, Product) and row.stock_quantity)
    if rows:
        bulk.insert_all([*rows, *(_movement(row, row.stock_quantity) for row in stocked)])


def update(model: type[Client] | type[Product], changes: Mapping[UUID, Mapping[str, Any]]) -> None:
    """Locks in order of id, as sales do, so that neither can wait for the other for ever."""
    for ids in in_batches(sorted(changes)):
        rows = list(model.objects.select_for_update(no_key=True).filter(id__in=ids).order_by("id"))
        movements = []
        for row in rows:
            wanted = changes[row.id]
            if isinstance(row, Product) and "stock_quantity" in wanted:
                movements.append(_movement(row, wanted["stock_quantity"] - row.stock_quantity))
            for name, value in wanted.items():
                setattr(row, name, value)
        bulk.update_all(rows, list({name for pk in ids for name in changes[pk]}))
        if movements:
            bulk.insert_all(movements)


def _movement(product: Product, quantity: Decimal) -> StockMovement:
    return StockMovement(product_id=product.id, quantity=quantity, reason=_("Imported count"))
