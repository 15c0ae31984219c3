"""When a void is an annulment, and what the authority holds of the invoice that it annuls."""

from adapters.document import Document, Kind
from adapters.oversight import NUMBER_TAKEN
from adapters.records import Record, State

REGISTERED = {"registered": True}
"""In a record's details once the authority has stored any version of it."""


def annulled_by(document: Document) -> Record | None:
    """Annulling a replacement would revive what it replaced, so its void is a full refund."""
    if not document.voids or document.original is None:
        return None
    voided = document.original.document
    is_replacement = voided.kind == Kind.SALE and voided.original is not None
    return None if is_replacement else document.original.record


def is_registered(record: Record) -> bool:
    return bool(record.details.get("registered"))


def was_never_stored(record: Record) -> bool:
    return record.state == State.REJECTED and not is_registered(record)


def has_taken_number(record: Record) -> bool:
    return bool(record.details.get(NUMBER_TAKEN)) and not is_registered(record)
