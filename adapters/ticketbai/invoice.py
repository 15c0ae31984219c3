"""The parties and the invoice itself, as a signed file and a Zuzendu message both hold them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from adapters import xml
from adapters.document import Document, Line, Original, Party
from adapters.money import plain, round_to
from adapters.spain import formats, parties, rules, taxes
from adapters.spain.numbering import InvoiceId

_SELLER_KEYS = {"equivalence_surcharge": "51", "simplified": "52"}
_NOT_SUBJECT = {"N1": "OT", "N2": "RL"}

# Only a file's root element is in a namespace.
tag = xml.Builder()
Parts = Iterator[xml.Element | None]


def issuer(party: Party) -> xml.Element:
    return tag("Emisor", tag("NIF", party.tax_id), _name(party))


def subjects(document: Document) -> xml.Element:
    buyer = rules.named_buyer(document)
    buyers = tag("Destinatarios", _buyer(buyer)) if buyer else None
    return tag("Sujetos", issuer(document.issuer), buyers)


def identity(invoice: InvoiceId) -> list[xml.Element]:
    return [
        tag("SerieFactura", invoice.series),
        tag("NumFactura", invoice.number),
        tag("FechaExpedicionFactura", invoice.issued_on),
    ]


def body(document: Document, invoice: InvoiceId) -> xml.Element:
    """`document` is in euros."""
    return tag(
        "Factura",
        tag("CabeceraFactura", identity(invoice), _heading(document)),
        tag("DatosFactura", _data(document)),
        tag("TipoDesglose", _breakdown(document)),
    )


def _name(party: Party) -> xml.Element:
    return tag("ApellidosNombreRazonSocial", formats.line(party.legal_name, parties.LONGEST_NAME))


def _buyer(buyer: Party) -> xml.Element:
    # TicketBAI has no type for a person who is not in AEAT's census.
    known_as = replace(buyer, tax_id_type=parties.NIF) if parties.has_nif(buyer) else buyer
    address = ", ".join(filter(None, (buyer.address.street, buyer.address.city)))
    return tag(
        "IDDestinatario",
        parties.identification(tag, known_as),
        _name(buyer),
        tag.optional("CodigoPostal", formats.line(buyer.address.postal_code, 20)),
        tag.optional("Direccion", formats.line(address, 250)),
    )


def _heading(document: Document) -> Parts:
    yield tag("HoraExpedicionFactura", f"{document.issued_at:%H:%M:%S}")
    yield tag("FacturaSimplificada", "S" if rules.is_simplified(document) else "N")
    if document.original is None:
        return
    if method := rules.correction_method(document):
        replaced = _replaced_amounts(document.original) if method == "S" else None
        code = tag("Codigo", document.document_type)
        yield tag("FacturaRectificativa", code, tag("Tipo", method), replaced)
    else:
        yield tag("FacturaEmitidaSustitucionSimplificada", "S")
    cited = tag("IDFacturaRectificadaSustituida", identity(InvoiceId.of(document.original.record)))
    yield tag("FacturasRectificadasSustituidas", cited)


def _replaced_amounts(original: Original) -> xml.Element:
    base, tax, surcharge = taxes.sums_in_euros(original.document)
    return tag(
        "ImporteRectificacionSustitutiva",
        tag("BaseRectificada", formats.amount(base)),
        tag("CuotaRectificada", formats.amount(tax)),
        tag("CuotaRecargoRectificada", formats.amount(surcharge)) if surcharge else None,
    )


def _data(document: Document) -> Parts:
    sign = taxes.sign_of(document)
    yield tag.optional("FechaOperacion", rules.other_operation_date(document))
    yield tag("DescripcionFactura", rules.description(document, 250))
    yield tag("DetallesFactura", (_detail(line, document) for line in document.lines))
    yield tag("ImporteTotalFactura", formats.amount(sign * document.total))
    if document.withheld:
        yield tag("RetencionSoportada", formats.amount(sign * document.withheld))
    keys = (tag("ClaveRegimenIvaOpTrascendencia", key) for key in _regime_keys(document))
    yield tag("Claves", (tag("IDClave", key) for key in keys))


def _detail(line: Line, document: Document) -> xml.Element:
    """Price and discount are without VAT, the total is with it. A refund turns the quantity."""
    sign, divisor = taxes.sign_of(document), Decimal(1)
    if document.prices_include_tax:
        divisor += sum(each.tax.rate for each in line.charges if each.tax.kind.can_be_in_price)
    discount = round_to(sign * line.discount / divisor, 8)
    return tag(
        "IDDetalleFactura",
        tag("DescripcionDetalle", formats.line(line.description, 250) or "-"),
        tag("Cantidad", plain(round_to(sign * line.quantity, 8))),
        tag("ImporteUnitario", plain(round_to(line.unit_price / divisor, 8), 2)),
        tag("Descuento", plain(discount, 2)) if discount else None,
        tag("ImporteTotal", formats.amount(sign * line.total)),
    )


def _regime_keys(document: Document) -> list[str]:
    regime = document.issuer.country_config.get("vat_regime", "")
    if regime in _SELLER_KEYS:
        return [_SELLER_KEYS[regime]]  # These go with no other key (B4_2000026).
    treatments = {taxes.treatment_of(line, document.buyer) for line in document.lines}
    if treatments.isdisjoint(taxes.EXPORTS):
        return ["07" if regime == "cash_basis" and treatments & taxes.ON_CASH_BASIS else "01"]
    return ["02"] if treatments.issubset(taxes.EXPORTS) else ["01", "02"]


def _breakdown(document: Document) -> xml.Element:
    buyer = rules.named_buyer(document)
    if rules.is_simplified(document) or not (buyer and parties.is_foreign(buyer)):
        return tag("DesgloseFactura", _sections(document.lines, document))
    services = [line for line in document.lines if line.kind == "service"]
    goods = [line for line in document.lines if line.kind != "service"]
    return tag(
        "DesgloseTipoOperacion",
        tag.optional("PrestacionServicios", _sections(services, document)),
        tag.optional("Entrega", _sections(goods, document)),
    )


def _sections(lines: Sequence[Line], document: Document) -> Parts:
    rows = taxes.breakdown(lines, document.buyer, taxes.sign_of(document))
    exempt = (
        tag(
            "DetalleExenta",
            tag("CausaExencion", row.treatment),
            tag("BaseImponible", formats.amount(row.base)),
        )
        for row in rows
        if row.treatment in taxes.EXEMPT
    )
    taxed = (_taxed(kind, rows, document) for kind in (taxes.TAXED, taxes.REVERSE_CHARGE))
    yield tag.optional("Sujeta", tag.optional("Exenta", exempt), tag.optional("NoExenta", taxed))
    not_subject = (
        tag(
            "DetalleNoSujeta",
            tag("Causa", _NOT_SUBJECT[row.treatment]),
            tag("Importe", formats.amount(row.base)),
        )
        for row in rows
        if row.treatment in _NOT_SUBJECT
    )
    yield tag.optional("NoSujeta", not_subject)


def _taxed(kind: str, rows: Sequence[taxes.Row], document: Document) -> xml.Element | None:
    rates = [tag("DetalleIVA", _rate(row, document)) for row in rows if row.treatment == kind]
    if not rates:
        return None
    return tag("DetalleNoExenta", tag("TipoNoExenta", kind), tag("DesgloseIVA", rates))


def _rate(row: taxes.Row, document: Document) -> Parts:
    yield tag("BaseImponible", formats.amount(row.base))
    yield tag("TipoImpositivo", formats.percent(row.rate))
    yield tag("CuotaImpuesto", formats.amount(row.tax))
    if row.surcharge_rate is not None:
        yield tag("TipoRecargoEquivalencia", formats.percent(row.surcharge_rate))
        yield tag("CuotaRecargoEquivalencia", formats.amount(row.surcharge))
    if document.issuer.country_config.get("vat_regime") in _SELLER_KEYS:
        yield tag("OperacionEnRecargoDeEquivalenciaORegimenSimplificado", "S")
