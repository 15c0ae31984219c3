"""Choosing the document type, and the SdI's checks that can be made before a number is used."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from adapters.document import Document, Kind, Line, Party, TaxKind
from adapters.errors import Invalid, Problem, refuse
from adapters.italy import codes, parties, taxes
from adapters.messages import Message
from adapters.money import CENT, cents
from adapters.pricing import price

SIMPLIFIED_LIMIT = Decimal("400.00")
AMOUNT_LIMIT = 10**11
_SALE_TYPES = ("TD01", "TD02", "TD06", "TD07", "TD24", codes.RECEIPT)
_NOTE_TYPES = {Kind.CREDIT_NOTE: ("TD04", "TD08"), Kind.DEBIT_NOTE: ("TD05", "TD09")}
_NEEDS_A_BUYER = Message(
    "In Italy a sale to an unidentified buyer is certified by the shop's registratore "
    "telematico, not by an invoice. Give that receipt's number in "
    "country_data.receipt_number, or a customer with a codice fiscale or partita IVA to issue "
    "an invoice."
)


def prepare(document: Document, now: datetime) -> Document:
    if document.currency != "EUR" and not document.exchange_rate:
        message = Message("Give the exchange rate: an Italian invoice states its amounts in euros.")
        raise Invalid.at("exchange_rate", "required", message)
    issuer = _cleaned(document.issuer, "location", is_issuer=True)
    buyer = _cleaned(document.buyer, "customer", is_issuer=False) if document.buyer else None
    document = price(taxes.with_split_payment(replace(document, issuer=issuer, buyer=buyer)))
    stated = taxes.in_euros(document)
    document_type = _choose_type(stated)
    if document_type != codes.RECEIPT:
        refuse(list(_invoice_problems(replace(stated, document_type=document_type), now)))
    elif document.kind == Kind.SALE and not document.country_data.get("receipt_number"):
        raise Invalid.at("country_data.receipt_number", "required", _NEEDS_A_BUYER)
    return replace(document, document_type=document_type)


def buyer_of(document: Document) -> Party:
    """The buyer of an invoice, which always has one."""
    if document.buyer is None or not parties.is_identified(document.buyer):
        raise Invalid.at("customer.tax_id", "buyer_required", _NEEDS_A_BUYER)
    return document.buyer


def _cleaned(party: Party, path: str, *, is_issuer: bool) -> Party:
    try:
        return parties.clean_party(party, is_issuer=is_issuer)
    except Invalid as error:
        raise Invalid(*(_under(path, problem) for problem in error.problems)) from None


def _under(path: str, problem: Problem) -> Problem:
    return replace(problem, field=f"{path}.{problem.field}")


def _choose_type(document: Document) -> str:
    original = document.original.document.document_type if document.original else ""
    allowed: tuple[str, ...]
    if document.kind == Kind.SALE and original not in ("", codes.RECEIPT):
        message = Message(
            "Only a receipt can be replaced. An invoice is corrected by a credit note."
        )
        raise Invalid.at("replaces", "not_replaceable", message)
    if document.kind == Kind.SALE:
        allowed, usual = _SALE_TYPES, _usual_sale_type(document)
    elif original == codes.RECEIPT:
        allowed, usual = (original,), original
    else:
        ordinary, simplified = _NOTE_TYPES[document.kind]
        allowed = (ordinary, simplified) if original else (ordinary,)
        usual = simplified if original in codes.SIMPLIFIED else ordinary
    chosen = document.document_type.upper() or usual
    if chosen not in allowed:
        raise Invalid.at(
            "document_type",
            "invalid",
            Message("Give one of: %(choices)s.", choices=", ".join(allowed)),
        )
    return chosen


def _usual_sale_type(document: Document) -> str:
    if not parties.is_identified(document.buyer) and document.country_data.get("receipt_number"):
        return codes.RECEIPT
    lacks_details = any(parties.missing_identity(buyer_of(document)))
    return "TD07" if lacks_details and not any(_bars_to_simplified(document)) else "TD01"


def _bars_to_simplified(document: Document) -> Iterator[str]:
    buyer = buyer_of(document)
    is_limited = document.kind == Kind.SALE and not taxes.is_flat_rate(document)
    if is_limited and document.total > SIMPLIFIED_LIMIT:
        yield Message(
            "A simplified invoice cannot be used with a total above %(limit)s EUR (SdI check "
            "00460).",
            limit=SIMPLIFIED_LIMIT,
        )
    if parties.is_public_body(buyer) or taxes.is_split(document):
        yield Message("A simplified invoice cannot be used with a public body or split payment.")
    if parties.is_foreign(buyer) and not (buyer.tax_id and parties.is_in_eu(buyer)):
        yield Message(
            "A simplified invoice cannot be used with a buyer abroad who has no EU VAT number."
        )
    if taxes.withholdings(document):
        yield Message("A simplified invoice cannot be used with a withholding.")
    # Art. 21-bis DPR 633/72 also keeps out intra-EU supplies.
    if any(each.nature.startswith(("N3.2", "N6", "N7")) for each in taxes.summaries(document)):
        yield Message(
            "A simplified invoice cannot be used with an intra-EU supply, reverse charge or VAT "
            "paid abroad."
        )


def _invoice_problems(document: Document, now: datetime) -> Iterator[Problem]:
    buyer = buyer_of(document)
    if document.document_type in codes.SIMPLIFIED:
        for bar in _bars_to_simplified(document):
            yield Problem("document_type", "simplified_not_allowed", bar)
    else:
        yield from (_under("customer", each) for each in parties.missing_identity(buyer))
    if _is_own(buyer, document.issuer):
        message = Message("The buyer cannot be the seller (SdI check 00471).")
        yield Problem("customer.tax_id", "buyer_is_seller", message)
    if document.total >= AMOUNT_LIMIT:
        yield Problem(
            "items", "too_large", Message("FatturaPA takes amounts of at most 11 digits.")
        )
    yield from _date_problems(document, now)
    for index, line in enumerate(document.lines):
        for problem in (*_tax_problems(document, line), *_amount_problems(document, line)):
            yield _under(f"items[{index}]", problem)


def _is_own(buyer: Party, issuer: Party) -> bool:
    own_ids = {issuer.tax_id, parties.tax_code(issuer)} - {""}
    return not parties.is_foreign(buyer) and buyer.tax_id in own_ids


def _date_problems(document: Document, now: datetime) -> Iterator[Problem]:
    day = document.issued_at.date()
    if day > now.date():
        message = Message("An invoice cannot be dated after today (SdI check 00403).")
        yield Problem("timestamp", "date_in_future", message)
    if document.original and day < document.original.document.issued_at.date():
        message = Message("A note cannot be dated before its invoice (SdI check 00418).")
        yield Problem("timestamp", "date_before_original", message)


def _tax_problems(document: Document, line: Line) -> Iterator[Problem]:
    rate = taxes.vat_rate(line)
    if not rate and not taxes.nature(document, line):
        message = Message(
            "A line without VAT must say why (SdI check 00400). Give tax_exemption: exempt, "
            "not_subject, reverse_charge, export, or one of %(choices)s.",
            choices=", ".join(codes.NATURES),
        )
        yield Problem("tax_exemption", "nature_required", message)
    if 0 < rate < CENT:
        message = Message("A VAT rate is 0 or at least 1 % (SdI check 00424). Write 22 % as 0.22.")
        yield Problem("tax_rate", "invalid_rate", message)
    if rate and document.kind == Kind.SALE and parties.tax_regime(document.issuer) == "RF19":
        message = Message(
            "A seller in the flat-rate regime (RF19) charges no VAT. Give a rate of 0."
        )
        yield Problem("tax_rate", "invalid_rate", message)
    for charge in line.charges:
        if charge.tax.rate > 1 or cents(charge.tax.rate * 100) != charge.tax.rate * 100:
            message = Message("A rate is at most 100 %, with two decimals.")
            yield Problem("tax_rate", "invalid_rate", message)
        if charge is not line.vat and charge.tax.kind != TaxKind.WITHHOLDING:
            message = Message(
                "FatturaPA has no place for the tax '%(tax)s'. Make it a line.", tax=charge.tax.name
            )
            yield Problem("tax_rate", "tax_unsupported", message)


def _amount_problems(document: Document, line: Line) -> Iterator[Problem]:
    if not 0 < line.quantity < AMOUNT_LIMIT:
        yield Problem(
            "quantity", "invalid", Message("A quantity is above 0, with at most 11 digits.")
        )
        return
    unit_price, discount = taxes.unit_amounts(document, line)
    if unit_price >= AMOUNT_LIMIT:
        yield Problem(
            "unit_price", "too_large", Message("FatturaPA takes prices of at most 11 digits.")
        )
    elif abs((unit_price - discount) * line.quantity - line.net) >= CENT:
        message = Message(
            "A net unit price of 8 decimals misses this line's total. Use a larger unit."
        )
        yield Problem("quantity", "too_large", message)
