"""Sales certified by a registratore telematico. We only keep the books: it reports them itself."""

from adapters import exact_json
from adapters.document import Document, Kind
from adapters.italy import codes
from adapters.records import Artifact


def preceding(invoice: Document) -> Document | None:
    """The document that names the receipt issued before this invoice, if there was one."""
    if invoice.kind != Kind.SALE:
        return None
    source = invoice.original.document if invoice.original else invoice
    return source if source.country_data.get("receipt_number") else None


def device(document: Document) -> str:
    of_the_till: str = document.issuer.country_config.get("rt_serial", "")
    return document.country_data.get("rt_serial") or of_the_till


def label(document: Document) -> str:
    return f"{device(document)} {document.country_data.get('receipt_number', '')}".strip()


def day(document: Document) -> str:
    return document.country_data.get("receipt_date") or document.issued_at.date().isoformat()


def build(document: Document) -> Artifact:
    number = document.country_data.get("receipt_number", "")
    original = (
        document.original.record.built.facts.get("receipt_number") if document.original else ""
    )
    # A return that gives no number of its own is known by ours.
    own_number = number if number != original else ""
    facts = {
        "document_type": codes.RECEIPT,
        "receipt_number": own_number or None,
        "receipt_date": day(document),
        "rt_serial": device(document) or None,
        "original_receipt_number": original or None,
    }
    summary = {
        **facts,
        "kind": document.kind.value,
        "seller": document.issuer.tax_id,
        "currency": document.currency,
        "net": document.net,
        "tax": document.tax,
        "total": document.total,
    }
    return Artifact(
        content=exact_json.dumps(summary),
        media_type="application/json",
        fiscal_id=label(document) if own_number else document.invoice_number,
        legal_number=own_number,
        facts=facts,
    )
