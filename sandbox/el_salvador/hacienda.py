"""The Ministry's test host, as Manual Técnico 4 describes it."""

import re
import secrets
from dataclasses import asdict
from datetime import timedelta
from typing import Any
from urllib.parse import parse_qsl
from uuid import uuid4

import jwt

from sandbox.el_salvador import keys
from sandbox.el_salvador.arithmetic import Json
from sandbox.el_salvador.faults import Fault
from sandbox.el_salvador.reception import AMBIENTE, Reception, identification
from sandbox.el_salvador.register import ZONE, Caller, Register
from sandbox.messages import Refusal, Request, Response, json_response
from sandbox.service import Service, route
from sandbox.world import World

TOKEN_SECONDS = 24 * 3600
ORDINARY_LOTE_HOURS = range(8, 17)
UUID_4 = "[0-9A-F]{8}-[0-9A-F]{4}-4[0-9A-F]{3}-[0-9A-F]{4}-[0-9A-F]{12}"
NOT_FOUND = {
    **dict.fromkeys(("estado", "codigoGeneracion", "selloRecibido", "clasificaMsg")),
    "codigoMsg": "999",
    "descripcionMsg": "No se encontro ningun registro que coincida",
}


class Hacienda(Service):
    name = "hacienda"
    default_options = {
        "lote_seconds": 0,
        "lote_verdicts": 100,
        "lote_versions": [1, 2],
        "event_version": 4,
        "repeat_event_verdict": False,
        "query_shows_rejected": False,
        "query_shows_returns": True,
        "enforce_deadlines": True,
        "holidays": ["01-01", "05-01", "05-10", "06-17", "08-06", "09-15", "11-02"],
        "clean_observations": [],
        "unknown_nits": [],
        "reject_codes": [],
    }

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.taxpayers = world.table(keys.TAXPAYERS)
        self.logins, self.tokens = self.table("logins"), self.table("tokens")
        self.numbers, self.listings = self.table("numbers"), self.table("listings")
        self.events = self.table("events")
        self.queue, self.lotes = self.table("queue"), self.table("lotes")

    @route("POST", "/taxpayers", control=True)
    def enrol(self, request: Request) -> Response:
        wanted = request.json()
        nit = wanted["nit"]
        if not re.fullmatch("[0-9]{14}|[0-9]{9}", nit):
            raise ValueError("a NIT has 14 or 9 digits")
        if nit not in self.taxpayers:
            self.taxpayers[nit] = {"key": keys.key_for(nit), "key_password": secrets.token_hex(12)}
        key, key_password = self.taxpayers[nit]["key"], self.taxpayers[nit]["key_password"]
        api_password = secrets.token_hex(12)
        self.logins[f"{nit}:{api_password}"] = {"nit": nit, "holder": wanted.get("holder", "")}
        expiry = self.world.now() + timedelta(days=float(wanted.get("days", 5 * 365)))
        certificate = keys.certificate_file(nit, key, key_password, expiry)
        return json_response(
            {"certificate": certificate, "key_password": key_password, "api_password": api_password}
        )

    @route("GET", "/events", control=True)
    def list_events(self, request: Request) -> Response:
        shown = ("state", "type", "payload")
        return json_response(
            [
                {"key": key, **{name: row[name] for name in shown}}
                for key, row in self.events.items()
            ]
        )

    @route("DELETE", "/tokens", control=True)
    def revoke_tokens(self, request: Request) -> Response:
        self.tokens.clear()
        return json_response({})

    @route("POST", "/seguridad/auth")
    def auth(self, request: Request) -> Response:
        form = dict(parse_qsl(request.body.decode(errors="replace")))
        login = self.logins.get(f"{form.get('user')}:{form.get('pwd')}")
        if login is None or not request.headers.get("User-Agent"):
            return _unauthorized("Usuario no valido", 200)
        claims = {"sub": login["nit"], "exp": int(self.world.now().timestamp()) + TOKEN_SECONDS}
        token = f"Bearer {jwt.encode(claims, secrets.token_hex(32), 'HS512')}"
        self.tokens[token] = {"caller": login, "expires": claims["exp"]}
        role = {"rol": {"nombre": "Usuario", "codigo": "ROLE_USER"}, "roles": ["ROLE_USER"]}
        body = {"user": login["nit"], "token": token, **role, "tokenType": "Bearer"}
        return json_response({"status": "OK", "body": body})

    @route("POST", "/fesv/recepciondte", submission=True)
    def recepciondte(self, request: Request) -> Response:
        reception, body = self._open(request, ambiente=str, idEnvio=int, version=int, documento=str)
        return _answer(reception.take_document(body["documento"], body))

    @route("POST", "/fesv/anulardte", submission=True)
    def anulardte(self, request: Request) -> Response:
        reception, body = self._open(request, ambiente=str, idEnvio=int, version=int, documento=str)
        if body["version"] != 3:
            raise _bad_parameters(reception)
        return _answer(reception.take_event(body["documento"], "invalidacion"))

    @route("POST", "/fesv/recepcion/consultadte")
    def consultadte(self, request: Request) -> Response:
        _, body = self._open(request, nitEmisor=str, tdte=str, codigoGeneracion=str)
        self.tick()
        row = self.documents.get(body["codigoGeneracion"])
        if (
            row is None
            or (row["nit"], row["type"]) != (body["nitEmisor"], body["tdte"])
            or (row["state"] == "rejected" and not self.options["query_shows_rejected"])
            or (row["type"] == "18" and not self.options["query_shows_returns"])
        ):
            return json_response(NOT_FOUND, 400)
        return json_response(row["verdict"], 202)

    @route("POST", "/fesv/contingencia", submission=True)
    def contingencia(self, request: Request) -> Response:
        reception, body = self._open(request, nit=str, documento=str)
        shape = f"contingencia-{self.options['event_version']}"
        verdict = reception.take_event(body["documento"], shape)
        seal = verdict["selloRecibido"]
        reasons = [] if seal else [verdict["descripcionMsg"], *verdict["observaciones"]]
        return json_response(
            {
                "estado": "RECIBIDO" if seal else "RECHAZADO",
                "fechaHora": verdict["fhProcesamiento"],
                "mensaje": "Documento recibido" if seal else "Validaciones no superadas",
                "selloRecibido": seal,
                "observaciones": reasons,
            }
        )

    @route("POST", "/fesv/recepcionlote", submission=True)
    def recepcionlote(self, request: Request) -> Response:
        reception, body = self._open(
            request, ambiente=str, idEnvio=str, version=int, nitEmisor=str, documentos=list
        )
        if not self._is_lote(body, reception):
            raise _bad_parameters(reception)
        code = str(uuid4()).upper()
        self.queue[code] = {
            "caller": asdict(reception.register.caller),
            "documents": body["documentos"],
            "must_reject": request.must_reject,
            "received": self.world.now().timestamp(),
        }
        receipt = reception.verdict(
            None, estado="RECIBIDO", descripcionMsg="LOTE RECIBIDO", version=1, versionApp=1
        )
        for key in ("codigoGeneracion", "selloRecibido", "observaciones"):
            del receipt[key]
        return json_response({**receipt, "idEnvio": body["idEnvio"], "codigoLote": code})

    @route("GET", "/fesv/recepcion/consultadtelote/(?P<code>[^/]+)")
    def consultadtelote(self, request: Request, code: str) -> Response:
        caller = self._caller(request)
        self._process(code)
        lote = self.lotes.get(code)
        if lote is None or lote["nit"] != caller.nit:
            return Response(200, b"", "application/json")
        verdicts = lote["verdicts"][: self.options["lote_verdicts"]]
        return json_response(
            {
                "procesados": [each for each in verdicts if each["selloRecibido"]],
                "rechazados": [each for each in verdicts if not each["selloRecibido"]],
            }
        )

    def tick(self) -> None:
        for code in self.queue:
            with self.lock:
                self._process(code)

    def _process(self, code: str) -> None:
        lote = self.queue.get(code)
        if (
            not lote
            or self.world.now().timestamp() < lote["received"] + self.options["lote_seconds"]
        ):
            return
        reception = self._reception(Caller(**lote["caller"]), lote["must_reject"])
        verdicts = [
            {**reception.take_document(jws), "index": index}
            for index, jws in enumerate(lote["documents"])
        ]
        self.lotes[code] = {"nit": lote["caller"]["nit"], "verdicts": verdicts}
        del self.queue[code]

    def _is_lote(self, body: Json, reception: Reception) -> bool:
        documents = body["documentos"]
        if not (0 < len(documents) <= 100 and all(isinstance(jws, str) for jws in documents)):
            return False
        modes = (identification(keys.payload(jws)).get("tipoOperacion") for jws in documents)
        return (
            re.fullmatch(UUID_4, body["idEnvio"]) is not None
            and body["version"] in self.options["lote_versions"]
            and (reception.register.now.hour in ORDINARY_LOTE_HOURS or all(m == 2 for m in modes))
        )

    def _caller(self, request: Request) -> Caller:
        token = self.tokens.get(request.headers.get("Authorization", ""))
        if token is None or token["expires"] <= self.world.now().timestamp():
            raise Refusal(_unauthorized("ERROR TOKEN INVÁLIDO", 401))
        return Caller(**token["caller"])

    def _reception(self, caller: Caller, must_reject: bool) -> Reception:
        tables = (self.documents, self.numbers, self.events, self.listings)
        register = Register(caller, self.world.now().astimezone(ZONE), self.options, *tables)
        key = self.taxpayers[caller.nit]["key"]
        return Reception(register, key, self.world.schemas.folder_for("el_salvador"), must_reject)

    def _open(self, request: Request, **expected: type) -> tuple[Reception, Json]:
        """Check the token, then that the body has these fields and is the caller's own."""
        caller = self._caller(request)
        reception = self._reception(caller, request.must_reject)
        if request.headers.get_content_type() != "application/json":
            raise Refusal(Response(415, b"Unsupported Media Type"))
        try:
            body: Any = request.json()
            fits = all(type(body[name]) is kind for name, kind in expected.items())
        except (ValueError, KeyError, TypeError):
            raise _bad_parameters(reception) from None
        own = {"ambiente": AMBIENTE, "nit": caller.nit, "nitEmisor": caller.nit}
        if not fits or any(body.get(name, value) != value for name, value in own.items()):
            raise _bad_parameters(reception)
        return reception, body


def _answer(verdict: Json) -> Response:
    return json_response(verdict, 200 if verdict["selloRecibido"] else 400)


def _bad_parameters(reception: Reception) -> Refusal:
    return Refusal(_answer(reception.rejection(None, Fault("094"))))


def _unauthorized(message: str, status: int) -> Response:
    return json_response({"status": "ERROR", "error": "Unauthorized", "message": message}, status)
