"""Chooses a document's type and checks all that the Ministry would, short of its register."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from adapters.document import Document, Exemption, Kind, Line, Original, Party, TaxKind
from adapters.el_salvador import identifiers, parties, windows
from adapters.el_salvador.amounts import TOLERANCE, Sums, items_of
from adapters.el_salvador.codes import FACTURAS, NOTES, SALES, TITLES, ZONE, DocumentType
from adapters.el_salvador.places import HOW_TO_GIVE, place_of
from adapters.el_salvador.taxes import (
    EXCLUDED_SUBJECT,
    INCOME_TAX,
    IVA,
    LEVY_CODES,
    NO_GRAVADO,
    RETENTION,
    WITHOUT_IVA,
    apply_taxes,
    levies,
    sale_type,
)
from adapters.errors import Invalid, Problem, refuse
from adapters.messages import Message, either, joined
from adapters.money import round_to, total
from adapters.pricing import price
from adapters.records import State
from adapters.site import Till

LARGEST_AMOUNT = Decimal(10) ** 11
BUYER_ID_THRESHOLD = "25000.00"
_EXEMPTIONS = (Exemption.EXEMPT, Exemption.NOT_SUBJECT, NO_GRAVADO)
_ISSUER_FIELDS = (
    "nrc",
    "activity_code",
    "activity_description",
    "responsible_name",
    "responsible_id",
)


def prepare(document: Document, till: Till) -> Document:
    document = replace(document, document_type=_choose_type(document))
    problems = [*_issuer_problems(document, till), *identifiers.printed_problems(document)]
    if document.currency != "USD":
        problems.append(
            Problem("currency", "currency_unsupported", Message("A DTE is always in USD."))
        )
    if document.original and document.kind != Kind.SALE:
        problems += _window_problems(document, document.original)
    if document.document_type == DocumentType.INVALIDATION:
        refuse([*problems, *_invalidation_problems(document)])
        return price(document)
    for index, line in enumerate(document.lines):
        problems += _line_problems(line, f"items[{index}]", sale_type(document))
    refuse(problems)
    document = apply_taxes(document)
    refuse([*_amount_problems(document), *_buyer_problems(document), *_export_problems(document)])
    return document


def _choose_type(document: Document) -> str:
    if document.kind != Kind.SALE:
        return _adjustment_type(document).value
    printed = identifiers.printed_control_number(document)
    chosen = document.document_type or (printed["type"] if printed else _usual_type(document))
    if chosen not in SALES:
        names = ", ".join(f"{code} ({TITLES[code]})" for code in sorted(SALES))
        raise Invalid.at(
            "document_type", "invalid", Message("A sale is one of: %(names)s.", names=names)
        )
    return str(chosen)


def _usual_type(document: Document) -> DocumentType:
    buyer, lines = document.buyer, document.lines
    bears_iva = any(line.vat and line.vat.tax.rate for line in lines)
    marked = any(line.exemption == Exemption.EXPORT for line in lines)
    foreign = buyer is not None and parties.is_foreign(buyer)
    if not bears_iva and (marked or (foreign and not document.from_till)):
        return DocumentType.EXPORT
    return DocumentType.CCF if buyer and parties.nrc(buyer) else DocumentType.FACTURA


def _adjustment_type(document: Document) -> DocumentType:
    original = document.original
    if original is None:
        raise Invalid.at(
            "references_invoice_id", "required", Message("A note needs the sale it adjusts.")
        )
    if document.voids:
        return DocumentType.INVALIDATION
    adjusted, is_credit = original.record.document_type, document.kind == Kind.CREDIT_NOTE
    if adjusted == DocumentType.CCF:
        return DocumentType.CREDIT_NOTE if is_credit else DocumentType.DEBIT_NOTE
    if adjusted in FACTURAS and is_credit:
        return DocumentType.RETURN
    advice = (
        Message("Issue a new invoice for the difference.")
        if adjusted in FACTURAS
        else Message("Void it.")
    )
    message = Message(
        "Only a crédito fiscal takes this note, not a %(title)s. %(advice)s",
        title=TITLES[adjusted].lower(),
        advice=advice,
    )
    raise Invalid.at("references_invoice_id", "note_not_allowed", message)


def _issuer_problems(document: Document, till: Till) -> Iterator[Problem]:
    issuer = document.issuer
    config = issuer.country_config
    missing = [f"country_config.{name}" for name in _ISSUER_FIELDS if not config.get(name)]
    missing += [] if parties.phone(issuer) else [Message("phone (8 characters or more)")]
    missing += [] if parties.email(issuer) else ["email"]
    if len(identifiers.station_of(document, till).till) != 4:
        missing.append(Message("country_config.point_of_sale_code on the till"))
    if missing:
        message = Message(
            "Hacienda needs more about this location. Set %(fields)s.", fields=joined(missing, ", ")
        )
        yield Problem("location_id", "location_incomplete", message)
    if place_of(issuer) is None:
        message = Message("The location's district is unknown. %(advice)s", advice=HOW_TO_GIVE)
        yield Problem("location_id", "location_incomplete", message)


def _window_problems(document: Document, original: Original) -> Iterator[Problem]:
    today = document.issued_at.astimezone(ZONE).date()
    last_adjustment = windows.last_day_to_adjust(original, today)
    if document.document_type != DocumentType.INVALIDATION:
        if today > last_adjustment:
            closed = Message(
                "Hacienda took notes and returns on this document until %(day)s.",
                day=last_adjustment,
            )
            yield Problem("references_invoice_id", "adjustment_window_closed", closed)
    elif today > (last_day := windows.last_day_to_invalidate(original, today)):
        message: str = Message("This document could be invalidated until %(day)s.", day=last_day)
        if original.record.document_type == DocumentType.CCF and today <= last_adjustment:
            advice = Message(
                "Refund it with a credit note instead, by %(day)s.", day=last_adjustment
            )
            message = joined((message, advice))
        yield Problem("references_invoice_id", "invalidation_window_closed", message)


def _invalidation_problems(document: Document) -> Iterator[Problem]:
    """Annex V, field 48."""
    data = document.country_data
    never_replaced = sale_type(document) in (DocumentType.CREDIT_NOTE, DocumentType.RETURN)
    needed = data.get("invalidation_type", "2") != "2" and not never_replaced
    if needed != bool(data.get("replacement_code")):
        message = Message(
            "Invalidation types 1 and 3 need the generation code of a sealed replacement. "
            "Type 2, a credit note and a return take none."
        )
        yield Problem("country_data.replacement_code", "required" if needed else "invalid", message)
    record = document.original.record if document.original else None
    if record and record.state == State.ACCEPTED and not record.reference:
        message = Message("An invalidation cites the seal, and this one's was lost. Ask Hacienda.")
        yield Problem("references_invoice_id", "seal_unknown", message)
    if bool(data.get("requester_name")) != bool(data.get("requester_id")):
        message = Message("Give both the name and the identity number of who asks, or neither.")
        yield Problem("country_data.requester_id", "required", message)


def _line_problems(line: Line, path: str, kind: str) -> Iterator[Problem]:
    if not 0 < len(line.description) <= 1500:
        yield Problem(f"{path}.description", "invalid", Message("Give 1 to 1500 characters."))
    if not 0 < line.quantity < LARGEST_AMOUNT or round_to(line.quantity, 8) != line.quantity:
        message = Message("Give a quantity above 0 with at most 11 digits and 8 decimals.")
        yield Problem(f"{path}.quantity", "invalid", message)
    by_type = WITHOUT_IVA.get(kind, "")
    if line.exemption not in ("", by_type, *_EXEMPTIONS):
        message = Message(
            "Give one of: %(choices)s. Exports need an invoice of their own.",
            choices=", ".join(_EXEMPTIONS),
        )
        yield Problem(f"{path}.tax_exemption", "invalid", message)
    withheld = INCOME_TAX if by_type == EXCLUDED_SUBJECT else RETENTION
    rates = {
        TaxKind.VAT: (0, IVA.rate),
        TaxKind.WITHHOLDING: (withheld.rate,),
        TaxKind.PERCEPTION: (RETENTION.rate,),
    }
    for tax in (charge.tax for charge in line.charges):
        if tax.rate not in rates.get(tax.kind, (tax.rate,)):
            allowed = either(rates[tax.kind])
            message = Message(
                "El Salvador has no such rate. Give %(allowed)s, not %(rate)s.",
                allowed=allowed,
                rate=tax.rate,
            )
            yield Problem(f"{path}.tax_rate", "tax_rate_invalid", message)
    bears_iva = line.vat is not None and line.vat.tax.rate > 0 and not by_type
    for tax in (charge.tax for charge in levies(line)):
        if tax.authority_code not in LEVY_CODES or not bears_iva:
            codes = ", ".join(LEVY_CODES)
            message = Message(
                "Tax %(tax)s needs a line with IVA and an authority code of %(codes)s.",
                tax=tax.code,
                codes=codes,
            )
            yield Problem(f"{path}.tax_rate", "tax_unsupported", message)


def _amount_problems(document: Document) -> Iterator[Problem]:
    items, sums = items_of(document), Sums(document)
    figures = (figure for item in items for figure in (item.price, item.discount))
    if max(document.total, total(item.discount for item in items), *figures) >= LARGEST_AMOUNT:
        yield Problem(
            "items", "amount_too_large", Message("Hacienda takes amounts of up to 11 digits.")
        )
    drifts = (
        total(item.taxed for item in items) - sums.taxed,
        total(line.net for line in document.lines if line.vat) * IVA.rate - sums.of(TaxKind.VAT),
    )
    if sums.levies and any(abs(drift) > TOLERANCE for drift in drifts):
        message = Message(
            "These prices cannot be split into several taxes to the cent. Give them net."
        )
        yield Problem("prices_include_tax", "invalid", message)


def _buyer_problems(document: Document) -> Iterator[Problem]:
    kind, buyer = document.document_type, document.buyer or Party()
    config = buyer.country_config
    needs: dict[str, object] = {"legal_name": buyer.legal_name, "tax_id": buyer.tax_id}
    activity = {"country_config.activity_description": config.get("activity_description")}
    limit = None
    if kind in (DocumentType.CCF, *NOTES):
        needs["tax_id"] = buyer.tax_id and buyer.tax_id_type in ("nit", "dui")
        needs["country_config.nrc"] = parties.nrc(buyer)
        needs["country_config.activity_code"] = config.get("activity_code")
        needs |= {**activity, "address.city": parties.particulars(buyer)["direccion"]}
    elif kind == DocumentType.EXCLUDED_SUBJECT:
        needs["address.city"] = parties.particulars(buyer)["direccion"]
    elif kind == DocumentType.EXPORT:
        needs["address.country"] = parties.country_name(buyer)
        needs |= {**activity, "address.street": buyer.address.street}
    else:
        limit = document.issuer.country_config.get("buyer_id_threshold", BUYER_ID_THRESHOLD)
        if kind == DocumentType.RETURN or document.total < Decimal(limit):
            return
    for name in (name for name, value in needs.items() if not value):
        advice = HOW_TO_GIVE if name == "address.city" else ""
        message = joined((_buyer_lacks(name, TITLES[kind].lower(), limit), advice))
        yield Problem(f"customer.{name}", "required", message)


def _buyer_lacks(field: str, title: str, limit: object) -> Message:
    if limit is None:
        return Message("A %(title)s needs the buyer's %(field)s.", title=title, field=field)
    return Message(
        "A %(title)s of %(limit)s or more needs the buyer's %(field)s.",
        title=title,
        limit=limit,
        field=field,
    )


def _export_problems(document: Document) -> Iterator[Problem]:
    if document.document_type == DocumentType.EXPORT and exports_goods(document):
        for name in ("customs_office", "incoterms"):
            if not document.country_data.get(name):
                yield Problem(
                    f"country_data.{name}",
                    "required",
                    Message("Exported goods need %(name)s.", name=name),
                )


def exports_goods(document: Document) -> bool:
    return any(line.kind != "service" for line in document.lines if line.exemption != NO_GRAVADO)
