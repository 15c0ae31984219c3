"""An invoice's terms and legal mentions, which its XML and its page must state alike."""

from dataclasses import dataclass
from datetime import date

from adapters.document import Document
from adapters.france import parties, rules
from adapters.france.parties import Buyer

CASH, CARD, TRANSFER, NOT_DEFINED = "10", "48", "30", "1"
"""UNTDID 4461."""
ON_DEBITS = "5"
"""UNTDID 2475: VAT falls due on the date of the invoice."""
DEBITS_MENTION = "Option pour le paiement de la taxe d'après les débits"

# Code de commerce, art. L441-9, L441-10 and D441-5.
LEGAL_NOTES = {
    "PMT": (
        "recovery_fee_text",
        "Indemnité forfaitaire pour frais de recouvrement due par un professionnel en retard "
        "de paiement : 40 €.",
    ),
    "PMD": (
        "late_penalty_text",
        "Pénalités de retard : taux de refinancement de la BCE majoré de 10 points.",
    ),
    "AAB": ("discount_text", "Pas d'escompte pour paiement anticipé."),
}
_TREATMENTS = {Buyer.CONSUMER: "B2C", Buyer.BUSINESS: "B2B", Buyer.FOREIGN_BUSINESS: "B2BINT"}
_UNIT_NAMES = {
    "KGM": "kg kilo kilogramme",
    "GRM": "g gramme",
    "TNE": "t tonne",
    "LTR": "l litre",
    "MTR": "m mètre metre",
    "KMT": "km",
    "MTK": "m2 m²",
    "MTQ": "m3 m³",
    "KWH": "kwh",
    "MIN": "minute",
    "HUR": "h hour heure",
    "DAY": "j jour",
    "MON": "month mois",
    "ANN": "year an année",
}
_UNITS = {
    name: code for code, names in _UNIT_NAMES.items() for name in (code.lower(), *names.split())
}


@dataclass(frozen=True, slots=True)
class References:
    service_code: str
    order: str
    contract: str


def references(document: Document) -> References:
    """A note repeats those of its original, which a public buyer needs to route it."""
    given = {
        **(document.buyer.country_config if document.buyer else {}),
        **(document.original.document.country_data if document.original else {}),
        **document.country_data,
    }
    names = ("service_code", "order_reference", "contract_reference")
    return References(*(given.get(name, "") for name in names))


def legal_notes(document: Document) -> list[tuple[str, str]]:
    config = document.issuer.country_config
    found = [(subject, config.get(name) or text) for subject, (name, text) in LEGAL_NOTES.items()]
    return found + ([("ABL", config["legal_mentions"])] if config.get("legal_mentions") else [])


def notes(document: Document) -> list[tuple[str, str]]:
    """Subject code and text. A public buyer has no BAR value (BR-FR-20)."""
    treatment = _TREATMENTS.get(parties.kind_of(document.buyer), "")
    free = [("BAR", treatment), ("", document.reason), ("", document.notes)]
    return legal_notes(document) + [(subject, text) for subject, text in free if text.strip()]


def unit_code(unit: str) -> str:
    """A code of UN/ECE recommendation 20. What we do not know is counted in ones."""
    name = unit.strip().lower()
    return _UNITS.get(name) or _UNITS.get(name.removesuffix("s"), "C62")


def payment_means(document: Document) -> str:
    method = document.payment_method
    if method in ("cash", "card"):
        return CASH if method == "cash" else CARD
    by_transfer = method != "other" or parties.kind_of(document.buyer) == Buyer.PUBLIC
    # A transfer needs an account (BR-61).
    return TRANSFER if by_transfer and document.issuer.country_config.get("iban") else NOT_DEFINED


def due_date(document: Document) -> date:
    issued = document.issued_at.date()
    return issued if document.from_till else max(document.due_date or issued, issued)


def delivery_date(document: Document) -> date:
    if given := document.country_data.get("delivery_date"):
        return date.fromisoformat(given)
    return rules.first_sale(document).issued_at.date()


def is_on_debits(document: Document) -> bool:
    has_services = any(line.kind == "service" for line in document.lines)
    return has_services and bool(document.issuer.country_config.get("vat_on_debits"))
