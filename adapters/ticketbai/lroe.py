"""Bizkaia's LROE, subchapter 1.1: signed files inside a gzipped batch of model 240 or 140."""

import gzip
import json
from base64 import b64encode
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from adapters import xml
from adapters.document import Party
from adapters.records import Record
from adapters.spain import formats, parties
from adapters.spain.annulments import is_registered

BATCH_SIZE = 1000
ADD, AMEND, ANNUL = "A00", "M00", "AN0"
_SCHEMAS = "https://www.batuz.eus/fitxategiak/batuz/LROE/esquemas/"

tag = xml.Builder()


@dataclass(frozen=True, slots=True)
class _Book:
    schema: str
    root: str
    entries: str
    entry: str


_BOOKS = {
    "240": _Book(
        "LROE_PJ_240_1_1_FacturasEmitidas_ConSG",
        "LROEPJ240FacturasEmitidasConSG",
        "FacturasEmitidas",
        "FacturaEmitida",
    ),
    "140": _Book(
        "LROE_PF_140_1_1_Ingresos_ConfacturaConSG",
        "LROEPF140IngresosConFacturaConSG",
        "Ingresos",
        "Ingreso",
    ),
}


@dataclass(frozen=True, slots=True)
class Batch:
    year: int
    operation: str
    records: Sequence[Record]


def model_of(issuer: Party) -> str:
    """140 is for persons and for entities whose income passes to their members."""
    is_personal = parties.is_person(issuer.tax_id) or issuer.tax_id[0] in "EHJ"
    return str(issuer.country_config.get("lroe_model") or ("140" if is_personal else "240"))


def batches(records: Sequence[Record]) -> Iterator[Batch]:
    """A request takes one year and one operation. Runs are cut so that the order holds."""
    for (year, operation), run in groupby(records, _kind):
        yield Batch(year, operation, list(run))


def headers(issuer: Party, year: int) -> dict[str, str]:
    data = {
        "con": "LROE",
        "apa": "1.1",
        "inte": {"nif": issuer.tax_id, **_name_parts(issuer)},
        "drs": {"mode": model_of(issuer), "ejer": str(year)},
    }
    return {
        "Content-Type": "application/octet-stream",
        "Content-Encoding": "gzip",
        "Accept-Encoding": "gzip",
        "eus-bizkaia-n3-version": "1.0",
        "eus-bizkaia-n3-content-type": "application/xml",
        "eus-bizkaia-n3-data": json.dumps(data, separators=(",", ":")),
    }


def body(issuer: Party, batch: Batch) -> bytes:
    book, annuls = _BOOKS[model_of(issuer)], batch.operation == ANNUL
    request, version = ("AnulacionPeticion", "V1_0_0") if annuls else ("AltaPeticion", "V1_0_2")
    namespace = f"{_SCHEMAS}{book.schema}_{request}_{version}.xsd"
    entries = (tag(book.entry, _entry(each, issuer, annuls=annuls)) for each in batch.records)
    root = xml.Builder(namespace, {"lroe": namespace})(
        book.root + request, _heading(issuer, batch), tag(book.entries, entries)
    )
    return gzip.compress(xml.serialize(root), compresslevel=6)


def _kind(record: Record) -> tuple[int, str]:
    facts = record.built.facts
    return facts["year"], ANNUL if facts["annuls"] else AMEND if is_registered(record) else ADD


def _name_parts(issuer: Party) -> dict[str, str]:
    """In the order of the body, which puts a person's surnames first."""
    config = issuer.country_config
    parts = {"nrs": issuer.legal_name}
    if config.get("given_name") and config.get("first_surname"):
        names = {"ap1": "first_surname", "ap2": "second_surname", "nrs": "given_name"}
        parts = {key: config[name] for key, name in names.items() if config.get(name)}
    return {key: formats.line(text, parties.LONGEST_NAME) for key, text in parts.items()}


def _heading(issuer: Party, batch: Batch) -> xml.Element:
    name = tag("ApellidosNombreRazonSocial", " ".join(_name_parts(issuer).values()))
    return tag(
        "Cabecera",
        tag("Modelo", model_of(issuer)),
        tag("Capitulo", "1"),
        tag("Subcapitulo", "1.1"),
        tag("Operacion", batch.operation),
        tag("Version", "1.0"),
        tag("Ejercicio", batch.year),
        tag("ObligadoTributario", tag("NIF", issuer.tax_id), name),
    )


def _entry(record: Record, issuer: Party, *, annuls: bool) -> Iterator[xml.Element]:
    yield tag(
        "AnulacionTicketBai" if annuls else "TicketBai", b64encode(record.built.content).decode()
    )
    if model_of(issuer) == "140" and not annuls:
        activity = tag("Epigrafe", issuer.country_config.get("activity_code"))
        yield tag("Renta", tag("DetalleRenta", activity))
