"""The Ministry's signer. It answers 200 to its own errors, and writes the JSON anew."""

import re

import orjson

from sandbox.el_salvador import keys
from sandbox.messages import Request, Response, json_response
from sandbox.service import Service, route


class Firmador(Service):
    name = "firmador"

    @route("GET", "/firmardocumento/status")
    def status(self, request: Request) -> Response:
        return Response(200, b"Application is running...!!")

    @route("POST", "/firmardocumento/", submission=True)
    def firmardocumento(self, request: Request) -> Response:
        try:
            wanted = request.json()
            nit, password, document = (wanted.get(key) for key in ("nit", "passwordPri", "dteJson"))
        except (ValueError, AttributeError):
            return Response(400, b"Bad Request")
        if not re.fullmatch(r"[0-9]{14}", str(nit)):
            return _error("809", ["Formato de NIT no valido - (00000000000000)"])
        if not password or not isinstance(document, dict):
            return _error("809", ["Son datos requeridos"])
        taxpayer = self.world.table(keys.TAXPAYERS).get(nit)
        if taxpayer is None:
            return _error("812", "No se encontro el archivo")
        if password != taxpayer["key_password"] or request.must_reject:
            return _error("803", "Password no valido")
        # Like the Java service, it reads amounts as doubles.
        written = orjson.dumps(document, default=float, option=orjson.OPT_INDENT_2)
        jws = keys.sign(written, taxpayer["key"])
        code = document.get("identificacion", {}).get("codigoGeneracion", "")
        self.documents[str(code)] = {"state": "accepted", "payload": jws}
        return json_response({"status": "OK", "body": jws})


def _error(code: str, message: str | list[str]) -> Response:
    return json_response({"status": "ERROR", "body": {"codigo": code, "mensaje": message}})
