"""The Spanish words that several regimes share."""

from dataclasses import replace

from adapters.vocabulary import Vocabulary

OFFLINE_REASON = "El punto de venta no tuvo conexión con el servidor"

_VOCABULARY = Vocabulary(
    products={
        "sku": "código, cod, referencia",
        "name": ("nombre", "producto, artículo", "descripción"),
        "unit_price": (
            "precio unitario, precio, precio sin IVA, precio neto, precio de venta, precio venta"
        ),
        "kind": "tipo",
        "unit": "unidad, unidad de medida",
        "tax_category": ("categoría fiscal", "", "tipo de IVA, tipo IVA, IVA"),
        "track_stock": "controlar existencias",
        "stock_quantity": ("existencias, existencia, inventario", "cantidad"),
        "active": "activo, activa",
    },
    clients={
        "legal_name": ("razón social, nombre o razón social", "nombre", "cliente", "empresa"),
        "trade_name": "nombre comercial, nombre de fantasía",
        "tax_id_type": "tipo de documento",
        "person_type": "tipo de persona",
        "taxpayer_type": "tipo de contribuyente, condición IVA, condición frente al IVA",
        "address.street": "dirección, domicilio, calle",
        "address.city": "ciudad, localidad, población, municipio",
        "address.postal_code": "código postal, CP",
        "address.region": "provincia, departamento",
        "address.country": "país",
        "email": "correo, correo electrónico",
        "phone": ("teléfono", "tel", "móvil, celular"),
        "tax_category": "categoría fiscal",
        "credit_limit": "límite de crédito, límite crédito",
        "credit_blocked": "crédito bloqueado",
        "active": "activo, activa",
    },
    values={
        "goods": "bien, bienes, producto",
        "service": "servicio",
        "natural": "física, persona física, persona natural",
        "legal": "empresa, jurídica, persona jurídica",
        "standard": "general, normal, estándar, gravado",
        "reduced": "reducido",
        "super_reduced": "superreducido",
        "exempt": "exento, exenta",
        "not_subject": "no sujeto, no sujeta",
    },
)


def vocabulary(*, tax_ids: str, personal_ids: str) -> Vocabulary:
    """With what the country calls its taxpayers' numbers, and its identity cards."""
    tax_id = (tax_ids, "identificación fiscal", personal_ids, "documento")
    return replace(_VOCABULARY, clients={**_VOCABULARY.clients, "tax_id": tax_id})
