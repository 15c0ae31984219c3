"""The three Basque authorities. A mode with `only` set to a province leaves the others up."""

from collections.abc import Sequence
from typing import Any
from uuid import uuid4

from lxml import etree

from sandbox.messages import Request, Response
from sandbox.service import route
from sandbox.spain.authority import SpanishAuthority, broken, names_taxpayer
from sandbox.spain.grammar import MalformedError, node, text
from sandbox.ticketbai import lroe, shapes
from sandbox.ticketbai.findings import Finding
from sandbox.ticketbai.register import File, Register

_NAMESPACE = "urn:ticketbai:emision"
_ARABA = {
    "facturas": shapes.INVOICE,
    "anulaciones": shapes.ANNULMENT,
    "facturas/subsanarmodificar": shapes.ZUZENDU,
    "anulaciones/baja": shapes.ZUZENDU_ANNULMENT,
}
_GIPUZKOA = {
    "alta": shapes.INVOICE,
    "baja": shapes.ANNULMENT,
    "zuzendu-alta": shapes.ZUZENDU,
    "zuzendu-baja": shapes.ZUZENDU_ANNULMENT,
}


class TicketBai(SpanishAuthority):
    name = "ticketbai"
    default_options = {"unknown_nifs": [], "certificates_revoked": False, "active": True}

    @route("POST", f"/araba/(?P<path>{'|'.join(_ARABA)})", submission=True)
    def araba(self, request: Request, path: str) -> Response:
        return self._receive(request, "araba", _ARABA[path])

    @route("POST", f"/gipuzkoa/(?P<path>{'|'.join(_GIPUZKOA)})", submission=True)
    def gipuzkoa(self, request: Request, path: str) -> Response:
        return self._receive(request, "gipuzkoa", _GIPUZKOA[path])

    @route("POST", "/bizkaia/N3B4000M/aurkezpena", submission=True)
    def bizkaia(self, request: Request) -> Response:
        return lroe.receive(self, request)

    def list_documents(self) -> list[dict[str, Any]]:
        return [
            {"key": row["identifier"], "state": row["state"], "payload": row["payload"]}
            for row in self.documents.values()
        ]

    def _receive(self, request: Request, province: str, kind: str) -> Response:
        if request.headers.get_content_type() != "application/xml":
            return Response(415, b"Unsupported Media Type")
        sender = self.valid_sender(request)
        if sender is None or self.options["certificates_revoked"]:
            return self._reply([("001", "Error en el certificado remitente.")])
        if not self.options["active"]:
            return self._reply([("006", "El servicio de recepción no está disponible.")])
        reference = self.world.schemas.folder_for("ticketbai")
        try:
            file = File(shapes.read_file(request.body, kind, reference), request.body)
        except MalformedError as error:
            return self._reply([("002", f"{Finding.SCHEMA.message} {error}"[:250])])
        buyer = text(file.root, ".//IDDestinatario/NIF")
        known = broken(
            (Finding.REFUSED, request.must_reject),
            (Finding.SENDER, not names_taxpayer(sender, file.issuer)),
            (Finding.BAD_NIF, buyer and not self.in_census(buyer)),
        )
        amends = text(file.root, "Cabecera/Accion") == "MODIFICAR"
        result = Register(self, province).take(file, known, amends=amends)
        codes = [(each.direct_code, each.message) for each in result.findings]
        if not result.is_stored:
            return self._reply(codes)
        return self._reply(
            codes, result.identifier, f"TBAI{uuid4()}" if province == "gipuzkoa" else ""
        )

    def _reply(
        self, codes: Sequence[tuple[str, str]], identifier: str = "", csv: str = ""
    ) -> Response:
        """Only a file that was received gets its identifier back."""
        state = ("00", "Recibido", "Jasota") if identifier else ("01", "Rechazado", "Baztertua")
        results = (
            node(
                "ResultadosValidacion", *map(node, ("Codigo", "Descripcion", "Azalpena"), (c, m, m))
            )
            for c, m in codes
        )
        output = node(
            "Salida",
            node("IdentificadorTBAI", identifier) if identifier else None,
            node("FechaRecepcion", f"{self.local_now():%d-%m-%Y %H:%M:%S}"),
            *map(node, ("Estado", "Descripcion", "Azalpena"), state),
            *results,
            node("CSV", csv) if csv else None,
        )
        root = node(f"{{{_NAMESPACE}}}TicketBaiResponse", output, prefixes={"ns2": _NAMESPACE})
        return Response(
            200, etree.tostring(root, encoding="UTF-8"), "application/xml;charset=UTF-8"
        )
