"""A client and a product to try a location with."""

from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.functional import SimpleLazyObject

from accounts.actors import SYSTEM
from accounts.models import Location
from adapters.profile import Sample
from invoicing.catalogue.clients import create_client
from invoicing.catalogue.products import create_product
from invoicing.fiscal.parties import clean_buyer
from invoicing.fiscal.snapshots import as_json
from invoicing.models import Client, Product
from invoicing.printing.words import LANGUAGES, printed_language, words_in

CREDIT_LIMIT = Decimal(1_000_000_000)
SKU = "SAMPLE-1"
PRODUCT_NAMES: Any = SimpleLazyObject(
    lambda: {language: words_in(language)["sample_product"] for language in LANGUAGES}
)


@transaction.atomic
def stock(location: Location, sample: Sample) -> tuple[Client, Product]:
    """The sample's business client and a standard-rate product, made unless they exist."""
    company = location.company
    buyer = as_json(sample.business_client)
    known = company.clients.filter(tax_id=clean_buyer(company, buyer).tax_id)
    client = known.order_by("created_at").first() or create_client(
        SYSTEM, company, {**buyer, "credit_limit": CREDIT_LIMIT}
    )
    values = {
        "sku": SKU,
        "name": PRODUCT_NAMES[printed_language(company.regime_class.profile.language)],
        "unit_price": Decimal("10.00"),
        "stock_quantity": Decimal(1000),
    }
    product = company.products.filter(sku=SKU).first() or create_product(SYSTEM, company, values)
    return client, product
