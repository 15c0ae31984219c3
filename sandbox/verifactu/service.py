"""AEAT's VERI*FACTU service: SOAP over mutual TLS."""

import secrets
from typing import Any

from lxml import etree

from sandbox.messages import Refusal, Request, Response, json_response
from sandbox.service import route
from sandbox.spain import grammar
from sandbox.spain.authority import SpanishAuthority, names_taxpayer
from sandbox.spain.grammar import Element, MalformedError, find, find_all, text
from sandbox.verifactu import replies, shapes, validation
from sandbox.verifactu.replies import Held, Judgement
from sandbox.world import World

PATH = "/wlpl/TIKE-CONT/ws/SistemaFacturacion/VerifactuSOAP"
MOST_RECORDS = 1000
_INSTALLATION = ("NIF", "IdSistemaInformatico", "NumeroInstalacion")
_ERROR_PAGE = "/Sede/errores/erro4011.html"


class Aeat(SpanishAuthority):
    name = "aeat"
    default_options = {
        "wait_seconds": 60,
        "page_size": 10_000,
        "unknown_nifs": [],
        # NIFs that are empowered to send for any taxpayer, but not to consult.
        "representatives": [],
        "certificates_revoked": False,
        "active": True,
    }

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.installations = self.table("installations")
        self.submissions = self.table("submissions")

    @route("POST", PATH, when=lambda request: shapes.QUERY.encode() in request.body[:1000])
    def consult(self, request: Request) -> Response:
        query, taxpayer = self._admit(request, shapes.QUERY)
        year, month, number, issued_on = (
            text(query, f"FiltroConsulta/{path}")
            for path in (
                "PeriodoImputacion/Ejercicio",
                "PeriodoImputacion/Periodo",
                "NumSerieFactura",
                "FechaExpedicionFactura/FechaExpedicionFactura",
            )
        )
        after = [each.text for each in find_all(query, "FiltroConsulta/ClavePaginacion/*")]
        rows = [
            held
            for held in self.documents.values()
            if held.get("period") == f"{month}-{year}"
            and held["id"] == [taxpayer, number or held["id"][1], issued_on or held["id"][2]]
            and held["id"] > after
        ]
        rows.sort(key=lambda held: held["id"])
        size = self.options["page_size"]
        return replies.page(query, rows[:size], has_more=len(rows) > size)

    @route("POST", PATH, submission=True)
    def submit(self, request: Request) -> Response:
        batch, taxpayer = self._admit(request, shapes.SUBMISSION)
        header, records = grammar.children(batch)[0], find_all(batch, "RegistroFactura/*")
        if len(records) > MOST_RECORDS:
            return replies.fault("4114")
        after_incident = text(header, "RemisionVoluntaria/Incidencia") == "S"
        judged = [
            self._reject(each, "1110")
            if request.must_reject
            else self._take(each, taxpayer, after_incident=after_incident)
            for each in records
        ]
        now = self.local_now().isoformat(timespec="seconds")
        self.submissions[str(len(self.submissions))] = {
            "taxpayer": taxpayer,
            "received_at": now,
            "incidencia": after_incident,
            "numbers": [validation.identity(each)[1] for each in records],
            "codes": [each.code for each in judged],
        }
        csv = f"A-{secrets.token_hex(7).upper()}"
        return replies.submission(
            header, judged, csv=csv, now=now, wait=self.options["wait_seconds"]
        )

    @route("GET", PATH)
    def refuse_get(self, request: Request) -> Response:
        return replies.fault("4135")

    @route("GET", "/submissions", control=True)
    def list_submissions(self, request: Request) -> Response:
        return json_response(list(self.submissions.values()))

    def _admit(self, request: Request, operation: str) -> tuple[Element, str]:
        """The request's content and its taxpayer, once sender and shape have passed."""
        sender = self.valid_sender(request)
        if sender is None or self.options["certificates_revoked"]:
            raise Refusal(Response(302, b"", "text/html", {"Location": _ERROR_PAGE}))
        if not self.options["active"]:
            raise Refusal(replies.fault("4134"))
        content = self._content(request, operation)
        taxpayer = text(content, "Cabecera/ObligadoEmision/NIF")
        if not self.in_census(taxpayer):
            raise Refusal(replies.fault("4104"))
        if not names_taxpayer(sender, taxpayer):
            if not any(names_taxpayer(sender, each) for each in self.options["representatives"]):
                raise Refusal(replies.fault("4112"))
            if operation == shapes.QUERY:
                raise Refusal(replies.fault("4140"))
        return content, taxpayer

    def _content(self, request: Request, operation: str) -> Element:
        if request.headers.get_content_type() != "text/xml":
            raise Refusal(Response(415, b"Unsupported Media Type"))
        try:
            content = grammar.parse(request.body).find(f"{{{replies.SOAP}}}Body/*")
        except MalformedError:
            raise Refusal(replies.fault("4103")) from None
        if content is None or grammar.name_of(content) != operation:
            raise Refusal(replies.fault("4118"))
        try:
            shapes.check(content, self.world.schemas.folder_for("verifactu"))
        except MalformedError as error:
            raise Refusal(replies.fault("4102", str(error))) from None
        return content

    def _take(self, record: Element, taxpayer: str, *, after_incident: bool) -> Judgement:
        now, held = self.local_now(), self._held(record)
        errors = validation.errors(record, taxpayer, now.date(), self.in_census)
        if code := next(errors, "") or _conflict(record, held):
            return self._reject(record, code, duplicate=held if code == "3000" else None)
        system = (text(record, f"SistemaInformatico/{n}") for n in _INSTALLATION)
        installation = "|".join((taxpayer, *system))
        is_first = find(record, "Encadenamiento/PrimerRegistro") is not None
        if is_first and installation in self.installations:
            code = "2007"
        else:
            code = next(validation.warnings(record, now, after_incident=after_incident), "")
        self.installations.setdefault(installation, True)
        self._store(record, held, code)
        return Judgement(record, code, is_stored=True)

    def _held(self, record: Element) -> Held | None:
        row: Held | None = self.documents.get(_key(record))
        return row if row and row["state"] != "rejected" else None

    def _reject(self, record: Element, code: str, duplicate: Held | None = None) -> Judgement:
        # AEAT keeps nothing of a rejected record. This row is for the control routes only.
        if self._held(record) is None:
            self.documents[_key(record)] = {"state": "rejected", "payload": _payload(record)}
        return Judgement(record, code, is_stored=False, duplicate=duplicate)

    def _store(self, record: Element, held: Held | None, code: str) -> None:
        now, identity = self.local_now(), validation.identity(record)
        row: dict[str, Any] = {
            "id": identity,
            "state": "accepted",
            "payload": _payload(record),
            "period": (text(record, "FechaOperacion") or identity[2])[3:],
        }
        if validation.is_annulment(record):
            row = {**row, **(held or {}), "state": "cancelled"}
        self.documents[_key(record)] = {
            **row,
            "last_record": _payload(record),
            "code": code,
            "changed_at": now.isoformat(timespec="seconds"),
            "request_id": f"{now:%Y%m%d%H%M%S%f}",
        }


def _conflict(record: Element, held: Held | None) -> str:
    """Annex 6 of the validations: whether a record needs an earlier one or forbids it."""
    if validation.is_annulment(record):
        if text(record, "SinRegistroPrevio") == "S":
            # AEAT refuses this. Its code for the case is unconfirmed.
            return "1276" if held else ""
        return "" if held else "3002"
    if text(record, "Subsanacion") == "S" and text(record, "RechazoPrevio") != "X":
        return "" if held else "3002"
    return "3000" if held else ""


def _key(record: Element) -> str:
    return "/".join(validation.identity(record))


def _payload(record: Element) -> str:
    return etree.tostring(record, encoding="unicode", with_tail=False)
