"""The CAE operations of WSFEv1, and the controls that stand in for ARCA's portal."""

from datetime import timedelta

from stdnum.ar import cuit as cuits

from sandbox.argentina import rules, soap, tables
from sandbox.argentina.caea import Caea
from sandbox.argentina.register import NOT_FOUND, Values, cuit_of, new_code, operation
from sandbox.argentina.soap import Note
from sandbox.argentina.voucher import Voucher, day, key_of
from sandbox.messages import Request, Response, json_response
from sandbox.service import route

_NOT_NEXT = (
    10016,
    "El numero o fecha del comprobante no se corresponde con el proximo a autorizar. "
    "Consultar metodo FECompUltimoAutorizado.",
)
_TAXPAYER_LISTS = (
    "caea_points_of_sale",
    "closed_points_of_sale",
    "inactive_buyers",
    "large_buyers",
)


class Arca(Caea):
    name = "arca"
    default_options = {
        # Seconds before a certificate gets another ticket. 43200 is the ticket's whole life.
        "login_hold_off": 120,
        # Days after a fortnight to report its CAEA. The rule says 8; a recorded reply had 5.
        "report_days": 8,
    }

    @route("POST", "/taxpayers", control=True)
    def enrol(self, request: Request) -> Response:
        """Registers a CUIT. Each list given is added to what it already has."""
        wanted, taxpayers = request.json(), self.table("taxpayers")
        cuit = cuits.validate(wanted["cuit"])
        known = taxpayers.get(cuit, {})
        taxpayers[cuit] = {
            name: sorted({*known.get(name, ()), *wanted.get(name, ())}) for name in _TAXPAYER_LISTS
        }
        return json_response(taxpayers[cuit])

    @route("POST", r"/documents/(?P<key>[0-9-]+)/buyer-rejection", control=True)
    def reject_as_buyer(self, request: Request, key: str) -> Response:
        self.documents[key] = {**self.documents[key], "buyer_rejected": True}
        return json_response({})

    @route("DELETE", "/tickets", control=True)
    def revoke_tickets(self, request: Request) -> Response:
        self.table("tickets").clear()
        return json_response({})

    @operation("FEDummy")
    def dummy(self, sent: Values) -> Values:
        return {"AppServer": "OK", "DbServer": "OK", "AuthServer": "OK"}

    @operation("FECompTotXRequest", blank={"RegXReq": 0})
    def batch_limit(self, sent: Values) -> Values:
        return {"RegXReq": tables.MAX_PER_REQUEST}

    @operation("FECompUltimoAutorizado", blank={"PtoVta": 0, "CbteTipo": 0, "CbteNro": 0})
    def last_authorized(self, sent: Values) -> Values:
        point, voucher_type = sent["PtoVta"], sent["CbteTipo"]
        if not 1 <= point <= 99998:
            return soap.errors((11000, "PtoVta debe estar entre 1 y 99998."))
        if voucher_type not in tables.CLASS_OF:
            return soap.errors((11001, "CbteTipo no esta habilitado."))
        if not self.kind_of_point(cuit_of(sent), point):
            return soap.errors((11002, "El punto de venta no esta habilitado en este WS."))
        last = self.last_of(key_of(cuit_of(sent), point, voucher_type))
        return {"PtoVta": point, "CbteTipo": voucher_type, "CbteNro": last["number"]}

    @operation("FECompConsultar")
    def consult(self, sent: Values) -> Values:
        wanted = sent["FeCompConsReq"]
        point, voucher_type = wanted["PtoVta"], wanted["CbteTipo"]
        row = self.documents.get(key_of(cuit_of(sent), point, voucher_type, wanted["CbteNro"]))
        if row is None or row["state"] != "accepted":
            return soap.errors(NOT_FOUND)
        found = {
            **row["fields"],
            "Resultado": "A",
            **row["proof"],
            "Observaciones": soap.listed("Obs", row["warnings"]),
            "PtoVta": point,
            "CbteTipo": voucher_type,
        }
        return {"ResultGet": found}

    @operation("FEParamGetCotizacion")
    def exchange_rate(self, sent: Values) -> Values:
        currency = sent.get("MonId")
        if currency not in tables.CURRENCIES:
            return soap.errors((12000 if currency else 12001, "MonId falta o no existe."))
        asked = day(sent["FchCotiz"]) if "FchCotiz" in sent else self.today - timedelta(days=1)
        if asked is None:
            return soap.errors((12002, "FchCotiz debe tener el formato YYYYMMDD."))
        # Unconfirmed: what ARCA answers for a day without a quotation.
        if currency not in tables.RATES or ("FchCotiz" in sent and asked.weekday() > 4):
            return soap.errors(NOT_FOUND)
        quoted = asked - timedelta(days=max(asked.weekday() - 4, 0))
        rate = tables.RATES[currency]
        return {"ResultGet": {"MonId": currency, "MonCotiz": rate, "FchCotiz": f"{quoted:%Y%m%d}"}}

    @operation("FECAESolicitar", submission=True)
    def authorize(self, sent: Values) -> Values:
        batch, errors = sent["FeCAEReq"], []
        point = batch["FeCabReq"]["PtoVta"]
        if batch["FeCabReq"]["CbteTipo"] not in tables.CLASS_OF:
            errors.append((10007, "CbteTipo no existe."))
        if not 1 <= point <= 99998:
            errors.append((10004, "PtoVta debe estar entre 1 y 99998."))
        elif self.kind_of_point(cuit_of(sent), point) != "CAE":
            errors.append((10005, "El punto de venta no esta dado de alta para CAE."))
        return self.process(sent, batch, errors, self._decide, "FECAEDetResponse")

    def _decide(self, voucher: Voucher, sent: Values) -> tuple[Values, list[Note]]:
        last, fields = self.last_of(voucher.series), voucher.fields
        if fields["CbteDesde"] != last["number"] + 1 or fields["CbteFch"] < last["date"]:
            return _outcome("R", []), [_NOT_NEXT]
        notes = _date_errors(voucher) + rules.broken_rules(voucher)
        if sent["must_reject"]:
            notes.append((10048, "ImpTotal no es la suma de sus partes."))
        if reasons := [note for note in notes if note[0] not in rules.WARNINGS]:
            return _outcome("R", reasons), []
        code, due = new_code(), f"{voucher.dated + timedelta(days=10):%Y%m%d}"
        self.keep(
            voucher, sent["payload"], notes, CodAutorizacion=code, EmisionTipo="CAE", FchVto=due
        )
        return _outcome("A", notes, code, due), []


def _outcome(result: str, notes: list[Note], code: str = "", due: str = "") -> Values:
    observations = soap.listed("Obs", notes)
    return {"Resultado": result, "Observaciones": observations, "CAE": code, "CAEFchVto": due}


def _date_errors(voucher: Voucher) -> list[Note]:
    is_service = voucher.fields["Concepto"] != 1 and not voucher.is_fce
    back = ahead = 10 if is_service else 5
    if voucher.is_fce:
        ahead = 0 if voucher.is_note else 1
    distance = (voucher.dated - voucher.today).days
    if not -back <= distance <= ahead:
        return [(10016, f"Campo CbteFch Debe estar comprendido en el rango N-{back} y N+{ahead}")]
    if distance > 0 and not is_service and voucher.dated.month != voucher.today.month:
        return [(10152, "Una fecha futura debe ser del mes en curso.")]
    return []
