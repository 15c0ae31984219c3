"""What differs between importing clients and importing products."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from accounts.api.serializers import StrictSerializer
from accounts.models import Company
from accounts.setup.configuration import assign
from adapters.errors import Invalid
from invoicing.catalogue import clients, products
from invoicing.catalogue.requests import ClientFieldsSerializer, ProductFieldsSerializer
from invoicing.fiscal.parties import clean_buyer
from invoicing.imports.columns import Column, client_columns, product_columns
from invoicing.models import Client, Product

Values = Mapping[str, Any]
Key = tuple[str, str]
"""The field by which a row is recognised, and its value."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Kind:
    model: type[Client] | type[Product]
    columns: Callable[[Company], list[Column]]
    checks: type[StrictSerializer]
    key_of: Callable[[Company, Values], Key]
    stored_keys: Callable[[Company], Iterable[tuple[Key, UUID]]]
    fill: Callable[[Any, Values], None]
    """Sets and checks the values, storing nothing."""


def _client_key(company: Company, values: Values) -> Key:
    if "tax_id" not in values:
        return "legal_name", values["legal_name"].casefold()
    tax_id = values["tax_id"]
    # A row that fails here may pass once it is merged with the client that it updates.
    with suppress(Invalid):
        party = {
            name: values[name] for name in (*clients.PARTY_FIELDS, "address") if name in values
        }
        tax_id = clean_buyer(company, party).tax_id
    return "tax_id", clients.bare_id(tax_id)


def _stored_clients(company: Company) -> Iterator[tuple[Key, UUID]]:
    for pk, tax_id, name in company.clients.values_list("id", "tax_id", "legal_name").iterator():
        yield ("legal_name", name.casefold()), pk
        yield ("tax_id", clients.bare_id(tax_id)), pk


def _stored_products(company: Company) -> Iterator[tuple[Key, UUID]]:
    return ((("sku", sku), pk) for pk, sku in company.products.values_list("id", "sku").iterator())


def _fill_product(product: Product, values: Values) -> None:
    """A counted stock turns tracking on, unless the row turns it off."""
    is_counted = "stock_quantity" in values
    product.track_stock = product.track_stock or is_counted
    assign(product, values, products.FIELDS)
    if is_counted and product.track_stock:
        product.stock_quantity = values["stock_quantity"]
    elif is_counted and values["stock_quantity"] != product.stock_quantity:
        raise products.not_tracked("stock_quantity")


KINDS = {
    "clients": Kind(
        model=Client,
        columns=client_columns,
        checks=ClientFieldsSerializer,
        key_of=_client_key,
        stored_keys=_stored_clients,
        fill=clients.fill_client,
    ),
    "products": Kind(
        model=Product,
        columns=product_columns,
        checks=ProductFieldsSerializer,
        key_of=lambda _company, values: ("sku", values["sku"]),
        stored_keys=_stored_products,
        fill=_fill_product,
    ),
}
