"""Writes a DTE or a return event. Unused keys are sent as null, as the schemas demand."""

from datetime import datetime

from adapters.document import Document, Facts, Original, Party
from adapters.el_salvador import codes, parties
from adapters.el_salvador.bodies import Body
from adapters.el_salvador.codes import NOTES, ZONE, DocumentType
from adapters.el_salvador.identifiers import Station
from adapters.el_salvador.parties import Block
from adapters.el_salvador.rules import exports_goods
from adapters.el_salvador.signing import payload_of
from adapters.el_salvador.taxes import NO_GRAVADO

_CUSTOMS_KEYS = ("tipoItemExpor", "recintoFiscal", "tipoRegimen", "regimen")


def date_and_time(moment: datetime) -> tuple[str, str]:
    local = moment.astimezone(ZONE)
    return f"{local:%Y-%m-%d}", f"{local:%H:%M:%S}"


def stated_reason(contingency: Facts) -> str | None:
    """Only "other" carries its reason, which must be the same on documents and event."""
    if contingency["type"] != codes.OTHER_CAUSE:
        return None
    return str(contingency.get("reason") or "Otro")[:500]


def write_document(document: Document, station: Station, identity: Block) -> Block:
    """`identity` holds `ambiente`, `codigoGeneracion` and, on a DTE, `numeroControl`."""
    kind = document.document_type
    if document.original and kind == DocumentType.RETURN:
        head = _return_head(document, document.original, station)
    elif document.original and kind in NOTES:
        head = _note_head(document, document.original)
    else:
        head = _sale_head(document)
    number = document.invoice_number
    appendix = [{"campo": "invoice_number", "etiqueta": "Número interno", "valor": number}]
    return {
        "identificacion": _identification(document, identity),
        **head,
        **Body(document).write(),
        "apendice": appendix if number else None,
    }


def _identification(document: Document, identity: Block) -> Block:
    kind, contingency = document.document_type, document.contingency
    day, time = date_and_time(document.issued_at)
    return {
        "version": codes.VERSIONS[kind],
        "tipoEvento" if kind == DocumentType.RETURN else "tipoDte": kind,
        **identity,
        "tipoModelo": 2 if contingency else 1,
        "tipoOperacion": 2 if contingency else 1,
        "tipoContingencia": contingency["type"] if contingency else None,
        "motivoContin": stated_reason(contingency) if contingency else None,
        "fecEmi": day,
        "horEmi": time,
        "tipoMoneda": "USD",
        **({} if kind in codes.SALES else {"fusion": None}),
    }


def _sale_head(document: Document) -> Block:
    kind, buyer = document.document_type, document.buyer or Party()
    issuer = {**parties.taxpayer(document.issuer), "codEstable": None, "codPuntoVenta": None}
    person = {**parties.identity(buyer), **parties.particulars(buyer)}
    if kind == DocumentType.EXCLUDED_SUBJECT:
        del issuer["nombreComercial"]
        return {"emisor": issuer, "receptor": person}
    unused = dict.fromkeys(("documentoRelacionado", "otrosDocumentos", "ventaTercero"))
    if kind == DocumentType.EXPORT:
        issuer |= _customs(document)
        receiver = parties.importer(buyer)
        return {"emisor": issuer, "receptor": receiver, **unused, "compraTercero": None}
    if kind == DocumentType.CCF:
        return {"emisor": issuer, "receptor": parties.taxpayer(buyer), **unused}
    # An NRC must belong to a NIT, and so cannot stand beside another kind of identity.
    person["nrc"] = parties.nrc(buyer) if buyer.tax_id_type == "nit" else None
    return {"emisor": issuer, "receptor": person if any(person.values()) else None, **unused}


def _customs(document: Document) -> Block:
    if not exports_goods(document):
        return {**dict.fromkeys(_CUSTOMS_KEYS), "tipoItemExpor": 2}
    data = document.country_data
    mixed = any(line.kind == "service" and line.exemption != NO_GRAVADO for line in document.lines)
    return {
        "tipoItemExpor": 3 if mixed else 1,
        "recintoFiscal": data["customs_office"],
        "tipoRegimen": data.get("customs_regime_type", "EX-1"),
        "regimen": data.get("customs_regime", "1000.000"),
    }


def _related(original: Original) -> Block:
    return {
        "tipoDocumento": original.record.document_type,
        "fechaEmision": original.record.built.facts["date"],
    }


def _note_head(document: Document, original: Original) -> Block:
    buyer = parties.taxpayer(document.buyer or Party())
    nit = buyer.pop("nit")
    cited = {"tipoGeneracion": 2, "numeroDocumento": original.record.built.fiscal_id}
    return {
        "documentoRelacionado": [{**_related(original), **cited}],
        "emisor": parties.taxpayer(document.issuer),
        "receptor": {"tipoDocumento": codes.IDENTITY_TYPES["nit"], "numDocumento": nit, **buyer},
        "ventaTercero": None,
    }


def _return_head(document: Document, original: Original, station: Station) -> Block:
    sale = payload_of(original.record.built)
    buyer = sale["receptor"] or {}
    cited = {"codigoGeneracion": original.record.built.fiscal_id}
    country = {key: buyer.get(key) for key in ("codPais", "nombrePais")}
    return {
        "documentoRelacionado": [{**_related(original), **cited}],
        "emisor": {
            **event_issuer(document.issuer, station),
            **{key: sale["emisor"].get(key) for key in _CUSTOMS_KEYS},
        },
        "documento": {**repeated_buyer(sale), **country} if buyer else None,
        "ventaTercero": None,
        "compraTercero": None,
    }


def event_issuer(issuer: Party, station: Station) -> Block:
    return {
        "nit": issuer.tax_id,
        "nombre": issuer.legal_name[:250],
        "codEstableMH": station.establishment,
        "codEstable": None,
        "codPuntoVentaMH": station.till,
        "codPuntoVenta": None,
    }


def repeated_buyer(signed: Block) -> Block:
    """An event names the buyer exactly as the signed document did."""
    buyer = dict(signed.get("receptor") or signed.get("documento") or {})
    if "nit" in buyer:
        buyer |= {"tipoDocumento": codes.IDENTITY_TYPES["nit"], "numDocumento": buyer["nit"]}
    keys = ("tipoDocumento", "numDocumento", "nombre", "telefono", "correo")
    return {key: buyer.get(key) for key in keys}
