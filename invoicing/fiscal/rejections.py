"""Why a document was refused, in plain words and with what to do."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from accounts.translations import explain
from invoicing.models import FiscalRecord


@dataclass(frozen=True, slots=True)
class Rejection:
    code: str
    original: str
    """In the authority's own words."""
    meaning: str
    steps: tuple[str, ...]


def rejection_of(record: FiscalRecord, language: str = "en") -> Rejection:
    code = record.remarks[0]["code"] if record.remarks else ""
    original = " ".join(dict.fromkeys(each["message"] for each in record.remarks))
    invoice = record.invoice
    private = [record.company.legal_name, invoice.buyer_name if invoice else ""]
    found = explain(record.company.regime, code, original, language, private=filter(None, private))
    usual_steps = (
        _("Mend the data that the message names, then correct and resend the document."),
    )
    return Rejection(code, original, found.meaning, found.steps or usual_steps)
