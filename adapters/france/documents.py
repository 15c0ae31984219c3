"""Numbers, routes, builds and rechecks tickets and invoices."""

from collections.abc import Sequence
from enum import StrEnum

from adapters.document import Document, Facts
from adapters.errors import Invalid
from adapters.france import cii, endpoints, parties, rules, signing, tickets
from adapters.france.parties import Buyer
from adapters.messages import Message
from adapters.records import Artifact, Order, Record, Route, State
from adapters.site import Site
from adapters.till_journal import BrokenEntry, Entry, Register

JSON, XML = "application/json", "application/xml"
_PROCESSING_RULES = {Buyer.BUSINESS: "B2B", Buyer.PUBLIC: "B2G", Buyer.FOREIGN_BUSINESS: "B2BInt"}


class Channel(StrEnum):
    NONE = "none"
    PLATFORM = "platform"
    CHORUS_PRO = "chorus_pro"


def sales_chain(register: Register, till_number: int) -> str:
    return f"{register}s:{till_number}"


def route(site: Site, document: Document, earlier: Record | None) -> Route:
    if document.document_type == rules.TICKET:
        return Route(series=_series(site, document), chain=_chain(site, Register.TICKET))
    if earlier and earlier.built.facts["is_consumer_sale"] != rules.is_consumer_sale(document):
        message = Message(
            "A sale to a business cannot become one to a consumer. Void it and sell again."
        )
        raise Invalid.at("customer", "buyer_kind_would_change", message)
    channel = _channel(document)
    services = {
        Channel.PLATFORM: endpoints.platform_service(document.issuer.country_config),
        Channel.CHORUS_PRO: endpoints.CHORUS_PRO,
    }
    return Route(
        service=services.get(channel, ""),
        series=_series(site, document),
        chain=_chain(site, Register.INVOICE) if _is_link(document, earlier) else "",
        # Sending needs the PDF, which is too slow to make while a till waits.
        immediate=False,
        after_original=channel != Channel.NONE,
        cancels_original=document.voids and _original_is_rejected(document),
    )


def build(site: Site, order: Order) -> Artifact:
    document = order.document
    if document.document_type == rules.TICKET:
        number = f"{_series(site, document)}-{order.number:08d}"
        return _ticket(_sign(site, Register.TICKET, order, number, {}))
    if order.earlier:
        number = order.earlier.built.legal_number
    else:
        number = f"{_series(site, document)}-{order.number:06d}"
    content = cii.invoice(document, number)
    facts = _invoice_facts(document, content)
    entry = None
    if _is_link(document, order.earlier):
        entry = _sign(site, Register.INVOICE, order, number, {"sha256": facts["sha256"]})
    return Artifact(
        content=content,
        media_type=XML,
        fiscal_id=f"{document.issuer.tax_id}-{number}",
        legal_number=number,
        signature=entry.signature if entry else "",
        link=entry.link if entry else None,
        facts={**facts, "entry": entry.content.decode()} if entry else facts,
    )


def entry_of(artifact: Artifact) -> bytes:
    if artifact.media_type == JSON:
        return artifact.content
    return str(artifact.facts.get("entry", "")).encode()


def verify(
    artifact: Artifact, public_keys: Sequence[str], previous_link: Facts | None
) -> list[str]:
    is_ticket = artifact.media_type == JSON
    if not is_ticket and signing.sha256(artifact.content) != artifact.facts.get("sha256"):
        return [Message("The invoice differs from its recorded digest.")]
    if not (is_ticket or artifact.link or artifact.signature or "entry" in artifact.facts):
        return []
    try:
        entry = signing.verified(entry_of(artifact), public_keys)
    except BrokenEntry as fault:
        return [str(fault)]
    faults: list[str] = []
    if not (artifact == _ticket(entry) if is_ticket else _describes(entry, artifact)):
        faults.append(Message("What is stored beside it differs from what was signed."))
    before = previous_link or {"number": 0, "signature": ""}
    if {"number": entry.number - 1, "signature": entry.previous_signature} != before:
        faults.append(Message("It does not cite the link before it."))
    return faults


def _describes(entry: Entry, invoice: Artifact) -> bool:
    signed = (entry.data.get("sha256"), entry.data.get("legal_number"), entry.signature, entry.link)
    return signed == (
        invoice.facts["sha256"],
        invoice.legal_number,
        invoice.signature,
        invoice.link,
    )


def _chain(site: Site, register: Register) -> str:
    return sales_chain(register, site.till.number)


def _is_link(document: Document, earlier: Record | None) -> bool:
    """A correction changes no amount, so the journal keeps the first version alone."""
    return earlier is None and rules.is_journalled(document)


def _series(site: Site, document: Document) -> str:
    if document.document_type == rules.TICKET:
        return f"T{site.till.number}"
    letter = "A" if document.document_type == rules.CREDIT_NOTE else "F"
    prefix = document.issuer.country_config.get("invoice_prefix", "")
    return f"{prefix}{letter}{document.issued_at.year}"


def _original_is_rejected(document: Document) -> bool:
    return document.original is not None and document.original.record.state == State.REJECTED


def _channel(document: Document) -> Channel:
    buyer, config = parties.kind_of(document.buyer), document.issuer.country_config
    original = document.original.record if document.original else None
    if original and original.document_type != rules.TICKET:
        # A rejected or refused invoice is cancelled by a note that is not transmitted.
        if _original_is_rejected(document) or original.details.get("refused"):
            return Channel.NONE
        return Channel(original.built.facts["channel"])
    if buyer == Buyer.CONSUMER or not config.get("send_invoices", True):
        return Channel.NONE
    if buyer == Buyer.PUBLIC:
        return Channel(config.get("public_channel", Channel.CHORUS_PRO))
    return Channel.PLATFORM


def _invoice_facts(document: Document, content: bytes) -> Facts:
    return {
        "sha256": signing.sha256(content),
        "channel": _channel(document).value,
        "processing_rule": _PROCESSING_RULES.get(parties.kind_of(document.buyer), "B2C"),
        "billing_frame": rules.billing_frame(document),
        "is_consumer_sale": rules.is_consumer_sale(document),
        "date": document.issued_at.date().isoformat(),
        "total": str(document.total),
        "siren": document.issuer.tax_id,
        "seller": tickets.seller_of(document),
    }


def _sign(site: Site, register: Register, order: Order, number: str, more: Facts) -> Entry:
    fields = {**tickets.sale_fields(order.document, number, site.operator), **more}
    return signing.sign(site, register, fields, order.previous_link, order.now)


def _ticket(entry: Entry) -> Artifact:
    data = entry.data
    number = data.get("legal_number", "")
    return Artifact(
        content=entry.content,
        media_type=JSON,
        fiscal_id=f"{data['siren']}-{number}",
        legal_number=number,
        signature=entry.signature,
        link=entry.link,
        facts={name: value for name, value in data.items() if name not in ("lines", "breakdown")},
    )
