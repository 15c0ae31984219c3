"""Which kind of invoice a document is, and what RD 1619/2012 asks of each kind."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from adapters.document import Document, Kind, Party
from adapters.errors import Invalid, Problem, refuse
from adapters.messages import Message
from adapters.pricing import price
from adapters.spain import formats, numbering, parties, taxes
from adapters.spain.annulments import annulled_by
from adapters.spain.fields import ANNULMENT, CORRECTIONS, HIGHEST_SIMPLIFIED, SIMPLIFIED

LARGEST_AMOUNT = Decimal(10) ** 12
MOST_ROWS = 12
OLDEST_OPERATION_YEARS = 20


def prepare(document: Document) -> Document:
    if annulled_by(document):
        return replace(price(document), document_type=ANNULMENT)
    document = taxes.with_spanish_taxes(document)
    refuse(list(taxes.problems(document)))
    document = price(document)
    document = replace(document, document_type=_document_type(document))
    numbering.printed_number(document)
    refuse([*_buyer_problems(document), *_amount_problems(document), *_date_problems(document)])
    return document


def named_buyer(document: Document) -> Party | None:
    """A buyer with no tax id is not reported."""
    buyer = document.buyer
    return buyer if buyer and buyer.tax_id else None


def is_simplified(document: Document) -> bool:
    return document.document_type in SIMPLIFIED


def correction_method(document: Document) -> str:
    """`S` replaces the original's amounts and `I` gives the difference. Empty: no correction."""
    if document.document_type not in CORRECTIONS:
        return ""
    return "S" if document.kind == Kind.SALE else "I"


def operation_date(document: Document) -> date:
    """A correction or a replacement keeps the date of the operation that it is about."""
    if given := document.country_data.get("operation_date"):
        return date.fromisoformat(given)
    if document.original:
        return operation_date(document.original.document)
    return document.issued_at.date()


def other_operation_date(document: Document) -> str:
    """The date as the schemes write it, or empty when it is the day of issue."""
    operated = operation_date(document)
    return "" if operated == document.issued_at.date() else formats.day(operated)


def description(document: Document, limit: int) -> str:
    texts = dict.fromkeys(line.description for line in document.lines[:50])
    made = ": ".join(filter(None, (document.reason, ", ".join(texts))))
    return formats.line(document.country_data.get("description") or made, limit) or "Venta"


def _document_type(document: Document) -> str:
    allowed = _allowed_types(document)
    code = document.country_data.get("correction_code", "")
    wanted = code or document.document_type.upper() or allowed[0]
    if wanted not in allowed:
        field = "country_data.correction_code" if code else "document_type"
        message = Message("This document can be of type: %(choices)s.", choices=", ".join(allowed))
        raise Invalid.at(field, "invalid_document_type", message)
    return wanted


def _allowed_types(document: Document) -> tuple[str, ...]:
    """The default comes first."""
    if document.original is None:
        return ("F1", "F2") if named_buyer(document) else ("F2", "F1")
    is_note = document.kind != Kind.SALE
    if not is_simplified(document.original.document):
        # A return or a changed price is R1 by law. A replacement does not say its cause.
        return ("R1", "R2", "R3", "R4") if is_note else ("R4", "R1", "R2", "R3")
    if is_note:
        return ("R5",)
    return ("F3", "R5") if named_buyer(document) else ("R5", "F3")


def _buyer_problems(document: Document) -> Iterator[Problem]:
    buyer, is_full = named_buyer(document), not is_simplified(document)
    if buyer is None:
        if is_full:
            message = Message("A full invoice needs the buyer's name and tax id.")
            yield Problem("customer.tax_id", "buyer_required", message)
    elif not formats.line(buyer.legal_name, parties.LONGEST_NAME):
        yield Problem(
            "customer.legal_name", "required", Message("A buyer with a tax id needs a name.")
        )
    elif buyer.tax_id == document.issuer.tax_id:
        yield Problem(
            "customer.tax_id", "buyer_is_issuer", Message("The buyer cannot be the issuer.")
        )
    has_eu_number = is_full and buyer is not None and buyer.tax_id_type == parties.EU_VAT
    for index, line in enumerate(document.lines):
        treatment, field = taxes.treatment_of(line, buyer), f"items[{index}].tax_exemption"
        if treatment == taxes.REVERSE_CHARGE and not is_full:
            message = Message(
                "Reverse charge needs a full invoice, with the buyer's name and tax id."
            )
            yield Problem(field, "buyer_required", message)
        elif treatment == "E5" and not has_eu_number and taxes.tax_name_of(document) == "IVA":
            message = Message(
                "A supply to another EU state needs a full invoice to an EU VAT number."
            )
            yield Problem(field, "buyer_required", message)


def _amount_problems(document: Document) -> Iterator[Problem]:
    euros = taxes.in_euros(document)
    limit = Decimal(document.issuer.country_config.get("simplified_limit", HIGHEST_SIMPLIFIED))
    if document.document_type == "F2" and euros.total > limit:
        message = Message(
            "Above %(limit)s EUR the law wants a full invoice: give the buyer's tax id.",
            limit=limit,
        )
        yield Problem("customer.tax_id", "buyer_required", message)
    largest = max(euros.total, *(line.quantity * line.unit_price for line in euros.lines))
    if max(largest, *(line.unit_price for line in euros.lines)) >= LARGEST_AMOUNT:
        yield Problem(
            "items", "amount_too_large", Message("An amount may have at most 12 whole digits.")
        )
    if len(taxes.breakdown(document.lines, document.buyer)) > MOST_ROWS:
        message = Message(
            "An invoice may mix at most %(most)s rates and exemptions.", most=MOST_ROWS
        )
        yield Problem("items", "too_many_rates", message)
    if document.document_type == "F3" and document.original:
        # The receipt has declared the tax already, and the invoice that replaces it is not counted.
        receipt = document.original.document
        if (document.total, document.tax) != (receipt.total, receipt.tax):
            message = Message(
                "The invoice must repeat the receipt's total, %(total)s, and its tax, "
                "%(tax)s. To change them, replace the receipt with document_type R5 first.",
                total=receipt.total,
                tax=receipt.tax,
            )
            yield Problem("replaces", "amounts_differ", message)


def _date_problems(document: Document) -> Iterator[Problem]:
    issued, operated = document.issued_at.date(), operation_date(document)
    field = "country_data.operation_date" if "operation_date" in document.country_data else ""
    if operated > issued:
        message = Message(
            "The operation, or the invoice that this one refers to, is later than this date."
        )
        yield Problem(field or "timestamp", "invalid_date", message)
    elif operated.year <= issued.year - OLDEST_OPERATION_YEARS:
        message = Message(
            "The operation must be less than %(years)s years old.", years=OLDEST_OPERATION_YEARS
        )
        yield Problem(field or "timestamp", "invalid_date", message)
