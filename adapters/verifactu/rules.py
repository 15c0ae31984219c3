"""What AEAT validates beyond the invoicing law."""

from collections.abc import Iterator
from datetime import date

from adapters.document import Document
from adapters.errors import Problem
from adapters.messages import Message
from adapters.spain import parties, rules

FIRST_DAY = date(2024, 10, 28)


def problems(document: Document) -> Iterator[Problem]:
    if document.issued_at.date() < FIRST_DAY:
        message = Message("AEAT takes no invoice dated before %(day)s.", day=FIRST_DAY)
        yield Problem("timestamp", "timestamp_too_old", message)
    buyer = rules.named_buyer(document)
    if buyer is None or parties.has_nif(buyer):
        return
    is_in_eu = buyer.tax_id_type == parties.EU_VAT
    if document.document_type == "R3" or (document.document_type == "R2" and not is_in_eu):
        message = Message(
            "R3 needs a buyer with a Spanish NIF, and R2 one with a NIF or an EU VAT number."
        )
        yield Problem("country_data.correction_code", "invalid_document_type", message)
