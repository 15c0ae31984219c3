"""Which document a sale becomes, and all that can be checked before it takes a number."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from adapters.document import Document, Kind, Line, TaxKind
from adapters.errors import Invalid, Problem, refuse
from adapters.france import parties, taxes
from adapters.france.parties import Buyer
from adapters.messages import Message, either
from adapters.money import plain, round_to
from adapters.pricing import price

TICKET, INVOICE, CREDIT_NOTE = "ticket", "380", "381"
_ALIASES = {"invoice": INVOICE, "credit_note": CREDIT_NOTE}


def prepare(document: Document) -> Document:
    document = replace(document, document_type=_choose_type(document))
    refuse([p for i, line in enumerate(document.lines) for p in _line_problems(document, line, i)])
    document = price(document)
    if document.document_type != TICKET:
        refuse([*_party_problems(document), *_category_problems(document)])
    if document.kind == Kind.SALE and document.original:
        _check_replacement(document, document.original.document)
    return document


def first_sale(document: Document) -> Document:
    return first_sale(document.original.document) if document.original else document


def follows_ticket(document: Document) -> bool:
    """An invoice made out for a ticket, or a note on one. The ticket stays in the totals."""
    return document.document_type != TICKET and first_sale(document).document_type == TICKET


def is_consumer_sale(document: Document) -> bool:
    return parties.kind_of(first_sale(document).buyer) == Buyer.CONSUMER


def is_journalled(document: Document) -> bool:
    """The cash-register law covers consumers. The till's other takings belong in its totals."""
    return document.from_till or is_consumer_sale(document)


def billing_frame(document: Document) -> str:
    """BT-23: goods, services or mixed; then ordinary, already paid, or already e-reported."""
    kinds = {line.kind for line in document.lines}
    letter = "M" if len(kinds) > 1 else "S" if kinds == {"service"} else "B"
    if follows_ticket(document) and letter != "M":
        return f"{letter}7"
    return f"{letter}2" if document.from_till else f"{letter}1"


def _choose_type(document: Document) -> str:
    if document.original and document.kind != Kind.SALE:
        if document.original.record.document_type == TICKET:
            allowed = [TICKET]
        else:
            # The French list of types has no debit note: it is an invoice that cites another.
            allowed = [CREDIT_NOTE if document.kind == Kind.CREDIT_NOTE else INVOICE]
    elif document.kind != Kind.SALE:
        raise Invalid.at(
            "document_type", "original_required", Message("A note must cite its original.")
        )
    else:
        is_consumer = parties.kind_of(document.buyer) == Buyer.CONSUMER
        may_be_ticket = is_consumer and document.from_till and not document.original
        allowed = [TICKET, INVOICE] if may_be_ticket else [INVOICE]
    asked = _ALIASES.get(document.document_type, document.document_type)
    if asked and asked not in allowed:
        message = Message("This document can only be of type %(types)s.", types=either(allowed))
        raise Invalid.at("document_type", "invalid_document_type", message)
    return asked or allowed[0]


def _line_problems(document: Document, line: Line, index: int) -> Iterator[Problem]:
    path = f"items[{index}]"
    if [charge.tax.kind for charge in line.charges] not in ([], [TaxKind.VAT]):
        message = Message(
            "A French line bears one VAT and no other tax. Put a levy on its own line."
        )
        yield Problem(f"{path}.tax_codes", "unsupported_tax", message)
    elif line.exemption and line.exemption not in taxes.EXEMPTIONS:
        message = Message("Give one of: %(choices)s.", choices=", ".join(taxes.EXEMPTIONS))
        yield Problem(f"{path}.tax_exemption", "invalid_exemption", message)
    elif line.vat is None and not line.exemption:
        yield Problem(f"{path}.tax_rate", "required", Message("Give a VAT rate or an exemption."))
    elif line.vat and line.vat.tax.rate * 100 not in taxes.RATES:
        rates = ", ".join(plain(each / 100) for each in taxes.RATES)
        yield Problem(
            f"{path}.tax_rate",
            "invalid_tax_rate",
            Message("French VAT rates are %(rates)s.", rates=rates),
        )
    elif taxes.percent_of(line) and taxes.is_franchised(document) and not document.original:
        message = Message("A seller under the franchise charges no VAT. Give a rate of 0.")
        yield Problem(f"{path}.tax_rate", "invalid_tax_rate", message)
    if document.document_type != TICKET and line.quantity != round_to(line.quantity, 4):
        message = Message("A quantity on a French invoice has at most 4 decimals.")
        yield Problem(f"{path}.quantity", "too_many_decimals", message)


def _party_problems(document: Document) -> Iterator[Problem]:
    buyer, kind = document.buyer, parties.kind_of(document.buyer)
    if buyer is None:
        yield Problem("customer", "required", Message("An invoice needs a buyer."))
        return
    if not buyer.legal_name.strip():
        yield Problem(
            "customer.legal_name", "required", Message("An invoice needs the buyer's name.")
        )
    if kind == Buyer.FOREIGN_BUSINESS and not buyer.email:
        message = Message("A business abroad needs an e-mail address, as its electronic address.")
        yield Problem("customer.email", "required", message)
    needs_account = document.payment_method not in ("cash", "card")
    if kind == Buyer.PUBLIC and needs_account and not document.issuer.country_config.get("iban"):
        message = Message(
            "A public buyer pays by transfer. Set the location's country_config.iban."
        )
        yield Problem("location_id", "iban_required", message)


def _category_problems(document: Document) -> Iterator[Problem]:
    categories = [taxes.treatment_of(line, document).category for line in document.lines]
    has_vat_number = bool(document.buyer and parties.vat_number_of(document.buyer))
    if "O" in categories and set(categories) != {"O"}:
        message = Message("Lines outside the scope of VAT need an invoice of their own (BR-O-11).")
        yield Problem(f"items[{categories.index('O')}].tax_exemption", "cannot_be_mixed", message)
    if {"AE", "K"} & set(categories) and not has_vat_number:
        message = Message(
            "A reverse charge or an intra-community supply needs the buyer's VAT number."
        )
        yield Problem("customer.tax_id", "required", message)


def _check_replacement(invoice: Document, ticket: Document) -> None:
    if ticket.document_type != TICKET:
        message = Message("Only a ticket can be replaced. Void the invoice and issue a new one.")
        raise Invalid.at("replaces", "not_a_ticket", message)
    if _amounts(invoice) != _amounts(ticket) or invoice.currency != ticket.currency:
        message = Message(
            "The invoice must have the ticket's amounts at each rate. Or void the ticket."
        )
        raise Invalid.at("items", "amounts_would_change", message)
    if billing_frame(invoice).startswith("M") and parties.kind_of(invoice.buyer) != Buyer.CONSUMER:
        message = Message(
            "No billing frame covers a reported ticket of both goods and services. Void it."
        )
        raise Invalid.at("replaces", "mixed_ticket", message)


def _amounts(document: Document) -> set[tuple[Decimal, Decimal, Decimal]]:
    return {(each.percent, each.net, each.vat) for each in taxes.subtotals(document)}
