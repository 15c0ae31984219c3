"""The Ministry's register: what it holds, and the rules that compare a document with it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta

from sandbox.el_salvador import keys
from sandbox.el_salvador.arithmetic import COLUMNS, Json, check_amounts
from sandbox.el_salvador.faults import TOLERANCE, require
from sandbox.el_salvador.territory import ABROAD, PLACES
from sandbox.storage import Table

ZONE = ZoneInfo("America/El_Salvador")
THREE_MONTHS = relativedelta(months=3)
LEEWAY = timedelta(minutes=30)
FACTURAS = ("01", "11", "14")
BUYER_NAMED_FROM = 25000


@dataclass(frozen=True)
class Caller:
    nit: str
    holder: str
    """Tenants who try the same NIT each count their own control numbers."""


def moment(day: str, time: str) -> datetime:
    return datetime.fromisoformat(f"{day}T{time}").replace(tzinfo=ZONE)


def buyer_of(document: Json) -> tuple[str | None, str | None]:
    buyer = document.get("receptor") or document.get("documento") or {}
    if "nit" in buyer:
        return "36", buyer["nit"]
    return buyer.get("tipoDocumento"), buyer.get("numDocumento")


@dataclass(frozen=True)
class Register:
    """As one caller meets it at one moment."""

    caller: Caller
    now: datetime
    options: Mapping[str, Any]
    documents: Table
    numbers: Table
    events: Table
    listings: Table
    """By a document's code: the contingency events that list it."""

    def is_sealed(self, code: str) -> bool:
        return code in self.documents and self.documents[code]["state"] != "rejected"

    def live(self, code: str, field: str) -> Json:
        """The caller's sealed document that another one cites."""
        require(self.is_sealed(code), "014", field)
        row: Json = self.documents[code]
        require(row["nit"] == self.caller.nit, "014", field)
        require(row["state"] != "cancelled", "015", field)
        return row

    def live_adjustments(self, row: Json) -> list[Json]:
        adjustments = (self.documents[code] for code in row.get("adjusted_by", ()))
        return [each for each in adjustments if each["state"] == "accepted"]

    def in_time(self, condition: bool, field: str) -> None:
        require(condition or not self.options["enforce_deadlines"], "018", field)

    def check(self, document: Json, kind: str) -> None:
        head = document["identificacion"]
        repeated = self.is_sealed(head["codigoGeneracion"])
        require(not repeated, "004", "identificacion.codigoGeneracion")
        require(self._number_key(head) not in self.numbers, "004", "identificacion.numeroControl")
        self._check_parties(document, kind)
        self._check_date(moment(head["fecEmi"], head["horEmi"]))
        self._check_mode(head, kind)
        related = document.get("documentoRelacionado") or []
        check_amounts(document, related[0]["tipoDocumento"] if related else kind)
        if related:
            self._check_adjustment(document, kind)
        if kind == "11":
            _check_customs(document)

    def enter(self, document: Json, row: Json) -> None:
        head = document["identificacion"]
        code = head["codigoGeneracion"]
        self.documents[code] = row
        if "numeroControl" in head:
            self.numbers[self._number_key(head)] = code
        for cited in map(_cited_code, document.get("documentoRelacionado") or ()):
            adjusted = self.documents[cited]
            adjustments = [*adjusted.get("adjusted_by", ()), code]
            self.documents[cited] = {**adjusted, "adjusted_by": adjustments}

    def _number_key(self, head: Json) -> str:
        return f"{self.caller}:{head['fecEmi'][:4]}:{head.get('numeroControl')}"

    def _check_parties(self, document: Json, kind: str) -> None:
        for role in ("emisor", "receptor"):
            if address := (document.get(role) or {}).get("direccion"):
                place = (address["departamento"], address["municipio"], address["distrito"])
                abroad = role == "receptor" and place == ABROAD
                require(place in PLACES or abroad, "003", f"{role}.direccion")
        id_type, number = buyer_of(document)
        field = "receptor.nit" if kind == "03" else "receptor.numDocumento"
        require((id_type is None) == (number is None), "005", field)
        pattern = {"36": "[0-9]{14}|[0-9]{9}", "13": "[0-9]{9}"}.get(id_type or "", ".*")
        require(re.fullmatch(pattern, number or ""), "003", field)
        require(number not in self.options["unknown_nits"], "009", field)
        if kind == "01" and document["resumen"]["montoTotalOperacion"] >= BUYER_NAMED_FROM:
            require(number and document["receptor"]["nombre"], "005", field)

    def _check_date(self, issued: datetime) -> None:
        if issued > self.now + LEEWAY:
            require(issued <= self.now + timedelta(days=1), "017", "identificacion.fecEmi")
            require(issued.month == self.now.month, "034", "identificacion.horEmi")

    def _check_mode(self, head: Json, kind: str) -> None:
        cause, field = head["tipoContingencia"], "identificacion.tipoContingencia"
        mode = 1 if cause is None else 2
        require(head["tipoModelo"] == head["tipoOperacion"] == mode, "003", field)
        require(cause != 5 or head["motivoContin"], "005", "identificacion.motivoContin")
        if cause is None:
            require(head["motivoContin"] is None, "024", "identificacion.motivoContin")
            return
        listings = self.listings.get(head["codigoGeneracion"], {})
        events = [self.events[code] for code, listed in listings.items() if listed == kind]
        events = [event for event in events if event["nit"] == self.caller.nit]
        require(events, "012", "identificacion.codigoGeneracion")
        issued = f"{head['fecEmi']}T{head['horEmi']}"
        events = [event for event in events if event["start"] <= issued <= event["end"]]
        require(events, "013", "identificacion.fecEmi")
        require(events[-1]["cause"] == cause, "027", field)
        sealed = datetime.fromisoformat(events[-1]["sealed_at"])
        self.in_time(self.now <= sealed + timedelta(hours=72), "identificacion.fecEmi")

    def _check_adjustment(self, document: Json, kind: str) -> None:
        field, lines = "documentoRelacionado.numeroDocumento", document["cuerpoDocumento"]
        related = {_cited_code(each): each for each in document["documentoRelacionado"]}
        require(set(map(_cited_code, lines)) == related.keys(), "003", field)
        for code, cited in related.items():
            row = self.live(code, field)
            original = keys.payload(row["payload"])
            day = original["identificacion"]["fecEmi"]
            require(
                (cited["tipoDocumento"], cited["fechaEmision"]) == (row["type"], day), "027", field
            )
            require(buyer_of(document) == buyer_of(original), "027", "receptor.numDocumento")
            counted_from = datetime.fromisoformat(row["sealed_at"] if kind == "18" else day)
            last_day = (counted_from + THREE_MONTHS).date().isoformat()
            self.in_time(day <= document["identificacion"]["fecEmi"] <= last_day, field)
            if kind != "06":
                self._check_what_is_left(code, row, original, document)

    def _check_what_is_left(self, code: str, row: Json, original: Json, credit: Json) -> None:
        adjustments = [(1 if a["type"] == "06" else -1, a) for a in self.live_adjustments(row)]
        signed = [(sign, keys.payload(each["payload"])) for sign, each in adjustments]
        for column in COLUMNS:
            left = sum(line.get(column, 0) for line in original["cuerpoDocumento"])
            for sign, each in (*signed, (-1, credit)):
                own = (line for line in each["cuerpoDocumento"] if _cited_code(line) == code)
                left += sign * sum(line.get(column, 0) for line in own)
            require(left >= -TOLERANCE * (1 + len(signed)), "016", f"cuerpoDocumento.{column}")


def _cited_code(citation: Json) -> str:
    return str(citation.get("numeroDocumento") or citation.get("codigoGeneracion"))


def _check_customs(document: Json) -> None:
    issuer = document["emisor"]
    facts = [issuer[key] for key in ("recintoFiscal", "tipoRegimen", "regimen")]
    facts.append(document["resumen"]["codIncoterms"])
    if issuer["tipoItemExpor"] == 2:
        require(not any(facts), "024", "emisor.recintoFiscal")
    else:
        require(all(facts), "005", "emisor.recintoFiscal")
