"""Series and installations.

Simplified invoices, full ones and corrections each need their own series (RD 1619/2012 art. 6.1.a
and 7.1.a). A later installation has new series too, so that it cannot repeat a number that a
restored database has forgotten.
"""

import string
from dataclasses import dataclass
from datetime import UTC, datetime

from adapters import xml
from adapters.document import Document, Facts
from adapters.errors import Invalid
from adapters.messages import Message
from adapters.records import Order, Record
from adapters.spain import formats
from adapters.spain.annulments import annulled_by

FIRST_INSTALLATION = "1"
_EPOCH = datetime(2020, 1, 1, tzinfo=UTC)
_DIGITS = string.digits + string.ascii_uppercase


@dataclass(frozen=True, slots=True)
class InvoiceId:
    """What an authority knows an invoice by, beside its issuer."""

    series: str
    number: str
    issued_on: str

    @classmethod
    def of(cls, record: Record) -> "InvoiceId":
        facts = record.built.facts
        return cls(facts["series"], facts["number"], facts["issued_on"])

    @classmethod
    def within(cls, element: xml.Element) -> "InvoiceId":
        """The first one that a TicketBAI file or reply names."""
        names = ("SerieFactura", "NumFactura", "FechaExpedicionFactura")
        return cls(*(xml.text(element, name) for name in names))

    @property
    def legal_number(self) -> str:
        return f"{self.series}-{self.number}"

    @property
    def facts(self) -> dict[str, str]:
        return {"series": self.series, "number": self.number, "issued_on": self.issued_on}


def invoice_id(order: Order, config: Facts) -> InvoiceId:
    """A mended version keeps its id, and an annulment has that of the invoice it annuls."""
    document = order.document
    if order.earlier:
        return InvoiceId.of(order.earlier)
    if annulled := annulled_by(document):
        return InvoiceId.of(annulled)
    issued_on = formats.day(document.issued_at.date())
    return InvoiceId(series_of(document, config), f"{order.number:06d}", issued_on)


def series_of(document: Document, config: Facts) -> str:
    """At most 20 characters, which is TicketBAI's limit. Empty for an annulment."""
    if annulled_by(document):
        return ""
    letter = "T" if document.document_type == "F2" else document.document_type[0]
    installation = installation_of(config)
    parts = (
        config.get("series_prefix"),
        f"{letter}{document.issued_at.year}",
        config.get("till_series"),
        installation if installation != FIRST_INSTALLATION else "",
    )
    return "-".join(filter(None, parts))


def printed_number(document: Document) -> int | None:
    identifiers = document.offline.identifiers if document.offline else {}
    for name in identifiers.keys() - {"number"}:
        message = Message("In Spain a till can give only the 'number' that it printed.")
        raise Invalid.at(f"offline.identifiers.{name}", "unknown_field", message)
    if "number" not in identifiers:
        return None
    text = str(identifiers["number"])
    if not (text.isascii() and text.isdigit() and len(text) <= 12 and int(text) > 0):
        message = Message("Give the number within its series, as a positive integer.")
        raise Invalid.at("offline.identifiers.number", "invalid", message)
    return int(text)


def installation_of(config: Facts) -> str:
    """The setting is not declared, so that no caller can go back to a closed installation."""
    return str(config.get("installation") or FIRST_INSTALLATION)


def next_installation(config: Facts, now: datetime) -> str:
    """Made from the clock, because a counter would go back with a restored database."""
    seconds = int((now - _EPOCH).total_seconds())
    code = short_code(seconds)
    return code if code != installation_of(config) else short_code(seconds + 1)


def short_code(number: int) -> str:
    """In base 36."""
    rest, digit = divmod(number, len(_DIGITS))
    return (short_code(rest) if rest else "") + _DIGITS[digit]
