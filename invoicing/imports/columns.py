"""The columns that a file may have, and the headings that people give them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from typing import Any

from babel import Locale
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

_LANGUAGES = ("en", "es", "it", "fr")
_KINDS = {"goods": "good, product, bien, bienes, producto", "service": "services, servicio"}
_PERSONS = {
    "natural": "individual, física, persona física, persona natural",
    "legal": "company, empresa, jurídica, persona jurídica",
}
_CATEGORIES = {
    "standard": "general, normal, estándar, gravado",
    "reduced": "reducido",
    "super_reduced": "superreducido",
    "exempt": "exento, exenta",
    "not_subject": "no sujeto, no sujeta",
}
_ACTIVE = "activo, activa, attivo, actif"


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
    price = (
        "price, net price, precio unitario, precio, precio sin IVA, precio neto, precio de venta, "
        "precio venta, prezzo unitario, prezzo, prix unitaire, prix HT, prix"
    )
    code = "code, código, cod, referencia, ref, reference, item code, codice"
    name = (
        "nombre, product name, product, producto, artículo, nome, nom, description, descripción, "
        "descrizione, désignation"
    )
    stock = "stock, existencias, existencia, inventario, quantity, cantidad, giacenza"
    category = "categoría fiscal, tax rate, VAT rate, VAT, tipo de IVA, tipo IVA, IVA, TVA"
    return [
        Column("sku", code, required=True),
        Column("name", name, required=True),
        Column("unit_price", price, is_number=True, required=True),
        Column("kind", "type, tipo", _one_of(_KINDS)),
        Column("unit", "unidad, unidad de medida, unità"),
        Column("tax_category", category, _TaxCategories(company).read),
        Column("track_stock", "controlar existencias", flag_in),
        Column("stock_quantity", stock, is_number=True),
        Column("active", _ACTIVE, flag_in),
    ]


def client_columns(company: Company) -> list[Column]:
    profile = company.regime_class.profile
    name = (
        "razón social, ragione sociale, raison sociale, nombre o razón social, name, nombre, "
        "nome, nom, client, cliente, customer, company, empresa"
    )
    tax_id = (
        "NIT, NIF, CIF, CUIT, NIF/CIF, CIF/NIF, NIT/DUI, CUIT/CUIL, partita IVA, P.IVA, SIREN, "
        "SIRET, VAT number, identificación fiscal, DUI, DNI, CUIL, documento"
    )
    taxpayer = "tipo de contribuyente, condición IVA, condición frente al IVA"
    columns = [
        Column("legal_name", name, name_in, required=True),
        Column("trade_name", "nombre comercial, nombre de fantasía"),
        Column("tax_id", tax_id, code_in),
        Column("tax_id_type", "tipo de documento", lambda cell: text_in(cell).lower()),
        Column("person_type", "tipo de persona", _one_of(_PERSONS)),
        Column("taxpayer_type", taxpayer, _one_of(profile.taxpayer_types)),
        Column("address.street", "address, dirección, domicilio, calle, indirizzo, adresse"),
        Column("address.city", "ciudad, localidad, población, municipio, comune, città, ville"),
        Column(
            "address.postal_code", "postcode, zip, código postal, CP, CAP, code postal", code_in
        ),
        Column("address.region", "state, province, provincia, departamento"),
        Column("address.country", "país, paese, pays", _country_in),
        Column("email", "correo, correo electrónico, mail, courriel"),
        Column("phone", "telephone, teléfono, tel, móvil, celular", code_in),
        Column("tax_category", "categoría fiscal"),
        Column("credit_limit", "límite de crédito, límite crédito", is_number=True),
        Column("credit_blocked", "crédito bloqueado", flag_in),
        Column("active", _ACTIVE, flag_in),
    ]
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
    named = (pair for language in _LANGUAGES for pair in Locale(language).territories.items())
    return _by_name((code, name) for code, name in named if code.isalpha())


class _TaxCategories:
    """A product category of the company's rules, by its name or by its VAT rate."""

    def __init__(self, company: Company) -> None:
        rules = company.tax_rules.select_related("tax").prefetch_related("tax__rates")
        in_order = sorted(rules, key=lambda rule: rule.product_category != "standard")
        names = [rule.product_category for rule in in_order]
        self._by_name = _by_name((name, _CATEGORIES.get(name, "")) for name in names)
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
