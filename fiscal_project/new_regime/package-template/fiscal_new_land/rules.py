"""The law: the document's type, its amounts, and all that can be checked before it is numbered."""

from dataclasses import replace

from adapters.document import Document
from adapters.errors import Invalid
from adapters.messages import Message
from adapters.pricing import price
from fiscal_new_land.profile import PROFILE, TYPES


def prepare(document: Document) -> Document:
    document_type = TYPES[document.kind]
    if document.document_type not in ("", document_type):
        message = Message("This document's type is %(type)s.", type=document_type)
        raise Invalid.at("document_type", "invalid", message)
    return price(replace(document, document_type=document_type), PROFILE.rounding)
