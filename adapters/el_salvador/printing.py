"""What the buyer gets: the receipt's fiscal lines, the legible version and the JSON file."""

from decimal import Decimal
from urllib.parse import urlencode

from adapters import exact_json
from adapters.document import Document
from adapters.el_salvador import codes
from adapters.el_salvador.codes import TITLES, DocumentType
from adapters.el_salvador.endpoints import PUBLIC_QUERY
from adapters.el_salvador.parties import Block
from adapters.el_salvador.places import BY_CODES
from adapters.el_salvador.signing import payload_of
from adapters.money import trimmed
from adapters.printing import File, Labelled, Layout, Receipt, ReceiptField
from adapters.records import Record, State
from adapters.site import Environment

HEADING = "Documento Tributario Electrónico"
NO_LEGAL_VALUE = "DOCUMENTO DE PRUEBA, SIN VALIDEZ TRIBUTARIA"
_FINAL_STATUSES = {
    State.ACCEPTED: "procesado",
    State.REJECTED: "rechazado",
    State.CANCELLED: "invalidado",
}
_LEGENDS = {
    "pending": "Pendiente del sello de recepción.",
    "pending_signature": "Pendiente de firma y del sello de recepción.",
    "contingency_queued": "Emitido en contingencia. Pendiente del sello de recepción.",
    "rechazado": "Rechazado por el Ministerio de Hacienda. Pendiente de corrección.",
    "invalidado": "DOCUMENTO INVALIDADO",
}
_COLUMNS = {
    "numItem": "N°",
    "cantidad": "Cantidad",
    "uniMedida": "Unidad",
    "codigo": "Código",
    "descripcion": "Descripción",
    "precioUni": "Precio unitario",
    "montoDescu": "Descuento por ítem",
    "noGravado": "Otros montos no afectos",
    "ventaNoSuj": "Ventas no sujetas",
    "ventaExenta": "Ventas exentas",
    "ventaGravada": "Ventas gravadas",
    "compra": "Compras",
}
_TOTALS = {
    "totalNoSuj": "Ventas no sujetas",
    "totalExenta": "Ventas exentas",
    "totalGravada": "Ventas gravadas",
    "totalCompra": "Total de operaciones",
    "totalCompraExcluidos": "Compras a sujetos excluidos",
    "subTotalVentas": "Suma total de operaciones",
    "descuNoSuj": "Descuento global a ventas no sujetas",
    "descuExenta": "Descuento global a ventas exentas",
    "descuGravada": "Descuento global a ventas gravadas",
    "subTotal": "Sub-total",
    "tributos": "",
    "seguro": "Seguro",
    "flete": "Flete",
    "montoTotalOperacion": "Monto total de la operación",
    "ivaPerci": "IVA percibido",
    "ivaRete": "IVA retenido",
    "reteRenta": "Retención renta",
    "totalNoGravado": "Total otros montos no afectos",
    "totalPagar": "Total a pagar",
}
_INVALIDATION_TYPES = {1: "Error en la información", 2: "Rescindir la operación", 3: "Otro"}


def dte_status(record: Record) -> str:
    if record.state in _FINAL_STATUSES:
        return _FINAL_STATUSES[record.state]
    if record.artifact and record.artifact.awaits_signature:
        return "pending_signature"
    return "contingency_queued" if record.contingency else "pending"


def _legends(record: Record) -> list[str]:
    test = "" if record.environment == Environment.PRODUCTION else NO_LEGAL_VALUE
    return [text for text in (test, _LEGENDS.get(dte_status(record))) if text]


def _identifiers(record: Record) -> Labelled:
    return _filled(
        ("Código de generación", record.built.fiscal_id),
        ("Número de control", record.built.legal_number),
        ("Sello de recepción", record.reference),
    )


RECEIPT_FIELDS = {
    "codigo_generacion": ReceiptField("The document's UUID, which is also its `fiscal_id`."),
    "numero_control": ReceiptField("The document's legal number.", nullable=True),
    "sello_recibido": ReceiptField("Hacienda's seal. Null until it is accepted.", nullable=True),
    "dte_status": ReceiptField(
        "`pending_signature`, `pending`, `contingency_queued`, `procesado`, `rechazado` or "
        "`invalidado`."
    ),
}


def receipt(record: Record) -> Receipt | None:
    artifact = record.artifact
    if artifact is None:
        return None
    # The public query knows documents, so an invalidation leads to the one that it annuls.
    code, day = artifact.facts.get("annuls") or (artifact.fiscal_id, artifact.facts["date"])
    query = {"ambiente": codes.ambiente(record.environment), "codGen": code, "fechaEmi": day}
    address = f"{PUBLIC_QUERY}?{urlencode(query)}"
    lines = [f"{label}: {value}" for label, value in _identifiers(record)]
    return Receipt(
        qr=address,
        verification_url=address,
        header_text=f"{HEADING}\n{TITLES[record.document_type]}".upper(),
        required_text="\n".join([*lines, *_legends(record)]),
        footer_text="Consulte este documento en el Ministerio de Hacienda con el código QR.",
        signature_algorithm=None if artifact.awaits_signature else "RS512",
        country_data={
            "codigo_generacion": artifact.fiscal_id,
            "numero_control": artifact.legal_number or None,
            "sello_recibido": record.reference or None,
            "dte_status": dte_status(record),
        },
    )


def legal_file(record: Record) -> File:
    """Normativa 11: the document's own keys, its signature, and its seal once it has one."""
    artifact = record.built
    document = payload_of(artifact)
    if not artifact.awaits_signature:
        document["firmaElectronica"] = artifact.content.decode()
    if record.reference:
        document["selloRecibido"] = record.reference
    content = exact_json.dumps(document, indent=True)
    return File(f"{artifact.fiscal_id}.json", "application/json", content)


def layout(document: Document, record: Record) -> Layout:
    """Drawn from the signed JSON, so that the two cannot differ (Manual Funcional XXII)."""
    kind = record.document_type or document.document_type
    title, subtitle = TITLES[kind].upper(), f"{HEADING}, versión {codes.VERSIONS[kind]}"
    if record.artifact is None:
        return Layout(title=title, subtitle=subtitle, legends=tuple(_legends(record)))
    signed = payload_of(record.artifact)
    lines, summary = signed.get("cuerpoDocumento", []), signed.get("resumen", {})
    keys = [key for key in _COLUMNS if lines and key in lines[0]]
    return Layout(
        title=title,
        subtitle=subtitle,
        identification=(*_identifiers(record), *_transmission(signed), *_cited(signed, kind)),
        states_issue_date=True,
        issuer=_party(signed["emisor"]),
        buyer=_party(signed.get("receptor") or {}),
        columns=tuple(_COLUMNS[key] for key in keys),
        rows=tuple(tuple(_cell(key, line[key]) for key in keys) for line in lines),
        totals=_totals(summary),
        legends=(*_legends(record), *(f"{label}: {text}" for label, text in _closing(summary))),
    )


def _transmission(signed: Block) -> Labelled:
    head = signed["identificacion"]
    return _filled(
        ("Modelo de facturación", {1: "Previo", 2: "Diferido"}.get(head.get("tipoModelo"))),
        ("Tipo de transmisión", {1: "Normal", 2: "Contingencia"}.get(head.get("tipoOperacion"))),
        ("Fecha y hora de generación", f"{head['fecEmi']} {head['horEmi']}"),
    )


def _cited(signed: Block, kind: str) -> Labelled:
    if kind == DocumentType.INVALIDATION:
        annulled, why = signed["documento"], signed["motivo"]
        return _filled(
            ("Documento invalidado", _citation(annulled["tipoDte"], annulled, annulled["fecEmi"])),
            ("Documento que lo reemplaza", annulled["codigoGeneracionR"]),
            ("Tipo de invalidación", _INVALIDATION_TYPES[why["tipoAnulacion"]]),
            ("Responsable", why["nombreResponsable"]),
            ("Solicitante", why["nombreSolicita"]),
        )
    return tuple(
        ("Documento relacionado", _citation(each["tipoDocumento"], each, each["fechaEmision"]))
        for each in signed.get("documentoRelacionado") or ()
    )


def _citation(kind: str, cited: Block, day: str) -> str:
    return f"{TITLES[kind]} {cited.get('codigoGeneracion') or cited['numeroDocumento']} del {day}"


def _party(party: Block) -> Labelled:
    address = party.get("direccion") or {}
    place = BY_CODES.get((address.get("departamento", ""), address.get("distrito", "")))
    return _filled(
        ("NRC", party.get("nrc")),
        ("Actividad económica", party.get("descActividad")),
        ("Distrito", f"{place.name}, {place.department_name}" if place else None),
        ("País de destino", party.get("nombrePais")),
        ("Recinto fiscal", party.get("recintoFiscal")),
        ("Régimen de exportación", party.get("regimen")),
    )


def _cell(key: str, value: object) -> str:
    if key == "uniMedida" and isinstance(value, int):
        return codes.UNITS[value][0].capitalize()
    if isinstance(value, int | Decimal):
        return _figure(value, 0 if key in ("numItem", "cantidad") else 2)
    return str(value or "")


def _figure(value: int | Decimal, places: int = 2) -> str:
    return format(trimmed(Decimal(value), places), ",f")


def _totals(summary: Block) -> Labelled:
    rows: list[tuple[str, str]] = []
    for key, label in _TOTALS.items():
        if key == "tributos":
            rows += [(tax["descripcion"], _figure(tax["valor"])) for tax in summary.get(key) or ()]
        elif key in summary:
            rows.append((label, _figure(summary[key])))
    return tuple(rows)


def _closing(summary: Block) -> Labelled:
    condition = {1: "Contado", 2: "A crédito"}.get(summary.get("condicionOperacion", 0))
    return _filled(
        ("Valor en letras", summary.get("totalLetras")),
        ("Condición de la operación", condition),
        ("Incoterms", summary.get("descIncoterms")),
    )


def _filled(*pairs: tuple[str, str | None]) -> Labelled:
    return tuple((label, value) for label, value in pairs if value)
