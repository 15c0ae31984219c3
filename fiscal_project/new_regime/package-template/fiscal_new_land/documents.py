"""The format: the exact bytes that the authority gets."""

from typing import Any

from adapters.credentials import Credential
from adapters.document import Document, Line, Party
from adapters.money import plain
from adapters.records import Artifact, Order
from fiscal_new_land import signing


def build(order: Order, credential: Credential) -> Artifact:
    document = order.document
    number = f"{document.document_type}-{order.number:06}"
    body = _body(document, number)
    signature = signing.sign(body, credential)
    return Artifact(
        content=signing.canonical({**body, "signature": signature}),
        media_type="application/json",
        fiscal_id=f"{document.issuer.tax_id}-{body['establishment']}-{number}",
        legal_number=number,
        signature=signature,
    )


def _body(document: Document, number: str) -> dict[str, Any]:
    original = document.original
    return {
        "type": document.document_type,
        "number": number,
        "issued_at": document.issued_at.isoformat(timespec="seconds"),
        "issuer": _party(document.issuer),
        "establishment": document.issuer.country_config["establishment"],
        "buyer": _party(document.buyer) if document.buyer else None,
        "original": original.record.built.fiscal_id if original else None,
        "currency": document.currency,
        "exchange_rate": plain(document.exchange_rate) if document.exchange_rate else None,
        "lines": [_line(line) for line in document.lines],
        "net": plain(document.net, 2),
        "tax": plain(document.tax, 2),
        "total": plain(document.total, 2),
    }


def _party(party: Party) -> dict[str, str]:
    return {"name": party.legal_name, "tax_id": party.tax_id}


def _line(line: Line) -> dict[str, str]:
    return {
        "description": line.description,
        "quantity": plain(line.quantity),
        "vat": plain(line.vat.tax.rate) if line.vat else line.exemption,
        "net": plain(line.net, 2),
        "tax": plain(line.tax, 2),
    }
