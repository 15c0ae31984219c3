"""What the till prints, the regime's part of the PDF, and the file that the buyer gets."""

from adapters.document import Document
from adapters.printing import File, Layout, Receipt, ReceiptField
from adapters.records import Record
from fiscal_new_land import signing
from fiscal_new_land.profile import TITLES

RECEIPT_FIELDS = {
    "number": ReceiptField("The legal number."),
    "receipt": ReceiptField("The tax office's receipt, once it has given one.", nullable=True),
}
"""Describes `country_data` in the API's reference."""


def receipt(record: Record) -> Receipt | None:
    if (artifact := record.artifact) is None:
        return None
    return Receipt(
        qr=artifact.fiscal_id,
        header_text=f"{TITLES[record.document_type]} {artifact.legal_number}",
        signature_algorithm=signing.ALGORITHM,
        country_data={"number": artifact.legal_number, "receipt": record.reference or None},
    )


def layout(document: Document, record: Record) -> Layout:
    return Layout(
        title=TITLES[document.document_type],
        identification=(("Receipt", record.reference),) if record.reference else (),
    )


def legal_file(record: Record) -> File:
    artifact = record.built
    return File(f"{artifact.fiscal_id}.json", artifact.media_type, artifact.content)
