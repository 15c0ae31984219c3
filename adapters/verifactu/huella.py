"""The Huella: each record's hash, which the next record of the installation cites."""

import hashlib
from collections.abc import Mapping

from adapters import xml
from adapters.document import Facts
from adapters.messages import Message
from adapters.records import Artifact
from adapters.spain.regime import digest

ALGORITHM = "SHA-256"
ID_FIELDS = ("IDEmisorFactura", "NumSerieFactura", "FechaExpedicionFactura")
ANNULLED_ID_FIELDS = tuple(f"{name}Anulada" for name in ID_FIELDS)
LINK_FIELDS = (*ID_FIELDS, "Huella")
_TOTALS = ("TipoFactura", "CuotaTotal", "ImporteTotal")


def compute(values: Mapping[str, str]) -> str:
    text = "&".join(f"{name}={value.strip()}" for name, value in values.items())
    return hashlib.sha256(text.encode()).hexdigest().upper()


def link_of(record: xml.Element) -> dict[str, str]:
    """Hashes the very texts that the record holds, as AEAT does."""
    annuls = xml.local_name(record) == "RegistroAnulacion"
    names = ANNULLED_ID_FIELDS if annuls else ID_FIELDS
    identity = {name: _text(record, "IDFactura", name) for name in names}
    values = {
        **identity,
        **({} if annuls else {name: _text(record, name) for name in _TOTALS}),
        "Huella": _text(record, "Encadenamiento", "RegistroAnterior", "Huella"),
        "FechaHoraHusoGenRegistro": _text(record, "FechaHoraHusoGenRegistro"),
    }
    return dict(zip(LINK_FIELDS, (*identity.values(), compute(values)), strict=True))


def faults(artifact: Artifact, previous_link: Facts | None) -> list[str]:
    try:
        record = xml.parse(artifact.content)
    except ValueError as error:
        return [str(error)]
    link = link_of(record)
    found: list[str] = []
    if not link["Huella"] == _text(record, "Huella") == artifact.signature or link != artifact.link:
        found.append(Message("The Huella does not match the record."))
    elif digest(artifact.content) != artifact.facts.get("digest"):
        found.append(Message("The record has changed outside the fields of its Huella."))
    elif {artifact.fiscal_id, artifact.legal_number} != {link["NumSerieFactura"]}:
        found.append(Message("The number kept for the receipt is not the record's."))
    elif _text(record, "ImporteTotal") != artifact.facts.get("total", ""):
        found.append(Message("The total kept for the receipt is not the record's."))
    cited = {n: _text(record, "Encadenamiento", "RegistroAnterior", n) for n in LINK_FIELDS}
    if cited != (previous_link or dict.fromkeys(LINK_FIELDS, "")):
        found.append(Message("It does not cite the record before it."))
    return found


def _text(record: xml.Element, *path: str) -> str:
    return record.findtext("/".join(f"{{*}}{step}" for step in path), "")
