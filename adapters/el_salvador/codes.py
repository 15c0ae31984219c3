"""The Ministry's codes that we use. "CAT-n" names its catalogue."""

from enum import StrEnum
from zoneinfo import ZoneInfo

from adapters.site import Environment

HACIENDA = "hacienda"
FIRMADOR = "firmador"
ZONE = ZoneInfo("America/El_Salvador")


class DocumentType(StrEnum):
    """CAT-002, and the invalidation event, which has no code."""

    FACTURA = "01"
    CCF = "03"
    CREDIT_NOTE = "05"
    DEBIT_NOTE = "06"
    EXPORT = "11"
    EXCLUDED_SUBJECT = "14"
    RETURN = "18"
    INVALIDATION = "invalidation"


TITLES: dict[str, str] = {
    DocumentType.FACTURA: "Factura",
    DocumentType.CCF: "Comprobante de crédito fiscal",
    DocumentType.CREDIT_NOTE: "Nota de crédito",
    DocumentType.DEBIT_NOTE: "Nota de débito",
    DocumentType.EXPORT: "Factura de exportación",
    DocumentType.EXCLUDED_SUBJECT: "Factura de sujeto excluido",
    DocumentType.RETURN: "Evento de retorno",
    DocumentType.INVALIDATION: "Evento de invalidación",
}
VERSIONS: dict[str, int] = {
    DocumentType.FACTURA: 2,
    DocumentType.CCF: 4,
    DocumentType.CREDIT_NOTE: 4,
    DocumentType.DEBIT_NOTE: 4,
    DocumentType.EXPORT: 3,
    DocumentType.EXCLUDED_SUBJECT: 2,
    DocumentType.RETURN: 1,
    DocumentType.INVALIDATION: 3,
}
FACTURAS = (DocumentType.FACTURA, DocumentType.EXPORT, DocumentType.EXCLUDED_SUBJECT)
"""Refunded by a return event, where a crédito fiscal takes a note."""
SALES = (*FACTURAS, DocumentType.CCF)
NOTES = (DocumentType.CREDIT_NOTE, DocumentType.DEBIT_NOTE)
EVENTS = (DocumentType.RETURN, DocumentType.INVALIDATION)

OTHER_CAUSE = 5
"""CAT-005: the type of contingency that must be described."""

IDENTITY_TYPES = {"nit": "36", "dui": "13", "passport": "03", "residence_card": "02", "other": "37"}
ESTABLISHMENT_TYPES = {"M": "02", "S": "01", "B": "04", "P": "07"}
"""CAT-009, by the first letter of the establishment's code."""

PAYMENT_METHODS = {"cash": "01", "card": "03", "transfer": "05", "other": "99"}
PAYMENT_CODES = {
    "01": "Cash",
    "02": "Debit card",
    "03": "Credit card",
    "04": "Cheque",
    "05": "Transfer or deposit",
    "08": "Electronic money",
    "09": "Electronic wallet",
    "11": "Bitcoin",
    "12": "Other cryptocurrency",
    "13": "Buyer's accounts payable",
    "14": "Bank draft",
    "99": "Other",
}

INCOTERMS = {
    "EXW": ("01", "En fabrica"),
    "FCA": ("02", "Libre transportista"),
    "CPT": ("03", "Transporte pagado hasta"),
    "CIP": ("04", "Transporte y seguro pagado hasta"),
    "DAP": ("05", "Entrega en el lugar"),
    "DPU": ("06", "Entregado en el lugar descargado"),
    "DDP": ("07", "Entrega con impuestos pagados"),
    "FAS": ("08", "Libre al costado del buque"),
    "FOB": ("09", "Libre a bordo"),
    "CFR": ("10", "Costo y flete"),
    "CIF": ("11", "Costo seguro y flete"),
}

PIECE, OTHER_UNIT = 59, 99
UNITS = {
    1: ("metro", "m", "metre", "meter"),
    2: ("yarda", "yd", "yard"),
    13: ("metro cuadrado", "m2"),
    18: ("metro cubico", "m3"),
    22: ("galon", "gal", "gallon"),
    23: ("litro", "l", "litre", "liter"),
    24: ("botella", "bottle"),
    26: ("mililitro", "ml"),
    30: ("tonelada", "t", "tonne"),
    32: ("quintal", "qq"),
    33: ("arroba",),
    34: ("kilogramo", "kg", "kilogram"),
    36: ("libra", "lb", "pound"),
    38: ("onza", "oz", "ounce"),
    39: ("gramo", "g", "gram"),
    51: ("kilowatt-hora", "kwh"),
    55: ("millar",),
    57: ("ciento",),
    58: ("docena", "dozen"),
    PIECE: ("unidad", "unit", "u", "un", "each", "piece", "pcs"),
    OTHER_UNIT: ("otra",),
}
"""CAT-014: the name to print, then other spellings."""
UNIT_CODES = {name: code for code, names in UNITS.items() for name in (str(code), *names)}


def ambiente(environment: Environment) -> str:
    return "01" if environment == Environment.PRODUCTION else "00"
