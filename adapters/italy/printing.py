"""The courtesy copy. FatturaPA has no QR code, and only the XML file is the invoice."""

from datetime import date

from adapters import xades
from adapters.document import Document, Party
from adapters.italy import codes, documents, outcomes, parties, receipts, taxes
from adapters.printing import File, Labelled, Layout, Receipt, ReceiptField
from adapters.records import Record, State

COURTESY_COPY = (
    "Copia di cortesia priva di valore fiscale. L'originale è la fattura elettronica "
    "trasmessa al Sistema di Interscambio."
)
NOT_FISCAL = (
    "Documento non fiscale. Fa fede il documento commerciale emesso dal registratore telematico."
)


RECEIPT_FIELDS = {
    "document_type": ReceiptField(f"Such as `TD01`, or `{codes.RECEIPT}` for a till's receipt."),
    "number": ReceiptField("An invoice's legal number."),
    "format": ReceiptField("An invoice's FatturaPA format, such as `FPR12`."),
    "file_name": ReceiptField("The name of an invoice's file."),
    "recipient_code": ReceiptField("The buyer's codice destinatario."),
    "by_hand": ReceiptField("Whether a person has to send the file to the SdI.", bool),
    "sdi_id": ReceiptField("The SdI's id for the file, once it has it.", nullable=True),
    "sdi_status": ReceiptField(
        "`pending`, `to_send_by_hand`, `submitted`, `rejected`, `delivered` or `not_delivered`. "
        "For a public body also `accepted_by_buyer`, `refused_by_buyer`, `deadline_passed` or "
        "`undeliverable`."
    ),
    "delivered_at": ReceiptField("When the SdI delivered it to the buyer.", nullable=True),
    "available_from": ReceiptField("When the buyer can fetch an undelivered one.", nullable=True),
    "receipt_number": ReceiptField("A receipt's number on the registratore.", nullable=True),
    "receipt_date": ReceiptField("A receipt's date, as YYYY-MM-DD."),
    "rt_serial": ReceiptField("The serial number of the registratore telematico.", nullable=True),
    "original_receipt_number": ReceiptField("The receipt that a return undoes.", nullable=True),
}


def receipt(record: Record) -> Receipt | None:
    if (artifact := record.artifact) is None:
        return None
    title = codes.TITLES[record.document_type]
    if record.document_type == codes.RECEIPT:
        return Receipt(header_text=title, required_text=NOT_FISCAL, country_data=artifact.facts)
    return Receipt(
        header_text=f"{title} n. {artifact.legal_number}",
        required_text=COURTESY_COPY,
        signature_algorithm=xades.ALGORITHM if artifact.signature else None,
        country_data={
            **artifact.facts,
            "number": artifact.legal_number,
            "sdi_id": record.reference if record.state != State.PENDING else None,
            "sdi_status": outcomes.status(record),
            "delivered_at": record.details.get("delivered_at"),
            "available_from": record.details.get("available_from"),
        },
    )


def legal_file(record: Record) -> File:
    artifact = record.built
    name = artifact.facts.get("file_name") or f"{record.id}.json"
    return File(name, artifact.media_type, artifact.content)


def layout(document: Document, record: Record) -> Layout:
    title = codes.TITLES[document.document_type]
    if document.document_type == codes.RECEIPT:
        cited = _filled({"Documento commerciale": receipts.label(document)})
        return Layout(title=title, identification=cited, legends=(NOT_FISCAL,))
    config, original = document.issuer.country_config, documents.corrected_invoice(document)
    identification = {
        "Numero": record.artifact.legal_number if record.artifact else "",
        "Data": _day(document.issued_at.date()),
        "Identificativo SdI": record.reference,
        "Fattura collegata": original.record.built.legal_number if original else "",
        "Ordine": document.country_data.get("order_number", ""),
        "CIG": document.country_data.get("cig", ""),
        "CUP": document.country_data.get("cup", ""),
    }
    issuer = {
        "Codice fiscale": parties.tax_code(document.issuer),
        "Regime fiscale": codes.TAX_REGIMES.get(parties.tax_regime(document.issuer), ""),
        "REA": f"{config.get('rea_office', '')} {config.get('rea_number', '')}".strip(),
        "IBAN": config.get("iban", ""),
    }
    buyer = document.buyer or Party()
    reached_at = {
        "Codice destinatario": parties.recipient_code(buyer),
        "PEC": buyer.country_config.get("pec", ""),
    }
    return Layout(
        title=title,
        subtitle="Copia di cortesia",
        identification=_filled(identification),
        issuer=_filled(issuer),
        buyer=_filled(reached_at),
        legends=(*_tax_legends(document), COURTESY_COPY),
    )


def _tax_legends(document: Document) -> list[str]:
    stated = taxes.in_euros(document)
    summaries = taxes.summaries(stated)
    legends = [
        f"{each.nature}: {taxes.legal_reference(stated, each.nature)}"
        for each in summaries
        if each.nature
    ]
    if taxes.is_split(stated):
        legends.append("Scissione dei pagamenti, art. 17-ter DPR 633/72.")
    if taxes.owes_stamp_duty(stated):
        legends.append("Imposta di bollo assolta in modo virtuale.")
    rounding = taxes.rounding(stated)
    if rounding or document.currency != "EUR":
        figures = f"imponibile {stated.net}, IVA {stated.tax - rounding}, arrotondamento {rounding}"
        legends.append(f"Nella fattura elettronica, in euro: {figures.replace('.', ',')}.")
    return legends


def _day(day: date) -> str:
    return f"{day:%d/%m/%Y}"


def _filled(values: dict[str, str]) -> Labelled:
    return tuple((label, value) for label, value in values.items() if value)
