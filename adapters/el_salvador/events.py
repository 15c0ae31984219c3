"""Writes the invalidation event and the contingency event (Normativa 13, annex V)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from adapters.document import Document, Facts, Original
from adapters.el_salvador import codes, parties
from adapters.el_salvador.codes import IDENTITY_TYPES, DocumentType
from adapters.el_salvador.documents import (
    date_and_time,
    event_issuer,
    repeated_buyer,
    stated_reason,
)
from adapters.el_salvador.identifiers import Station, configured_station
from adapters.el_salvador.parties import Block
from adapters.el_salvador.signing import payload_of
from adapters.errors import SetupProblem
from adapters.messages import Message
from adapters.site import Site

MOST_PER_EVENT = 1000
MOST_PER_LOTE = 100


@dataclass(frozen=True, slots=True, kw_only=True)
class Outage:
    type: int
    reason: str
    start: datetime
    end: datetime
    documents: Sequence[tuple[str, str]]
    """The type and generation code of each."""


def write_invalidation(
    document: Document, original: Original, station: Station, identity: Block
) -> Block:
    record, data = original.record, document.country_data
    day, time = date_and_time(document.issued_at)
    if record.document_type not in codes.FACTURAS:
        # Annex V, field 9: for these types the event bears the document's own date.
        day = record.built.facts["date"]
    responsible = _person(document.issuer.country_config, "responsible")
    requester = _person(data, "requester") if data.get("requester_name") else responsible
    return {
        "identificacion": {
            "version": codes.VERSIONS[DocumentType.INVALIDATION],
            **identity,
            "fecEmi": day,
            "horEmi": time,
            "fusion": None,
        },
        "emisor": {**event_issuer(document.issuer, station), **parties.contacts(document.issuer)},
        "documento": {
            "tipoDte": record.document_type,
            "codigoGeneracion": record.built.fiscal_id,
            "selloRecibido": record.reference,
            "numeroControl": record.built.legal_number or None,
            "fecEmi": record.built.facts["date"],
            "codigoGeneracionR": data.get("replacement_code", "").upper() or None,
            **repeated_buyer(payload_of(record.built)),
        },
        "motivo": {
            "tipoAnulacion": int(data.get("invalidation_type", "2")),
            "motivoAnulacion": document.reason[:200] or None,
            "nombreResponsable": responsible.name,
            "tipDocResponsable": responsible.id_type,
            "numDocResponsable": responsible.id,
            "nombreSolicita": requester.name,
            "tipDocSolicita": requester.id_type,
            "numDocSolicita": requester.id,
        },
    }


def write_contingency_event(site: Site, outage: Outage, code: str, now: datetime) -> Block:
    if not (site.config.get("responsible_name") and site.config.get("responsible_id")):
        message = Message(
            "Set country_config.responsible_name and responsible_id: the event names them."
        )
        raise SetupProblem(codes.HACIENDA, message)
    # The schema demands version 4 and the annexes say 3.
    version = 3 if site.operator.get("HACIENDA_EVENT_VERSION") == "3" else 4
    station = configured_station(site.config, site.till)
    responsible = _person(site.config, "responsible")
    today, time = date_and_time(now)
    (first_day, start), (last_day, end) = date_and_time(outage.start), date_and_time(outage.end)
    return {
        "identificacion": {
            "version": version,
            "ambiente": codes.ambiente(site.environment),
            "codigoGeneracion": code,
            "fTransmision": today,
            "hTransmision": time,
        },
        "emisor": {
            "nit": site.issuer.tax_id,
            "nombre": site.issuer.legal_name[:250],
            "nombreResponsable": responsible.name,
            "tipoDocResponsable": responsible.id_type,
            "numeroDocResponsable": responsible.id,
            "tipoEstablecimiento": codes.ESTABLISHMENT_TYPES[station.establishment[0]],
            "codEstableMH": station.establishment,
            "codPuntoVentaMH" if version == 4 else "codPuntoVenta": station.till,
            **parties.contacts(site.issuer),
        },
        "detalleDTE": [
            {"noItem": number, "tipoDoc": kind, "codigoGeneracion": listed}
            for number, (kind, listed) in enumerate(outage.documents, 1)
        ],
        "motivo": {
            "fInicio": first_day,
            "fFin": last_day,
            "hInicio": start,
            "hFin": end,
            "tipoContingencia": outage.type,
            "motivoContingencia": stated_reason({"type": outage.type, "reason": outage.reason}),
        },
    }


@dataclass(frozen=True, slots=True)
class _Person:
    name: str
    id_type: str
    id: str


def _person(values: Facts, role: str) -> _Person:
    kind, number = values.get(f"{role}_id_type", "dui"), values[f"{role}_id"]
    digits_only = number.replace("-", "") if kind in ("dui", "nit") else number
    return _Person(values[f"{role}_name"], IDENTITY_TYPES[kind], digits_only)
