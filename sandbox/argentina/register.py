"""What the CAE and CAEA operations share: the ticket check, the header check and the register."""

import secrets
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import wraps
from typing import Any

from lxml import etree

from sandbox.argentina import schema, soap, tables
from sandbox.argentina.login import Login
from sandbox.argentina.soap import Note
from sandbox.argentina.voucher import Voucher
from sandbox.messages import Request, Response
from sandbox.service import route

PATH = "/wsfev1/service.asmx"
NOT_FOUND = (602, "No existen datos en nuestros registros para los parametros ingresados.")

Values = dict[str, Any]


def operation(
    name: str, *, blank: Values | None = None, submission: bool = False
) -> Callable[[Callable[..., Values]], Callable[..., Response]]:
    """Serve a WSFEv1 operation. `blank` holds the integers that stand as 0 beside an error."""

    def decorate(handler: Callable[..., Values]) -> Callable[..., Response]:
        @wraps(handler)
        def serve(self: "Register", request: Request) -> Response:
            sent = self.read(request, name)
            error = None if name == "FEDummy" else self.ticket_error(sent.get("Auth"))
            result = soap.errors(error) if error else handler(self, sent)
            return self.answer(name, {**(blank or {}), **result})

        def is_named(request: Request) -> bool:
            return soap.action_of(request) == soap.FEV1 + name

        return route("POST", PATH, submission=submission, when=is_named)(serve)

    return decorate


def new_code() -> str:
    return str(10**13 + secrets.randbelow(9 * 10**13))


def cuit_of(sent: Values) -> str:
    return str(sent["Auth"]["Cuit"])


class Register(Login):
    @property
    def now(self) -> datetime:
        return self.world.now().astimezone(tables.ARGENTINE_TIME)

    @property
    def today(self) -> date:
        return self.now.date()

    @route("POST", PATH)
    def unknown_action(self, request: Request) -> Response:
        raise soap.fault("Server did not recognize the value of HTTP Header SOAPAction.")

    def read(self, request: Request, name: str) -> Values:
        """The request's values, its `payload` without the ticket, and `must_reject`."""
        body = soap.body_of(request)
        if body.tag != f"{{{soap.FEV1}}}{name}":
            raise soap.fault(f"The body is not a {name}.")
        schema.check_officially(body, self.world.schemas.folder_for("argentina"))
        sent: Values = schema.read(body, name)
        etree.strip_elements(body, f"{{{soap.FEV1}}}Auth")
        payload = etree.tostring(body, method="c14n", exclusive=True).decode()
        return {**sent, "payload": payload, "must_reject": request.must_reject}

    def answer(self, name: str, result: Values) -> Response:
        info = {"ambiente": "Sandbox", "fecha": self.now.isoformat(), "id": "0.0.0.0"}
        content = soap.element(f"{name}Response", {f"{name}Result": result})
        return soap.respond(content, header=soap.element("FEHeaderInfo", info))

    def kind_of_point(self, cuit: str, point: int) -> str | None:
        """`CAE`, `CAEA`, or None for a point of sale that the taxpayer does not have."""
        taxpayer = self.table("taxpayers")[cuit]
        if not 1 <= point <= 99998 or point in taxpayer["closed_points_of_sale"]:
            return None
        is_caea = point in tables.CAEA_POINTS or point in taxpayer["caea_points_of_sale"]
        return "CAEA" if is_caea else "CAE"

    def last_of(self, series: str) -> Values:
        last: Values = self.table("series").get(series, {"number": 0, "date": ""})
        return last

    def process(
        self,
        sent: Values,
        batch: Values,
        header_errors: list[Note],
        decide: Callable[[Voucher, Values], tuple[Values, list[Note]]],
        detail_name: str,
    ) -> Values:
        """Decide on each voucher in turn. The first rejection fails all that follow."""
        header, (rows,) = batch["FeCabReq"], batch["FeDetReq"].values()
        errors, details = header_errors + _count_errors(header, len(rows)), []
        stopped = bool(errors)
        for fields in rows:
            voucher, detail = self._voucher(sent, header, fields), {"Resultado": "R"}
            if not stopped:
                detail, own_errors = decide(voucher, sent)
                errors += own_errors
            if detail["Resultado"] == "R":
                stopped = True
                self._keep_rejected(voucher, sent["payload"])
            echoed = ("Concepto", "DocTipo", "DocNro", "CbteDesde", "CbteHasta", "CbteFch")
            details.append({**{name: voucher.fields[name] for name in echoed}, **detail})
        outcomes = {detail["Resultado"] for detail in details} or {"R"}
        summary = {
            "Cuit": cuit_of(sent),
            "PtoVta": header["PtoVta"],
            "CbteTipo": header["CbteTipo"],
            "FchProceso": f"{self.now:%Y%m%d%H%M%S}",
            "CantReg": header["CantReg"],
            "Resultado": "P" if len(outcomes) > 1 else outcomes.pop(),
            "Reproceso": "N",
        }
        return {"FeCabResp": summary, "FeDetResp": {detail_name: details}, **soap.errors(*errors)}

    def keep(self, voucher: Voucher, payload: str, warnings: list[Note], **proof: str) -> None:
        fields = {k: v for k, v in voucher.fields.items() if k not in ("CAEA", "CbteFchHsGen")}
        self.documents[voucher.key] = {
            "state": "accepted",
            "payload": payload,
            "fields": fields,
            "proof": {**proof, "FchProceso": f"{self.now:%Y%m%d%H%M%S}"},
            "warnings": warnings,
            "balance": fields["ImpTotal"],
            "buyer_rejected": False,
        }
        last = {"number": fields["CbteHasta"], "date": fields["CbteFch"]}
        self.table("series")[voucher.series] = last
        sign = -1 if voucher.type in tables.CREDIT_NOTES else 1
        for entry in voucher.entries("CbtesAsoc"):
            if original := voucher.cited(entry):
                balance = Decimal(original["balance"]) + sign * voucher.amount("ImpTotal")
                self.documents[voucher.cited_key(entry)] = {**original, "balance": str(balance)}

    def _keep_rejected(self, voucher: Voucher, payload: str) -> None:
        """ARCA keeps no rejection. The controls show the last one until the number is used."""
        if self.documents.get(voucher.key, {}).get("state") != "accepted":
            self.documents[voucher.key] = {"state": "rejected", "payload": payload}

    def _voucher(self, sent: Values, header: Values, fields: Values) -> Voucher:
        given = {**fields, "CbteFch": fields.get("CbteFch") or f"{self.today:%Y%m%d}"}
        if fields.get("CanMisMonExt") == "S" and fields.get("MonId") in tables.RATES:
            given.setdefault("MonCotiz", str(tables.RATES[fields["MonId"]]))
        # Stored in the schema's order, in which a look-up gives it back.
        order = schema.SHAPES["FECAEADetRequest"].replace("?", ":").split()
        names = [entry.partition(":")[0] for entry in order]
        return Voucher(
            cuit=cuit_of(sent),
            point=header["PtoVta"],
            type=header["CbteTipo"],
            fields={name: given[name] for name in names if name in given},
            today=self.today,
            taxpayer=self.table("taxpayers")[cuit_of(sent)],
            held=self.documents,
        )


def _count_errors(header: Values, count: int) -> list[Note]:
    limit = 1 if header["CbteTipo"] > 200 else tables.MAX_PER_REQUEST
    if not 1 <= header["CantReg"] <= 9998:
        return [(10001, "CantReg debe estar entre 1 y 9998.")]
    if header["CantReg"] != count:
        return [(10002, "CantReg no coincide con el detalle.")]
    return [(10003, "Demasiados comprobantes en el pedido.")] if count > limit else []
