"""VAT rates, the categories of EN 16931, and the legal mention of each exemption."""

from dataclasses import dataclass
from decimal import Decimal

from adapters.document import Document, Exemption, Line
from adapters.france import parties
from adapters.money import ZERO, cents, total

_RATES = "20 10 5.5 2.1 8.5 13 0.9 1.05 1.75 7 9.2 9.6 19.6 20.6 0"
RATES = tuple(map(Decimal, _RATES.split()))
"""The closed list of rule BR-FR-16, in percent. The last few serve notes on old invoices."""
FRANCHISE = "franchise"
INTRA_COMMUNITY = "intra_community"


@dataclass(frozen=True, slots=True)
class Treatment:
    category: str
    code: str = ""
    mention: str = ""


STANDARD, ZERO_RATED = Treatment("S"), Treatment("Z")
_ARTICLES = (
    "261-1 261-2 261-3 261-4 261-5 261-7 261-8 261A 261B 261C-1 261C-2 261C-3 261D-1 "
    "261D-1BIS 261D-2 261D-3 261D-4 261E-1 261E-2 275 277A 295"
)
EXEMPTIONS: dict[str, Treatment] = {
    Exemption.EXEMPT: Treatment("E", "", "Exonération de TVA"),
    Exemption.NOT_SUBJECT: Treatment("O", "VATEX-EU-O", "Hors du champ de la TVA"),
    Exemption.REVERSE_CHARGE: Treatment("AE", "VATEX-EU-AE", "Autoliquidation"),
    Exemption.EXPORT: Treatment("G", "VATEX-EU-G", "Exonération de TVA, art. 262 I du CGI"),
    INTRA_COMMUNITY: Treatment("K", "VATEX-EU-IC", "Exonération de TVA, art. 262 ter I du CGI"),
    FRANCHISE: Treatment("E", "VATEX-FR-FRANCHISE", "TVA non applicable, art. 293 B du CGI"),
    **{
        f"VATEX-FR-CGI{article}": Treatment(
            "E", f"VATEX-FR-CGI{article}", f"Exonération de TVA, art. {article} du CGI"
        )
        for article in _ARTICLES.split()
    },
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Subtotal:
    category: str
    percent: Decimal
    net: Decimal
    vat: Decimal
    code: str
    mention: str


def is_franchised(document: Document) -> bool:
    return document.issuer.country_config.get("vat_regime") == FRANCHISE


def percent_of(line: Line) -> Decimal:
    return cents(line.vat.tax.rate * 100) if line.vat else ZERO


def treatment_of(line: Line, document: Document) -> Treatment:
    buyer = document.buyer
    if line.exemption == Exemption.EXPORT and buyer and buyer.tax_id_type == "vat":
        return EXEMPTIONS[INTRA_COMMUNITY if parties.is_in_eu(buyer) else Exemption.EXPORT]
    if percent_of(line):
        return STANDARD
    if line.exemption in ("", Exemption.EXEMPT) and is_franchised(document):
        return EXEMPTIONS[FRANCHISE]
    return EXEMPTIONS[line.exemption] if line.exemption else ZERO_RATED


def subtotals(document: Document) -> list[Subtotal]:
    """One for each category and rate, so several exemptions share one and lose their codes."""
    groups: dict[tuple[str, Decimal], list[Line]] = {}
    for line in document.lines:
        key = treatment_of(line, document).category, percent_of(line)
        groups.setdefault(key, []).append(line)
    return [_subtotal(document, *key, lines) for key, lines in groups.items()]


def _subtotal(document: Document, category: str, percent: Decimal, lines: list[Line]) -> Subtotal:
    reasons = list(dict.fromkeys(treatment_of(line, document) for line in lines))
    own_words = document.country_data.get("exemption_reason") if reasons[0].mention else ""
    return Subtotal(
        category=category,
        percent=percent,
        net=total(line.net for line in lines),
        vat=total(line.tax for line in lines),
        code=reasons[0].code if len(reasons) == 1 else "",
        mention=own_words or " ; ".join(each.mention for each in reasons),
    )


def mentions(document: Document) -> list[str]:
    return list(dict.fromkeys(each.mention for each in subtotals(document) if each.mention))


def in_euros(amount: Decimal, document: Document) -> Decimal:
    return cents(amount * (document.exchange_rate or 1))
