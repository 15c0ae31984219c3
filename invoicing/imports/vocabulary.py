"""The names that a file may give its columns and values: English ones, and every regime's.

A shop's old program need not have spoken the shop's language, so all are understood everywhere.
"""

from collections.abc import Iterable
from itertools import zip_longest

from accounts.models import Company
from adapters.registry import REGIMES, regime_class
from adapters.vocabulary import Vocabulary

_ENGLISH = Vocabulary(
    products={
        "sku": ("code", "ref, reference, item code"),
        "name": ("", "product name, product", "description"),
        "unit_price": "price, net price",
        "kind": "type",
        "tax_category": ("", "tax rate, VAT rate, VAT"),
        "stock_quantity": ("stock", "quantity"),
    },
    clients={
        "legal_name": ("", "name", "client", "customer, company"),
        "tax_id": ("", "VAT number"),
        "address.street": "address",
        "address.postal_code": "postcode, zip",
        "address.region": "state, province",
        "email": ("", "mail"),
        "phone": ("telephone", "tel"),
    },
    values={
        "goods": "good, product",
        "service": "services",
        "natural": "individual",
        "legal": "company",
    },
)


class Names:
    """Each method gives names parted by commas, the closest first."""

    def __init__(self, company: Company) -> None:
        own_first = sorted(REGIMES, key=lambda regime: regime != company.regime)
        self._known = [_ENGLISH, *(regime_class(name).profile.vocabulary for name in own_first)]

    def of_product_field(self, field: str) -> str:
        return _merged(each.products.get(field, "") for each in self._known)

    def of_client_field(self, field: str) -> str:
        return _merged(each.clients.get(field, "") for each in self._known)

    def of_values(self, *values: str) -> dict[str, str]:
        return {v: _merged(each.values.get(v, "") for each in self._known) for v in values}


def _merged(given: Iterable[str | tuple[str, ...]]) -> str:
    """Everyone's closest names, then everyone's next ones."""
    ranked = ((names,) if isinstance(names, str) else names for names in given)
    return ",".join(names for rank in zip_longest(*ranked) for names in rank if names)
