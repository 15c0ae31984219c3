"""The columns that a file may have, and the headings that people give them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, partial
from typing import Any

from babel import Locale
from babel.localedata import exists
from django.utils.translation import gettext as _

from accounts.models import Company
from adapters.document import TaxKind
from adapters.money import plain
from adapters.profile import Field
from invoicing.catalogue.companies import today_at
from invoicing.imports.cells import (
    Cell,
    choice_in,
    code_in,
    flag_in,
    folded,
    name_in,
    readings,
    text_in,
)
from invoicing.imports.faults import quoted
from invoicing.imports.vocabulary import Names
from invoicing.printing.words import LANGUAGES


@dataclass(frozen=True, slots=True, eq=False)
class Column:
    field: str
    """Its path in the API's request, such as `address.city`."""
    other_names: str = ""
    """Separated by commas, the closest first."""
    read: Callable[[Cell], Any] = text_in
    is_number: bool = False
    required: bool = False

    @property
    def names(self) -> list[str]:
        given = (self.field.rpartition(".")[2], self.field, *self.other_names.split(","))
        return list(dict.fromkeys(filter(None, map(folded, given))))


def product_columns(company: Company) -> list[Column]:
    names = Names(company)
    columns = [
        Column("sku", required=True),
        Column("name", required=True),
        Column("unit_price", is_number=True, required=True),
        Column("kind", read=_one_of(names.of_values("goods", "service"))),
        Column("unit"),
        Column("tax_category", read=_TaxCategories(company, names).read),
        Column("track_stock", read=flag_in),
        Column("stock_quantity", is_number=True),
        Column("active", read=flag_in),
    ]
    return [replace(each, other_names=names.of_product_field(each.field)) for each in columns]


def client_columns(company: Company) -> list[Column]:
    names, profile = Names(company), company.regime_class.profile
    columns = [
        Column("legal_name", read=name_in, required=True),
        Column("trade_name"),
        Column("tax_id", read=code_in),
        Column("tax_id_type", read=lambda cell: text_in(cell).lower()),
        Column("person_type", read=_one_of(names.of_values("natural", "legal"))),
        Column("taxpayer_type", read=_one_of(profile.taxpayer_types)),
        Column("address.street"),
        Column("address.city"),
        Column("address.postal_code", read=code_in),
        Column("address.region"),
        Column("address.country", read=_country_in),
        Column("email"),
        Column("phone", read=code_in),
        Column("tax_category"),
        Column("credit_limit", is_number=True),
        Column("credit_blocked", read=flag_in),
        Column("active", read=flag_in),
    ]
    columns = [replace(each, other_names=names.of_client_field(each.field)) for each in columns]
    # Of two columns that fit a heading, the later one takes it.
    return [*map(_regime_column, profile.client_fields), *columns]


def _regime_column(field: Field) -> Column:
    read = flag_in if field.type is bool else _one_of(field.choices)
    names = ",".join(label.replace(",", "") for label in (field.label, field.label_es))
    return Column(f"country_config.{field.name}", names, read)


def _one_of(choices: Mapping[str, str]) -> Callable[[Cell], str]:
    """Takes a choice's own name or its other names. With no choices, any text."""
    return partial(choice_in, choices=_by_name(choices.items())) if choices else text_in


def _by_name(choices: Iterable[tuple[str, str]]) -> dict[str, str]:
    return {
        folded(name): choice
        for choice, others in choices
        for name in (*others.split(","), others, choice)
        if name
    }


def _country_in(cell: Cell) -> str:
    if code := _countries().get(folded(text_in(cell))):
        return code
    message = _("%(text)s is no known country. Give its two-letter code.")
    raise ValueError(message % {"text": quoted(cell)})


@cache
def _countries() -> dict[str, str]:
    languages = filter(exists, (each.partition("-")[0] for each in LANGUAGES))
    named = (pair for language in languages for pair in Locale(language).territories.items())
    return _by_name((code, name) for code, name in named if code.isalpha())


class _TaxCategories:
    """A product category of the company's rules, by its name or by its VAT rate."""

    def __init__(self, company: Company, names: Names) -> None:
        rules = company.tax_rules.select_related("tax").prefetch_related("tax__rates")
        in_order = sorted(rules, key=lambda rule: rule.product_category != "standard")
        categories = names.of_values(*(rule.product_category for rule in in_order))
        self._by_name = _by_name(categories.items())
        self._by_rate: dict[Decimal | None, str] = {}
        today = today_at(company)
        for rule in in_order:
            if rule.tax and rule.tax.kind == TaxKind.VAT and not rule.client_category:
                self._by_rate.setdefault(rule.tax.rate_on(today), rule.product_category)

    def read(self, cell: Cell) -> str:
        text = text_in(cell)
        numbers = readings(text.removesuffix("%").strip(), "%").values()
        if not numbers:
            return choice_in(text, self._by_name)
        number = min(numbers)
        rate = number if number < 1 and not text.endswith("%") else number / 100
        if rate not in self._by_rate:
            message = _("No tax rule charges VAT of %(rate)s %%. Add one, or name a category.")
            raise ValueError(message % {"rate": plain(rate * 100)})
        return self._by_rate[rate]
