"""The generation code and the control number (Normativa 7.1)."""

import re
from dataclasses import dataclass
from uuid import uuid4

from adapters.document import Document, Facts
from adapters.el_salvador.codes import ZONE
from adapters.errors import Problem
from adapters.messages import Message
from adapters.site import Till

GENERATION_CODE = r"[0-9A-F]{8}-[0-9A-F]{4}-4[0-9A-F]{3}-[89AB][0-9A-F]{3}-[0-9A-F]{12}"
ESTABLISHMENT = r"[MSBP][0-9]{3}"
POINT_OF_SALE = r"P[0-9]{3}"
_CONTROL_NUMBER = re.compile(
    rf"DTE-(?P<type>[0-9]{{2}})-(?P<establishment>{ESTABLISHMENT})(?P<till>{POINT_OF_SALE})"
    r"-(?P<number>(?!0{15})[0-9]{15})"
)


@dataclass(frozen=True, slots=True)
class Station:
    """The codes that the Ministry gave an establishment and one of its tills."""

    establishment: str
    till: str


def new_code() -> str:
    return str(uuid4()).upper()


def configured_station(config: Facts, till: Till) -> Station:
    return Station(
        config.get("establishment_code") or "M001",
        config.get("point_of_sale_code") or f"P{till.number:03}",
    )


def station_of(document: Document, till: Till) -> Station:
    if printed := printed_control_number(document):
        return Station(printed["establishment"], printed["till"])
    return configured_station(document.issuer.country_config, till)


def series_of(document: Document, station: Station) -> str:
    """The year is part of the series, so that the count restarts each 1 January."""
    scopes = {
        "company": (),
        "establishment": (station.establishment,),
        "type": (station.establishment, document.document_type),
        "till": (station.establishment + station.till, document.document_type),
    }
    scope = scopes[document.issuer.country_config.get("numbering", "establishment")]
    return "-".join(("DTE", str(document.issued_at.astimezone(ZONE).year), *scope))


def numbered_elsewhere(document: Document) -> int:
    """How far the taxpayer's previous system had counted in this document's year."""
    year, _, number = document.issuer.country_config.get("numbered_until", "").partition("/")
    return int(number) if year == str(document.issued_at.astimezone(ZONE).year) else 0


def control_number(document_type: str, station: Station, number: int) -> str:
    return f"DTE-{document_type}-{station.establishment}{station.till}-{number:015}"


def _printed(document: Document, name: str) -> str:
    given = document.offline.identifiers.get(name) if document.offline else None
    return "" if given is None else str(given).upper()


def printed_code(document: Document) -> str:
    return _printed(document, "codigo_generacion")


def printed_control_number(document: Document) -> re.Match[str] | None:
    return _CONTROL_NUMBER.fullmatch(_printed(document, "numero_control"))


def printed_problems(document: Document) -> list[Problem]:
    """What is wrong with the identifiers that an offline till put on its receipt."""
    given = document.offline.identifiers if document.offline else {}
    faults = {
        name: Message("Unknown field. Known: codigo_generacion, numero_control.")
        for name in given
        if name not in ("codigo_generacion", "numero_control")
    }
    if printed_code(document) and not re.fullmatch(GENERATION_CODE, printed_code(document)):
        faults["codigo_generacion"] = Message("Give a version 4 UUID.")
    number = printed_control_number(document)
    if _printed(document, "numero_control") and (
        number is None or number["type"] != document.document_type
    ):
        example = control_number(document.document_type, Station("M001", "P001"), 1)
        faults["numero_control"] = Message(
            "Give a control number such as %(example)s.", example=example
        )
    return [Problem(f"offline.identifiers.{n}", "invalid", text) for n, text in faults.items()]
