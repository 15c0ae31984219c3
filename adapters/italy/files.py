"""Numbering, naming and signing the file that goes to the SdI."""

from string import ascii_uppercase, digits

from adapters import xades, xml
from adapters.credentials import Credential
from adapters.document import Document
from adapters.italy import documents, parties
from adapters.italy.rules import buyer_of
from adapters.records import Artifact, Order

_ALPHABET = digits + ascii_uppercase
# A name is used for ever, and the software that a seller had before usually counted from 00001.
# Starting at F0001 stays clear of those and leaves 35 million names.
_FIRST_NAME = int("F0000", 36)


def series(document: Document) -> str:
    """All types share one counter: check 00404 lets a debit note repeat no invoice's number."""
    prefix = document.issuer.country_config.get("series")
    year = document.issued_at.year
    return f"{prefix}/{year}" if prefix else str(year)


def progressive(serial: int) -> str:
    value = _FIRST_NAME + serial
    return "".join(_ALPHABET[value // 36**place % 36] for place in reversed(range(5)))


def build(order: Order, signer: Credential | None, *, by_hand: bool) -> Artifact:
    document, code = order.document, progressive(order.serial or 0)
    number = _number(order)
    root = documents.invoice(document, number, code)
    signed = xades.sign(root, signer, now=order.now) if signer else None
    stem = f"IT{parties.transmitter_id(document.issuer)}_{code}"
    return Artifact(
        content=signed.content if signed else xml.serialize(root),
        media_type="application/xml",
        fiscal_id=stem,
        legal_number=number,
        signature=signed.signature_value if signed else "",
        facts={
            "document_type": document.document_type,
            "format": documents.file_format(document),
            "file_name": f"{stem}.xml",
            "recipient_code": parties.recipient_code(buyer_of(document)),
            "by_hand": by_hand,
        },
    )


def _number(order: Order) -> str:
    """A corrected file keeps its number, or takes a suffix where that number is taken."""
    earlier = order.earlier
    if earlier is None:
        return f"{series(order.document)}/{order.number}"
    suffix = order.document.country_data.get("number_suffix")
    return f"{earlier.series}/{earlier.number}" + (f"/{suffix}" if suffix else "")
