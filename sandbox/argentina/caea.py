"""The CAEA operations: granting a fortnight's code and hearing what was issued under it."""

import re
from calendar import monthrange
from datetime import date, timedelta

from sandbox.argentina import rules, soap, tables
from sandbox.argentina.register import NOT_FOUND, Register, Values, cuit_of, new_code, operation
from sandbox.argentina.soap import Note
from sandbox.argentina.voucher import Voucher, day

# The same rule has another code in a report. One not listed keeps the code it has for a CAE,
# and rejects, which may be stricter than ARCA.
_OWN_CODES = {10013: 1403, 10018: 715, 10030: 713, 10037: 1401, 10069: 788, 10242: 823, 10246: 826}
_ONLY_WARN = {10048: 724, 10051: 1006, 10243: 824}


def _fortnight(month: date, half: int) -> tuple[date, date]:
    if half == 1:
        return month, month.replace(day=15)
    return month.replace(day=16), month.replace(day=monthrange(month.year, month.month)[1])


def _grant_key(sent: Values) -> str:
    return f"{cuit_of(sent)}-{sent['Periodo']}-{sent['Orden']}"


class Caea(Register):
    @operation("FECAEASolicitar")
    def request_caea(self, sent: Values) -> Values:
        month = day(f"{sent['Periodo']}01")
        if month is None:
            return soap.errors((15004, "Periodo debe tener el formato AAAAMM."))
        if sent["Orden"] not in (1, 2):
            return soap.errors((15005, "Orden debe ser 1 o 2."))
        first, last = _fortnight(month, sent["Orden"])
        if not first - timedelta(days=5) <= self.today <= last:
            return soap.errors((15006, "Se solicita desde 5 dias antes y hasta fin de quincena."))
        if _grant_key(sent) in self.table("grants"):
            granted = (15008, "Existe un CAEA otorgado para el periodo y orden informado.")
            return {"ResultGet": {"Periodo": 0, "Orden": 0}, **soap.errors(granted)}
        grant = {
            "CAEA": new_code(),
            "Periodo": sent["Periodo"],
            "Orden": sent["Orden"],
            "FchVigDesde": f"{first:%Y%m%d}",
            "FchVigHasta": f"{last:%Y%m%d}",
            "FchTopeInf": f"{last + timedelta(days=self.options['report_days']):%Y%m%d}",
            "FchProceso": f"{self.now:%Y%m%d%H%M%S}",
        }
        self.table("grants")[_grant_key(sent)] = grant
        self.table("codes")[grant["CAEA"]] = {**grant, "cuit": cuit_of(sent)}
        return {"ResultGet": grant}

    @operation("FECAEAConsultar")
    def consult_caea(self, sent: Values) -> Values:
        if grant := self.table("grants").get(_grant_key(sent)):
            return {"ResultGet": grant}
        asked = {"Periodo": sent["Periodo"], "Orden": sent["Orden"]}
        return {"ResultGet": asked, **soap.errors(NOT_FOUND)}

    @operation("FECAEARegInformativo", submission=True)
    def report(self, sent: Values) -> Values:
        batch, errors = sent["FeCAEARegInfReq"], []
        if batch["FeCabReq"]["CbteTipo"] not in tables.CLASS_OF:
            errors.append((700, "CbteTipo no esta permitido."))
        if self.kind_of_point(cuit_of(sent), batch["FeCabReq"]["PtoVta"]) != "CAEA":
            errors.append((701, "El punto de venta no esta habilitado para CAEA."))
        return self.process(sent, batch, errors, self._hear, "FECAEADetResponse")

    @operation("FECAEASinMovimientoInformar", blank={"CAEA": None, "FchProceso": None, "PtoVta": 0})
    def declare_unused(self, sent: Values) -> Values:
        code, point = sent.get("CAEA", ""), sent["PtoVta"]
        echo = {"CAEA": code, "FchProceso": f"{self.today:%Y%m%d}", "PtoVta": point}
        if error := self._notice_error(cuit_of(sent), code, point):
            return {**echo, "Resultado": "R", **soap.errors(error)}
        self.table("movements")[f"{code}-{point}"] = {"used": False, "notice": echo}
        return {**echo, "Resultado": "A"}

    @operation("FECAEASinMovimientoConsultar")
    def consult_unused(self, sent: Values) -> Values:
        movement = self.table("movements").get(f"{sent.get('CAEA')}-{sent['PtoVta']}")
        if movement is None:
            return soap.errors((10102, "El CAEA no fue informado como sin movimientos."))
        if movement["used"]:
            return soap.errors((10105, "El punto de venta registra comprobantes informados."))
        return {"ResultGet": {"FECAEASinMov": movement["notice"]}}

    def _notice_error(self, cuit: str, code: str, point: int) -> Note | None:
        grant, movement = (
            self.table("codes").get(code),
            self.table("movements").get(f"{code}-{point}"),
        )
        if grant is None:
            return 1200, "El codigo de autorizacion debe ser del tipo CAEA"
        checks = [
            (1201, grant["cuit"] != cuit, "El CAEA es de otra CUIT."),
            (1203, f"{self.today:%Y%m%d}" <= grant["FchVigDesde"], "El CAEA recien comienza."),
            (1204, self.kind_of_point(cuit, point) != "CAEA", "El punto de venta no es CAEA."),
            (1202, movement and movement["used"], "El CAEA fue utilizado en el punto de venta."),
            (1209, movement, "El punto de venta ya fue notificado."),
        ]
        return next(((number, text) for number, broken, text in checks if broken), None)

    def _hear(self, voucher: Voucher, sent: Values) -> tuple[Values, list[Note]]:
        code = voucher.fields.get("CAEA", "")
        errors = [(n, text) for n, broken, text in self._report_checks(voucher, code) if broken]
        if sent["must_reject"]:
            errors.append((781, "El alta del punto de venta es posterior al comprobante."))
        warnings = []
        for number, text in rules.broken_rules(voucher):
            if number in _ONLY_WARN:
                warnings.append((_ONLY_WARN[number], text))
            elif number not in rules.WARNINGS:
                errors.append((_OWN_CODES.get(number, number), text))
        if errors:
            return {"Resultado": "R", "CAEA": ""}, errors
        until = self.table("codes")[code]["FchVigHasta"]
        proof = {"CodAutorizacion": code, "EmisionTipo": "CAEA", "FchVto": until}
        self.keep(voucher, sent["payload"], warnings, **proof)
        self.table("movements")[f"{code}-{voucher.point}"] = {"used": True}
        return {"Resultado": "A", "Observaciones": soap.listed("Obs", warnings), "CAEA": code}, []

    def _report_checks(self, v: Voucher, code: str) -> rules.Checks:
        grant, last = self.table("codes").get(code), self.last_of(v.series)
        dated, generated = v.fields["CbteFch"], v.fields.get("CbteFchHsGen")
        anonymous = v.fields["DocTipo"] == 99 and v.in_pesos >= tables.IDENTIFY_FROM
        yield 782, not code, "El <CAEA> es obligatorio informarlo."
        yield 780, code and not grant, "El CAEA no esta registrado."
        yield 783, not day(dated), "CbteFch debe tener el formato yyyymmdd."
        yield 703, v.fields["CbteDesde"] != last["number"] + 1, "El numero no es el proximo."
        yield 704, dated < last["date"], "La fecha es anterior a la del ultimo comprobante."
        yield 1417, anonymous, "Por el importe, debe identificar al receptor."
        yield 1440, not generated, "CbteFchHsGen es obligatorio."
        yield 1441, generated and not re.fullmatch("[0-9]{14}", generated), "CbteFchHsGen invalido."
        if grant:
            within = grant["FchVigDesde"] <= dated <= grant["FchVigHasta"]
            yield 705, grant["cuit"] != v.cuit, "El CAEA es de otra CUIT."
            yield 702, not within, "CbteFch esta fuera de la vigencia del CAEA."
            yield 1414, f"{v.today:%Y%m%d}" <= grant["FchVigDesde"], "El CAEA recien comienza."
