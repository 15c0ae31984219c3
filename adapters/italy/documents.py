"""The FatturaPA file: ordinary (schema 1.2.3) or simplified (schema 1.0.2)."""

import textwrap
from decimal import Decimal

from adapters import xml
from adapters.document import Charge, Document, Kind, Line, Original
from adapters.italy import codes, parties, receipts, taxes
from adapters.italy.header import header, tag
from adapters.italy.rules import buyer_of
from adapters.italy.text import basic, latin
from adapters.money import cents, plain

_NAMESPACE = "http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fatture/"


def file_format(document: Document) -> str:
    if document.document_type in codes.SIMPLIFIED:
        return codes.SIMPLE
    return codes.PUBLIC if parties.is_public_body(buyer_of(document)) else codes.PRIVATE


def invoice(document: Document, number: str, progressive: str) -> xml.Element:
    version, stated = file_format(document), taxes.in_euros(document)
    if version == codes.SIMPLE:
        name, namespace = "FatturaElettronicaSemplificata", _NAMESPACE + "v1.0"
        body = _simplified_body(stated, number)
    else:
        name, namespace = "FatturaElettronica", _NAMESPACE + "v1.2"
        body = _ordinary_body(stated, number, _remarks(document))
    root = xml.Builder(namespace, {"p": namespace})
    parts = [header(stated, version, progressive), tag("FatturaElettronicaBody", body)]
    return root(name, parts, versione=version)


def percent(rate: Decimal) -> str:
    return str(cents(rate * 100))


def corrected_invoice(document: Document) -> Original | None:
    original = document.original
    return original if original and original.document.document_type != codes.RECEIPT else None


def _identity(document: Document, number: str) -> xml.Content:
    return [
        tag("TipoDocumento", document.document_type),
        tag("Divisa", document.currency),
        tag("Data", document.issued_at.date().isoformat()),
        tag("Numero", number),
    ]


def _description(line: Line) -> xml.Element:
    return tag("Descrizione", latin(line.description, 1000) or "-")


def _remarks(document: Document) -> list[str]:
    texts = [document.reason, document.notes]
    if document.currency != "EUR" and (rate := document.exchange_rate):
        texts.append(f"Totale {document.total} {document.currency} al cambio di {plain(rate)} EUR")
    return [part for text in texts for part in textwrap.wrap(latin(text, 10_000), 200)]


def _ordinary_body(document: Document, number: str, remarks: list[str]) -> xml.Content:
    rounding = taxes.rounding(document)
    stamp = tag("DatiBollo", tag("BolloVirtuale", "SI"), tag("ImportoBollo", str(taxes.STAMP_DUTY)))
    general = tag(
        "DatiGeneraliDocumento",
        _identity(document, number),
        [_withholding(document, charge) for charge in taxes.withholdings(document)],
        stamp if taxes.owes_stamp_duty(document) else None,
        tag("ImportoTotaleDocumento", str(document.total)),
        tag("Arrotondamento", str(rounding)) if rounding else None,
        [tag("Causale", remark) for remark in remarks],
    )
    lines = [_line(document, line, position) for position, line in enumerate(document.lines, 1)]
    chargeability = _chargeability(document)
    summaries = [_summary(document, each, chargeability) for each in taxes.summaries(document)]
    return [
        tag("DatiGenerali", general, _order(document), _linked_invoice(document)),
        tag("DatiBeniServizi", lines, summaries),
        _payment(document),
    ]


def _withholding(document: Document, charge: Charge) -> xml.Element:
    usual = "RT01" if len(parties.tax_code(document.issuer)) == 16 else "RT02"
    code = charge.tax.authority_code
    return tag(
        "DatiRitenuta",
        tag("TipoRitenuta", code if code in codes.WITHHOLDING_TYPES else usual),
        tag("ImportoRitenuta", str(charge.amount)),
        tag("AliquotaRitenuta", percent(charge.tax.rate)),
        tag("CausalePagamento", document.issuer.country_config.get("withholding_reason", "A")),
    )


def _order(document: Document) -> xml.Element | None:
    data = document.country_data
    # A tender code has no place but under a document id, so it stands in for a missing one.
    order = data.get("order_number") or data.get("cig") or data.get("cup")
    return tag.optional(
        "DatiOrdineAcquisto",
        tag.optional("IdDocumento", order),
        tag.optional("CodiceCUP", data.get("cup")),
        tag.optional("CodiceCIG", data.get("cig")),
    )


def _linked_invoice(document: Document) -> xml.Element | None:
    if (original := corrected_invoice(document)) is None:
        return None
    return tag(
        "DatiFattureCollegate",
        tag("IdDocumento", original.record.built.legal_number),
        tag("Data", original.document.issued_at.date().isoformat()),
    )


def _line(document: Document, line: Line, position: int) -> xml.Element:
    unit_price, discount = taxes.unit_amounts(document, line)
    sku = basic(line.sku, 35)
    reduction = [tag("Tipo", "SC"), tag("Importo", plain(discount, 2))]
    return tag(
        "DettaglioLinee",
        tag("NumeroLinea", position),
        tag("CodiceArticolo", tag("CodiceTipo", "SKU"), tag("CodiceValore", sku)) if sku else None,
        _description(line),
        tag("Quantita", plain(line.quantity, 2)),
        tag.optional("UnitaMisura", basic(line.unit, 10)),
        tag("PrezzoUnitario", plain(unit_price, 2)),
        tag("ScontoMaggiorazione", reduction) if discount else None,
        tag("PrezzoTotale", str(line.net)),
        tag("AliquotaIVA", percent(taxes.vat_rate(line))),
        tag("Ritenuta", "SI") if taxes.withholdings(line) else None,
        tag.optional("Natura", taxes.nature(document, line)),
        _cited_receipt(document) if position == 1 else None,
    )


def _cited_receipt(document: Document) -> xml.Element | None:
    """The Agenzia's FAQ 45, which keeps the sale from being counted twice."""
    if (receipt := receipts.preceding(document)) is None:
        return None
    return tag(
        "AltriDatiGestionali",
        tag("TipoDato", "SCONTRINO"),
        tag("RiferimentoTesto", latin(receipts.label(receipt), 60)),
        tag("RiferimentoData", receipts.day(receipt)),
    )


def _chargeability(document: Document) -> str:
    if taxes.is_split(document):
        return "S"
    on_cash_basis = parties.tax_regime(document.issuer) in codes.CASH_REGIMES
    return "D" if document.country_data.get("vat_deferred", on_cash_basis) else "I"


def _summary(document: Document, summary: taxes.Summary, chargeability: str) -> xml.Element:
    return tag(
        "DatiRiepilogo",
        tag("AliquotaIVA", percent(summary.rate)),
        tag.optional("Natura", summary.nature),
        tag("ImponibileImporto", str(summary.base)),
        tag("Imposta", str(summary.tax)),
        tag("EsigibilitaIVA", chargeability) if summary.rate else None,
        _legal_reference(document, summary.nature),
    )


def _legal_reference(document: Document, nature: str) -> xml.Element | None:
    reference = taxes.legal_reference(document, nature) if nature else ""
    return tag.optional("RiferimentoNormativo", latin(reference, 100))


def _payment(document: Document) -> xml.Element | None:
    iban = document.issuer.country_config.get("iban")
    on_credit = document.payment_terms != "cash"
    method = document.payment_method or ("transfer" if iban or on_credit else "")
    if method not in codes.PAYMENT_MEANS or document.kind == Kind.CREDIT_NOTE:
        return None
    detail = tag(
        "DettaglioPagamento",
        tag("ModalitaPagamento", codes.PAYMENT_MEANS[method]),
        tag("DataScadenzaPagamento", document.due_date.isoformat()) if document.due_date else None,
        tag("ImportoPagamento", str(document.payable)),
        tag.optional("IBAN", iban if method == "transfer" else None),
    )
    return tag("DatiPagamento", tag("CondizioniPagamento", "TP02"), detail)


def _simplified_body(document: Document, number: str) -> xml.Content:
    stamp = tag("BolloVirtuale", "SI") if taxes.owes_stamp_duty(document) else None
    general = tag("DatiGeneraliDocumento", _identity(document, number), stamp)
    lines = [_simplified_line(document, line) for line in document.lines]
    return [tag("DatiGenerali", general, _rectified_invoice(document)), lines]


def _rectified_invoice(document: Document) -> xml.Element | None:
    if (original := corrected_invoice(document)) is None:
        return None
    return tag(
        "DatiFatturaRettificata",
        tag("NumeroFR", original.record.built.legal_number),
        tag("DataFR", original.document.issued_at.date().isoformat()),
        tag("ElementiRettificati", latin(document.reason, 1000) or "Importo"),
    )


def _simplified_line(document: Document, line: Line) -> xml.Element:
    nature, rate = taxes.nature(document, line), taxes.vat_rate(line)
    return tag(
        "DatiBeniServizi",
        _description(line),
        tag("Importo", str(line.total)),
        tag("DatiIVA", tag("Imposta", str(line.tax)), tag("Aliquota", percent(rate))),
        tag.optional("Natura", nature),
        _legal_reference(document, nature),
    )
