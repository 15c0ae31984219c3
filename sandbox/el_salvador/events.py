"""The rules of the contingency event and the invalidation event (annex V)."""

from datetime import date, datetime, timedelta

from dateutil.relativedelta import relativedelta
from dateutil.rrule import DAILY, FR, MO, TH, TU, WE, rrule

from sandbox.el_salvador import keys
from sandbox.el_salvador.arithmetic import Json
from sandbox.el_salvador.faults import require
from sandbox.el_salvador.register import FACTURAS, LEEWAY, THREE_MONTHS, Register, buyer_of, moment

TWO_YEAR_ACTIVITIES = ("21001", "21008", "46482", "46484", "46491", "47721")


def enter_contingency(register: Register, event: Json, row: Json) -> None:
    head, cause, listed = event["identificacion"], event["motivo"], event["detalleDTE"]
    start, end = moment(cause["fInicio"], cause["hInicio"]), moment(cause["fFin"], cause["hFin"])
    today = register.now.date().isoformat()
    require(head["fTransmision"] >= today, "032", "identificacion.fTransmision")
    require(start < end <= register.now + LEEWAY, "017", "motivo.fFin")
    register.in_time(register.now <= end + timedelta(hours=24), "motivo.fFin")
    explained = cause["tipoContingencia"] != 5 or cause["motivoContingencia"]
    require(explained, "005", "motivo.motivoContingencia")
    codes = [each["codigoGeneracion"] for each in listed]
    numbers = [each["noItem"] for each in listed]
    require(numbers == list(range(1, len(listed) + 1)), "019", "detalleDTE.noItem")
    require(len(set(codes)) == len(codes), "025", "detalleDTE.codigoGeneracion")
    require(not any(map(register.is_sealed, codes)), "004", "detalleDTE.codigoGeneracion")
    register.events[head["codigoGeneracion"]] = {
        **row,
        "cause": cause["tipoContingencia"],
        "start": f"{start:%Y-%m-%dT%H:%M:%S}",
        "end": f"{end:%Y-%m-%dT%H:%M:%S}",
    }
    for code, each in zip(codes, listed, strict=True):
        earlier = register.listings.get(code, {})
        register.listings[code] = {**earlier, head["codigoGeneracion"]: each["tipoDoc"]}


def enter_invalidation(register: Register, event: Json, row: Json) -> None:
    cited = event["documento"]
    target = register.live(cited["codigoGeneracion"], "documento.codigoGeneracion")
    original = keys.payload(target["payload"])
    head = original["identificacion"]
    facts = {
        "tipoDte": target["type"],
        "selloRecibido": target["verdict"]["selloRecibido"],
        "numeroControl": head.get("numeroControl"),
        "fecEmi": head["fecEmi"],
        **dict(zip(("tipoDocumento", "numDocumento"), buyer_of(original), strict=True)),
    }
    for name, value in facts.items():
        require(cited[name] == value, "027", f"documento.{name}")
    require(not register.live_adjustments(target), "028", "documento.codigoGeneracion")
    _check_replacement(register, event)
    _check_window(register, event["identificacion"]["fecEmi"], target, original)
    register.documents[cited["codigoGeneracion"]] = {**target, "state": "cancelled"}
    register.events[event["identificacion"]["codigoGeneracion"]] = row


def _check_replacement(register: Register, event: Json) -> None:
    cited, field = event["documento"], "documento.codigoGeneracionR"
    replacement = cited["codigoGeneracionR"]
    if event["motivo"]["tipoAnulacion"] == 2 or cited["tipoDte"] in ("05", "18"):
        require(replacement is None, "024", field)
        return
    require(replacement not in (None, cited["codigoGeneracion"]), "005", field)
    require(register.is_sealed(replacement), "112", field)
    register.live(replacement, field)


def _check_window(register: Register, dated: str, target: Json, original: Json) -> None:
    sealed = datetime.fromisoformat(target["sealed_at"]).date()
    issued, field = original["identificacion"]["fecEmi"], "identificacion.fecEmi"
    if target["type"] in FACTURAS:
        medicines = original["emisor"]["codActividad"] in TWO_YEAR_ACTIVITIES
        window = relativedelta(years=2) if medicines and target["type"] != "14" else THREE_MONTHS
        require(issued <= dated, "017", field)
        last_day = sealed + window
    else:
        require(dated == issued, "027", field)
        last_day = _tenth_working_day(sealed, register.options["holidays"])
    register.in_time(register.now.date() <= last_day, field)


def _tenth_working_day(sealed: date, holidays: list[str]) -> date:
    first = sealed + relativedelta(months=1, day=1)
    weekdays = rrule(DAILY, first, byweekday=(MO, TU, WE, TH, FR), count=25)
    return [day.date() for day in weekdays if f"{day:%m-%d}" not in holidays][9]
