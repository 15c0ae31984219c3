"""Builds a RegistroAlta or a RegistroAnulacion, with its link and its Huella."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from urllib.parse import quote, urlencode

from adapters import xml
from adapters.document import Document, Facts, Original
from adapters.records import Artifact, Order, Record, State
from adapters.site import Site
from adapters.spain import formats, numbering, parties, rules, taxes
from adapters.spain.annulments import annulled_by, is_registered, was_never_stored
from adapters.spain.numbering import InvoiceId
from adapters.spain.regime import XML, digest
from adapters.verifactu import endpoints, huella, system

INFORMATION = f"{endpoints.NAMESPACES}SuministroInformacion.xsd"
MACRODATO = Decimal(100_000_000)
# ClaveRegimen by tax and by the seller's regime. IGIC and IPSI reuse numbers with other meanings.
_REGIME_KEYS = {
    "IVA": {"cash_basis": "07", "equivalence_surcharge": "18", "simplified": "20"},
    "IGIC": {"cash_basis": "07", "equivalence_surcharge": "17", "simplified": "21"},
    "IPSI": {"simplified": "20"},
}

tag = xml.Builder(INFORMATION, {"sf": INFORMATION})
Parts = Iterator[xml.Element | None]


def build(order: Order, site: Site) -> Artifact:
    document = taxes.in_euros(order.document)
    invoice = numbering.invoice_id(order, site.config)
    annulled = annulled_by(document)
    if annulled:
        name, parts = "RegistroAnulacion", _annulment(document, invoice, annulled, order.earlier)
    else:
        name, parts = "RegistroAlta", _registration(document, invoice, order.earlier)
    record = tag(
        name,
        tag("IDVersion", "1.0"),
        parts,
        _chaining(order.previous_link),
        system.block(tag, site),
        tag("FechaHoraHusoGenRegistro", _timestamp(order, site)),
        tag("TipoHuella", "01"),
    )
    link = huella.link_of(record)
    record.append(tag("Huella", link["Huella"]))
    content = xml.serialize(record, declaration=False)
    facts = {**invoice.facts, "annuls": annulled is not None, "digest": digest(content)}
    if annulled:
        facts["period"] = annulled.built.facts["period"]
    else:
        facts |= _invoice_facts(document, invoice, site)
    return Artifact(
        content=content,
        media_type=XML,
        fiscal_id=invoice.legal_number,
        legal_number=invoice.legal_number,
        signature=link["Huella"],
        link=link,
        facts=facts,
    )


def qr_text(base: str, nif: str, number: str, issued_on: str, amount: str) -> str:
    values = {"nif": nif, "numserie": number, "fecha": issued_on, "importe": amount}
    return f"{base}?{urlencode(values, quote_via=quote)}"


def _invoice_facts(document: Document, invoice: InvoiceId, site: Site) -> dict[str, str]:
    amount = formats.amount(taxes.sign_of(document) * document.total)
    base, nif = endpoints.qr_url(site), document.issuer.tax_id
    return {
        "period": f"{rules.operation_date(document):%Y-%m}",
        "total": amount,
        "qr": qr_text(base, nif, invoice.legal_number, invoice.issued_on, amount),
    }


def _timestamp(order: Order, site: Site) -> str:
    # AEAT rejects fractions of a second (1244), although its schema allows them.
    return order.now.astimezone(site.time_zone).isoformat(timespec="seconds")


def _annulment(
    document: Document, invoice: InvoiceId, annulled: Record, earlier: Record | None
) -> Parts:
    yield _identity("IDFactura", document, invoice, huella.ANNULLED_ID_FIELDS)
    yield tag("RefExterna", document.id)
    yield _flag("SinRegistroPrevio", was_never_stored(annulled))
    yield _flag("RechazoPrevio", earlier is not None and earlier.state == State.REJECTED)


def _registration(document: Document, invoice: InvoiceId, earlier: Record | None) -> Parts:
    buyer = rules.named_buyer(document) if document.document_type != "R5" else None
    # A simplified invoice that names its buyer (RD 1619/2012 art. 7.2) goes as a flagged F1.
    is_qualified = document.document_type == "F2" and buyer is not None
    sign = taxes.sign_of(document)
    yield _identity("IDFactura", document, invoice)
    yield tag("RefExterna", document.id)
    yield tag("NombreRazonEmisor", formats.line(document.issuer.legal_name, parties.LONGEST_NAME))
    if earlier:
        yield tag("Subsanacion", "S")
        if earlier.state == State.REJECTED:
            yield tag("RechazoPrevio", "S" if is_registered(earlier) else "X")
    yield tag("TipoFactura", "F1" if is_qualified else document.document_type)
    if document.original:
        yield from _reference(document, document.original)
    yield tag.optional("FechaOperacion", rules.other_operation_date(document))
    yield tag("DescripcionOperacion", rules.description(document, 500))
    yield _flag("FacturaSimplificadaArt7273", is_qualified)
    yield _flag("Macrodato", document.total >= MACRODATO)
    if buyer:
        name = tag("NombreRazon", formats.line(buyer.legal_name, parties.LONGEST_NAME))
        yield tag("Destinatarios", tag("IDDestinatario", name, parties.identification(tag, buyer)))
    rows = taxes.breakdown(document.lines, document.buyer, sign)
    yield tag("Desglose", (tag("DetalleDesglose", _row(row, document)) for row in rows))
    yield tag("CuotaTotal", formats.amount(sign * document.tax))
    yield tag("ImporteTotal", formats.amount(sign * document.total))


def _reference(document: Document, original: Original) -> Parts:
    cited, method = InvoiceId.of(original.record), rules.correction_method(document)
    if not method:
        yield tag("FacturasSustituidas", _identity("IDFacturaSustituida", document, cited))
        return
    yield tag("TipoRectificativa", method)
    yield tag("FacturasRectificadas", _identity("IDFacturaRectificada", document, cited))
    if method == "S":
        base, tax, surcharge = taxes.sums_in_euros(original.document)
        yield tag(
            "ImporteRectificacion",
            tag("BaseRectificada", formats.amount(base)),
            tag("CuotaRectificada", formats.amount(tax)),
            tag("CuotaRecargoRectificado", formats.amount(surcharge)) if surcharge else None,
        )


def _row(row: taxes.Row, document: Document) -> Parts:
    tax_name = taxes.tax_name_of(document)
    has_rate = row.treatment in (taxes.TAXED, taxes.REVERSE_CHARGE)
    is_exempt = row.treatment.startswith("E")
    yield tag("Impuesto", taxes.TAX_CODES[tax_name])
    yield tag("ClaveRegimen", _regime_key(row.treatment, tax_name, document.issuer.country_config))
    yield tag("OperacionExenta" if is_exempt else "CalificacionOperacion", row.treatment)
    yield tag("TipoImpositivo", formats.percent(row.rate)) if has_rate else None
    yield tag("BaseImponibleOimporteNoSujeto", formats.amount(row.base))
    yield tag("CuotaRepercutida", formats.amount(row.tax)) if has_rate else None
    if row.surcharge_rate is not None:
        yield tag("TipoRecargoEquivalencia", formats.percent(row.surcharge_rate))
        yield tag("CuotaRecargoEquivalencia", formats.amount(row.surcharge))


def _regime_key(treatment: str, tax_name: str, config: Facts) -> str:
    if treatment in taxes.EXPORTS and tax_name != "IPSI":
        return "02"
    key = _REGIME_KEYS[tax_name].get(config.get("vat_regime", ""), "01")
    return "01" if key == "07" and treatment not in taxes.ON_CASH_BASIS else key


def _identity(
    name: str, document: Document, invoice: InvoiceId, fields: Sequence[str] = huella.ID_FIELDS
) -> xml.Element:
    values = (document.issuer.tax_id, invoice.legal_number, invoice.issued_on)
    return tag(name, (tag(field, value) for field, value in zip(fields, values, strict=True)))


def _chaining(previous: Facts | None) -> xml.Element:
    if previous is None:
        return tag("Encadenamiento", tag("PrimerRegistro", "S"))
    cited = (tag(name, previous[name]) for name in huella.LINK_FIELDS)
    return tag("Encadenamiento", tag("RegistroAnterior", cited))


def _flag(name: str, is_set: bool) -> xml.Element | None:
    return tag(name, "S") if is_set else None
