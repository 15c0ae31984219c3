"""Reads AEAT's replies. Whatever is not understood is `Unavailable`, never a verdict."""

import re
from dataclasses import dataclass

from adapters import xml
from adapters.errors import SetupProblem, Unavailable
from adapters.records import Remark
from adapters.verifactu.endpoints import SERVICE
from adapters.verifactu.huella import ID_FIELDS
from adapters.wire import Reply, certificate_refused

USUAL_WAIT = 60
# AEAT's own technical errors, which pass, wherever in a reply they appear.
TECHNICAL = frozenset(
    ("1129", "1241", "1243", "1256", "1288", "3500", "3501", "4108", "4110", "4111", "4128", "4134")
)
_DUPLICATE = "3000"
# The schemas spell each state in the masculine in some places and in the feminine in others.
_STORED = ("Correct", "AceptadoConErrores", "AceptadaConErrores", "Anulad")


class Fault(SetupProblem):
    """AEAT refused a whole request, and stored none of it."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """What AEAT says about one invoice."""

    number: str
    issued_on: str
    state: str
    remarks: tuple[Remark, ...]

    @property
    def is_stored(self) -> bool:
        return self.state.startswith(_STORED)

    @property
    def is_annulled(self) -> bool:
        return self.state.startswith("Anulad")


@dataclass(frozen=True, slots=True, kw_only=True)
class Line(Entry):
    annuls: bool
    duplicate: Entry | None
    """The record that AEAT already holds under this number."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Row(Entry):
    huella: str
    total: str
    installation: str


@dataclass(frozen=True, slots=True)
class Submission:
    csv: str
    wait: int
    lines: list[Line]


@dataclass(frozen=True, slots=True)
class Page:
    rows: list[Row]
    next_key: tuple[str, ...] | None


def read_submission(reply: Reply) -> Submission:
    body = _body(reply, "RespuestaRegFactuSistemaFacturacion")
    wait = xml.text(body, "TiempoEsperaEnvio")
    lines = [_line(each) for each in body.iterfind("{*}RespuestaLinea")]
    if not lines:
        raise reply.unreadable()
    seconds = int(wait) if re.fullmatch("[0-9]{1,4}", wait) else USUAL_WAIT
    return Submission(body.findtext("{*}CSV", "").strip(), seconds, lines)


def read_page(reply: Reply) -> Page:
    body = _body(reply, "RespuestaConsultaFactuSistemaFacturacion")
    rows = [
        _row(each) for each in body.iterfind("{*}RegistroRespuestaConsultaFactuSistemaFacturacion")
    ]
    more, key = xml.text(body, "IndicadorPaginacion"), body.find("{*}ClavePaginacion")
    expected = "ConDatos" if rows else "SinDatos"
    if xml.text(body, "ResultadoConsulta") != expected or (more != "N" and key is None):
        raise reply.unreadable()
    if not all(row.number and row.issued_on and row.state for row in rows):
        raise reply.unreadable()
    if more == "N" or key is None:
        return Page(rows, None)
    return Page(rows, tuple(xml.text(key, name) for name in ID_FIELDS))


def _body(reply: Reply, name: str) -> xml.Element:
    # An unknown or expired certificate is sent on to an HTML page.
    is_redirect = reply.status == 302 and "erro40" in reply.headers.get("Location", "")
    if is_redirect or reply.status in (401, 403):
        raise certificate_refused(SERVICE)
    body = reply.xml().find("{*}Body/*")
    if body is not None and xml.local_name(body) == "Fault":
        raise _fault(body)
    if body is None or xml.local_name(body) != name or reply.status != 200:
        raise reply.unreadable()
    return body


def _fault(fault: xml.Element) -> Fault | Unavailable:
    text = xml.text(fault, "faultstring")
    found = re.match(r"Codigo\[([0-9]+)\]\.?\s*(.*)", text, re.DOTALL)
    code, message = found.groups() if found else ("", text)
    is_ours = xml.text(fault, "faultcode").endswith("Client") and code not in TECHNICAL
    return (Fault if is_ours else Unavailable)(SERVICE, f"AEAT: {message[:500]}", code=code)


def _line(element: xml.Element) -> Line:
    number, issued_on = _invoice(element)
    held, duplicate = element.find("{*}RegistroDuplicado"), None
    if held is not None or xml.text(element, "CodigoErrorRegistro") == _DUPLICATE:
        state = xml.text(element, "EstadoRegistroDuplicado")
        duplicate = Entry(number=number, issued_on=issued_on, state=state, remarks=_remarks(held))
    return Line(
        number=number,
        issued_on=issued_on,
        state=xml.text(element, "EstadoRegistro"),
        remarks=_remarks(element),
        annuls=xml.text(element, "TipoOperacion") == "Anulacion",
        duplicate=duplicate,
    )


def _row(element: xml.Element) -> Row:
    number, issued_on = _invoice(element)
    return Row(
        number=number,
        issued_on=issued_on,
        state=xml.text(element, "EstadoRegistro/EstadoRegistro"),
        remarks=_remarks(element.find("{*}EstadoRegistro")),
        huella=xml.text(element, "DatosRegistroFacturacion/Huella").upper(),
        total=xml.text(element, "DatosRegistroFacturacion/ImporteTotal"),
        installation=xml.text(element, "NumeroInstalacion"),
    )


def _invoice(element: xml.Element) -> tuple[str, str]:
    number = xml.text(element, "IDFactura/NumSerieFactura")
    return number, xml.text(element, "IDFactura/FechaExpedicionFactura")


def _remarks(element: xml.Element | None) -> tuple[Remark, ...]:
    if element is None:
        return ()
    code = element.findtext("{*}CodigoErrorRegistro", "").strip()
    message = element.findtext("{*}DescripcionErrorRegistro", "").strip()
    return (Remark(code, message),) if code or message else ()
