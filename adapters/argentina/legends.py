"""The texts that the law puts on a voucher."""

from decimal import Decimal

from adapters.argentina import codes
from adapters.argentina.amounts import amounts_of
from adapters.argentina.classes import type_of
from adapters.argentina.parties import condition_of
from adapters.document import Document

TO_FINAL_CONSUMER = "A CONSUMIDOR FINAL"
WITHHOLDING = "OPERACIÓN SUJETA A RETENCIÓN"
PAID_TO_CBU = "PAGO EN CBU INFORMADA"
TRANSPARENCY = "Régimen de Transparencia Fiscal al Consumidor (Ley 27.743)"
TO_MONOTRIBUTO = (
    "El crédito fiscal discriminado en el presente comprobante, sólo podrá ser computado a "
    "efectos del Régimen de Sostenimiento e Inclusión Fiscal para Pequeños Contribuyentes de la "
    "Ley Nº 27.618"
)


def legends_of(document: Document) -> list[str]:
    voucher_type, condition = type_of(document), condition_of(document.buyer)
    config = document.issuer.country_config
    applies = {
        TO_FINAL_CONSUMER: condition == codes.FINAL_CONSUMER,
        WITHHOLDING: voucher_type.family == "ALEY",
        PAID_TO_CBU: voucher_type.family == "A" and config.get("class_a") == "cbu",
        TO_MONOTRIBUTO: voucher_type.letter == "A" and condition in codes.MONOTRIBUTO,
    }
    legends = [text for text, wanted in applies.items() if wanted]
    if voucher_type.family == "B":
        legends += _taxes_contained(document)
    own = (text.strip() for text in config.get("legends", "").split("|"))
    return [*legends, *filter(None, own)]


def _taxes_contained(document: Document) -> list[str]:
    """RG 5614. That the national taxes are tributes 1 and 4 is our reading."""
    amounts = amounts_of(document)
    sign = "$" if document.currency == codes.PESOS else document.currency
    return [
        TRANSPARENCY,
        f"IVA Contenido: {sign} {local_number(amounts.vat)}",
        f"Otros Impuestos Nacionales Indirectos: {sign} {local_number(amounts.national_taxes)}",
    ]


def local_number(value: Decimal) -> str:
    return f"{value:,f}".translate(str.maketrans(",.", ".,"))
