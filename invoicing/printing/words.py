"""What buyers read. A document speaks its regime's language, whoever asks for it.

A regime brings the translations in its package's `locale` folder. What is missing is English.
"""

from functools import cache
from pathlib import Path

from django.conf import settings
from django.utils import translation
from django.utils.translation import pgettext_lazy

_CATALOGUES = (
    catalogue
    for folder in settings.LOCALE_PATHS
    for catalogue in sorted(Path(folder).glob("*/LC_MESSAGES/django.mo"))
)
LANGUAGES = tuple(
    dict.fromkeys(["en", *(translation.to_language(each.parts[-3]) for each in _CATALOGUES)])
)

_WORDS = {
    # Documents
    "sale": pgettext_lazy("printed", "Invoice"),
    "credit_note": pgettext_lazy("printed", "Credit note"),
    "debit_note": pgettext_lazy("printed", "Debit note"),
    "basket": pgettext_lazy("printed", "Purchase summary"),
    "refund": pgettext_lazy("printed", "Refund"),
    "document": pgettext_lazy("printed", "Document"),
    "buyer": pgettext_lazy("printed", "Customer"),
    "supplier": pgettext_lazy("printed", "Supplier"),
    "no_buyer": pgettext_lazy("printed", "Final consumer"),
    "number": pgettext_lazy("printed", "Number"),
    "our_number": pgettext_lazy("printed", "Reference"),
    "fiscal_id": pgettext_lazy("printed", "Fiscal id"),
    "date": pgettext_lazy("printed", "Date"),
    "due_date": pgettext_lazy("printed", "Due date"),
    "original": pgettext_lazy("printed", "Refers to"),
    "currency": pgettext_lazy("printed", "Currency"),
    "exchange_rate": pgettext_lazy("printed", "Exchange rate"),
    "reason": pgettext_lazy("printed", "Reason"),
    "notes": pgettext_lazy("printed", "Notes"),
    "page": pgettext_lazy("printed", "Page"),
    # Parties
    "tax_id": pgettext_lazy("printed", "Tax id"),
    "id_vat": pgettext_lazy("printed", "VAT number"),
    "id_partita_iva": pgettext_lazy("printed", "VAT number"),
    "id_codice_fiscale": pgettext_lazy("printed", "Tax code"),
    "id_passport": pgettext_lazy("printed", "Passport"),
    # Payment
    "payment": pgettext_lazy("printed", "Payment"),
    "cash": pgettext_lazy("printed", "Cash"),
    "card": pgettext_lazy("printed", "Card"),
    "transfer": pgettext_lazy("printed", "Transfer"),
    "other": pgettext_lazy("printed", "Other"),
    # Lines and totals
    "description": pgettext_lazy("printed", "Description"),
    "sku": pgettext_lazy("printed", "Code"),
    "quantity": pgettext_lazy("printed", "Quantity"),
    "unit_price": pgettext_lazy("printed", "Unit price"),
    "net_price": pgettext_lazy("printed, before tax", "Unit price"),
    "discount": pgettext_lazy("printed", "Discount"),
    "vat": pgettext_lazy("printed", "VAT"),
    "amount": pgettext_lazy("printed", "Amount"),
    "net_amount": pgettext_lazy("printed, before tax", "Amount"),
    "tax": pgettext_lazy("printed", "Tax"),
    "base": pgettext_lazy("printed", "Base"),
    "rate": pgettext_lazy("printed", "Rate"),
    "subtotal": pgettext_lazy("printed", "Subtotal"),
    "net": pgettext_lazy("printed", "Net"),
    "total": pgettext_lazy("printed", "Total"),
    "payable": pgettext_lazy("printed", "To pay"),
    "exempt": pgettext_lazy("printed", "Exempt"),
    "not_subject": pgettext_lazy("printed", "Not subject"),
    "reverse_charge": pgettext_lazy("printed", "Reverse charge"),
    "export": pgettext_lazy("printed", "Export"),
    # Marks
    "test": pgettext_lazy("printed", "Test"),
    "test_notice": pgettext_lazy("printed", "Test document with no legal value"),
    "draft": pgettext_lazy("printed", "Draft"),
    "draft_notice": pgettext_lazy("printed", "Draft: not valid as an invoice"),
    "void": pgettext_lazy("printed", "Void"),
    "void_notice": pgettext_lazy("printed", "This document has been voided"),
    "rejected": pgettext_lazy("printed", "Rejected"),
    "rejected_notice": pgettext_lazy(
        "printed", "This document was rejected, and the issuer has to correct it"
    ),
    "internal": pgettext_lazy("printed", "Internal"),
    "internal_notice": pgettext_lazy(
        "printed", "Entry in the issuer’s books: not a fiscal document"
    ),
    "not_fiscal": pgettext_lazy("printed", "Not a fiscal document"),
    "temporary": pgettext_lazy("printed", "Temporary receipt: registration is pending"),
    "scan": pgettext_lazy("printed", "Scan for the document and its status"),
    # The status page
    "fiscalized": pgettext_lazy("printed", "Issued"),
    "fiscalized_notice": pgettext_lazy("printed", "This document has been issued and recorded"),
    "pending": pgettext_lazy("printed", "Pending"),
    "pending_notice": pgettext_lazy(
        "printed", "The sale is recorded and awaits confirmation. This page updates by itself"
    ),
    "authority": pgettext_lazy("printed", "Authority"),
    "retries": pgettext_lazy("printed", "Retries"),
    "next_try": pgettext_lazy("printed", "Next try"),
    "download_pdf": pgettext_lazy("printed", "Download the PDF"),
    "legal_file": pgettext_lazy("printed", "Electronic file"),
    "verify": pgettext_lazy("printed", "Check with the authority"),
    "unknown": pgettext_lazy("printed", "No such receipt"),
    "unknown_notice": pgettext_lazy(
        "printed", "Check that the address is complete, or ask the seller for it"
    ),
    # A trial sale
    "sample_product": pgettext_lazy("printed", "Coffee beans"),
}


def printed_language(wanted: str) -> str:
    """The language that the words come out in: the wanted one if it has a catalogue."""
    return next((each for each in (wanted, wanted.partition("-")[0]) if each in LANGUAGES), "en")


@cache
def words_in(language: str) -> dict[str, str]:
    with translation.override(printed_language(language)):
        return {key: str(word) for key, word in _WORDS.items()}
