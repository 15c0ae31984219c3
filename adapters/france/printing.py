"""What French tickets and invoices say on paper, and the PDF/A-3 that carries the XML."""

from datetime import datetime
from decimal import Decimal

from stdnum import iban

from adapters.document import Document, Facts, Party
from adapters.france import documents, parties, rules, signing, taxes, terms
from adapters.money import plain
from adapters.printing import Labelled, Layout, Receipt, ReceiptField
from adapters.records import Record
from adapters.site import Environment

SIMULATION = "SIMULATION – document sans valeur"
TITLES = {rules.TICKET: "Ticket de caisse", rules.INVOICE: "Facture", rules.CREDIT_NOTE: "Avoir"}
_OPERATIONS = {"SALE": "VENTE", "REFUND": "REMBOURSEMENT", "VOID": "ANNULATION"}
_SUPPLIES = {"B": "Livraison de biens", "S": "Prestation de services", "M": "Biens et services"}
_MEANS = {terms.CASH: "Espèces", terms.CARD: "Carte bancaire", terms.TRANSFER: "Virement"}


RECEIPT_FIELDS = {
    "document_type": ReceiptField("`ticket`, `380` (an invoice) or `381` (a credit note)."),
    "number": ReceiptField("The document's legal number."),
    "channel": ReceiptField("How an invoice is sent: `platform`, `chorus_pro` or `none`."),
    "billing_frame": ReceiptField("An invoice's cadre de facturation, such as `B1`."),
    "flow_id": ReceiptField("An invoice's id at the platform or Chorus Pro.", nullable=True),
    "status": ReceiptField("The code of an invoice's latest status there.", nullable=True),
    "status_text": ReceiptField("That status in words.", nullable=True),
    "operation": ReceiptField("In the till's journal: `SALE`, `REFUND` or `VOID`."),
    "till": ReceiptField("The number of the till whose journal has it.", int),
    "journal_number": ReceiptField("Its place in that journal.", int),
    "line_count": ReceiptField("How many lines the journal's entry has.", int),
    "software": ReceiptField("The name and version of the software that signed the entry."),
    "signature_extract": ReceiptField("The characters of the entry's signature that are printed."),
    "certificate_number": ReceiptField("The software's certificate, if any.", nullable=True),
    "offline": ReceiptField("Whether the sale was made offline and signed later.", bool),
}


def receipt(record: Record) -> Receipt | None:
    if record.artifact is None:
        return None
    artifact, facts = record.artifact, record.artifact.facts
    is_ticket = record.document_type == rules.TICKET
    sale = _sale(record)
    data = {"document_type": record.document_type, "number": artifact.legal_number}
    lines = _warnings(record.environment)
    if not is_ticket:
        data |= _invoice_data(record)
        lines.append(f"{TITLES[record.document_type]} n° {artifact.legal_number}")
    if sale:
        data |= _journal_data(sale, artifact.signature)
        lines += journal_lines(sale, artifact.signature)
    return Receipt(
        required_text="\n".join(lines),
        header_text="\n".join(_seller_lines(facts["seller"], facts["siren"])),
        footer_text="\n".join([*_vat_lines(sale), *sale["mentions"]] if sale else []),
        signature_algorithm=signing.ALGORITHM if sale else None,
        country_data=data,
    )


def journal_lines(sale: Facts, signature: str) -> list[str]:
    """What certified tills print: operation, number, line count, version, signature extract."""
    certification = sale["certification"]
    lines = [
        f"{_OPERATIONS[sale['operation']]} n° {sale['legal_number']}",
        f"Le {_moment(sale['time'])} – caisse {sale['till']}",
        sale["original"] and f"Pièce d'origine : {sale['original']}",
        sale["operator"] and f"Opérateur : {sale['operator']}",
        f"Nombre de lignes : {sale['line_count']}",
        sale["offline"] and f"Mode dégradé – signé le {_moment(sale['recorded_at'])}",
        sale["software"] + (f" – certificat {certification}" if certification else ""),
        f"Signature : {signing.extract(signature)}",
    ]
    return [line for line in lines if line]


def duplicate_text(sale: Facts, signature: str, copy: int, now: datetime) -> str:
    heading = f"DUPLICATA n° {copy} – imprimé le {_moment(now.isoformat())}"
    return "\n".join([*_warnings(sale["environment"]), heading, *journal_lines(sale, signature)])


def layout(document: Document, record: Record) -> Layout:
    is_ticket = document.document_type == rules.TICKET
    sale = _sale(record) if record.artifact else None
    number = record.artifact.legal_number if record.artifact else ""
    return Layout(
        title=TITLES.get(document.document_type, TITLES[rules.INVOICE]),
        subtitle="Simulation" if _warnings(record.environment) else "",
        identification=_present(
            ("Numéro", number),
            ("Date", f"{document.issued_at:%d/%m/%Y}"),
            *([] if is_ticket else _terms(document)),
        ),
        issuer=_identifiers(document.issuer, with_vat=not taxes.is_franchised(document)),
        buyer=_identifiers(document.buyer or Party(), with_vat=True),
        legends=(
            *taxes.mentions(document),
            *([] if is_ticket else _legal_mentions(document)),
            *([" · ".join(journal_lines(sale, record.built.signature))] if sale else []),
        ),
        pdf_variant=None if is_ticket else "pdf/a-3b",
    )


def embed_xml(pdf: bytes, record: Record) -> bytes:
    if record.document_type == rules.TICKET or record.artifact is None:
        return pdf
    # Only the processes that print pay for this library's memory.
    import facturx

    number, seller = record.artifact.legal_number, record.artifact.facts["seller"]["name"]
    title = f"{TITLES[record.document_type]} {number}"
    finished: bytes = facturx.generate_from_binary(
        pdf,
        record.artifact.content,
        flavor="factur-x",
        level="en16931",
        check_xsd=False,
        lang="fr-FR",
        pdf_metadata={"author": seller, "title": title, "subject": title, "keywords": "Factur-X"},
    )
    return finished


def _sale(record: Record) -> Facts | None:
    if record.document_type == rules.TICKET:
        return record.built.facts
    content = documents.entry_of(record.built)
    return signing.parse(content).data if content else None


def _warnings(environment: str) -> list[str]:
    """Training sales must say so (BOI-TVA-DECLA-30-10-30)."""
    return [] if environment == Environment.PRODUCTION else [SIMULATION]


def _invoice_data(record: Record) -> dict[str, str]:
    facts, details = record.built.facts, record.details
    known = details if details.get("version") == record.version else {}
    return {
        **{name: facts[name] for name in ("channel", "billing_frame")},
        **{name: known.get(name) or None for name in ("flow_id", "status", "status_text")},
    }


def _journal_data(sale: Facts, signature: str) -> Facts:
    return {
        **{name: sale[name] for name in ("operation", "till", "line_count", "software")},
        "journal_number": sale["number"],
        "signature_extract": signing.extract(signature),
        "certificate_number": sale["certification"] or None,
        "offline": bool(sale["offline"]),
    }


def _seller_lines(seller: Facts, siren: str) -> list[str]:
    numbers = _present(
        ("SIRET", seller["siret"]) if seller["siret"] else ("SIREN", siren),
        ("TVA", seller["vat_number"]),
        ("NAF", seller["naf_code"]),
    )
    return [*filter(None, [seller["name"], seller["address"]]), *map(" ".join, numbers)]


def _vat_lines(sale: Facts) -> list[str]:
    return [
        f"TVA {_french(plain(Decimal(each['rate'])))} % : HT {_french(each['net'])} €, "
        f"TVA {_french(each['vat'])} €, TTC {_french(each['total'])} €"
        for each in sale["totals"]["rates"]
    ]


def _terms(document: Document) -> Labelled:
    references, original = terms.references(document), document.original
    means, config = terms.payment_means(document), document.issuer.country_config
    cited = ""
    if original:
        cited = f"{original.record.built.legal_number} du {original.document.issued_at:%d/%m/%Y}"
    euros = f"{_french(str(taxes.in_euros(document.tax, document)))} €"
    return (
        ("Pièce d'origine", cited),
        ("Nature de l'opération", _SUPPLIES[rules.billing_frame(document)[0]]),
        ("Date de livraison", f"{terms.delivery_date(document):%d/%m/%Y}"),
        ("Réglé le" if document.from_till else "Échéance", f"{terms.due_date(document):%d/%m/%Y}"),
        ("Moyen de paiement", _MEANS.get(means, "")),
        ("IBAN", iban.format(config["iban"]) if means == terms.TRANSFER else ""),
        ("Code service", references.service_code),
        ("Commande", references.order),
        ("Contrat", references.contract),
        ("TVA en euros", euros if document.currency != "EUR" else ""),
    )


def _legal_mentions(document: Document) -> list[str]:
    debits = [terms.DEBITS_MENTION] if terms.is_on_debits(document) else []
    return debits + [text for _subject, text in terms.legal_notes(document)]


def _identifiers(party: Party, *, with_vat: bool) -> Labelled:
    numbers = _present(
        ("SIREN", parties.siren_of(party)),
        ("SIRET", parties.siret_of(party)),
        ("N° TVA", parties.vat_number_of(party) if with_vat else ""),
    )
    return tuple((label, number) for label, number in numbers if number != party.tax_id)


def _present(*pairs: tuple[str, str]) -> Labelled:
    return tuple(pair for pair in pairs if pair[1])


def _moment(iso: str) -> str:
    return f"{datetime.fromisoformat(iso):%d/%m/%Y à %H:%M:%S}"


def _french(number: str) -> str:
    return number.replace(".", ",")
